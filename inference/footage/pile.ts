import { decodePicture, encodeJpeg } from '../../capture/index.js';
import type { Draft } from '../scenes/scene.js';
import { comparePrints, type Print, preparePrint } from './repeats.js';

interface Sheet {
  draft: Draft;
  page: Uint8Array;
  print: Print;
  /** The page's long side. */
  size: number;
  /** The photograph or the surface that it is from. */
  source: string;
}

/** The share of a page's ink that another may lack, and stand for it: glare takes some in every photograph.
 * Within one source, that would be a word that was erased. */
const MOST_MISSING = { board: 0.08, slide: 0.01 };
/** Of two pages that are as full but for this share, the one that shows the writing larger stays. */
const TIE = 0.01;
/** A page is compared with so many before it. Nobody photographs a board again much later. */
const RECENT = 12;
const QUALITY = 95;

/** Pages of what was seen from several places. Of those that show the same, the fullest stays. */
export class Pile {
  #sheets: Sheet[] = [];

  /** Gives the drafts that another stands for from now on. */
  async add({ page, ...draft }: Draft, source: string): Promise<Draft[]> {
    const earlier = this.#sheets.find((sheet) => sheet.draft.id === draft.id);
    if (!page) {
      if (earlier) earlier.draft = draft;
      return [];
    }
    this.#sheets = this.#sheets.filter((sheet) => sheet !== earlier);
    const own: Sheet = {
      draft,
      source,
      page: await encodeJpeg(page, QUALITY),
      print: preparePrint(page),
      size: Math.max(page.width, page.height),
    };
    const repeats: Draft[] = [];
    for (const other of this.#sheets.filter((sheet) => sheet.draft.kind === draft.kind).slice(-RECENT)) {
      const { missing: [ofOwn, ofOther] = [1, 1], scale = 1 } = comparePrints(own.print, other.print) ?? {};
      if (Math.min(ofOwn, ofOther) > (other.source === source ? 0 : MOST_MISSING[draft.kind])) continue;
      const isOtherBetter = Math.abs(ofOwn - ofOther) < TIE ? scale * other.size > own.size : ofOwn < ofOther;
      const [kept, repeat] = isOtherBetter ? [other, own] : [own, other];
      const spans = [...kept.draft.spans, ...repeat.draft.spans].sort(([a], [b]) => a - b);
      kept.draft = { ...kept.draft, spans: [[spans[0][0], Math.max(...spans.map(([, to]) => to))]] };
      repeats.push(repeat.draft);
      if (repeat === own) return repeats;
      this.#sheets = this.#sheets.filter((sheet) => sheet !== other);
    }
    this.#sheets.push(own);
    return repeats;
  }

  async *drain(): AsyncGenerator<Draft> {
    for (const { draft, page } of this.#sheets.splice(0)) yield { ...draft, page: await decodePicture(page) };
  }
}
