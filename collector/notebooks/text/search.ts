import type { Lecture, Store, StoredScene, Viewer } from '../../store/index.js';
import type { Notebooks } from '../notebooks.js';
import { findTerms, type Term } from './query.js';
import { byScore, type Spot, spotInLattices, spotInLines } from './spotting.js';
import type { SearchFilter } from './texts.js';

/** One viewer's query. What it spots while it finds the scenes is kept for their marks. */
export class Search {
  /** By scene, and there by the term's place in the query. */
  readonly #spots = new Map<number, Spot[][]>();

  constructor(
    private readonly parts: { store: Store; notebooks: Notebooks },
    private readonly viewer: Viewer,
    private readonly terms: Term[],
  ) {}

  /** The ids of the scenes that have each term in their text, or else in what was not read for sure. The highest first. */
  findScenes(filter: SearchFilter): number[] {
    const { viewer, terms } = this;
    const { texts, lattices } = this.parts.notebooks;
    if (terms.length === 0) return [];
    const ids = new Set(texts.search(viewer, terms, filter));
    // Below the last of a full list, nothing could get into it.
    const least = ids.size < filter.limit ? 0 : Math.min(...ids);
    for (const [place, term] of terms.entries()) {
      let count = 0;
      for (const [id, spots] of lattices.search(viewer, term, { ...filter, after: least })) {
        this.#listSpots(id)[place] = spots;
        if (!terms.every((_, other) => other === place || this.#has(id, other))) continue;
        ids.add(id);
        if (++count === filter.limit) break;
      }
    }
    return [...ids].sort((a, b) => b - a).slice(0, filter.limit);
  }

  /** Where the terms stand on a scene's page, each one's likeliest place first. */
  mark(lecture: Lecture, scene: StoredScene): Spot['box'][] {
    const lines = this.parts.notebooks.linesOf(lecture, scene);
    return this.terms
      .flatMap((term, place) => [...spotInLines(term, lines), ...this.#spot(scene.id, place)].sort(byScore))
      .map(({ box }) => box);
  }

  #has(scene: number, place: number): boolean {
    const text = this.parts.store.scenes.get(this.viewer, scene)?.text ?? '';
    return findTerms(text, [this.terms[place]]).length > 0 || this.#spot(scene, place).length > 0;
  }

  #spot(scene: number, place: number): Spot[] {
    const known = this.#listSpots(scene);
    known[place] ??= spotInLattices(this.terms[place], this.parts.notebooks.lattices.ofScene(scene));
    return known[place];
  }

  #listSpots(scene: number): Spot[][] {
    const known = this.#spots.get(scene) ?? [];
    this.#spots.set(scene, known);
    return known;
  }
}
