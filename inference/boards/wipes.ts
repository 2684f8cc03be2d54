import type { Draft } from '../scenes/scene.js';
import { both, type CellSet, type Cells, countOf, either, quantile } from './cells.js';
import type { Change, CleanPlate } from './clean-plate.js';
import { Erasures, type ErasuresState } from './erasures.js';
import { cutOut, inkedIn, type Layer, paste } from './layer.js';
import type { Pages, Snapshot } from './pages.js';

/** A wipe takes more than a correction does: about three words. In cells, as a share of the board's height squared. */
const PASSAGE = 0.022;
/** In cells. Three words that take up fewer cannot be read. */
const LEAST_PASSAGE = 55;

/** As shares of a passage: the least that is worth a page, and what piecemeal replacing must add up to. */
const [WORD, PIECEMEAL] = [0.2, 1.6];

/** Less than a passage makes a page if it was most of the board, and had stood for longer than a slip of the pen. */
const STOOD_SECONDS = 15;

/** What was on the board before the lecture may be a stain or a notice, so it takes more of it to make a last page. */
const FOUND_INK_COUNTS = 0.25;

/** Ink that comes to light belongs to the old page while the wipe is younger than this, and has left this much. */
const WIPE = { seconds: 20, leaving: 0.3, cellsAway: 3 };

/** One stroke. Fewer new cells than this are not somebody writing. */
const STROKE_CELLS = 3;

/** Taller than this share of the board, erased writing is more than one line. */
const LINE = 0.13;

function spansLines(erased: CellSet, { columns, rows }: Cells): boolean {
  const erasedRows = new Set<number>();
  for (let cell = erased.indexOf(1); cell >= 0; cell = erased.indexOf(1, cell + 1))
    erasedRows.add(Math.floor(cell / columns));
  return erasedRows.size > LINE * Math.min(rows, columns);
}

export interface WipesState {
  erasures: ErasuresState;
  /** When each cell last got ink. Minus infinity for what was there when the cell was first seen. */
  writtenAt: Float32Array;
  /** The cells that have got ink since the last wipe's page. In better light, older ink can look like more than it holds. */
  unpaged: CellSet;
  lastWrittenAt: number;
  lastWipeAt: number;
}

export type Moment = Pick<Snapshot, 'threshold' | 'isChalk' | 'stills'> & { seconds: number };

/** Tells wipes from corrections, and has a page made whenever ink that no page holds is about to be lost. */
export class Wipes {
  readonly state: WipesState;
  readonly #erasures: Erasures;
  readonly #passage: number;
  /** The wipe under way: the board as it was, when it was last whole, and what has gone since. */
  #wipe: { layer: Layer; intactAt: number; inked: number; gone: CellSet; hasGrown: boolean } | undefined;

  constructor(
    private readonly board: { cells: Cells; plate: CleanPlate; pages: Pages },
    state?: WipesState,
  ) {
    const { cells } = board;
    const never = Number.NEGATIVE_INFINITY;
    this.#erasures = new Erasures(cells, state?.erasures);
    const writtenAt = new Float32Array(cells.count).fill(never);
    this.state = state ?? {
      erasures: this.#erasures.state,
      writtenAt,
      unpaged: cells.none(),
      lastWrittenAt: never,
      lastWipeAt: never,
    };
    this.#passage = Math.max(LEAST_PASSAGE, PASSAGE * Math.min(cells.rows, cells.columns) ** 2);
  }

