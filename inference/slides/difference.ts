import type { Component } from '../image/components.js';
import { meanProducts } from '../image/field.js';
import { CELL } from '../image/grid.js';
import type { Mask } from '../image/mask.js';
import { count, invert, pick, subtract, unite } from '../image/mask.js';
import { median, sum } from '../image/statistics.js';
import { findDrowned, isGlaring } from './glare.js';
import { GRID, NO_CELLS } from './grid.js';
import type { Thumbnail } from './thumbnail.js';

/** How a later thumbnail differs from an earlier one. */
export interface Difference {
  /** `more` is a build, `less` a step back. */
  verdict: 'same' | 'more' | 'less' | 'other';
  /** Inked cells that both have alike. */
  kept: Mask;
  lost: Mask;
  gained: Mask;
  /** Whether the kept cells have all grown or faded alike, as with the light and unlike in a cross-fade. */
  even: boolean;
  /** The contrast of the later thumbnail over that of the earlier. */
  gain: number;
  /** Whether the camera has overexposed them, so that each may lack strokes that the other has. */
  glares: boolean;
}

/** Cells that correlate this well show the same thing, however the light on them has changed. */
const ALIKE = 0.8;
/** Ink is still there if this share of it is found again. Other words on the same line give about a third. */
const MIN_FOUND_SHARE = 0.6;
/** Ink that grows this much against the rest was greyed out, and has been uncovered. */
const UNCOVERED_GAIN = 2;
/** Cells a side. A mouse pointer, a laser dot or a page number is no larger. */
const SPECK = 2;
/** A large pointer can straddle this many. */
const POINTER = 3;
/** A strong edge that appears right beside a line masks it. With this much more energy, this share found will do. */
const CROWDED = { energy: 2, found: 0.2 };
/** Cells. A label this short may be masked altogether by the larger figure that comes beside it. */
const MAX_LABEL = 14;
/** A cell has faded when its contrast is off by this share, and a thumbnail is uneven when this share of its cells has. */
const FADED_BY = 0.15;
const MAX_FADED_SHARE = 0.15;
/** The slide before explains all that changes in a fade, but for the noise, and next to none of what flicker changes. */
const MIN_REMAINS = 0.4;

const isSpeck = (patch: Component) => patch.width <= SPECK && patch.height <= SPECK;

export const withoutSpecks = (cells: Mask): Mask => GRID.keep(cells, (patch) => !isSpeck(patch), 2);

/** A pointer that has gone leaves nothing new in its place, unlike a word that was changed. */
function isPointer(lost: Component, gained: Mask): boolean {
  return lost.width <= POINTER && lost.height <= POINTER && !lost.members.some((cell) => gained[cell]);
}

export const listChanges = ({ lost, gained }: Difference): Mask => unite(lost, gained);

/**
 * Asks of each inked cell how much of its detail is found in the other thumbnail. What is added beside or over old ink does
 * not correlate with it and so takes nothing from that share: this is what tells a build from another slide.
 */
export function compare(before: Thumbnail, after: Thumbnail, ignored: Mask = NO_CELLS): Difference {
  const shared = meanProducts(before.detail, after.detail, CELL);
  const judged = GRID.where((cell) => !(ignored[cell] | before.unknown[cell] | after.unknown[cell]));
  const correlations = GRID.measure(
    (cell) => shared[cell] / Math.sqrt(before.energy[cell] * after.energy[cell] + 1e-9),
  );
  const kept = GRID.where(
    (cell) => judged[cell] && before.inked[cell] | after.inked[cell] && correlations[cell] > ALIKE,
  );
  const gains = GRID.measure((cell) => Math.sqrt(after.energy[cell] / before.energy[cell]));
  const keptGains = pick(gains, kept);
  const gain = keptGains.length > SPECK * SPECK ? median(keptGains) : 1;

  const missing = (from: Thumbnail, other: Thumbnail, expected: number) => (cell: number) =>
    judged[cell] &&
    from.inked[cell] &&
    !kept[cell] &&
    shared[cell] < MIN_FOUND_SHARE * expected * from.energy[cell] &&
    // Ink that the other thumbnail is too dim or too noisy to show cannot be missed in it.
    from.energy[cell] * expected ** 2 > 4 * other.noise;
  const isNew = missing(after, before, 1 / gain);
  const gained = withoutSpecks(
    GRID.where((cell) => isNew(cell) || (kept[cell] && gains[cell] > UNCOVERED_GAIN * gain)),
  );
  const isCrowded = (patch: Component) => {
    const total = (values: Float32Array) => patch.members.reduce((sum, cell) => sum + values[cell], 0);
    const old = gain * total(before.energy);
    const isLabel = patch.members.length <= Math.min(MAX_LABEL, count(gained) / 3);
    const isOutshone = total(after.energy) > CROWDED.energy * gain * old;
    return patch.height <= SPECK && isOutshone && (isLabel || total(shared) > CROWDED.found * old);
  };
  const scores = { kept, gains, correlations };
  const glares = isGlaring(before, after, scores);
  const missed = GRID.where(missing(before, after, gain));
  const gone = GRID.components(glares ? subtract(missed, findDrowned(before, after, scores)) : missed, 2).filter(
    (patch) => !isSpeck(patch) && !isCrowded(patch),
  );
  const lost = gone.length === 1 && isPointer(gone[0], gained) ? NO_CELLS : GRID.paint(gone);

  let faded = 0;
  for (let cell = 0; cell < GRID.count; cell++) {
    const drift = Math.abs(gains[cell] / gain - 1);
    if (kept[cell] && drift > FADED_BY && drift ** 2 * after.energy[cell] > 2 * after.noise) faded++;
  }
  const even = faded <= Math.max(SPECK * SPECK, MAX_FADED_SHARE * keptGains.length);
  return { verdict: judge(count(lost) > 0, count(gained) > 0), kept, lost, gained, even, gain, glares };
}

function judge(hasLost: boolean, hasGained: boolean): Difference['verdict'] {
  if (hasLost) return hasGained ? 'other' : 'less';
  return hasGained ? 'more' : 'same';
}

/** The share of what `base` leaves unexplained in `mixed` that `other` explains: their squared partial correlation. */
function explainRest(mixed: Thumbnail, base: Thumbnail | undefined, other: Thumbnail, ignored: Mask): number {
  const product = (a: Thumbnail, b: Thumbnail) => sum(pick(meanProducts(a.detail, b.detail, CELL), invert(ignored)));
  const [oo, om, mm] = [product(other, other), product(other, mixed), product(mixed, mixed)];
  const [bb, bo, bm] = base ? [product(base, base), product(base, other), product(base, mixed)] : [1, 0, 0];
  return (om - (bo * bm) / bb) ** 2 / (oo - bo ** 2 / bb + 1e-9) / (mm - bm ** 2 / bb + mixed.noise * GRID.count);
}

/** Whether `middle` is a moment of a fade: nothing but a mixture of the thumbnails on either side of it. */
export const isBlend = (before: Thumbnail | undefined, middle: Thumbnail, after: Thumbnail): boolean =>
  explainRest(middle, before, after, unite(middle.unknown, after.unknown)) > ALIKE;

/** Whether `middle` differs from `after` by what is left of `before`, as in a fade, and not by flicker or glare. */
export const isFadingFrom = (before: Thumbnail, middle: Thumbnail, after: Thumbnail): boolean =>
  explainRest(middle, after, before, unite(middle.unknown, after.unknown)) > MIN_REMAINS;
