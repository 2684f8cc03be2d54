import type { Circle, Picture, Point } from '../../../capture/index.js';
import { quantile } from '../../image/statistics.js';

/** Levels. Outside a fisheye's circle there is only noise and a little stray light. */
const MAX_DARK = 28;
const RAYS = 120;
/** Of the radius: how far a real rim, with its flare, strays from a circle. */
const RIM_SLACK = 0.03;

export const levelAt = ({ width, data }: Picture, x: number, y: number): number => {
  const i = 3 * (Math.floor(y) * width + Math.floor(x));
  return Math.max(data[i], data[i + 1], data[i + 2]);
};

/** A part of the picture from top to bottom that may hold one circle. */
export interface Strip {
  left: number;
  width: number;
}

function circleThrough([ax, ay]: Point, [bx, by]: Point, [cx, cy]: Point): Circle {
  const [a, b, c] = [ax * ax + ay * ay, bx * bx + by * by, cx * cx + cy * cy];
  const twice = 2 * (ax * (by - cy) + bx * (cy - ay) + cx * (ay - by));
  const x = (a * (by - cy) + b * (cy - ay) + c * (ay - by)) / twice;
  const y = (a * (cx - bx) + b * (ax - cx) + c * (bx - ax)) / twice;
  return { centre: [x, y], radius: Math.hypot(ax - x, ay - y) };
}

/** Coming in from the strip's edge along rays, the first lit point. Rays that are lit from the start give none. */
function rimPoints(picture: Picture, { left, width }: Strip, dark: number): { points: Point[]; darkRays: number } {
  const [middleX, middleY] = [left + width / 2, picture.height / 2];
  const points: Point[] = [];
  let darkRays = 0;
  for (let ray = 0; ray < RAYS; ray++) {
    const [dx, dy] = [Math.cos((2 * Math.PI * ray) / RAYS), Math.sin((2 * Math.PI * ray) / RAYS)];
    const edge = Math.min(width / 2 / Math.abs(dx), middleY / Math.abs(dy)) - 1;
    const isLit = (distance: number): boolean =>
      levelAt(picture, middleX + dx * distance, middleY + dy * distance) > dark;
    if (isLit(edge)) continue;
    darkRays++;
    let distance = edge;
    // A rim is lit for some way in; a reflection in the lens's barrel is a thin ring.
    while (distance > 0 && ![0, 0.02, 0.04, 0.06].every((inward) => isLit(distance * (1 - inward)))) distance -= 0.5;
    if (distance > 0) points.push([middleX + dx * distance, middleY + dy * distance]);
  }
  return { points, darkRays };
}

/** The circle that a fisheye lens lights in the strip, if there is one. It may run over the strip's edges. */
export function rimIn(picture: Picture, strip: Strip): Circle | undefined {
  const corners = [strip.left + 2, strip.left + strip.width - 3].flatMap((x) =>
    [2, picture.height - 3].map((y) => levelAt(picture, x, y)),
  );
  // One corner may carry a time stamp or a logo.
  const black = quantile(corners, 0.67);
  if (black > MAX_DARK) return undefined;
  const { points, darkRays } = rimPoints(picture, strip, black + 14);
  const side = Math.min(strip.width, picture.height);
  const isLikely = ({ centre: [x, y], radius }: Circle): boolean =>
    radius > 0.4 * side && Math.hypot(x - strip.left - strip.width / 2, y - picture.height / 2) < 0.12 * side;
  const offRim = ({ centre, radius }: Circle, [x, y]: Point): number =>
    Math.abs(Math.hypot(x - centre[0], y - centre[1]) / radius - 1) / RIM_SLACK;
  let best: { circle: Circle; fit: number } | undefined;
  for (const [i, point] of points.entries()) {
    for (const apart of [3, 4, 5]) {
      const further = (times: number): Point =>
        points[(i + Math.floor((times * points.length) / apart)) % points.length];
      const circle = circleThrough(point, further(1), further(2));
      const fit = points.reduce((sum, other) => sum + Math.max(0, 1 - offRim(circle, other) ** 2), 0);
      if (isLikely(circle) && fit > (best?.fit ?? 0)) best = { circle, fit };
    }
  }
  return best && best.fit > Math.max(RAYS / 8, 0.45 * darkRays) ? best.circle : undefined;
}
