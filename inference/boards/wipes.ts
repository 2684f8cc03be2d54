import type { Report } from '../explain/trace.js';
import type { Grid } from '../image/grid.js';
import { count, intersect, type Mask, pick, unite } from '../image/mask.js';
import { median, quantile, sum } from '../image/statistics.js';
import type { Draft } from '../scenes/scene.js';
import type { Change, CleanPlate } from './clean-plate.js';
import { Erasures, SIGN_CELLS } from './erasures.js';
import { cutOut, findInk, type Layer, paste } from './layer.js';
import type { PageHistory } from './page-history.js';
import type { Moment, WipesState } from './state.js';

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

function spansLines(erased: Mask, { columns, rows }: Grid): boolean {
  const erasedRows = new Set<number>();
  for (let cell = erased.indexOf(1); cell >= 0; cell = erased.indexOf(1, cell + 1))
    erasedRows.add(Math.floor(cell / columns));
  return erasedRows.size > LINE * Math.min(rows, columns);
}

/** Tells wipes from corrections, and has a page made whenever ink that no page holds is about to be lost. */
export class Wipes {
  private readonly state: WipesState;
  readonly #erasures: Erasures;
  readonly #passage: number;
  /** The wipe under way: the board as it was, when it was last whole, and what has gone since. */
  #wipe: { layer: Layer; intactAt: number; inked: number; gone: Mask; hasGrown: boolean } | undefined;

  constructor(
    private readonly board: { grid: Grid; plate: CleanPlate; pages: PageHistory; report?: Report },
    state?: WipesState,
  ) {
    const { grid } = board;
    const never = Number.NEGATIVE_INFINITY;
    this.#erasures = new Erasures(grid, state?.erasures);
    const writtenAt = new Float32Array(grid.count).fill(never);
    this.state = state ?? {
      erasures: this.#erasures.state,
      writtenAt,
      unpaged: grid.none(),
      lastWrittenAt: never,
      lastWipeAt: never,
    };
    this.#passage = Math.max(LEAST_PASSAGE, PASSAGE * Math.min(grid.rows, grid.columns) ** 2);
  }

