import { decodePicture } from '../../capture/index.js';
import type { Field } from '../image/field.js';
import { correlate } from '../image/field.js';
import type { Pyramid, Tolerance } from '../image/registration.js';
import { guessWarp, refineWarp } from '../image/registration.js';
import type { Warp } from '../image/warp.js';
import { NO_WARP, warpField } from '../image/warp.js';
import { getPyramid } from './alignment.js';
import type { DeckSheet } from './deck-sheet.js';
import { findTemplate, isShownBy, prepareSheet } from './deck-sheet.js';
import { unpackSignature } from './signature.js';
import type { Thumbnail } from './thumbnail.js';
import { extractDetail, measureThumbnail, shrink } from './thumbnail.js';

/** A slide laid over one page of the deck. */
interface Fit {
  place: number;
  warp: Warp;
  correlation: number;
}

/** A wide deck on a square screen leaves a quarter of it bare, and the other way round. */
const ON_A_SCREEN: Tolerance = { scale: 0.36, shift: 0.25 };
/** Pages that are tried stroke by stroke: those whose layout is most alike, and those after the last one found. */
const [BY_LAYOUT, BY_ORDER] = [6, 2];
/** A page that is this much less alike than the best one is not fitted any finer. */
const CONTENDER_SHARE = 0.7;
/** Pages whose correlation differs by less are the same page twice, such as a recurring outline. */
const TIE = 0.01;
/** The screens do not move, so the last few warps are good guesses for the next slide. */
const WARP_MEMORY = 3;

/** Finds photographed slides among the pages of a deck. */
export class DeckMatcher {
  readonly #sheets: DeckSheet[] = [];
  #template?: Field;
  #warps: Warp[] = [];

  async add(picture: Uint8Array): Promise<void> {
    this.#sheets.push(prepareSheet(await decodeThumbnail(picture)));
    this.#template = undefined;
  }

  /** Each slide's place in the deck, from 0, or undefined if the deck lacks it. Slides are read one at a time. */
  async match(slides: (() => Promise<Uint8Array>)[]): Promise<(number | undefined)[]> {
    const places: (number | undefined)[] = [];
    const seek = async (index: number) => {
      const previous = places.slice(0, index).findLast((place) => place !== undefined) ?? -1;
      places[index] = this.#findPlace(await decodeThumbnail(await slides[index]()), previous);
    };
    for (const index of slides.keys()) await seek(index);
    // Those before the first find had no warp to go by.
    const firstFound = places.findIndex((place) => place !== undefined);
    for (let index = 0; index < firstFound; index++) await seek(index);
    return places;
  }

  #findPlace(thumbnail: Thumbnail, previous: number): number | undefined {
    const template = this.#template ?? findTemplate(this.#sheets);
    this.#template = template;
    const slide = getPyramid(thumbnail);
    const near = this.#shortlist(slide, previous).map(({ place, warp }) => {
      const page = unpackSignature(this.#sheets[place].signature);
      return { place, page, ...fitPage(page, slide, warp, ['coarse', 'half']) };
    });
    const least = CONTENDER_SHARE * rank(near)[0]?.correlation;
    const shown = rank(
      near
        .filter(({ correlation }) => correlation >= least)
        .map((fit) => ({ ...fit, ...fitPage(fit.page, slide, fit.warp, ['fine']) }))
        .filter(({ page, warp }) => isShownBy(page, thumbnail, warp, template)),
    );
    // Lecturers go on far more often than back.
    const distance = ({ place }: Fit) => (place > previous ? place - previous : 2 * (previous - place) + 1.5);
    const [best] = shown
      .filter(({ correlation }) => correlation > shown[0].correlation - TIE)
      .sort((a, b) => distance(a) - distance(b));
    if (best) this.#warps = [best.warp, ...this.#warps].slice(0, WARP_MEMORY);
    return best?.place;
  }

  #shortlist(slide: Pyramid, previous: number): Fit[] {
    const laid = (warp: Warp) => ({ warp, coarse: warpField(slide.coarse, warp) });
    const usual = [NO_WARP, ...this.#warps].map(laid);
    const guesses = this.#sheets.map((sheet, place) => {
      const tries = [...usual, laid(guessWarp(sheet, slide, ON_A_SCREEN))];
      return rank(tries.map(({ warp, coarse }) => ({ place, warp, correlation: correlate(sheet.coarse, coarse) })))[0];
    });
    const next = guesses.slice(previous + 1, previous + 1 + BY_ORDER);
    const alike = rank(guesses).slice(0, BY_LAYOUT);
    const [lastWarp] = this.#warps;
    return [...alike, ...next.map((fit) => ({ ...fit, warp: lastWarp ?? fit.warp }))];
  }
}

function fitPage(page: Thumbnail, slide: Pyramid, start: Warp, levels: Parameters<typeof refineWarp>[3]) {
  const [fixed, last] = [getPyramid(page), levels[levels.length - 1]];
  const warp = refineWarp(fixed, slide, start, levels);
  return { warp, correlation: correlate(fixed[last], warpField(slide[last], warp)) };
}

const rank = <Rated extends { correlation: number }>(fits: Rated[]) =>
  fits.toSorted((a, b) => b.correlation - a.correlation);

const decodeThumbnail = async (picture: Uint8Array): Promise<Thumbnail> =>
  measureThumbnail(extractDetail(shrink(await decodePicture(picture))));
