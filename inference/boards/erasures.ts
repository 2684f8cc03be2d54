import type { Grid } from '../image/grid.js';
import { count, intersect, type Mask, pick, subtract, unite } from '../image/mask.js';
import { quantile } from '../image/statistics.js';
import { blankLayer, cutOutWithoutNoise, type Layer, paste } from './layer.js';
import type { Erased, ErasuresState } from './state.js';

export interface Passage {
  layer: Layer;
  cells: Mask;
  since: number;
}

/** In cells: the gaps between words and lines. */
const WORD_GAP = 3;

/** In cells: changes this near to each other, about two lines, are in one calculation. */
const SAME_CALCULATION = 10;

/** The least that a digit takes. */
export const SIGN_CELLS = 4;

/** A wipe does not rest for this long while the lecturer writes elsewhere. */
const PAUSE_SECONDS = 20;

/** Keeps what was erased until it is clear whether that was a correction or a wipe. */
export class Erasures {
  readonly state: ErasuresState;

  constructor(
    private readonly grid: Grid,
    state?: ErasuresState,
  ) {
    this.state = state ?? {
      recent: this.#nothing(),
      replaced: this.#nothing(),
      lastAt: 0,
      replacedAt: new Float32Array(grid.count),
    };
  }

  get freshCount(): number {
    return count(this.state.recent.fresh);
  }

  save(threshold: number): ErasuresState {
    const [recent, replaced] = [this.state.recent, this.state.replaced].map((erased) =>
      erased.layer ? { ...erased, layer: cutOutWithoutNoise(erased.layer, erased.cells, threshold) } : erased,
    );
    return { ...this.state, recent, replaced };
  }

  erase(erased: Required<Erased>, seconds: number): void {
    this.#add(this.state.recent, erased);
    this.state.lastAt = seconds;
  }

  /** New ink turns the erasures around it into corrections, and ends the wiping of what pages hold already. */
  write(written: Mask, seconds: number): void {
    const { grid, state } = this;
    const { layer, fresh } = state.recent;
    if (!layer) return;
    const isPaused = seconds - state.lastAt > PAUSE_SECONDS;
    const open = grid.keep(
      grid.dilate(fresh, WORD_GAP),
      ({ members }) => !isPaused && !members.some((cell) => written[cell]),
    );
    const part = (zone: Mask): Required<Erased> => ({
      layer,
      cells: intersect(zone, state.recent.cells),
      fresh: intersect(zone, fresh),
    });
    const nearFresh = grid.dilate(fresh);
    const replaced = part(grid.where((cell) => nearFresh[cell] && !open[cell] && !state.replaced.cells[cell]));
    for (let cell = 0; cell < grid.count; cell++) if (replaced.cells[cell]) state.replacedAt[cell] = seconds;
    this.#add(state.replaced, replaced);
    state.recent = count(open) > 0 ? part(open) : this.#nothing();
  }

  /** The erased cells that this ink replaces, if something at that place was replaced between these times already. */
  findStep(written: Mask, [after, before]: readonly number[]): Mask {
    const { grid, state } = this;
    const replaced = intersect(state.recent.fresh, grid.dilate(written));
    if (count(replaced) === 0) return replaced;
    const times = pick(state.replacedAt, grid.dilate(replaced, SAME_CALCULATION)).filter(
      (at) => at > Math.max(0, after),
    );
    return times.length >= SIGN_CELLS && count(replaced) >= SIGN_CELLS && times.every((at) => at <= before)
      ? replaced
      : grid.none();
  }

  /** The cells that this ink replaces are replaced now, though `forget` has been called. */
  noteStep(cells: Mask, seconds: number): void {
    for (let cell = 0; cell < cells.length; cell++) if (cells[cell]) this.state.replacedAt[cell] = seconds;
  }

  /** A passage of at least `least` cells that was replaced piece by piece. */
  findReplacedPassage(least: number): Passage | undefined {
    const { grid } = this;
    const { layer, fresh } = this.state.replaced;
    if (!layer || count(fresh) < least) return undefined;
    const passage = grid
      .components(grid.dilate(fresh, WORD_GAP))
      .find(({ members }) => members.filter((cell) => fresh[cell]).length >= least);
    if (!passage) return undefined;
    const cells = intersect(grid.paint([passage]), this.state.replaced.cells);
    return { layer, cells, since: quantile(pick(this.state.replacedAt, cells), 0, 0) };
  }

  forget(): void {
    this.state.recent = this.#nothing();
    this.state.replaced = this.#nothing();
  }

  /** A cell keeps what it held before it was first touched. */
  #add(to: Erased, from: Required<Erased>): void {
    const added = subtract(from.cells, to.cells);
    if (count(added) > 0) to.layer ??= blankLayer(this.grid.size);
    if (to.layer) paste(to.layer, from.layer, added);
    to.cells = unite(to.cells, added);
    to.fresh = unite(to.fresh, from.fresh);
  }

  #nothing(): Erased {
    return { cells: this.grid.none(), fresh: this.grid.none() };
  }
}
