import type { Trace } from '../explain/trace.js';
import type { Draft } from './scene.js';

/**
 * Pixels from top to bottom of a page. Below this a stroke is a fraction of a pixel, and the camera's noise passes for
 * new writing in every still. A small board's page has twice the size that it has in the still.
 */
const LEAST_HEIGHTS = { board: 300, slide: 110 };

/** The last check of a page. A surface that is far too small to read gets one scene, instead of one for each speck. */
export class Gate {
  readonly #isFar = new Map<string, boolean>();

  constructor(private readonly options: { trace?: Trace } = {}) {}

  check(drafts: Draft[]): Draft[] {
    return drafts.map((draft) => {
      const { surface, kind, page } = draft;
      if (page) this.#isFar.set(surface, page.height < LEAST_HEIGHTS[kind]);
      const checked = this.#isFar.get(surface) ? { ...draft, id: `${surface}-far` } : draft;
      const verdict = checked === draft ? 'passes' : 'is too small to read, and replaces the one before';
      if (page) this.options.trace?.about('gate', surface).event(`the page ${verdict}`, checked.id);
      return checked;
    });
  }
}
