import type { Span } from '../scenes/scene.js';
import { AFTER_A_KNOCK, aligned, BETWEEN_SCREENS } from './alignment.js';
import { common, countOf } from './cells.js';
import type { Difference } from './difference.js';
import type { Look } from './look.js';
import { inkOf, lookFrom, resemblanceOf, type Signature, sketchOf } from './signature.js';
import type { Warp } from './warp.js';

/** A slide that has been shown. Its page is not kept. */
export interface Slide {
  id: string;
  /** The screen that its page was taken from. */
  surface: string;
  /** Its fullest state on each screen that has shown it. */
  signatures: Map<string, Signature>;
  /** The count of inked cells in the first step of its build. */
  firstInk: number;
  /** The showings that have ended. */
  spans: Span[];
  /** Missing until a page has been handed over. */
  page?: { stills: string[]; content: number; unseen: number; clarity: number };
}

export interface Recognition {
  slide: Slide;
  /** How the look stands to the slide's fullest state. */
  verdict: 'same' | 'more' | 'less';
}

/** Only this many slides are unpacked and compared for each ranking, however many there are. */
const SHORTLIST = 3;
/** The last slides of another screen, which this one may mirror or trail. */
const RECENT = 2;
/** Sketches less alike than this are of different slides, even after a knock. */
const MIN_RESEMBLANCE = 0.45;
/** With less than this share of a slide's ink, a look may have no more in common with it than the template. */
const MIN_STEP_SHARE = 0.5;
/** Two projectors differ in focus and glare, so this share of the ink may seem changed between them. */
const MAX_CHANGE_BETWEEN_SCREENS = 0.12;
/** As shares of the ink that both show: what each may show alone, and what may differ in the same place. */
const [MAX_FAINT, MAX_REPLACED] = [0.4, 0.03];

/** Every slide of the lecture, by signature. */
export class Catalogue {
  readonly slides = new Map<string, Slide>();
  /** For each pair of screens, how the last slide that both showed lay on them. */
  readonly #warps = new Map<string, Warp>();

  recognise(look: Look, screen: string, except?: Slide): Recognition | undefined {
    let partial: Recognition | undefined;
    for (const slide of this.#candidates(look, screen, except)) {
      const verdict = this.verdictOn(slide, look, screen);
      if (verdict === 'same') return { slide, verdict };
      if (verdict !== 'other' && isStepOf(slide, look, verdict)) partial ??= { slide, verdict };
    }
    return partial;
  }

  verdictOn(slide: Slide, look: Look, screen: string): Difference['verdict'] {
    const known = lookFrom(signatureFor(slide, screen));
    const isOwn = slide.signatures.has(screen);
    const pair = JSON.stringify([slide.surface, screen]);
    const { difference, warp } = isOwn
      ? aligned(known, look, AFTER_A_KNOCK)
      : aligned(known, look, BETWEEN_SCREENS, this.#warps.get(pair));
    if (!difference.kept.includes(1)) return 'other';
    if (isOwn) return difference.verdict;
    const verdict = verdictBetweenScreens(difference);
    if (verdict !== 'other') this.#warps.set(pair, warp);
    return verdict;
  }

  #candidates(look: Look, screen: string, except?: Slide): Set<Slide> {
    const sketch = sketchOf(look);
    const slides = [...this.slides.values()].filter((slide) => slide !== except).reverse();
    const rated = slides.map((slide) => ({ slide, ...resemblanceOf(sketch, signatureFor(slide, screen).sketch) }));
    const best = (by: 'alike' | 'within') =>
      rated
        .filter(({ within }) => within >= MIN_RESEMBLANCE)
        .sort((a, b) => b[by] - a[by])
        .slice(0, SHORTLIST)
        .map(({ slide }) => slide);
    const elsewhere = slides.filter((slide) => !slide.signatures.has(screen)).slice(0, RECENT);
    return new Set([...best('alike'), ...elsewhere, ...best('within')]);
  }
}

function signatureFor(slide: Slide, screen: string): Signature {
  return slide.signatures.get(screen) ?? slide.signatures.get(slide.surface) ?? [...slide.signatures.values()][0];
}

/** Two projectors each lose some faint ink, but neither shows other strokes in the same place. */
function verdictBetweenScreens(difference: Difference): Difference['verdict'] {
  const [kept, lost, gained] = [difference.kept, difference.lost, difference.gained].map(countOf);
  const replaced = countOf(common(difference.lost, difference.gained));
  if (replaced > MAX_REPLACED * kept || Math.min(lost, gained) > MAX_FAINT * kept) return 'other';
  if (Math.abs(gained - lost) <= MAX_CHANGE_BETWEEN_SCREENS * kept) return 'same';
  return gained > lost ? 'more' : 'less';
}

function isStepOf(slide: Slide, look: Look, verdict: 'more' | 'less'): boolean {
  const known = Math.max(...[...slide.signatures.values()].map(({ ink }) => ink));
  const ink = inkOf(look);
  return verdict === 'more'
    ? known >= MIN_STEP_SHARE * ink
    : ink >= Math.min(MIN_STEP_SHARE * known, 0.8 * slide.firstInk);
}
