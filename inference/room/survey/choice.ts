import { ramp } from '../../image/statistics.js';
import { boundsIn, coverOf, jaccardOf, overlapOf, partOf } from '../quads.js';
import type { Backdrop } from './backdrop.js';
import { type Candidate, litnessOf, measureCandidate, screenShaped, slideShaped } from './candidates.js';
import {
  addsDarkTitle,
  hangsOn,
  isHalfOf,
  isProjectedOn,
  isRestOfBoard,
  isRestOfScreen,
  isWellWithin,
  partsOf,
} from './nesting.js';
import type { Outline } from './outlines.js';

export interface Choice extends Candidate {
  /** Whether it is a bright picture on a larger cloth. */
  projected: boolean;
}

const MAX_CANDIDATES = 12;

/** What decides between outlines that overlap: a firm one, plain or lit, and rather the whole than a part. */
function meritOf(candidate: Candidate): number {
  const plain = candidate.plainness * (0.6 + 0.4 * ramp(candidate.contrast, 2, 14));
  return (
    candidate.firmness +
    0.5 * ramp(candidate.firmness, 0.4, 0.85) * Math.max(plain, 1.2 * screenShaped(candidate) * litnessOf(candidate)) +
    0.08 * Math.log(candidate.area)
  );
}

/** The candidate with all that belongs to it. */
function wholeOf(part: Candidate, candidates: readonly Candidate[], backdrop: Backdrop): Candidate {
  const wholes = candidates.filter(
    (outer) =>
      isRestOfScreen(outer, part, backdrop) || addsDarkTitle(outer, part, backdrop) || isRestOfBoard(outer, part),
  );
  const largest = Math.max(...wholes.map(({ area }) => area));
  return wholes.find(({ area }) => area > 0.96 * largest) ?? part;
}

/** The picture on a cloth, if the candidate is the one or the other, or has some sides of each. */
function pictureAt(candidate: Candidate, candidates: readonly Candidate[], backdrop: Backdrop): Candidate | undefined {
  const near = candidates.filter(({ quad }) => jaccardOf(quad, candidate.quad) > 0.5);
  for (const picture of near.filter(({ quad }) => coverOf(candidate.quad, quad) > 0.97)) {
    const cloths = near.filter((outer) => outer.firmness > 0.8 && isProjectedOn(picture, outer));
    const [cloth] = cloths.sort((a, b) => a.area - b.area);
    if (cloth)
      return wholeOf(
        picture,
        near.filter((other) => isWellWithin(other, cloth)),
        backdrop,
      );
  }
  return undefined;
}

/** The pictures of two projectors side by side, of which only one need show all its sides. */
function twinsOf(whole: Candidate, candidates: readonly Candidate[], backdrop: Backdrop): Candidate[] | undefined {
  const half = candidates.find((inner) => isHalfOf(inner, whole));
  if (!half) return undefined;
  const left = boundsIn(half.quad, whole.quad)[0] < 0.25 ? 1 : -1;
  const twin = measureCandidate({ ...half, quad: partOf(half.quad, [left, 0, left + 1, 1]) }, backdrop);
  return twin && [half, twin];
}

function refined(best: Candidate, candidates: readonly Candidate[], backdrop: Backdrop): Choice[] {
  const whole = wholeOf(best, candidates, backdrop);
  if (candidates.some((inner) => hangsOn(inner, whole))) return [];
  return (partsOf(whole, candidates) ?? twinsOf(whole, candidates, backdrop) ?? [whole]).map((part) => {
    const picture = pictureAt(part, candidates, backdrop);
    return { ...(picture ?? part), projected: picture !== undefined };
  });
}

/** The best outlines that do not overlap, and that look like a board or a screen from afar. */
export function chosenAmong(outlines: readonly Outline[], backdrop: Backdrop): Choice[] {
  const candidates = outlines
    .flatMap((outline) => measureCandidate(outline, backdrop) ?? [])
    .map((candidate) => ({ candidate, merit: meritOf(candidate) }))
    .sort((a, b) => b.merit - a.merit)
    .map(({ candidate }) => candidate);
  const chosen: Choice[] = [];
  const isFree = (candidate: Candidate): boolean => chosen.every(({ quad }) => overlapOf(candidate.quad, quad) < 0.25);
  for (const candidate of candidates) {
    const isFilled = candidate.firmness > 0.85 && !candidate.cut.includes(true) && slideShaped(candidate.aspect) > 0.5;
    const isLikely = candidate.plainness > 0.3 || screenShaped(candidate) * litnessOf(candidate) > 0.3 || isFilled;
    if (chosen.length < MAX_CANDIDATES && isLikely && isFree(candidate))
      chosen.push(...refined(candidate, candidates, backdrop).filter(isFree));
  }
  return chosen;
}
