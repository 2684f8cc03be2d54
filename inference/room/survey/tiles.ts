import {
  type Direction,
  fitSize,
  type Lens,
  mapBy,
  opticsOf,
  type Picture,
  type Point,
  planeOf,
  radians,
  remap,
  type Size,
  toGrey,
  type ViewMap,
} from '../../../capture/index.js';
import { median } from '../../image/statistics.js';
import { gridOf } from '../quads.js';
import { windowAt } from '../stage.js';
import type { Overview } from './overview.js';

/** A flat part of the still, at a size at which the text detector reads it. */
export interface Tile {
  map: ViewMap;
  /** From the tile's pixels. */
  toDirection(point: Point): Direction;
  /** Whether it is there for writing that is too small for the others. */
  isFine: boolean;
  /** Reduces it to what an overview shows of it. */
  thumbnailMap: ViewMap;
}

/**
 * Rings of windows around a wide lens: sides at distance 1, and pixels to that distance. Small writing is far away,
 * and what is far away is near the horizon.
 */
const RINGS = [
  { count: 6, half: 0.66, top: -0.95, bottom: 0.55, focal: 480, isFine: false },
  { count: 8, half: 0.45, top: -0.25, bottom: 0.15, focal: 1300, isFine: true },
];
/** Pixels on the long side of a flat lens's tile. */
const FLAT_SIDE = 960;
/** Fine tiles are worth their time if the still is this much finer than the coarse ones. */
const FINER = { flat: 3, wide: 1.5 };
/** The detector misses letters under 8 pixels, so a coarse still is enlarged. */
const MOST_ENLARGED = 1.4;

/** A few words, or a sleeve, change so many of a thumbnail's pixels by so many levels. */
const CHANGE = { pixels: 12, levels: 10 };
const BURNT_OUT = 240;

type Window = Pick<Tile, 'toDirection' | 'isFine'> & { size: Size; locate(point: Point): Point | undefined };

function listFlatWindows(lens: Lens, still: Size): Window[] {
  const optics = opticsOf(lens, still);
  const size = fitSize(still, FLAT_SIDE);
  const part = ([u, v]: Point, share: number): Window => {
    const locate = ([x, y]: Point): Point => [
      (u + (share * x) / size.width) * still.width,
      (v + (share * y) / size.height) * still.height,
    ];
    return { size, locate, toDirection: (point) => optics.toDirection(locate(point)), isFine: share < 1 };
  };
  const quarters = still.width > FINER.flat * size.width ? gridOf(2, 2) : [];
  return [part([0, 0], 1), ...quarters.map(([u, v]) => part([Math.round(u) * 0.45, Math.round(v) * 0.45], 0.55))];
}

function listWideWindows(lens: Lens, still: Size, nativeFocal: number): Window[] {
  const optics = opticsOf(lens, still);
  const rings = RINGS.filter(({ isFine }) => !isFine || nativeFocal > FINER.wide * RINGS[0].focal);
  return rings.flatMap((ring) => {
    const focal = Math.min(ring.focal, MOST_ENLARGED * nativeFocal);
    const size = { width: Math.round(2 * ring.half * focal), height: Math.round((ring.bottom - ring.top) * focal) };
    return Array.from({ length: ring.count }, (_, i): Window => {
      const plane = planeOf(windowAt(radians((360 * i) / ring.count), ring));
      const toDirection = ([x, y]: Point): Direction => plane.toDirection([x / size.width, y / size.height]);
      return { size, toDirection, locate: (point) => optics.toPoint(toDirection(point)), isFine: ring.isFine };
    });
  });
}

/** Tiles that cover all places where writing can be, the coarse ones first. */
export function layTiles(lens: Lens, still: Size, overview: Overview): Tile[] {
  const scale = overview.picture.width / still.width;
  const windows = overview.flat
    ? listFlatWindows(lens, still)
    : listWideWindows(lens, still, 1 / (scale * overview.pixel));
  return windows.flatMap(({ size, locate, ...tile }) => {
    const map = mapBy(locate, { size, source: still });
    const step = tile.isFine ? 4 : 2;
    const locateSmall = ([x, y]: Point): Point | undefined => {
      const point = locate([step * x, step * y]);
      return point && [scale * point[0], scale * point[1]];
    };
    const small = { width: Math.ceil(size.width / step), height: Math.ceil(size.height / step) };
    if (map.patches.length === 0) return [];
    return { ...tile, map, thumbnailMap: mapBy(locateSmall, { size: small, source: overview.picture }) };
  });
}

export const makeThumbnail = ({ thumbnailMap }: Tile, { picture }: Overview): Picture =>
  toGrey(remap({ picture, region: { left: 0, top: 0, ...picture }, halvings: 0 }, thumbnailMap));

/** Whether two thumbnails of a tile differ by more than the exposure. */
export function hasChanged({ data: before }: Picture, { data: after }: Picture): boolean {
  const ratios: number[] = [];
  for (let i = 0; i < after.length; i += 97) if (before[i] > CHANGE.levels) ratios.push(after[i] / before[i]);
  const gain = median(ratios, 1);
  let changed = 0;
  for (let i = 0; i < after.length; i++) {
    if (Math.max(before[i], after[i]) < BURNT_OUT && Math.abs(after[i] - gain * before[i]) > CHANGE.levels) changed++;
  }
  return changed >= CHANGE.pixels;
}
