import {
  type Direction,
  dewarp,
  dot,
  mapView,
  type Optics,
  type Picture,
  type Quad,
  radians,
  type Still,
} from '../../../capture/index.js';
import { mean, sum } from '../../image/statistics.js';
import { spreadOf, turned, windowAt } from '../stage.js';
import type { Writing } from './writing.js';

/** A flat window around some writing. A whole panorama is too coarse to show a far board's frame. */
export interface Zoom {
  window: Quad;
  picture: Picture;
}

const SIZE = { width: 720, height: 480 };
const MOST_ZOOMS = 2;
/** Lines whose middles are nearer than this are on one surface. */
const NEAR = Math.cos(radians(9));
/** Half of a window's width: at least enough for a far board, and at most what still adds to an overview. */
const HALF_WIDTH = { least: radians(24), most: radians(50) };

/** Single-linkage clusters. */
export function clusterWriting(writing: readonly Writing[]): Writing[][] {
  const left = new Set(writing);
  const clusters: Writing[][] = [];
  for (const first of left) {
    left.delete(first);
    const cluster = [first];
    for (const { middle } of cluster) {
      for (const other of left) if (dot(middle, other.middle) > NEAR && left.delete(other)) cluster.push(other);
    }
    clusters.push(cluster);
  }
  return clusters;
}

/** Where directions lie on an upright window that faces them: its yaw, and their places across and down. */
export function faceDirections(directions: readonly Direction[]): { yaw: number; half: number; heights: number[] } {
  const { yaw, half } = spreadOf(directions);
  return { yaw, half, heights: directions.map((direction) => turned(direction, yaw)).map(([, y, z]) => y / z) };
}

/** Zooms in on the largest clusters of writing, those that may have changed first. */
export async function zoomIn(still: Still, optics: Optics, writing: readonly Writing[]): Promise<Zoom[]> {
  const weigh = (cluster: Writing[]): number => sum(cluster.map(({ isFresh }) => (isFresh ? 10 : 1)));
  const windows = clusterWriting(writing)
    .filter(({ length }) => length > 1)
    .sort((a, b) => weigh(b) - weigh(a))
    .slice(0, MOST_ZOOMS)
    .flatMap((cluster): Quad[] => {
      const { yaw, half: spread, heights } = faceDirections(cluster.flatMap(({ quad }) => quad));
      if (2 * spread > HALF_WIDTH.most) return [];
      const half = Math.tan(Math.max(HALF_WIDTH.least, 2 * spread));
      const [middle, reach] = [mean(heights), (half * SIZE.height) / SIZE.width];
      return [windowAt(yaw, { half, top: middle - reach, bottom: middle + reach })];
    });
  const maps = windows.map((quad) => mapView({ optics, quad, size: SIZE }));
  return (await dewarp(still, maps)).map((picture, i) => ({ window: windows[i], picture }));
}
