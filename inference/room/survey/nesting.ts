import { planeOf } from '../../../capture/index.js';
import { median, quantile } from '../../image/statistics.js';
import { boundsIn } from '../quads.js';
import type { Backdrop } from './backdrop.js';
import { besideSide, type Candidate, litnessOf, screenShaped, slideShaped } from './candidates.js';
import { countOf, differenceOf, lightOf } from './tones.js';

// What it means that one candidate lies within another.

/** Of a candidate's width or height: sides that are nearer to each other than this are one. */
const SAME_SIDE = 0.025;
/** Of a board's height. */
const WIDEST_FRAME = 0.035;
/** Tones above the wall. A margin that is brighter, and uneven, is lit itself, like a desktop around a window. */
const MAX_CLOTH_GLOW = 40;

/** For the top, right, bottom and left of `inner`, how far inside `outer` they lie, in shares of that. */
function marginsOf(inner: Candidate, outer: Candidate): number[] {
  const [left, top, right, bottom] = boundsIn(inner.quad, outer.quad);
  return [top, 1 - right, 1 - bottom, left];
}

/** Whether there is more than a frame between the two, all around. */
export const isWellWithin = (inner: Candidate, outer: Candidate): boolean =>
  marginsOf(inner, outer).every(
    (margin, side) => margin > (side % 2 === 0 ? WIDEST_FRAME : WIDEST_FRAME / outer.aspect),
  );

/** Whether `inner` is the picture on a cloth: most of it, with a margin all around, and brighter than that. */
export function isProjectedOn(inner: Candidate, outer: Candidate): boolean {
  const share = inner.area / outer.area;
  if (share < 0.5 || share > 0.92 || inner.firmness < 0.7 || inner.litShare < 0.7 || slideShaped(inner.aspect) < 0.5)
    return false;
  const [least, step, most] = [0, 0.34, 1].map((share) => quantile(inner.steps, share));
  const marginGlow = lightOf(inner.ground) - step - (lightOf(outer.ground) - outer.glow);
  const isCloth = marginGlow < MAX_CLOTH_GLOW || most - least < 8;
  return isCloth && step > 6 && least > -10 && isWellWithin(inner, outer);
}

/** The light in a strip along one side of a candidate, or 0 unless it is brighter than what lies beyond it and at its ends. */
function lightOfStrip({ quad, cut }: Candidate, side: number, depth: number, backdrop: Backdrop): number {
  const plane = planeOf(quad);
  const lightAt = (alongs: number[], inwards: number[]): number => {
    const units = alongs.flatMap((along) => inwards.map((inward) => besideSide(side, along, inward)));
    const colour = backdrop.usualColourOf(units.map((unit) => backdrop.spotAt(plane.toDirection(unit))));
    return colour ? lightOf(colour) : 0;
  };
  const inwards = [0.3, 0.5, 0.7].map((share) => share * depth);
  const rises = [
    lightAt([0.03, 0.06], inwards) - lightAt([-0.03, -0.06], inwards),
    lightAt([0.97, 0.94], inwards) - lightAt([1.03, 1.06], inwards),
    lightAt([0.2, 0.5, 0.8], inwards) - lightAt([0.2, 0.5, 0.8], [-0.03, -0.06]),
  ];
  return !cut[side] && median(rises) > 8 && Math.min(...rises) > -8 ? lightAt([0.1, 0.3, 0.5, 0.7, 0.9], inwards) : 0;
}

/** Whether `outer` adds only light to `inner`, as a slide's title bar does to its body. */
export function isRestOfScreen(outer: Candidate, inner: Candidate, backdrop: Backdrop): boolean {
  if (outer.area < 1.03 * inner.area || outer.area > 2.1 * inner.area || outer.firmness < inner.firmness - 0.25)
    return false;
  if (screenShaped(outer) < 0.5 || outer.glow < Math.max(10, 0.6 * inner.glow)) return false;
  const addedDark = (1 - outer.litShare) * outer.area - (1 - inner.litShare) * inner.area;
  if (addedDark > 0.35 * (outer.area - inner.area)) return false;
  const margins = marginsOf(inner, outer);
  const leastLit = lightOf(inner.ground) - Math.max(15, 0.45 * inner.glow);
  return (
    Math.min(...margins) > -SAME_SIDE &&
    margins.filter((margin) => margin < SAME_SIDE).length >= 2 &&
    margins.every((margin, side) => margin < SAME_SIDE || lightOfStrip(outer, side, margin, backdrop) > leastLit)
  );
}

