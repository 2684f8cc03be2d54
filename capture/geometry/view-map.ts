import type { Box, Point, Size } from '../picture.js';
import type { Optics } from './lens.js';
import { planeOf, type Quad } from './plane.js';

/**
 * Where each pixel of a view comes from. The view is cut into square patches, inside which the way to the still is as
 * good as linear. They shrink to single pixels at a seam or a rim; what no patch covers stays black.
 */
export interface ViewMap extends Size {
  /**
   * Twelve numbers a patch: its left, top and side in the view; how often to halve the still before sampling it;
   * and x and y in the still of its top left, top right, bottom left and bottom right corners.
   */
  patches: Float32Array;
  /** The part of the still that the patches reach. */
  region: Box;
  /** The fewest and the most halvings that a patch asks for. */
  halvings: { min: number; max: number };
}

/** From a point of the view to one of the still, or to nothing. */
export type Locate = (point: Point) => Point | undefined;

export const PATCH_LENGTH = 12;

const LARGEST_PATCH = 32;

/** How far a patch may stray from the true way, in pixels of the view. */
const TOLERANCE = 0.12;

/** Beyond this many of its pixels to one of the view's, sampling a picture would miss thin strokes: it is halved. */
const WIDEST_STRIDE = 1.6;

const halvingsFor = (stride: number): number => Math.max(0, Math.ceil(Math.log2(stride / WIDEST_STRIDE)));

/** Where in the still a patch lies at these shares of its side, along the axis 0 for x or 1 for y. */
export function placeIn(patch: Float32Array, { 0: east, 1: south }: Point, axis: number): number {
  const along = (corner: number): number => patch[corner + axis] * (1 - east) + patch[corner + 2 + axis] * east;
  return along(4) * (1 - south) + along(8) * south;
}

function summary(patches: Float32Array, view: Size): Pick<ViewMap, 'region' | 'halvings'> {
  if (patches.length === 0) return { region: { left: 0, top: 0, width: 1, height: 1 }, halvings: { min: 0, max: 0 } };
  const [x, y, halvings] = Array.from({ length: 3 }, () => ({ min: Number.POSITIVE_INFINITY, max: 0 }));
  const widen = (range: typeof x, value: number): void => {
    range.min = Math.min(range.min, value);
    range.max = Math.max(range.max, value);
  };
  for (let at = 0; at < patches.length; at += PATCH_LENGTH) {
    const patch = patches.subarray(at, at + PATCH_LENGTH);
    const { 0: left, 1: top, 2: side } = patch;
    widen(halvings, patch[3]);
    // What hangs over the view's edge is not drawn, and need not be decoded.
    for (const east of [0, Math.min(1, (view.width - left) / side)]) {
      for (const south of [0, Math.min(1, (view.height - top) / side)]) {
        widen(x, placeIn(patch, [east, south], 0));
        widen(y, placeIn(patch, [east, south], 1));
      }
    }
  }
  return { region: { left: x.min, top: y.min, width: x.max - x.min, height: y.max - y.min }, halvings };
}

