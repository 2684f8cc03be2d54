import {
  type Corners,
  decodeStill,
  dot,
  type Lens,
  lensHintOf,
  opticsOf,
  type Picture,
  type Point,
  type Quad,
  type Size,
  type Still,
} from '../../../capture/index.js';
import { mean } from '../../image/statistics.js';
import { axesOf } from '../quads.js';
import { quadOf, scaledLens } from '../room.js';
import { chordOf, fitCircle } from './arcs.js';
import { edgesOf } from './edges.js';
import { overviewOf } from './overview.js';
import { renderingOf } from './rendering.js';
import { levelAt, rimIn } from './rims.js';

/** Degrees, for when the picture does not tell: a usual webcam, and a usual 360 camera. */
const USUAL_FLAT_FOV = 65;
const USUAL_FISHEYE_FOV = 195;

/** In pixels: enough to tell a straight line from a slightly bent one. */
const LONG_SIDE = 1536;

/** Stretches of edge that a distortion must make straight: fewer may be a curved desk, or a sagging cloth. */
const LEAST_STRAIGHTENED = 4;
const BAR_SHARE = 0.02;

const range = (from: number, to: number, step: number): number[] =>
  Array.from({ length: Math.floor((to - from) / step) + 1 }, (_, i) => from + i * step);

function leastOf<Value>(values: Value[], cost: (value: Value) => number): Value {
  const costs = values.map(cost);
  return values[costs.indexOf(Math.min(...costs))];
}

/** A panorama's sides continue each other, and its top and bottom rows each show a single spot. */
function wrapsAround(picture: Picture): boolean {
  const { width, height } = picture;
  const columnsDiffer = (a: number, b: number): number =>
    mean(range(0, height - 1, 1).map((y) => Math.abs(levelAt(picture, a, y) - levelAt(picture, b, y))));
  const rowVaries = (y: number): number =>
    mean(
      range(0, width - 1, 4).map((x) =>
        Math.abs(levelAt(picture, x, y) - levelAt(picture, (x + width / 8) % width, y)),
      ),
    );
  const eighths = range(1, 7, 1).map((i) => i / 8);
  const unrelated = mean(eighths.map((share) => columnsDiffer(0, share * width)));
  const usual = mean(eighths.map((share) => rowVaries(share * height)));
  // A plain wall or a slide's margin also looks the same at both sides, but it does not change from top to bottom.
  const sideVaries = mean(
    eighths.map((share) => Math.abs(levelAt(picture, 0, share * height) - levelAt(picture, 0, height / 2))),
  );
  const seam = columnsDiffer(0, width - 1) / unrelated;
  const pole = Math.min(rowVaries(0), rowVaries(height - 1)) / usual;
  // Stitching is often poor, so the one sign may make up for the other.
  return seam + pole < 0.8 && sideVaries > 5 && renderingOf(picture) !== 'white';
}

/** In the picture's own pixels, with a usual field of view. */
function kindOf(picture: Picture): Lens {
  const { width, height } = picture;
  if (width > 1.7 * height) {
    const circles = [0, width / 2].flatMap((left) => rimIn(picture, { left, width: width / 2 }) ?? []);
    if (circles.length > 0) return { kind: 'dual-fisheye', fov: USUAL_FISHEYE_FOV, circles };
  }
  const circle = rimIn(picture, { left: 0, width });
  if (circle) return { kind: 'fisheye', fov: USUAL_FISHEYE_FOV, ...circle };
  if (Math.abs(width / height - 2) < 0.01 && wrapsAround(picture)) return { kind: 'equirectangular' };
  return { kind: 'flat', fov: USUAL_FLAT_FOV };
}

/** Long stretches of edge, thinned out. They overlap, so that some lie between the corners of a chain that has any. */
function stretchesOf(picture: Picture, lengths = [60, 120, 240]): Point[][] {
  const { chains } = edgesOf(picture);
  return lengths.flatMap((length) =>
    chains.flatMap((chain) =>
      range(2, chain.length - length - 2, length / 3).map((start) =>
        range(0, length, length / 12).map((offset) => chain[start + offset]),
      ),
    ),
  );
}

