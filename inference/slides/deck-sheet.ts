import type { Field } from '../image/field.js';
import { blankField, meanProducts } from '../image/field.js';
import { CELL } from '../image/grid.js';
import type { Pyramid } from '../image/registration.js';
import type { Warp } from '../image/warp.js';
import { warpField } from '../image/warp.js';
import { getPyramid, warpThumbnail } from './alignment.js';
import { COLUMNS, GRID, ROWS, THUMBNAIL_SIZE } from './grid.js';
import { packSignature, unpackSignature } from './signature.js';
import type { Signature } from './state.js';
import type { Thumbnail } from './thumbnail.js';

/** What is kept of a deck's page, in some thirty kilobytes. */
export interface DeckSheet extends Pick<Pyramid, 'coarse' | 'profiles'> {
  signature: Signature;
}

/** The template is what most of this many pages have in common. */
const TEMPLATE_PAGES = 9;
/** A cell that correlates this well with the template says little about which page it is on. */
const LIKE_TEMPLATE = 0.7;
const TEMPLATE_WEIGHT = 0.1;
/** The energy, after levelling, of a cell that shows something. */
const INKED = 0.25;
/** Cells that correlate above the first show the same, and below the second something else. */
const [AGREEING, CONTRADICTING] = [0.6, 0.45];
/** What may speak against a page, as a share of what speaks for it. */
const MAX_DOUBT = 0.3;
/** A slide with more than this share added is another slide, and the deck's page would hide what is new in it. */
const MAX_ADDED = 0.6;
/** Nearer the sides, what a slide has more is the screen's frame or the grain of its dim corners. */
const CLEAR_OF_RIM = { left: 3, top: 2, right: COLUMNS - 4, bottom: ROWS - 3 };
/** Cells: a word or two. */
const MIN_AGREEING = 10;

export function prepareSheet(thumbnail: Thumbnail): DeckSheet {
  const { coarse, profiles } = getPyramid(thumbnail);
  return { coarse, profiles, signature: packSignature(thumbnail) };
}

/** The logo, the rules and the footer: the median of some pages from all over the deck. */
export function findTemplate(sheets: DeckSheet[]): Field {
  const taken = Math.min(TEMPLATE_PAGES, sheets.length);
  const pages = Array.from({ length: taken }, (_, i) => sheets[Math.floor(((i + 0.5) * sheets.length) / taken)]);
  const details = pages.map(({ signature }) => unpackSignature(signature).detail.values);
  const template = blankField(THUMBNAIL_SIZE);
  const values = new Float32Array(taken);
  for (let at = 0; taken > 2 && at < template.values.length; at++) {
    for (let page = 0; page < taken; page++) values[page] = details[page][at];
    template.values[at] = values.sort()[taken >> 1];
  }
  return template;
}

function correlateCells(a: Field, b: Field) {
  const [aa, bb] = [meanProducts(a, a, CELL), meanProducts(b, b, CELL)];
  return {
    aa,
    bb,
    correlations: meanProducts(a, b, CELL).map((ab, cell) => ab / Math.sqrt(aa[cell] * bb[cell] + 1e-9)),
  };
}

/**
 * Whether the slide is this page. It may lack some of it, as an unfinished build does, or have a little more, as with
 * a note or a pointer. It may not have other things in the same places.
 */
export function isShownBy(page: Thumbnail, slide: Thumbnail, warp: Warp, template: Field): boolean {
  const seen = warpThumbnail(slide, warp);
  const { aa, bb, correlations } = correlateCells(getPyramid(page).fine, warpField(getPyramid(slide).fine, warp));
  const usual = correlateCells(page.detail, template).correlations;
  const tally = { agreeing: 0, telling: 0, contradicting: 0, lacking: 0, added: 0 };
  for (let cell = 0; cell < GRID.count; cell++) {
    const [onPage, onSlide] = [aa[cell] > INKED, bb[cell] > INKED];
    if (page.unknown[cell] || seen.unknown[cell] || !(onPage || onSlide)) continue;
    const weight = usual[cell] > LIKE_TEMPLATE ? TEMPLATE_WEIGHT : 1;
    if (correlations[cell] > AGREEING) {
      tally.agreeing++;
      tally.telling += weight;
    } else if (!onSlide) tally.lacking += weight;
    else if (!onPage) tally.added += Number(seen.inked[cell] && GRID.isWithin(cell, CLEAR_OF_RIM));
    else if (correlations[cell] < CONTRADICTING) tally.contradicting += weight;
  }
  const { agreeing, telling, contradicting, lacking, added } = tally;
  const doubt = contradicting + Math.min(lacking, added) / 2;
  return agreeing >= MIN_AGREEING && doubt <= MAX_DOUBT * telling && added <= MAX_ADDED * agreeing;
}