  save(threshold: number): WipesState {
    return { ...this.state, erasures: this.#erasures.save(threshold) };
  }

  /** Call it before the plate applies the change. What went is dealt with first, so no page gets the ink that came. */
  note(change: Change, moment: Moment): Draft[] {
    const { grid, plate } = this.board;
    const drafts = count(change.erased) > 0 ? this.#erase(change, moment) : [];
    this.#uncover(moment);
    if (count(change.written) >= STROKE_CELLS) {
      drafts.push(...this.#pageSteps(change.written, moment));
      this.#erasures.write(change.written, moment.seconds);
      drafts.push(...this.#pageReplacedPassage(moment));
      this.state.lastWrittenAt = moment.seconds;
    }
    this.state.unpaged = unite(this.state.unpaged, grid.dilate(change.written));
    for (let cell = 0; cell < grid.count; cell++) {
      if (change.written[cell] && Number.isFinite(plate.seenAt[cell])) this.state.writtenAt[cell] = moment.seconds;
    }
    return drafts;
  }

  /** Call it after each view. Once a wipe is over, gives its page again if more has come to light. */
  settle(moment: Moment): Draft[] {
    this.#uncover(moment);
    const wipe = this.#wipe;
    if (!wipe || this.#isUnderWay(moment)) return [];
    this.#wipe = undefined;
    if (!wipe.hasGrown) return [];
    const cause = 'more writing came to light during the wipe';
    return this.#page(wipe.layer, { ...moment, seconds: wipe.intactAt }, cause, (fresh) => count(fresh) > 0);
  }

  finish(moment: Moment, cause: string): Draft[] {
    const isEnough = (fresh: Mask): boolean => {
      const times = pick(this.state.writtenAt, intersect(fresh, this.state.unpaged));
      const least = this.board.pages.endsInStep ? SIGN_CELLS : WORD * this.#passage;
      return sum(times.map((at) => (Number.isFinite(at) ? 1 : FOUND_INK_COUNTS))) >= least;
    };
    const wiped = this.settle({ ...moment, seconds: Number.POSITIVE_INFINITY });
    return [...wiped, ...this.#page(this.#restoreBoard(moment), moment, cause, isEnough)];
  }

  #erase({ erased, cells: touched }: Change, moment: Moment): Draft[] {
    const { grid, plate } = this.board;
    const unkept = this.#findUnkept(moment);
    const fresh = intersect(erased, unkept);
    const near = grid.dilate(erased);
    // Ink that a page holds, and that nobody has seen since the last writing, is left over from an earlier wipe.
    const isOfThisBoard = (cell: number): boolean =>
      unkept[cell] === 1 || plate.seenAt[cell] >= this.state.lastWrittenAt;
    const kept = grid.where((cell) => touched[cell] && near[cell] && isOfThisBoard(cell));
    this.#erasures.erase({ layer: plate.layer, cells: kept, fresh }, moment.seconds);
    const wipe = this.#wipe;
    if (wipe) wipe.gone = unite(wipe.gone, erased);
    const { freshCount } = this.#erasures;
    this.board.report?.scores({ 'erased and on no page': freshCount, 'cells in a passage': this.#passage });
    if (!this.#isWipe(moment)) return [];

    const drafts = this.settle({ ...moment, seconds: Number.POSITIVE_INFINITY });
    const layer = this.#restoreBoard(moment);
    const intactAt = quantile(pick(plate.seenAt, erased), 1, moment.seconds);
    const gone = this.#erasures.state.recent.fresh;
    const inked = count(findInk(layer.strokes, moment.threshold));
    this.#wipe = { layer, intactAt, inked, gone, hasGrown: false };
    this.#uncover(moment);
    this.#wipe.hasGrown = false;
    this.#erasures.forget();
    this.state.lastWipeAt = moment.seconds;
    const isEnough = (cellsOfPage: Mask): boolean => count(cellsOfPage) >= WORD * this.#passage;
    const page = this.#page(
      layer,
      { ...moment, seconds: intactAt },
      `a wipe took ${freshCount} cells of new ink`,
      isEnough,
    );
    if (page.length > 0) this.state.unpaged = grid.none();
    return [...drafts, ...page];
  }

  /** The cells of the plate whose ink no page holds. */
  #findUnkept({ threshold }: Moment): Mask {
    const { plate, pages } = this.board;
    return intersect(this.state.unpaged, pages.findFresh(plate.layer.strokes, threshold));
  }

  #isWipe({ threshold, seconds }: Moment): boolean {
    const { grid, plate } = this.board;
    const erased = this.#erasures.freshCount;
    if (erased >= this.#passage) return true;
    if (erased < WORD * this.#passage) return false;
    const { fresh } = this.#erasures.state.recent;
    if (erased >= this.#passage / 2 && spansLines(fresh, grid)) return true;
    const inked = findInk(plate.layer.strokes, threshold);
    const left = count(grid.where((cell) => inked[cell] && grid.inner[cell] && !fresh[cell]));
    return erased >= left && seconds - median(pick(this.state.writtenAt, fresh), 0) >= STOOD_SECONDS;
  }

  #isUnderWay({ seconds }: Moment): boolean {
    if (!this.#wipe) return false;
    const { intactAt, inked, gone } = this.#wipe;
    const { plate } = this.board;
    const going = count(unite(gone, plate.losing));
    return seconds - intactAt <= WIPE.seconds && going <= (1 - WIPE.leaving) * inked;
  }

  /** Ink that was behind the lecturer when the wipe began, and shows where nothing has been wiped yet, is old ink. */
  #uncover(moment: Moment): void {
    const wipe = this.#wipe;
    if (!wipe || !this.#isUnderWay(moment)) return;
    const { grid, plate } = this.board;
    const wiped = grid.dilate(unite(wipe.gone, plate.losing), WIPE.cellsAway);
    const uncovered = grid.where(
      (cell) => plate.gaining[cell] && plate.clear[cell] && plate.seenAt[cell] < wipe.intactAt && !wiped[cell],
    );
    if (count(uncovered) === 0) return;
    paste(wipe.layer, plate.latest, grid.dilate(uncovered));
    wipe.hasGrown = true;
  }

  /** One replaced sign is a correction. A second one at that place, after a while, makes both steps of a calculation. */
  #pageSteps(written: Mask, moment: Moment): Draft[] {
    const step = this.#erasures.findStep(written, [this.state.lastWipeAt, moment.seconds - STOOD_SECONDS]);
    const isWiping = count(this.board.plate.losing) >= this.#passage;
    if (count(step) === 0 || isWiping) return [];
    const { replaced, replacedAt } = this.#erasures.state;
    const [first, second] = [this.#restoreBoard(moment), this.#restoreBoard(moment)];
    const firstEnd = quantile(pick(replacedAt, replaced.cells), 1, 0);
    paste(
      first,
      undefined,
      this.board.grid.where((cell) => this.state.writtenAt[cell] >= firstEnd - STOOD_SECONDS / 3),
    );
    paste(first, replaced.layer, replaced.cells);
    const page = (layer: Layer, seconds: number): Draft[] =>
      this.#page(
        layer,
        { ...moment, seconds, isStep: true },
        'a calculation is changed in place',
        (fresh) => count(fresh) > 0,
      );
    const drafts = [...(replaced.layer ? page(first, firstEnd) : []), ...page(second, moment.seconds)];
    this.#erasures.forget();
    this.#erasures.noteStep(step, moment.seconds);
    return drafts;
  }

  /** A lecturer who erases a line and writes the next in its place never wipes, yet the board is lost all the same. */
  #pageReplacedPassage(moment: Moment): Draft[] {
    const passage = this.#erasures.findReplacedPassage(PIECEMEAL * this.#passage);
    if (!passage) return [];
    const layer = this.#restoreBoard(moment);
    paste(
      layer,
      undefined,
      this.board.grid.where((cell) => this.state.writtenAt[cell] >= passage.since),
    );
    paste(layer, passage.layer, passage.cells);
    this.#erasures.forget();
    return this.#page(layer, moment, 'a passage was replaced piece by piece', () => true);
  }

  /** The plate with the recent erasures undone, and without old ink that has not been seen since the last wipe. */
  #restoreBoard(moment: Moment): Layer {
    const { grid, plate } = this.board;
    const fresh = grid.dilate(this.#findUnkept(moment));
    const layer = cutOut(
      plate.layer,
      grid.where((cell) => fresh[cell] || plate.seenAt[cell] >= this.state.lastWipeAt),
    );
    const { recent } = this.#erasures.state;
    if (this.#erasures.freshCount > 0) paste(layer, recent.layer, recent.cells);
    return layer;
  }

  #page(
    layer: Layer,
    moment: Moment & { isStep?: boolean },
    cause: string,
    isEnough: (fresh: Mask) => boolean,
  ): Draft[] {
    const { plate, pages, report } = this.board;
    const first = moment.stills[0]?.seconds ?? 0;
    const beganAt = (fresh: Mask): number => {
      const times = pick(this.state.writtenAt, fresh);
      const written = times.filter(Number.isFinite);
      return written.length > 0.8 * times.length ? quantile(written, 0.01) : first;
    };
    const draft = pages.add({ ...moment, layer, beganAt, inkTimes: plate.inkTimes }, isEnough);
    report?.event(draft ? `a page, because ${cause}` : `no page, though ${cause}: too little is new`, draft?.id);
    return draft ? [draft] : [];
  }
}
