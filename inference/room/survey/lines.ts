import { cross, type Direction, dot, normalised, radians } from '../../../capture/index.js';
import { mean } from '../../image/statistics.js';
import { besideSide } from '../quads.js';
import { type Arc, arcsOf, joined } from './arcs.js';
import type { Edges } from './edges.js';
import type { Overview } from './overview.js';
import type { Line, Tracer } from './tracer.js';

/** Of each kind, level and upright. A panorama has more. */
const MAX_LINES = 54;
const NEIGHBOURHOOD = { pixels: 14, lines: 4 };
/** Further up or down there is only ceiling and floor. */
const MAX_ELEVATION = radians(52);
const MIN_LINE_PIXELS = 16;
const BAR_PIXELS = 10;

function isUpright({ normal, points }: Arc): boolean {
  const middle = points[points.length >> 1];
  return Math.abs(dot(normal, normalised(cross([0, 1, 0], middle)))) > Math.SQRT1_2;
}

/** The straight edges, long and strong ones first. */
function arcsIn({ optics, pixel }: Overview, { chains, slope, width }: Edges): Arc[] {
  const slopeAt = (direction: Direction): number => {
    const [x, y] = optics.toPoint(direction) ?? [0, 0];
    return slope[Math.floor(y) * width + Math.floor(x)] ?? 0;
  };
  const weightOf = ({ points }: Arc): number =>
    points.length * Math.sqrt(mean([0.2, 0.5, 0.8].map((along) => slopeAt(points[Math.floor(along * points.length)]))));
  const pieces = chains.flatMap((chain) => arcsOf(chain.map(optics.toDirection), pixel));
  return joined(pieces, pixel)
    .filter(({ points }) => points.length >= MIN_LINE_PIXELS)
    .map((arc) => ({ arc, weight: weightOf(arc) }))
    .sort((a, b) => b.weight - a.weight)
    .map(({ arc }) => arc);
}

/** The first few of each neighbourhood, so that slats, blinds or floorboards do not crowd out all else. */
function spreadOut(arcs: readonly Arc[], pixel: number): Arc[] {
  const near = Math.cos(NEIGHBOURHOOD.pixels * pixel);
  const middles: Direction[] = [];
  return arcs.filter(({ points }) => {
    const middle = points[points.length >> 1];
    const isKept =
      Math.abs(middle[1]) < Math.sin(MAX_ELEVATION) &&
      middles.filter((other) => dot(other, middle) > near).length < NEIGHBOURHOOD.lines;
    if (isKept) middles.push(middle);
    return isKept;
  });
}

function linesOf({ optics, flat, pixel }: Overview, arcs: Arc[], tracer: Tracer, upright: boolean): Line[] {
  const onBorder = (side: number, along: number): Direction => {
    const [u, v] = besideSide(side, side < 2 ? along : 1 - along, 0);
    return optics.toDirection([u * optics.size.width, v * optics.size.height]);
  };
  // A barrel bends the borders, and a line through their quarters strays least from them.
  const borders = flat ? [0, 1, 2, 3].map((side) => [onBorder(side, 0.25), onBorder(side, 0.75)]) : [];
  // Video often has a thin black bar along its border.
  const isOnBorder = ({ points }: Arc): boolean =>
    borders.some(([from, to]) => {
      const [first, last] = [points[0], points[points.length - 1]].map(
        (end) => dot(end, normalised(cross(from, to))) / pixel,
      );
      return first < BAR_PIXELS && Math.abs(first - last) < 0.004 * points.length;
    });
  return [
    ...spreadOut(
      arcs.filter((arc) => isUpright(arc) === upright),
      pixel,
    )
      .slice(0, flat ? MAX_LINES : 3 * MAX_LINES)
      .map((arc) => tracer.trace(arc, upright, isOnBorder(arc))),
    ...borders
      .filter((_, side) => (side % 2 === 1) === upright)
      .map((points) => tracer.trace({ normal: normalised(cross(points[0], points[1])), points }, upright, true)),
  ];
}

/** The lines that may be a side of something. For a flat lens the still's borders are among them. */
export function linesIn(overview: Overview, edges: Edges, tracer: Tracer): { levels: Line[]; uprights: Line[] } {
  const arcs = arcsIn(overview, edges);
  return { levels: linesOf(overview, arcs, tracer, false), uprights: linesOf(overview, arcs, tracer, true) };
}