/** How many of the stretches the lens leaves bent. What is round in the room is bent under every lens. */
function crookednessOf(lens: Lens, picture: Picture, stretches: Point[][]): number {
  const { optics, pixel } = overviewOf(picture, lens, picture);
  const bends = stretches.map((stretch) => {
    const points = stretch.map(optics.toDirection);
    const normal = fitCircle(points, chordOf(points));
    const squared = mean(points.map((point) => (dot(point, normal) / pixel) ** 2));
    return squared / (squared + 0.15);
  });
  return mean(bends);
}

/** The distortion that makes the most edges straight: the plumb-line method (Devernay and Faugeras, 2001). */
function fitBarrel(picture: Picture): Lens {
  const plain = { kind: 'flat', fov: USUAL_FLAT_FOV } as const;
  // The edge of a video's black bar is straight whatever the lens.
  const isInside = ([x, y]: Point): boolean =>
    Math.min(x, y, picture.width - x, picture.height - y) > BAR_SHARE * picture.width;
  const stretches = stretchesOf(
    picture,
    [6, 3].map((parts) => 12 * Math.ceil(picture.width / parts / 12)),
  ).filter((stretch) => stretch.every(isInside));
  const cost = (distortion: number): number => crookednessOf({ ...plain, distortion }, picture, stretches);
  const rough = leastOf(range(0, 0.24, 0.02), cost);
  const distortion = leastOf(range(Math.max(0, rough - 0.015), rough + 0.015, 0.005), cost);
  const straightened = (cost(0) - cost(distortion)) * stretches.length;
  return straightened > LEAST_STRAIGHTENED ? { ...plain, distortion } : plain;
}

/** Tells the lens from the still's XMP, else from a dark rim, else from the way its sides meet. */
export async function lensOf(still: Still): Promise<Lens> {
  const hint = await lensHintOf(still);
  if (hint) return hint;
  const picture = await decodeStill(still, { longSide: LONG_SIDE });
  const lens = kindOf(picture);
  if (lens.kind === 'equirectangular') return lens;
  if (lens.kind === 'flat') return fitBarrel(picture);
  const circles = lens.kind === 'fisheye' ? [lens] : lens.circles;
  // The rim itself is straight under a lens of 180°.
  const isClearOfRim = ([x, y]: Point): boolean =>
    circles.some(({ centre, radius }) => Math.hypot(x - centre[0], y - centre[1]) < 0.9 * radius);
  const stretches = stretchesOf(picture).filter((stretch) => stretch.every(isClearOfRim));
  const cost = (lens: Lens & { fov: number }): number =>
    crookednessOf(lens, picture, stretches) + 0.02 * ((lens.fov - USUAL_FISHEYE_FOV) / 50) ** 2;
  const fits = [lens, { ...lens, projection: 'equisolid' as const }].map((shape) => {
    const costAt = (fov: number): number => cost({ ...shape, fov });
    const rough = leastOf(range(lens.kind === 'fisheye' ? 110 : 160, 250, 10), costAt);
    return { ...shape, fov: leastOf(range(rough - 6, rough + 6, 1), costAt) };
  });
  return scaledLens(leastOf(fits, cost), still.width / picture.width);
}

/** The field of view under which the surfaces' corners are square. One seen head on says nothing, and is square anyway. */
export function flatLensFor(lens: Lens & { kind: 'flat' }, size: Size, surfaces: readonly Corners[]): Lens {
  const skewOf = (quad: Quad): number => {
    const { across, down } = axesOf(quad);
    return dot(across, down);
  };
  const fov = leastOf(range(20, 120, 0.5), (degrees) => {
    const optics = opticsOf({ ...lens, fov: degrees }, size);
    const skews = surfaces.map((corners) => skewOf(quadOf(optics, corners)) / 0.004);
    return skews.reduce((sum, skew) => sum + Math.log1p(skew ** 2), ((degrees - USUAL_FLAT_FOV) / 20) ** 2);
  });
  return { ...lens, fov };
}
