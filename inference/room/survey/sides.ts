import { cross, type Direction, dot, normalised, type Point, type Quad, scaled } from '../../../capture/index.js';
import { eachCorner } from '../room.js';
import { type CloseUp, directionsIn } from './close-up.js';
import { TONES } from './tones.js';

/** A straight edge along one side of a close-up: how far inside the outline it starts and ends, in pixels. */
interface Edge {
  from: number;
  to: number;
  /** The share of the side along which it shows. */
  support: number;
  /** Tones a pixel, positive if the inside is brighter. */
  slope: number;
}

/** The edges near each side of a close-up, from the outside in. Sides are top, right, bottom, left. */
export type Sides = Edge[][];

const SAMPLES = 36;
const MIN_SLOPE = 1.2;
/** Tones a pixel, from a wall down to a screen's black border. */
const DARK_SLOPE = 7;
/** Pixels by which an outline's side may be askew from end to end. */
const MAX_TILT = 6;

function pointOn({ picture: { width, height }, margin }: CloseUp, side: number, along: number, inward: number): Point {
  const [length, depth] = side % 2 === 0 ? [width, height] : [height, width];
  const a = margin + along * (length - 2 * margin);
  const b = side === 0 || side === 3 ? margin + inward : depth - margin - inward;
  return side % 2 === 0 ? [a, b] : [b, a];
}

/** For each place along a side and each depth, the slope inwards in the channel that changes most. */
function slopesAlong(closeUp: CloseUp, side: number, reach: number): Float32Array[] {
  const { width, data } = closeUp.picture;
  const aside = side % 2 === 0 ? 3 : 3 * width;
  const inward = (side === 0 || side === 3 ? 1 : -1) * (side % 2 === 0 ? 3 * width : 3);
  const toneAt = (i: number): number => TONES[data[i - aside]] + TONES[data[i]] + TONES[data[i + aside]];
  return Array.from({ length: SAMPLES }, (_, sample) => {
    const [x, y] = pointOn(closeUp, side, (sample + 0.5) / SAMPLES, 0.5 - reach);
    const slopes = new Float32Array(2 * reach + 1);
    for (let depth = 0; depth < slopes.length; depth++) {
      const pixel = 3 * (Math.floor(y) * width + Math.floor(x)) + depth * inward;
      for (let i = pixel; i < pixel + 3; i++) {
        const slope = (toneAt(i + inward) + toneAt(i) - toneAt(i - inward) - toneAt(i - 2 * inward)) / 12;
        if (Math.abs(slope) > Math.abs(slopes[depth])) slopes[depth] = slope;
      }
    }
    return slopes;
  });
}

function edgesAlong(closeUp: CloseUp, side: number): Edge[] {
  const reach = closeUp.margin - 2;
  const slopes = slopesAlong(closeUp, side, reach);
  const edgeAt = (depth: number, tilt: number): Edge & { strength: number } => {
    let sum = 0;
    let rising = 0;
    let falling = 0;
    for (let sample = 0; sample < SAMPLES; sample++) {
      const at = depth + reach + tilt * ((sample + 0.5) / SAMPLES - 0.5);
      if (at < 0 || at >= 2 * reach) continue;
      const before = Math.floor(at);
      const slope = slopes[sample][before] * (before + 1 - at) + slopes[sample][before + 1] * (at - before);
      // The root keeps a sleeve's strong edge from outweighing a frame's faint one.
      sum += slope < 0 ? -Math.sqrt(-slope) : Math.sqrt(slope);
      if (slope > MIN_SLOPE) rising++;
      if (slope < -MIN_SLOPE) falling++;
    }
    const [strength, support] = [Math.abs(sum) / SAMPLES, (sum > 0 ? rising : falling) / SAMPLES];
    return { from: depth - tilt / 2, to: depth + tilt / 2, support, strength, slope: Math.sign(sum) * strength ** 2 };
  };
  const tilts = Array.from({ length: 2 * MAX_TILT + 1 }, (_, i) => i - MAX_TILT);
  const best = Array.from({ length: 4 * reach + 1 }, (_, i) =>
    tilts.map((tilt) => edgeAt(i / 2 - reach, tilt)).reduce((a, b) => (b.strength > a.strength ? b : a)),
  );
  const isPeak = ({ strength }: { strength: number }, i: number): boolean =>
    [-2, -1].every((away) => strength > best[i + away]?.strength) &&
    [1, 2].every((away) => strength >= best[i + away]?.strength);
  const peaks = best.filter(isPeak);
  const most = Math.max(...peaks.map(({ support }) => support));
  return peaks.filter(({ support }) => support >= Math.max(0.3, 0.75 * most));
}

export const sidesOf = (closeUp: CloseUp, cut: readonly boolean[]): Sides =>
  cut.map((isCut, side) => (isCut ? [] : edgesAlong(closeUp, side)));

/** A board ends at the inner edge of its frame. */
export const innermost = (edges: Edge[]): Edge | undefined => edges.at(-1);

/** A slide may have a stripe along its side, so a screen keeps to the edge nearest its outline, within any black border. */
export function nearest(edges: Edge[]): Edge | undefined {
  const [edge] = edges.toSorted((a, b) => Math.abs(a.from + a.to) - Math.abs(b.from + b.to));
  const next = edges[edges.indexOf(edge) + 1];
  return next && edge.slope < -DARK_SLOPE && next.slope > 0 ? next : edge;
}

/** The quad between the edges that `choose` picks. A side without any stays where the outline had it. */
export function quadBetween(closeUp: CloseUp, sides: Sides, choose: (edges: Edge[]) => Edge | undefined): Quad {
  const directionAt = directionsIn(closeUp);
  const normals = sides.map((edges, side) => {
    const { from, to } = choose(edges) ?? { from: 0, to: 0 };
    return cross(directionAt(...pointOn(closeUp, side, 0, from)), directionAt(...pointOn(closeUp, side, 1, to)));
  });
  return eachCorner(closeUp.quad, (near, i): Direction => {
    const corner = normalised(cross(normals[(i + 3) % 4], normals[i]));
    return dot(corner, near) > 0 ? corner : scaled(corner, -1);
  });
}