  /** Call it before the plate applies the change. What went is dealt with first, so no page gets the ink that came. */
  note(change: Change, moment: Moment): Draft[] {
    const { cells, plate } = this.board;
    const drafts = countOf(change.erased) > 0 ? this.#erase(change, moment) : [];
    this.#uncover(moment);
    if (countOf(change.written) >= STROKE_CELLS) {
      this.#erasures.write(change.written, moment.seconds);
      drafts.push(...this.#replacedPassage(moment));
      this.state.lastWrittenAt = moment.seconds;
    }
    this.state.unpaged = either(this.state.unpaged, cells.grown(change.written, 1));
    for (let cell = 0; cell < cells.count; cell++) {
      if (change.written[cell] && Number.isFinite(plate.seenAt[cell])) this.state.writtenAt[cell] = moment.seconds;
    }
    return drafts;
  }

  /** Call it after each sighting. Once a wipe is over, gives its page again if more has come to light. */
  settle(moment: Moment): Draft[] {
    this.#uncover(moment);
    const wipe = this.#wipe;
    if (!wipe || this.#isUnderWay(moment)) return [];
    this.#wipe = undefined;
    return wipe.hasGrown
      ? this.#page(wipe.layer, { ...moment, seconds: wipe.intactAt }, (fresh) => countOf(fresh) > 0)
      : [];
  }

  finish(moment: Moment): Draft[] {
    const { cells } = this.board;
    const isEnough = (fresh: CellSet): boolean => {
      const weights = cells
        .pick(this.state.writtenAt, both(fresh, this.state.unpaged))
        .map((at) => (Number.isFinite(at) ? 1 : FOUND_INK_COUNTS));
      return weights.reduce((sum, weight) => sum + weight, 0) >= WORD * this.#passage;
    };
    const wiped = this.settle({ ...moment, seconds: Number.POSITIVE_INFINITY });
    return [...wiped, ...this.#page(this.#boardAsItWas(moment), moment, isEnough)];
  }

  #erase({ erased, cells: touched }: Change, moment: Moment): Draft[] {
    const { cells, plate } = this.board;
    const unkept = this.#unkept(moment);
    const fresh = both(erased, unkept);
    const near = cells.grown(erased, 1);
    // Ink that a page holds, and that nobody has seen since the last writing, is left over from an earlier wipe.
    const isOfThisBoard = (cell: number): boolean =>
      unkept[cell] === 1 || plate.seenAt[cell] >= this.state.lastWrittenAt;
    const kept = cells.where((cell) => touched[cell] && near[cell] && isOfThisBoard(cell));
    this.#erasures.erase({ layer: plate.layer, cells: kept, fresh }, moment.seconds);
    const wipe = this.#wipe;
    if (wipe) wipe.gone = either(wipe.gone, erased);
    if (!this.#isWipe(moment)) return [];

    const drafts = this.settle({ ...moment, seconds: Number.POSITIVE_INFINITY });
    const layer = this.#boardAsItWas(moment);
    const intactAt = quantile(cells.pick(plate.seenAt, erased), 1) ?? moment.seconds;
    const gone = this.#erasures.state.recent.fresh;
    const inked = countOf(inkedIn(layer.strokes, undefined, moment.threshold));
    this.#wipe = { layer, intactAt, inked, gone, hasGrown: false };
    this.#uncover(moment);
    this.#wipe.hasGrown = false;
    this.#erasures.forget();
    this.state.lastWipeAt = moment.seconds;
    const isEnough = (cellsOfPage: CellSet): boolean => countOf(cellsOfPage) >= WORD * this.#passage;
    const page = this.#page(layer, { ...moment, seconds: intactAt }, isEnough);
    if (page.length > 0) this.state.unpaged = cells.none();
    return [...drafts, ...page];
  }

  /** The cells of the plate whose ink no page holds. */
  #unkept({ threshold }: Moment): CellSet {
    const { plate, pages } = this.board;
    return both(this.state.unpaged, pages.freshIn(plate.layer.strokes, threshold));
  }

  #isWipe({ threshold, seconds }: Moment): boolean {
    const { cells, plate } = this.board;
    const count = this.#erasures.freshCount;
    if (count >= this.#passage) return true;
    if (count < WORD * this.#passage) return false;
    const { fresh } = this.#erasures.state.recent;
    if (count >= this.#passage / 2 && spansLines(fresh, cells)) return true;
    const inked = inkedIn(plate.layer.strokes, undefined, threshold);
    const left = countOf(cells.where((cell) => inked[cell] && cells.inner[cell] && !fresh[cell]));
    return count >= left && seconds - (quantile(cells.pick(this.state.writtenAt, fresh), 0.5) ?? 0) >= STOOD_SECONDS;
  }

  #isUnderWay({ seconds }: Moment): boolean {
    if (!this.#wipe) return false;
    const { intactAt, inked, gone } = this.#wipe;
    const { plate } = this.board;
    const going = countOf(either(gone, plate.losing));
    return seconds - intactAt <= WIPE.seconds && going <= (1 - WIPE.leaving) * inked;
  }

  /** Ink that was behind the lecturer when the wipe began, and shows where nothing has been wiped yet, is old ink. */
  #uncover(moment: Moment): void {
    const wipe = this.#wipe;
    if (!wipe || !this.#isUnderWay(moment)) return;
    const { cells, plate } = this.board;
    const wiped = cells.grown(either(wipe.gone, plate.losing), WIPE.cellsAway);
    const uncovered = cells.where(
      (cell) => plate.gaining[cell] && plate.clear[cell] && plate.seenAt[cell] < wipe.intactAt && !wiped[cell],
    );
    if (countOf(uncovered) === 0) return;
    paste(wipe.layer, plate.latest, cells.grown(uncovered, 1));
    wipe.hasGrown = true;
  }

  /** A lecturer who erases a line and writes the next in its place never wipes, yet the board is lost all the same. */
  #replacedPassage(moment: Moment): Draft[] {
    const passage = this.#erasures.replacedPassage(PIECEMEAL * this.#passage);
    if (!passage) return [];
    const layer = this.#boardAsItWas(moment);
    paste(
      layer,
      undefined,
      this.board.cells.where((cell) => this.state.writtenAt[cell] >= passage.since),
    );
    paste(layer, passage.layer, passage.cells);
    this.#erasures.forget();
    return this.#page(layer, moment, () => true);
  }

  /** The plate with the recent erasures undone, and without old ink that has not been seen since the last wipe. */
  #boardAsItWas(moment: Moment): Layer {
    const { cells, plate } = this.board;
    const fresh = cells.grown(this.#unkept(moment), 1);
    const layer = cutOut(
      plate.layer,
      cells.where((cell) => fresh[cell] || plate.seenAt[cell] >= this.state.lastWipeAt),
    );
    const { recent } = this.#erasures.state;
    if (this.#erasures.freshCount > 0) paste(layer, recent.layer, recent.cells);
    return layer;
  }

  #page(layer: Layer, moment: Moment, isEnough: (fresh: CellSet) => boolean): Draft[] {
    const { cells, pages } = this.board;
    const first = moment.stills[0]?.seconds ?? 0;
    const beganAt = (fresh: CellSet): number => {
      const times = cells.pick(this.state.writtenAt, fresh);
      const written = times.filter(Number.isFinite);
      return written.length > 0.8 * times.length ? (quantile(written, 0.01) ?? first) : first;
    };
    const draft = pages.add({ ...moment, layer, beganAt, to: moment.seconds }, isEnough);
    return draft ? [draft] : [];
  }
}