/** Whether `outer` adds a title bar to `inner` that is no brighter than the wall, but as sharply outlined as the rest. */
export function addsDarkTitle(outer: Candidate, inner: Candidate, backdrop: Backdrop): boolean {
  if (inner.glow < 5 || outer.firmness < 0.85 || Math.min(...outer.support) < 0.9 || slideShaped(outer.aspect) < 0.5)
    return false;
  const [top, ...others] = marginsOf(inner, outer);
  if (top < 2 * SAME_SIDE || top > 0.35 || others.some((margin) => Math.abs(margin) > 1.5 * SAME_SIDE)) return false;
  const plane = planeOf(outer.quad);
  const bar = backdrop.usualColourOf(
    [0.1, 0.3, 0.5, 0.7, 0.9].map((u) => backdrop.spotAt(plane.toDirection([u, top / 2]))),
  );
  return bar !== undefined && differenceOf(bar, inner.ground) > 25;
}

/** Whether `outer` is more of the same board, beyond a line that someone has drawn on it. */
export function isRestOfBoard(outer: Candidate, inner: Candidate): boolean {
  if (
    outer.area < 1.03 * inner.area ||
    Math.min(inner.plainness, outer.plainness) < 0.9 ||
    outer.firmness < inner.firmness - 0.15
  )
    return false;
  const [top, right, bottom, left] = marginsOf(inner, outer);
  const shared = [top, right, bottom, left].filter((margin) => margin < SAME_SIDE).length;
  const isBetweenLines = Math.min(...inner.steps.map(Math.abs)) < 8 || countOf(inner.cut) > 1;
  return (
    isBetweenLines &&
    Math.min(top, right, bottom, left) > -2 * SAME_SIDE &&
    shared >= 2 &&
    differenceOf(outer.ground, inner.ground) < 25
  );
}

/** Whether `outer` is only the wall that `inner` hangs on. */
export const hangsOn = (inner: Candidate, outer: Candidate): boolean =>
  inner.firmness > (inner.contrast > 25 ? 0.82 : 0.9) &&
  inner.area > 0.035 * outer.area &&
  inner.aspect > 1 &&
  (inner.plainness > 0.8 || slideShaped(inner.aspect) * inner.glow > 10) &&
  outer.cut.includes(true) &&
  !inner.cut.includes(true) &&
  marginsOf(inner, outer).every((margin, side) => margin > (outer.cut[side] ? 0 : SAME_SIDE));

/** Two or more boards or screens, each with sides of its own, that make up the candidate between them. */
export function partsOf(whole: Candidate, candidates: readonly Candidate[]): Candidate[] | undefined {
  const parts: { candidate: Candidate; left: number; right: number }[] = [];
  for (const candidate of candidates) {
    const isBoard =
      candidate.plainness > 0.7 &&
      Math.min(candidate.support[1], candidate.support[3]) > 0.75 &&
      candidate.firmness > 0.8 &&
      candidate.aspect > 0.7;
    const isScreen = slideShaped(candidate.aspect) * litnessOf(candidate) > 0.5 && whole.aspect > 2;
    if (candidate.area > 0.8 * whole.area || !(isBoard || isScreen)) continue;
    const [left, top, right, bottom] = boundsIn(candidate.quad, whole.quad);
    const spansIt = Math.abs(top) < 0.1 && Math.abs(bottom - 1) < 0.1 && left > -SAME_SIDE && right < 1 + SAME_SIDE;
    const isApart = parts.every((part) => left > part.right - SAME_SIDE || right < part.left + SAME_SIDE);
    if (spansIt && isApart) parts.push({ candidate, left, right });
  }
  const covered = parts.reduce((sum, { left, right }) => sum + right - left, 0);
  return parts.length > 1 && covered > 0.75 ? parts.map(({ candidate }) => candidate) : undefined;
}

/** Whether `half` is the picture of one of two projectors that share a wide screen. */
export function isHalfOf(half: Candidate, whole: Candidate): boolean {
  if (whole.aspect < 2.2 || half.firmness < 0.8 || slideShaped(half.aspect) * litnessOf(half) < 0.5) return false;
  const [left, top, right, bottom] = boundsIn(half.quad, whole.quad);
  const fillsOneSide = [0, 0.5].some((from) => Math.abs(left - from) < 0.05 && Math.abs(right - from - 0.5) < 0.05);
  return fillsOneSide && top < 0.1 && bottom > 0.9;
}
