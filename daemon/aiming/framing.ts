import {
  cross,
  type Direction,
  dot,
  minus,
  normalised,
  type Optics,
  type Point,
  planeOf,
  type Quad,
  radians,
  scaled,
} from '../../capture/index.js';
import { eachCorner, type Room } from '../../inference/index.js';
import { type Place, WINDOW_ASPECT } from './messages.js';

// Corners are dragged in a flat window that faces their shape. There every side is straight and no seam exists,
// whatever the lens, so the phone needs to know nothing about lenses.

/** A window is this much wider than its shape, and each step of zooming out widens it by the second. */
const [MARGIN, ZOOM_STEP] = [1.3, 1.5];
/** At distance 1. Past this, at 80° from the middle, a flat window is all edge. */
const WIDEST_HALF = 5.7;
/** Half the width of a new shape: large enough to grab, and within the narrowest lens's picture. */
const NEW_HALF = { wide: radians(12), shareOfFlat: 0.12 };
/** Pieces to a side of an outline: enough to follow its bend in a fisheye. */
const PIECES = 24;
/** As a share of the picture. A piece this long has jumped a seam. */
const JUMP = 0.25;
/** A quad that leans less than this has a corner in the wrong place, and is no sign of a camera on its side. */
const MOST_SKEW = radians(40);
const DOWN: Direction = [0, 1, 0];

const plus = (a: Direction, b: Direction): Direction => minus(a, scaled(b, -1));

interface Axes {
  ahead: Direction;
  right: Direction;
  down: Direction;
}

function faceTowards(ahead: Direction, roughlyDown: Direction): Axes {
  const right = normalised(cross(roughlyDown, ahead));
  return { ahead, right, down: cross(ahead, right) };
}

function spanQuad({ ahead, right, down }: Axes, halfWidth: number, halfHeight: number): Quad {
  const corner = (x: number, y: number): Direction =>
    normalised(plus(ahead, plus(scaled(right, x * halfWidth), scaled(down, y * halfHeight))));
  return [corner(-1, -1), corner(1, -1), corner(1, 1), corner(-1, 1)];
}

/** The window around a quad. It is level, unless the quad says that the camera is not. */
export function frameQuad(quad: Quad, zoomOut: number): Quad {
  const [top, bottom] = [plus(quad[0], quad[1]), plus(quad[2], quad[3])];
  const ahead = normalised(plus(top, bottom));
  const [level, own] = [faceTowards(ahead, DOWN), faceTowards(ahead, minus(bottom, top))];
  const axes = dot(level.down, own.down) > Math.cos(MOST_SKEW) ? level : own;
  const reaches = quad.map((corner) => {
    const aside = Math.max(Math.abs(dot(corner, axes.right)), WINDOW_ASPECT * Math.abs(dot(corner, axes.down)));
    return aside / Math.max(dot(corner, axes.ahead), Number.EPSILON);
  });
  const half = Math.min(WIDEST_HALF, MARGIN * ZOOM_STEP ** zoomOut * Math.max(...reaches));
  return spanQuad(axes, half, half / WINDOW_ASPECT);
}

/** A level rectangle around a direction. */
export function proposeQuad(middle: Direction, { lens }: Room): Quad {
  const half = Math.tan(lens.kind === 'flat' ? NEW_HALF.shareOfFlat * radians(lens.fov) : NEW_HALF.wide);
  // Straight up or down, any way round is level.
  return spanQuad(faceTowards(middle, Math.abs(middle[1]) < 0.99 ? DOWN : [0, 0, 1]), half, 0.6 * half);
}

/** From a place in the still or a window to where the phone shows it, and back. */
export const flip = ([x, y]: Place, mirror: boolean): Place => [mirror ? 1 - x : x, y];

/** The quad's sides in shares of the still, as lines that end at a seam or a rim. */
export function traceOutline(optics: Optics, quad: Quad, mirror: boolean): Place[][] {
  const sides = eachCorner(quad, (from, i) =>
    Array.from({ length: PIECES }, (_, n) => plus(scaled(from, PIECES - n), scaled(quad[(i + 1) % 4], n))),
  );
  const lines: Place[][] = [];
  let last: Place | undefined;
  for (const direction of [...sides.flat(), quad[0]]) {
    const point = optics.toPoint(normalised(direction));
    const place = point && flip([point[0] / optics.size.width, point[1] / optics.size.height], mirror);
    if (place && last && Math.hypot(place[0] - last[0], place[1] - last[1]) < JUMP) lines.at(-1)?.push(place);
    else if (place) lines.push([place]);
    last = place;
  }
  return lines;
}

/** The quad's corners in the window, from the top left as the phone shows it. */
export function placeInWindow(window: Quad, quad: Quad, mirror: boolean): readonly [Place, Place, Place, Place] {
  const { toUnit } = planeOf(window);
  const middle: Point = [0.5, 0.5];
  return eachCorner(quad, (_, i) => flip(toUnit(quad[mirror ? i ^ 1 : i]) ?? middle, mirror));
}

/** The reverse of `placeInWindow`. */
export function takeFromWindow(window: Quad, places: readonly [Place, Place, Place, Place], mirror: boolean): Quad {
  const { toDirection } = planeOf(window);
  return eachCorner(places, (_, i) => toDirection(flip(places[mirror ? i ^ 1 : i], mirror)));
}
