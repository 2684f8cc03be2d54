import type { Mask } from '../image/mask.js';
import { count, pick } from '../image/mask.js';
import { quantile } from '../image/statistics.js';
import { GRID } from './grid.js';
import type { Thumbnail } from './thumbnail.js';
import type { Colour } from './tones.js';

// A camera that exposes for a dark room clips the slide's background, and with it the fainter strokes. Which of them are
// left changes from still to still, with the exposure and the projector's flicker.

/** Level. Noise and flicker take a clipped background no lower. */
const CLIPPED = 242;
/** A screen recording is as white, but there this share of the strokes keep their contrast to within the second. */
const STEADY = { share: 0.75, drift: 0.05 };
/** Cells. So few may be alike by chance in two slides. */
const MIN_KEPT = 16;
/** Ink that is stronger than this share of what both pictures show cannot have drowned. */
const SURVIVING_SHARE = 0.75;
/** Two remnants of one word correlate better than this, and half the cells of two words do not. */
const REMNANTS = 0.3;

export interface CellScores {
  /** Inked cells that both have alike. */
  kept: Mask;
  gains: Float32Array;
  correlations: Float32Array;
}

export const isClipped = (background: Colour): boolean => Math.min(...background) >= CLIPPED;

export function isGlaring(before: Thumbnail, after: Thumbnail, { kept, gains }: CellScores): boolean {
  if (!(before.isClipped || after.isClipped) || count(kept) < MIN_KEPT) return false;
  const drifts = pick(gains, kept).map((gain) => Math.abs(Math.log(gain)));
  return quantile(drifts, STEADY.share, 0) > STEADY.drift;
}

/** The cells of `before` whose ink glare may have drowned: it was not strong, and nothing else has taken its place. */
export function findDrowned(before: Thumbnail, after: Thumbnail, { kept, correlations }: CellScores): Mask {
  const strong = quantile(pick(before.energy, kept), SURVIVING_SHARE, 0);
  return GRID.where((cell) => correlations[cell] > REMNANTS || (before.energy[cell] < strong && !after.inked[cell]));
}
