import type { Picture } from '../../capture/index.js';
import type { Component } from '../image/components.js';
import { bandPass, blur, meanProducts } from '../image/field.js';
import { CELL } from '../image/grid.js';
import type { Mask } from '../image/mask.js';
import { count, intersect, pick, subtract, unite } from '../image/mask.js';
import { median, quantile } from '../image/statistics.js';
import { compare } from './difference.js';
import { GRID, NO_CELLS } from './grid.js';
import { findStrokes } from './strokes.js';
import type { Thumbnail } from './thumbnail.js';
import { BARE_SHARE, measureThumbnail } from './thumbnail.js';

// How sharp a cell is: the energy of its finest band over that of its detail. Print has about 1, and a ramp about 0.1.

export interface Focus {
  /** That of the usual stroke, or 0 without print. */
  sharpness: number;
  /** Cells with the border of a patch of sun, a shadow or a band of flicker, and nothing else. */
  shading: Mask;
}

/** The noise of one cell lies up to this far above that of the barest. */
const NOISE_MARGIN = 1.6;
/** A penumbra is softer than this, and than this share of the print beside it: a poor camera softens both. */
const PENUMBRA = { sharpness: 0.2, share: 0.3 };
/** Cells. Fewer strokes than two words have may be the corners of a patch of light. */
export const MIN_PRINT = 16;
/** Cells. Without print to go by, a soft edge has to be longer than the few letters that there may be. */
const MIN_BORDER = 7;
/** Print that is softer than this cannot be told from a penumbra. */
const MIN_SHARPNESS = 0.3;
/** An edge with less than this share of the print's energy is too near the noise to show how soft it is. */
const FAINT_SHARE = 0.05;
/** Noise and exposure leave a slide more than this share of its sharpness, and a lens that hunts does not. */
const IN_FOCUS = 0.65;
/** Each blur adds 0.8 pixels of deviation in quadrature. Past this many, nothing can be recognised. */
const MAX_BLURS = 8;

export function measureFocus(small: Picture, thumbnail: Thumbnail): Focus {
  const { energy, inked } = thumbnail;
  const finest = bandPass(small, 0, 1);
  const power = meanProducts(finest, finest, CELL);
  const noise = NOISE_MARGIN * quantile(power, BARE_SHARE);
  const ratios = power.map((value, cell) => Math.max(0, value - noise) / energy[cell]);
  const strokes = findStrokes(thumbnail);
  const print = intersect(strokes, inked);
  if (count(print) < MIN_PRINT) {
    const isBorder = ({ width, height, members }: Component) =>
      Math.max(width, height) >= MIN_BORDER && median(members.map((cell) => ratios[cell])) < PENUMBRA.sharpness;
    const borders = GRID.keep(subtract(inked, strokes), isBorder, 2);
    return { sharpness: 0, shading: intersect(inked, GRID.dilate(borders)) };
  }
  const sharpness = median(pick(ratios, print));
  if (sharpness < MIN_SHARPNESS) return { sharpness, shading: NO_CELLS };
  const faint = FAINT_SHARE * median(pick(energy, print));
  const limit = Math.min(PENUMBRA.sharpness, PENUMBRA.share * sharpness);
  const soft = GRID.where((cell) => inked[cell] && ratios[cell] < limit);
  const edges = GRID.where((cell) => !strokes[cell] && (soft[cell] || (inked[cell] && energy[cell] < faint)));
  // The corners of a patch of light are not straight.
  return { sharpness, shading: unite(edges, intersect(soft, GRID.dilate(edges))) };
}

type Focused = { thumbnail: Thumbnail; sharpness: number };

/** Whether `soft` shows nothing but `sharp`, out of focus. */
export function isDefocused(soft: Focused, sharp: Focused): boolean {
  if (soft.sharpness >= IN_FOCUS * sharp.sharpness) return false;
  let { detail } = sharp.thumbnail;
  for (let blurs = 0; blurs <= MAX_BLURS; blurs++, detail = blur(detail, 1)) {
    const blurred = measureThumbnail(detail, sharp.thumbnail.unknown, sharp.thumbnail.noise);
    const { verdict, kept } = compare(blurred, soft.thumbnail);
    if (verdict === 'same' && 2 * count(kept) > count(subtract(blurred.inked, soft.thumbnail.unknown))) return true;
  }
  return false;
}
