import { type Direction, type Point, planeOf, type Quad } from '../../capture/index.js';
import { computeSlopes, type Edge, measureOffset, pixelOf, type Surround } from '../image/edges.js';
import { leastSquares, weighMiss } from '../image/least-squares.js';
import { partOf } from './quads.js';

/** Five numbers: a board slides across and down, in shares of its size; a camera yaws, pitches and rolls, in radians. */
export type Motion = readonly number[];

const NONE: Motion = [0, 0, 0, 0, 0];
const alone = (axis: number, amount: number): Motion => NONE.with(axis, amount);

function rotate([x, y, z]: Direction, [, , yaw, pitch, roll]: Motion): Direction {
  const turn = (a: number, b: number, angle: number): Point => [
    a * Math.cos(angle) + b * Math.sin(angle),
    b * Math.cos(angle) - a * Math.sin(angle),
  ];
  [x, z] = turn(x, z, yaw);
  [y, z] = turn(y, z, pitch);
  [x, y] = turn(x, y, roll);
  return [x, y, z];
}

export function move(quad: Quad, motion: Motion): Quad {
  const [across, down] = motion;
  const [a, b, c, d] = partOf(quad, [across, down, 1 + across, 1 + down]);
  return [rotate(a, motion), rotate(b, motion), rotate(c, motion), rotate(d, motion)];
}

/** For one axis of motion: how many pixels a point of the surface travels for each unit of it. */
function measureFlow(quad: Quad, surround: Surround, axis: number): (at: Point) => Point {
  const step = 1e-4;
  const [before, after] = [planeOf(quad), planeOf(move(quad, alone(axis, step)))];
  return (at) => {
    const { 0: u, 1: v } = before.toUnit(after.toDirection(at)) ?? at;
    return [((u - at[0]) * surround.width) / step, ((v - at[1]) * surround.height) / step];
  };
}

/** A rigid board has no more than five ways to move; fewer edges than this cannot tell them apart. */
export const FEWEST_EDGES = 30;

/**
 * The small motion that lays the edges onto their nearest likes, as in RAPiD (Harris and Stennett, 1990), and how far
 * it takes the farthest corner.
 */
export function fitMotion(quad: Quad, surround: Surround, edges: Edge[]): { motion: Motion; pixels: number } {
  const flows = NONE.map((_, axis) => measureFlow(quad, surround, axis));
  const rows = edges.flatMap((edge) => {
    const value = measureOffset(surround, edge, 3);
    if (value === undefined) return [];
    const terms = flows.map((flow) => flow(edge.at)).map((way) => way[0] * edge.normal[0] + way[1] * edge.normal[1]);
    return { terms, value };
  });
  if (rows.length < FEWEST_EDGES) return { motion: NONE, pixels: 0 };

  // Sliding and turning look much alike on a small surface: a slight pull towards rest settles what edges cannot.
  const rest = NONE.map((_, axis) => ({ terms: alone(axis, 0.3 * surround.height), value: 0, weight: 1 }));
  let motion = NONE;
  for (const tolerance of [3, 1.5, 0.7, 0.4]) {
    const weighed = rows.map(({ terms, value }) => {
      const miss = value - terms.reduce((sum, term, axis) => sum + term * motion[axis], 0);
      return { terms, value, weight: weighMiss(miss, tolerance) };
    });
    motion = leastSquares([...weighed, ...rest]);
  }
  const travel = (at: Point): number => {
    const [u, v] = planeOf(quad).toUnit(planeOf(move(quad, motion)).toDirection(at)) ?? at;
    return Math.hypot((u - at[0]) * surround.width, (v - at[1]) * surround.height);
  };
  const [left, right] = [Math.min, Math.max].map((end) => end(...edges.map(({ at }) => at[0])));
  const [top, bottom] = [Math.min, Math.max].map((end) => end(...edges.map(({ at }) => at[1])));
  const pixels = Math.max(travel([left, top]), travel([right, top]), travel([right, bottom]), travel([left, bottom]));
  return { motion, pixels };
}

/** Two axes of motion, and how far to look along each, both ways. */
export type Range = readonly [[axis: number, reach: number], [axis: number, reach: number]];

/** Radians. A camera that has turned further was moved, and the room is surveyed again. */
export const CAMERA_SHIFT: Range = [
  [2, 0.09],
  [3, 0.09],
];

/** Tries the edges at every whole pixel of a range of motions. */
export function searchMotion(
  quad: Quad,
  wide: Surround,
  edges: Edge[],
  ranges: Range[],
): { motion: Motion; correlation: number } {
  const { width, height } = wide.picture;
  const slopes = computeSlopes(wide.picture);
  const starts = edges.map(({ at }) => pixelOf(wide, at));
  let best = { motion: NONE, correlation: 0 };
  for (const range of ranges) {
    const [first, second] = range.map(([axis, reach]) => {
      const flow = measureFlow(quad, wide, axis);
      const step = 1 / Math.hypot(...flow([0.5, 0.5]));
      return { axis, step, steps: Math.min(width, Math.ceil(reach / step)), flows: edges.map(({ at }) => flow(at)) };
    });
    const correlationAt = (a: number, b: number): number => {
      let sum = 0;
      for (let i = 0; i < edges.length; i++) {
        const x = starts[i][0] + a * first.flows[i][0] + b * second.flows[i][0];
        const y = starts[i][1] + a * first.flows[i][1] + b * second.flows[i][1];
        if (x < 0 || y < 0 || x >= width || y >= height) continue;
        const at = 2 * ((y | 0) * width + (x | 0));
        sum += slopes[at] * edges[i].normal[0] + slopes[at + 1] * edges[i].normal[1];
      }
      return sum / edges.length;
    };
    for (let i = -first.steps; i <= first.steps; i++) {
      for (let j = -second.steps; j <= second.steps; j++) {
        const [a, b] = [i * first.step, j * second.step];
        const correlation = correlationAt(a, b);
        if (correlation <= best.correlation) continue;
        best = { correlation, motion: alone(first.axis, a).with(second.axis, b) };
      }
    }
  }
  return best;
}
