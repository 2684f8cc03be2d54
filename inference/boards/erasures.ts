import { regionsOf } from '../image/components.js';
import { both, type CellSet, type Cells, countOf, either, quantile, without } from './cells.js';
import { blankLayer, type Layer, paste } from './layer.js';

/** Ink that has left the board. */
export interface Erased {
  layer?: Layer;
  cells: CellSet;
  /** Those of the cells whose ink no page holds. */
  fresh: CellSet;
}

export interface ErasuresState {
  /** Nothing has been written since: this may be the start of a wipe. */
  recent: Erased;
  /** Written over: corrections, unless they add up to a whole passage. */
  replaced: Erased;
  lastAt: number;
  /** When each cell of `replaced` was written over. */
  replacedAt: Float32Array;
}

export interface Passage {
  layer: Layer;
  cells: CellSet;
  since: number;
}

/** In cells: the gaps between words and lines. */
const WORD_GAP = 3;

/** A wipe does not rest for this long while the lecturer writes elsewhere. */
const PAUSE_SECONDS = 20;

/** Keeps what was erased until it is clear whether that was a correction or a wipe. */
export class Erasures {
  readonly state: ErasuresState;

  constructor(
    private readonly cells: Cells,
    state?: ErasuresState,
  ) {
    this.state = state ?? {
      recent: this.#nothing(),
      replaced: this.#nothing(),
      lastAt: 0,
      replacedAt: new Float32Array(cells.count),
    };
  }

  get freshCount(): number {
    return countOf(this.state.recent.fresh);
  }

  erase(erased: Required<Erased>, seconds: number): void {
    this.#add(this.state.recent, erased);
    this.state.lastAt = seconds;
  }

  /** New ink turns the erasures around it into corrections, and ends the wiping of what pages hold already. */
  write(written: CellSet, seconds: number): void {
    const { cells, state } = this;
    const { layer, fresh } = state.recent;
    if (!layer) return;
    const open = cells.none();
    for (const { members } of regionsOf(cells.grown(fresh, WORD_GAP), cells.columns)) {
      if (seconds - state.lastAt > PAUSE_SECONDS || members.some((cell) => written[cell])) continue;
      for (const cell of members) open[cell] = 1;
    }
    const part = (zone: CellSet): Required<Erased> => ({
      layer,
      cells: both(zone, state.recent.cells),
      fresh: both(zone, fresh),
    });
    const nearFresh = cells.grown(fresh, 1);
    const replaced = part(cells.where((cell) => nearFresh[cell] && !open[cell] && !state.replaced.cells[cell]));
    for (let cell = 0; cell < cells.count; cell++) if (replaced.cells[cell]) state.replacedAt[cell] = seconds;
    this.#add(state.replaced, replaced);
    state.recent = countOf(open) > 0 ? part(open) : this.#nothing();
  }

  /** A passage of at least `least` cells that was replaced piece by piece. */
  replacedPassage(least: number): Passage | undefined {
    const { cells } = this;
    const { layer, fresh } = this.state.replaced;
    if (!layer || countOf(fresh) < least) return undefined;
    for (const { members } of regionsOf(cells.grown(fresh, WORD_GAP), cells.columns)) {
      if (members.filter((cell) => fresh[cell]).length < least) continue;
      const zone = cells.none();
      for (const cell of members) zone[cell] = 1;
      const held = both(zone, this.state.replaced.cells);
      return { layer, cells: held, since: quantile(cells.pick(this.state.replacedAt, held), 0) ?? 0 };
    }
    return undefined;
  }

  forget(): void {
    this.state.recent = this.#nothing();
    this.state.replaced = this.#nothing();
  }

  /** A cell keeps what it held before it was first touched. */
  #add(to: Erased, from: Required<Erased>): void {
    const added = without(from.cells, to.cells);
    if (countOf(added) > 0) to.layer ??= blankLayer(this.cells.size);
    if (to.layer) paste(to.layer, from.layer, added);
    to.cells = either(to.cells, added);
    to.fresh = either(to.fresh, from.fresh);
  }

  #nothing(): Erased {
    return { cells: this.cells.none(), fresh: this.cells.none() };
  }
}