/** Maps a view of any kind onto a still of the size `source`. */
export function mapBy(locate: Locate, { size, source }: { size: Size; source: Size }): ViewMap {
  const numbers: number[] = [];
  const find = (x: number, y: number): Point | undefined => {
    const point = locate([x, y]);
    const inside = point && point[0] >= 0 && point[1] >= 0 && point[0] <= source.width && point[1] <= source.height;
    return inside ? point : undefined;
  };

  type Found = Point | undefined;
  const cover = (left: number, top: number, side: number, corners: Found[]): void => {
    if (left >= size.width || top >= size.height) return;
    const half = side / 2;
    const middle = find(left + half, top + half);
    const { 0: a, 1: b, 2: c, 3: d } = corners;
    if (side === 1) {
      if (!middle) return;
      // The nearest corner is on this side of any seam, and half a diagonal away.
      const distances = corners.flatMap((to) => (to ? Math.hypot(to[0] - middle[0], to[1] - middle[1]) : []));
      const stride = distances.length > 1 ? Math.SQRT2 * Math.min(...distances) : 1;
      numbers.push(left, top, 1, halvingsFor(stride), ...middle, ...middle, ...middle, ...middle);
      return;
    }
    const north = find(left + half, top);
    const west = find(left, top + half);
    const east = find(left + side, top + half);
    const south = find(left + half, top + side);
    if (a && b && c && d && middle && north && west && east && south) {
      const area = Math.abs((d[0] - a[0]) * (c[1] - b[1]) - (d[1] - a[1]) * (c[0] - b[0])) / 2;
      const stride = Math.sqrt(area) / side;
      const strays = (point: Point, from: Point, to: Point): number =>
        Math.max(Math.abs(point[0] - (from[0] + to[0]) / 2), Math.abs(point[1] - (from[1] + to[1]) / 2));
      const edges = Math.max(strays(north, a, b), strays(south, c, d), strays(west, a, c), strays(east, b, d));
      if (Math.max(edges, strays(middle, north, south)) <= TOLERANCE * stride) {
        numbers.push(left, top, side, halvingsFor(stride), ...a, ...b, ...c, ...d);
        return;
      }
    } else if (!(a || b || c || d || middle || north || west || east || south)) {
      return;
    }
    cover(left, top, half, [a, north, west, middle]);
    cover(left + half, top, half, [north, b, middle, east]);
    cover(left, top + half, half, [west, middle, c, south]);
    cover(left + half, top + half, half, [middle, east, south, d]);
  };

  const columns = Math.ceil(size.width / LARGEST_PATCH);
  const rowAt = (y: number): Found[] => Array.from({ length: columns + 1 }, (_, i) => find(i * LARGEST_PATCH, y));
  for (let top = 0, upper = rowAt(0); top < size.height; top += LARGEST_PATCH) {
    const lower = rowAt(top + LARGEST_PATCH);
    for (let i = 0; i < columns; i++) {
      cover(i * LARGEST_PATCH, top, LARGEST_PATCH, [upper[i], upper[i + 1], lower[i], lower[i + 1]]);
    }
    upper = lower;
  }
  const patches = new Float32Array(numbers);
  return { width: size.width, height: size.height, patches, ...summary(patches, size) };
}

/** So many maps of the same view. Each patch goes to the one that `choose` names for its x in the still. */
export function splitMap(map: ViewMap, count: number, choose: (x: number) => number): ViewMap[] {
  if (count === 1) return [map];
  const parts = Array.from({ length: count }, (): number[] => []);
  for (let first = 0; first < map.patches.length; first += PATCH_LENGTH) {
    const part = parts[choose(map.patches[first + 4])];
    for (let at = first; at < first + PATCH_LENGTH; at++) part.push(map.patches[at]);
  }
  return parts.map((part) => new Float32Array(part)).map((patches) => ({ ...map, patches, ...summary(patches, map) }));
}

/** The same view, sampled evenly from a quarter-size still if any of it is: libjpeg gives that for little work. */
export function cheapened(map: ViewMap): ViewMap {
  if (map.halvings.max < 2) return map;
  const patches = map.patches.map((value, at) => (at % PATCH_LENGTH === 3 ? Math.max(2, value) : value));
  return { ...map, patches, halvings: { ...map.halvings, min: Math.max(2, map.halvings.min) } };
}

/** Maps a flat rectangle of the room, seen square on. `mirror` swaps the view's left and right. */
export function mapView(view: { optics: Optics; quad: Quad; size: Size; mirror?: boolean }): ViewMap {
  const { optics, size, mirror } = view;
  const plane = planeOf(view.quad);
  const locate: Locate = ([x, y]) =>
    optics.toPoint(plane.toDirection([mirror ? 1 - x / size.width : x / size.width, y / size.height]));
  return mapBy(locate, { size, source: optics.size });
}
