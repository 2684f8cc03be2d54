import { boxBlur, type Picture, resize, toGrey } from '../../capture/index.js';
import { labelComponents } from '../image/components.js';
import { CELL } from '../image/grid.js';
import { count, intersect, type Mask, pick, subtract } from '../image/mask.js';
import { dilate, INVERTED } from '../image/morphology.js';
import { mean, median, quantile } from '../image/statistics.js';
import { findPeaks, type Layer } from './layer.js';

/** Pixels: the two boxes whose difference answers to a stroke's ridge, and how far a stroke spreads from that. */
const [FINE, WIDE, SPREAD] = [1, 3, 3];
/** The share of a filled shape's depth that is left just beside it. */
const BESIDE_SHAPE = 0.2;
/** In cells: about two words. Fewer say nothing about the pen, or about the focus. */
const FEWEST_CELLS = 60;
/** Out of focus, hardly a stroke keeps this share of its depth, but this share of the ink stays. A wipe leaves less. */
const BLURRED = { depth: 0.7, ink: 0.25 };

/**
 * Where the strokes are as sharp as writing is on this board, by a difference of boxes (Marr and Hildreth, 1980). A
 * sponge's streak may be as deep as faint chalk, but it is softer. Undefined if there is too little writing to tell.
 */
export function findSharp(strokes: Picture, threshold: number): Uint8Array | undefined {
  const [fine, wide] = [boxBlur(strokes, FINE), boxBlur(strokes, WIDE).data];
  const ridges = { ...fine, data: fine.data.map((depth, at) => Math.max(0, depth - wide[at])) };
  const [depths, heights] = [findPeaks(strokes), findPeaks(ridges)];
  const inked = [...depths.keys()].filter((cell) => depths[cell] >= threshold);
  if (inked.length < FEWEST_CELLS) return undefined;
  const strong = quantile(
    inked.map((cell) => depths[cell]),
    0.6,
  );
  const sharpness = median(inked.filter((cell) => depths[cell] >= strong).map((cell) => heights[cell] / depths[cell]));
  // The ridge that the faintest stroke of the pen in use would have.
  const least = sharpness * threshold;
  return dilate({ ...ridges, data: ridges.data.map((height) => (height >= least ? 1 : 0)) }, SPREAD).data;
}

/** Those parts of a mask around which the depth falls steeply, as it does at a filled shape's edge and not at a smear's. */
export function keepSharpEdged(mask: Mask, depths: Picture): Mask {
  const kept = new Uint8Array(mask.length);
  if (!mask.includes(1)) return kept;
  const inverseLeast = dilate(depths, SPREAD, [INVERTED]).data;
  for (const { members } of labelComponents(mask, depths.width)) {
    const beside = quantile(
      members.map((at) => INVERTED - inverseLeast[at]),
      0.03,
    );
    if (beside <= BESIDE_SHAPE * median(members.map((at) => depths.data[at]))) for (const at of members) kept[at] = 1;
  }
  return kept;
}

/** Whether all strokes have flattened at once though their ink is still there, as while a camera hunts for focus. */
export function isOutOfFocus(seen: Layer, plate: Layer, { inked, inSight }: { inked: Mask; inSight: Mask }): boolean {
  const [written, bare] = [intersect(inSight, inked), subtract(inSight, inked)];
  if (count(written) < FEWEST_CELLS) return false;
  const [now, before] = [seen, plate].map(({ strokes }) => pick(findPeaks(strokes), written));
  if (quantile(now, 0.85) >= BLURRED.depth * median(before)) return false;
  const [left, whole] = [seen, plate].map(({ ink }) => {
    const means = toGrey(resize(ink, { width: ink.width / CELL, height: ink.height / CELL })).data;
    return mean(pick(means, written)) - median(pick(means, bare), 0);
  });
  return left >= BLURRED.ink * whole;
}
