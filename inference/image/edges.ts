import type { Picture, Point } from '../../capture/index.js';

/** A grey picture of a surface and what surrounds it. The surface spans `width` by `height` from (`left`, `top`). */
export interface Surround {
  picture: Picture;
  left: number;
  top: number;
  width: number;
  height: number;
}

/** A point on an edge, in the surface's own coordinates, and the way in which the picture gets brighter there. */
export interface Edge {
  at: Point;
  normal: Point;
}

/** Grey levels a pixel. A slope of this size is about as likely to be noise as an edge. */
const FAINT_SLOPE = 3;

/** At most one edge is taken from each tile of this many pixels, which spreads them over the surface. */
const TILE = 10;

/** By Sobel's operator. */
function slopeAt({ data, width }: Picture, at: number): Point {
  const [above, below] = [at - width, at + width];
  const falling = data[below + 1] - data[above - 1];
  const rising = data[above + 1] - data[below - 1];
  return [
    (falling + rising + 2 * (data[at + 1] - data[at - 1])) / 8,
    (falling - rising + 2 * (data[below] - data[above])) / 8,
  ];
}

export const pixelOf = (surround: Surround, [u, v]: Point): Point => [
  surround.left + u * surround.width,
  surround.top + v * surround.height,
];

/** How steeply the picture rises along `normal` at a place between pixels. */
function riseAt({ data, width, height }: Picture, x: number, y: number, [nx, ny]: Point): number {
  if (x < 2 || y < 2 || x >= width - 2 || y >= height - 2) return 0;
  const level = (px: number, py: number): number => {
    const [fx, fy, at] = [px % 1, py % 1, (py | 0) * width + (px | 0)];
    const upper = data[at] + fx * (data[at + 1] - data[at]);
    return upper + fy * (data[at + width] + fx * (data[at + width + 1] - data[at + width]) - upper);
  };
  return (level(x - 0.5 + nx, y - 0.5 + ny) - level(x - 0.5 - nx, y - 0.5 - ny)) / 2;
}

/** How far along its normal the nearest like edge lies, in pixels, or undefined if none is within `reach`. */
export function measureOffset(surround: Surround, { at, normal }: Edge, reach: number): number | undefined {
  const [x, y] = pixelOf(surround, at);
  const rise = (step: number): number => riseAt(surround.picture, x + step * normal[0], y + step * normal[1], normal);
  for (let turn = 0; turn <= 2 * reach; turn++) {
    const step = turn % 2 ? (turn + 1) / 2 : -turn / 2;
    const [before, here, after] = [rise(step - 1), rise(step), rise(step + 1)];
    if (here < FAINT_SLOPE || here <= before || here < after) continue;
    return step + (before - after) / (2 * (before - 2 * here + after));
  }
  return undefined;
}

/** The strongest edge of each tile, placed to a fraction of a pixel. */
export function findEdges(surround: Surround, counts: (at: Point) => boolean): Edge[] {
  const { picture } = surround;
  const unitOf = (x: number, y: number): Point => [
    (x - surround.left) / surround.width,
    (y - surround.top) / surround.height,
  ];
  const edges: Edge[] = [];
  for (let top = 3; top < picture.height - 3; top += TILE) {
    for (let left = 3; left < picture.width - 3; left += TILE) {
      const [x, y] = findSteepest(picture, left, top);
      const [sx, sy] = slopeAt(picture, y * picture.width + x);
      const slope = Math.hypot(sx, sy);
      const edge: Edge = { at: unitOf(x + 0.5, y + 0.5), normal: [sx / slope, sy / slope] };
      const offset = slope >= 2 * FAINT_SLOPE && counts(edge.at) ? measureOffset(surround, edge, 1) : undefined;
      if (offset === undefined) continue;
      edges.push({ ...edge, at: unitOf(x + 0.5 + offset * edge.normal[0], y + 0.5 + offset * edge.normal[1]) });
    }
  }
  return edges;
}

function findSteepest({ data, width, height }: Picture, left: number, top: number): Point {
  let [best, steepest] = [top * width + left, 0];
  for (let y = top; y < Math.min(top + TILE, height - 3); y++) {
    for (let at = y * width + left; at < y * width + Math.min(left + TILE, width - 3); at++) {
      const slope = (data[at + 1] - data[at - 1]) ** 2 + (data[at + width] - data[at - width]) ** 2;
      if (slope > steepest) [best, steepest] = [at, slope];
    }
  }
  return [best % width, Math.floor(best / width)];
}

/** Slopes shortened to a length of 1 or less, so that the light and the contrast do not count. */
function soften([sx, sy]: Point): Point {
  const length = Math.sqrt(sx * sx + sy * sy + FAINT_SLOPE * FAINT_SLOPE);
  return [sx / length, sy / length];
}

/**
 * The similarity of gradient directions (Steger, 2001): near 1 where the edges are in place, near 0 over anything
 * else. What is hidden only lowers it in proportion.
 */
export function correlateEdges(surround: Surround, edges: readonly Edge[]): number {
  let sum = 0;
  for (const { at, normal } of edges) {
    const [x, y] = pixelOf(surround, at);
    const [sx, sy] = soften(slopeAt(surround.picture, (y | 0) * surround.picture.width + (x | 0)));
    sum += sx * normal[0] + sy * normal[1];
  }
  return sum / Math.max(1, edges.length);
}

/** Fewer edges of one direction than this say nothing. */
const FEWEST_ONE_WAY = 10;

/** The lower correlation of the level edges and the upright ones. A long line is still in place after a move along it. */
export function correlateBothWays(surround: Surround, edges: readonly Edge[]): number {
  const isUpright = ({ normal: [x, y] }: Edge): boolean => Math.abs(x) > Math.abs(y);
  const ways = [edges, edges.filter(isUpright), edges.filter((edge) => !isUpright(edge))];
  return Math.min(
    ...ways.filter((way, i) => i === 0 || way.length >= FEWEST_ONE_WAY).map((way) => correlateEdges(surround, way)),
  );
}

/** The soften slope of every pixel, x and y in turn, for trying an outline in many places. */
export function computeSlopes(picture: Picture): Float32Array {
  const slopes = new Float32Array(2 * picture.data.length);
  for (let at = picture.width + 1; at < picture.data.length - picture.width - 1; at++) {
    [slopes[2 * at], slopes[2 * at + 1]] = soften(slopeAt(picture, at));
  }
  return slopes;
}
