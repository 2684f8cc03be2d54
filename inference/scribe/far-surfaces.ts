import type { Draft } from '../scenes/scene.js';

/**
 * Pixels from top to bottom of a page. Below this a stroke is a fraction of a pixel, and the camera's noise passes for
 * new writing in every still. A small board's page has twice the size that it has in the still.
 */
const LEAST_HEIGHTS = { board: 300, slide: 110 };

/** Gives a surface that is far too small to read one scene, its latest, instead of a page of specks for each still. */
export class FarSurfaces {
  readonly #isFar = new Map<string, boolean>();

  folded(drafts: Draft[]): Draft[] {
    return drafts.map((draft) => {
      const { surface, kind, page } = draft;
      if (page) this.#isFar.set(surface, page.height < LEAST_HEIGHTS[kind]);
      return this.#isFar.get(surface) ? { ...draft, id: `${surface}-far` } : draft;
    });
  }
}
