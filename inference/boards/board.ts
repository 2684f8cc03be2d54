import type { Picture, Point, Size } from '../../capture/index.js';
import type { Report } from '../explain/trace.js';
import { Grid } from '../image/grid.js';
import { count, type Mask, subtract } from '../image/mask.js';
import type { Draft } from '../scenes/scene.js';
import type { SurfaceView, Views } from '../tracker.js';
import { type Change, CleanPlate } from './clean-plate.js';
import { type Fullness, measureFullness } from './fullness.js';
import { findInk } from './layer.js';
import { printPage, printStrokes } from './page.js';
import { PageHistory } from './page-history.js';
import { BoardReader, type InFront, type Reading } from './reader.js';
import { isOutOfFocus } from './sharpness.js';
import type { BoardMemory, Moment } from './state.js';
import { Wipes } from './wipes.js';
import { extractWriting, RIM } from './writing.js';

/** Past this many stills that changed the board, every other one is forgotten. */
const STILLS_REMEMBERED = 400;

/** A camera finds its focus again sooner. What stays flat for longer is a board that was poorly wiped. */
const BLURRED_SECONDS = 15;

/** Follows one board through a lecture: views in, pages out. */
export class Board {
  readonly grid: Grid;
  fullness: Fullness = { state: 'empty', ink: 0 };
  /** How often the plate has changed. */
  changes = 0;
  readonly #reader: BoardReader;
  readonly #pages: PageHistory;
  readonly #report?: Report;
  #plate: CleanPlate;
  #wipes: Wipes;
  #moment: Moment;
  #hidden: Mask;
  #lastStill = '';
  #blurredSince?: number;
  #unsaved = new Set<keyof BoardMemory>(['board', 'pages']);

  /** `size` comes from `chooseBoardSize`. */
  constructor({ name, size, memory, report }: { name: string; size: Size; memory: BoardMemory; report?: Report }) {
    const grid = new Grid(size, RIM);
    this.grid = grid;
    this.#report = report;
    this.#reader = new BoardReader(grid, memory.board?.pen, report);
    this.#pages = new PageHistory(name, grid, memory.pages);
    this.#plate = new CleanPlate(grid, memory.board?.plate);
    this.#wipes = new Wipes({ grid, plate: this.#plate, pages: this.#pages, report }, memory.board?.wipes);
    this.#moment = memory.board?.moment ?? { seconds: 0, threshold: 255, isChalk: false, stills: [] };
    this.#hidden = grid.none();
    this.#measure();
  }

  get pageCount(): number {
    return this.#pages.state.count;
  }

  /** Whether somebody was at this point of the board in the last view. */
  hides(point: Point): boolean {
    return this.#hidden[this.grid.nearest(point)] === 1;
  }

  update({ still, seconds, view, ...inFront }: Omit<Views, 'surfaces'> & Pick<SurfaceView, 'view'> & InFront): Draft[] {
    const drafts = this.#apply(this.#plate.findUncontradicted(seconds));
    this.#moment = { ...this.#moment, seconds };
    this.#lastStill = still;
    const reading = view && this.#reader.read(view, inFront, seconds);
    if (reading && !this.#isBlurred(reading)) drafts.push(...this.#apply(this.#compare(reading)));
    return this.#give([...drafts, ...this.#wipes.settle(this.#moment)]);
  }

  finish(cause: string): Draft[] {
    const drafts = this.#apply(this.#plate.findUncontradicted(Number.POSITIVE_INFINITY));
    this.#noteStill();
    return this.#give([...drafts, ...this.#wipes.finish(this.#moment, cause)]);
  }

  /** The board as it is now, printed as a page is. */
  printPlate(): Picture {
    const { layer } = this.#plate;
    return printPage({ ...this.#moment, layer, writing: extractWriting(layer, this.#moment.threshold) });
  }

  /** The parts of its memory that have changed since the last call. */
  save(): BoardMemory {
    const [memory, moment]: [BoardMemory, Moment] = [{}, this.#moment];
    if (this.#unsaved.delete('pages')) memory.pages = this.#pages.state;
    if (this.#unsaved.delete('board')) {
      const plate = this.#plate.save(moment.threshold);
      memory.board = { pen: this.#reader.pen.state, plate, wipes: this.#wipes.save(moment.threshold), moment };
    }
    return memory;
  }

  #isBlurred({ layer, hidden, threshold, seconds }: Reading): boolean {
    const { strokes } = this.#plate.layer;
    const isBlurred = isOutOfFocus(layer, this.#plate.layer, {
      inked: findInk(strokes, threshold),
      inSight: subtract(this.grid.inner, hidden),
    });
    this.#blurredSince = isBlurred ? (this.#blurredSince ?? seconds) : undefined;
    if (seconds - (this.#blurredSince ?? Number.NEGATIVE_INFINITY) > BLURRED_SECONDS) return false;
    this.#report?.event('the view is passed over: it is out of focus');
    return true;
  }

  #compare(reading: Reading): Change | undefined {
    const [{ grid }, { isChalk }, report] = [this, this.#reader.pen, this.#report];
    // If chalk was taken for a pen until now, or the other way round, earlier readings are worthless.
    if (isChalk !== this.#moment.isChalk) {
      report?.event(`it is written on with ${isChalk ? 'chalk' : 'a pen'}: the plate starts afresh`);
      this.#plate = new CleanPlate(grid);
      this.changes++;
      this.#wipes = new Wipes({ grid, plate: this.#plate, pages: this.#pages, report });
    }
    this.#moment = { ...this.#moment, threshold: reading.threshold, isChalk };
    this.#hidden = reading.hidden;
    if (this.#moment.stills.length === 0) this.#noteStill();
    return this.#plate.compare(reading);
  }

  #apply(change: Change | undefined): Draft[] {
    if (!change) return [];
    const { grid } = this;
    if (count(change.written) > 0) this.#noteStill();
    const drafts = this.#wipes.note(change, this.#moment);
    this.#plate.apply(change, this.#moment.threshold);
    this.changes++;
    this.#measure();
    this.#unsaved.add('board');
    this.#report?.scores({ written: count(change.written), erased: count(change.erased), ink: this.fullness.ink });
    this.#report?.picture('plate', printStrokes(this.#plate.layer, this.#moment.threshold), [
      { kind: 'gained', grid, cells: change.written },
      { kind: 'lost', grid, cells: change.erased },
    ]);
    return drafts;
  }

  #give(drafts: Draft[]): Draft[] {
    if (drafts.length > 0) this.#unsaved.add('pages').add('board');
    return drafts;
  }

  #measure(): void {
    this.fullness = measureFullness(this.grid, findInk(this.#plate.layer.strokes, this.#moment.threshold));
  }

  #noteStill(): void {
    const { seconds, stills } = this.#moment;
    if (!this.#lastStill || stills.at(-1)?.name === this.#lastStill) return;
    const kept = stills.length < STILLS_REMEMBERED ? stills : stills.filter((_, i) => i % 2 === 0);
    this.#moment = { ...this.#moment, stills: [...kept, { name: this.#lastStill, seconds }] };
  }
}
