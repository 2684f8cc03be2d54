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
  const above = at - width;
  const below = at + width;
  const falling = data[below + 1] - data[above - 1];
  const rising = data[above + 1] - data[below - 1];
  return [
    (falling + rising + 2 * (data[at + 1] - data[at - 1])) / 8,
    (falling - rising + 2 * (data[below] - data[above])) / 8,
  ];
}

export const pixelOf = (surround: Surround, at: Point): Point => [
  surround.left + at[0] * surround.width,
  surround.top + at[1] * surround.height,
];

function interpolate({ data, width }: Picture, x: number, y: number): number {
  const at = (y | 0) * width + (x | 0);
  const east = x - (x | 0);
  const upper = data[at] + east * (data[at + 1] - data[at]);
  return upper + (y - (y | 0)) * (data[at + width] + east * (data[at + width + 1] - data[at + width]) - upper);
}

/** How steeply the picture rises along `normal`, so many steps along that from a place between pixels. */
function riseAt(picture: Picture, from: Point, { 0: nx, 1: ny }: Point, steps: number): number {
  const x = from[0] + steps * nx;
  const y = from[1] + steps * ny;
  if (x < 2 || y < 2 || x >= picture.width - 2 || y >= picture.height - 2) return 0;
  return (interpolate(picture, x - 0.5 + nx, y - 0.5 + ny) - interpolate(picture, x - 0.5 - nx, y - 0.5 - ny)) / 2;
}

/** How far along its normal the nearest like edge lies, in pixels, or undefined if none is within `reach`. */
export function measureOffset(surround: Surround, { at, normal }: Edge, reach: number): number | undefined {
  const { picture } = surround;
  const place = pixelOf(surround, at);
  for (let turn = 0; turn <= 2 * reach; turn++) {
    const step = turn % 2 ? (turn + 1) / 2 : -turn / 2;
    const before = riseAt(picture, place, normal, step - 1);
    const here = riseAt(picture, place, normal, step);
    const after = riseAt(picture, place, normal, step + 1);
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
  let best = top * width + left;
  let steepest = 0;
  for (let y = top; y < Math.min(top + TILE, height - 3); y++) {
    for (let at = y * width + left; at < y * width + Math.min(left + TILE, width - 3); at++) {
      const slope = (data[at + 1] - data[at - 1]) ** 2 + (data[at + width] - data[at - width]) ** 2;
      if (slope <= steepest) continue;
      best = at;
      steepest = slope;
    }
  }
  return [best % width, Math.floor(best / width)];
}

/** Slopes shortened to a length of 1 or less, so that the light and the contrast do not count. */
function soften({ 0: sx, 1: sy }: Point): Point {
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
    const slope = soften(slopeAt(picture, at));
    slopes[2 * at] = slope[0];
    slopes[2 * at + 1] = slope[1];
  }
  return slopes;
}
