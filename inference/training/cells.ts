import type { Box, Size } from '../../capture/index.js';
import { boxBetween, sigmoid } from '../models/detector/boxes.js';
import type { Planes } from '../models/detector/planes.js';
import { CELL, centreOf, reachOf, SIDES } from '../models/object-grid.js';
import type { Sample } from './head.js';

/** A box in the pixels that the network saw, with its label's number. */
export interface Target {
  label: number;
  box: Box;
  isIgnored: boolean;
}

/** One cell of the grid, and the object that it lies in. */
export interface CellSample extends Sample {
  object?: {
    label: number;
    /** 1 at the object's centre, and 0 at its edge. This is the score to learn, as in FCOS. */
    centrality: number;
    reaches: number[];
  };
}

/** From each picture. Most cells show nothing, and would otherwise drown the rest. */
const CELLS_DRAWN = { inside: 24, outside: 24 };
/** An object that the frame cuts to less than this is neither taught as one nor as background. */
const MIN_VISIBLE = 0.4;
const PRIORS = { score: -2, reach: 1 };
/** An error of a side below this, as a logarithm, is pulled at more gently. */
const SMALL_ERROR = 0.1;

const areaOf = ({ width, height }: Box): number => width * height;

export const priorsFor = (labels: number): Float32Array =>
  new Float32Array(labels + SIDES).fill(PRIORS.score, 0, labels).fill(PRIORS.reach, labels);

function visiblePart(target: Target, frame: Size): Target {
  const { left, top, width, height } = target.box;
  const box = boxBetween([left, top, left + width, top + height], frame, frame);
  return { ...target, box, isIgnored: target.isIgnored || areaOf(box) < MIN_VISIBLE * areaOf(target.box) };
}

/** To the left, the top, the right and the bottom. An object smaller than a cell is taken to reach the nearest one. */
function waysTo({ left, top, width, height }: Box, [x, y]: readonly number[]): number[] | undefined {
  const isWithin = (at: number, start: number, length: number): boolean =>
    Math.abs(at - start - length / 2) <= Math.max(length, CELL) / 2;
  if (!isWithin(x, left, width) || !isWithin(y, top, height)) return undefined;
  return [x - left, y - top, left + width - x, top + height - y].map((way) => Math.max(way, 1));
}

function centralityOf([left, top, right, bottom]: readonly number[]): number {
  // A cell's centre is up to half a cell off the object's, through no fault of its own.
  const evenness = (a: number, b: number): number => Math.min(1, (Math.min(a, b) + CELL / 2) / Math.max(a, b));
  return Math.sqrt(evenness(left, right) * evenness(top, bottom));
}

/** Draws cells inside and outside the objects of one picture. Where objects overlap, a cell belongs to the smallest. */
export function sampleCells(
  { data, channels, width, height }: Planes,
  frame: Size,
  targets: readonly Target[],
  { random, share }: { random: () => number; share: number },
): CellSample[] {
  const visible = targets.map((target) => visiblePart(target, frame)).filter(({ box }) => areaOf(box) > 0);
  visible.sort((a, b) => areaOf(a.box) - areaOf(b.box));
  const cells = Array.from({ length: width * height }, (_, cell) => {
    const centre = centreOf(cell, width);
    const [within] = visible.flatMap((target) => {
      const ways = waysTo(target.box, centre);
      return ways ? [{ ...target, ways }] : [];
    });
    // Central cells are the ones whose boxes count, so they are drawn more often.
    const centrality = within ? centralityOf(within.ways) : 1;
    return { cell, within, centrality, rank: random() / centrality };
  }).sort((a, b) => a.rank - b.rank);
  const drawn = (kind: typeof cells, most: number) => kind.slice(0, Math.ceil(share * most));
  const inside = cells.filter(({ within }) => within && !within.isIgnored);
  const outside = cells.filter(({ within }) => !within);
  return [...drawn(inside, CELLS_DRAWN.inside), ...drawn(outside, CELLS_DRAWN.outside)].map(
    ({ cell, within, centrality }) => {
      const features = new Float32Array(channels);
      for (let channel = 0; channel < channels; channel++) features[channel] = data[channel * width * height + cell];
      return { features, object: within && { label: within.label, centrality, reaches: within.ways.map(reachOf) } };
    },
  );
}

/** Cross-entropy for the scores, and Huber's loss for the sides, weighed by how central the cell is. */
export function judgeCell({ object }: CellSample, answer: Float32Array, slopes: Float32Array): number {
  const labels = answer.length - SIDES;
  let loss = 0;
  for (let label = 0; label < labels; label++) {
    const wanted = object?.label === label ? object.centrality : 0;
    slopes[label] = sigmoid(answer[label]) - wanted;
    loss += Math.log1p(Math.exp(answer[label])) - wanted * answer[label];
  }
  if (!object) return loss;
  for (const [side, reach] of object.reaches.entries()) {
    const error = answer[labels + side] - reach;
    slopes[labels + side] = object.centrality * Math.max(-1, Math.min(1, error / SMALL_ERROR));
    loss += object.centrality * Math.abs(error);
  }
  return loss;
}
