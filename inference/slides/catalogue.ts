import { count, intersect } from '../image/mask.js';
import type { Warp } from '../image/warp.js';
import { AFTER_A_SHIFT, align, BETWEEN_SCREENS } from './alignment.js';
import { findAlteration } from './alteration.js';
import type { Seen } from './close-up.js';
import type { Difference } from './difference.js';
import { compareSketches, countInk, sketchInk, unpackCloseUp, unpackSignature } from './signature.js';
import type { Signature, Slide } from './state.js';
import type { Thumbnail } from './thumbnail.js';

export interface Sought extends Seen {
  /** It came as a change of a digit or a colour, so no such change is put down to the pointer. */
  isAltered?: boolean;
}

export interface Recognition {
  slide: Slide;
  /** How the thumbnail stands to the slide's fullest state. */
  verdict: 'same' | 'more' | 'less';
}

/** Only this many slides are unpacked and compared for each ranking, however many there are. */
const SHORTLIST = 3;
/** Sketches cannot rank slides that differ in a digit, so up to this many are compared that are all but as alike. */
const [MAX_LOOKALIKES, TIE] = [12, 0.05];
/** The last slides of another screen, which this one may mirror or trail. */
const RECENT = 2;
/** Sketches less alike than this are of different slides, even after a camera shift. */
const MIN_RESEMBLANCE = 0.45;
/** With less than this share of a slide's ink, a thumbnail may have no more in common with it than the template. */
const MIN_STEP_SHARE = 0.5;
/** Two projectors differ in focus and glare, so this share of the ink may seem changed between them. */
const MAX_CHANGE_BETWEEN_SCREENS = 0.12;
/** Two screens that have less than this share of their ink in common may share no more than their frames. */
const MIN_SHARED = 0.25;
/** As shares of the ink that both show: what each may show alone, and what may differ in the same place. */
const [MAX_FAINT, MAX_REPLACED] = [0.4, 0.03];

/** Every slide of the lecture, by signature. */
export class Catalogue {
  readonly slides = new Map<string, Slide>();
  /** For each pair of screens, how the last slide that both showed lay on them. */
  readonly #warps = new Map<string, Warp>();

  recognise(seen: Sought, screen: string, except?: Slide): Recognition | undefined {
    const { thumbnail } = seen;
    let partial: Recognition | undefined;
    for (const slide of this.#shortlist(thumbnail, screen, except)) {
      const verdict = this.compareWith(slide, seen, screen);
      if (verdict === 'same') return { slide, verdict };
      if (verdict !== 'other' && isStepOf(slide, thumbnail, verdict)) partial ??= { slide, verdict };
    }
    return partial;
  }

  compareWith(slide: Slide, seen: Sought, screen: string): Difference['verdict'] {
    const [{ thumbnail }, signature] = [seen, signatureFor(slide, screen)];
    const known = unpackSignature(signature);
    const isOwn = slide.signatures.has(screen);
    const pair = JSON.stringify([slide.surface, screen]);
    const { difference, warp } = isOwn
      ? align(known, thumbnail, AFTER_A_SHIFT)
      : align(known, thumbnail, BETWEEN_SCREENS, this.#warps.get(pair));
    if (!difference.kept.includes(1)) return 'other';
    if (isOwn) {
      const closeUp = difference.verdict === 'other' ? undefined : unpackCloseUp(signature);
      const alteration = closeUp && findAlteration({ thumbnail: known, closeUp }, seen, { difference, warp });
      const isOther = alteration?.of === 'the pointer' ? seen.isAltered && alteration.isOnWriting : alteration;
      return isOther ? 'other' : difference.verdict;
    }
    if (count(difference.kept) < MIN_SHARED * Math.min(signature.ink, countInk(thumbnail))) return 'other';
    const verdict = judgeBetweenScreens(difference);
    if (verdict !== 'other') this.#warps.set(pair, warp);
    return verdict;
  }

  #shortlist(thumbnail: Thumbnail, screen: string, except?: Slide): Set<Slide> {
    const sketch = sketchInk(thumbnail);
    const slides = [...this.slides.values()].filter((slide) => slide !== except).reverse();
    const rated = slides.map((slide) => ({ slide, ...compareSketches(sketch, signatureFor(slide, screen).sketch) }));
    const best = (by: 'alike' | 'within') =>
      rated
        .filter(({ within }) => within >= MIN_RESEMBLANCE)
        .sort((a, b) => b[by] - a[by])
        .filter(
          (each, rank, [first]) =>
            rank < SHORTLIST || (rank < MAX_LOOKALIKES && by === 'alike' && each.alike > first.alike - TIE),
        )
        .map(({ slide }) => slide);
    const elsewhere = slides.filter((slide) => !slide.signatures.has(screen)).slice(0, RECENT);
    return new Set([...best('alike'), ...elsewhere, ...best('within')]);
  }
}

function signatureFor(slide: Slide, screen: string): Signature {
  return slide.signatures.get(screen) ?? slide.signatures.get(slide.surface) ?? [...slide.signatures.values()][0];
}

/** Two projectors each lose some faint ink, but neither shows other strokes in the same place. */
function judgeBetweenScreens(difference: Difference): Difference['verdict'] {
  const [kept, lost, gained] = [difference.kept, difference.lost, difference.gained].map(count);
  const replaced = count(intersect(difference.lost, difference.gained));
  if (replaced > MAX_REPLACED * kept || Math.min(lost, gained) > MAX_FAINT * kept) return 'other';
  if (Math.abs(gained - lost) <= MAX_CHANGE_BETWEEN_SCREENS * kept) return 'same';
  return gained > lost ? 'more' : 'less';
}

function isStepOf(slide: Slide, thumbnail: Thumbnail, verdict: 'more' | 'less'): boolean {
  const known = Math.max(...[...slide.signatures.values()].map(({ ink }) => ink));
  const ink = countInk(thumbnail);
  return verdict === 'more'
    ? known >= MIN_STEP_SHARE * ink
    : ink >= Math.min(MIN_STEP_SHARE * known, 0.8 * slide.firstInk);
}
