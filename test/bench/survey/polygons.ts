import type { Point, Size } from '../../../capture/index.js';
import { sum } from '../../../inference/image/statistics.js';
import { frameOf } from '../../../inference/room/stage.js';

export type Polygon = readonly Point[];

const sidesOf = (polygon: Polygon) => polygon.map((from, i) => [from, polygon[(i + 1) % polygon.length]]);

const areaOf = (polygon: Polygon) =>
  Math.abs(sidesOf(polygon).reduce((sum, [a, b]) => sum + a[0] * b[1] - a[1] * b[0], 0)) / 2;

/** The part of a polygon within a convex one that goes clockwise. */
function clipped(polygon: Polygon, within: Polygon): Polygon {
  return sidesOf(within).reduce((rest, [a, b]) => {
    const depthOf = ([x, y]: Point) => (b[0] - a[0]) * (y - a[1]) - (b[1] - a[1]) * (x - a[0]);
    return sidesOf(rest).flatMap(([from, to]): Point[] => {
      const share = depthOf(from) / (depthOf(from) - depthOf(to));
      const crossing: Point = [from[0] + share * (to[0] - from[0]), from[1] + share * (to[1] - from[1])];
      return [...(depthOf(from) >= 0 ? [from] : []), ...(depthOf(from) * depthOf(to) < 0 ? [crossing] : [])];
    });
  }, polygon);
}

/** Intersection over union, within the frame. What was found is convex, and does not overlap. */
export function measureOverlap(found: readonly Polygon[], truth: Polygon, size: Size): number {
  const [ours, theirs] = [found.map((one) => clipped(one, frameOf(size))), clipped(truth, frameOf(size))];
  const both = sum(found.map((one) => areaOf(clipped(theirs, one))));
  return both / (sum(ours.map(areaOf)) + areaOf(theirs) - both);
}
