import type { Box, Picture, Point, Size } from '../../capture/index.js';
import type { Draft } from '../scenes/scene.js';
import { type CellSet, Cells, countOf } from './cells.js';
import { type Change, CleanPlate, type PlateState } from './clean-plate.js';
import { type Fullness, fullnessOf } from './fullness.js';
import { inkedIn } from './layer.js';
import { Pages, type PagesState } from './pages.js';
import type { PenState } from './pen.js';
import { BoardReader } from './reader.js';
import { type Moment, Wipes, type WipesState } from './wipes.js';

/** The stills that changed the board, which a page names as its sources. Past this many, every other one is dropped. */
const STILLS_REMEMBERED = 400;

export interface BoardMemory {
  board?: { pen: PenState; plate: PlateState; wipes: WipesState; moment: Moment };
  pages?: PagesState;
}

export interface BoardSight {
  still: string;
  seconds: number;
  /** Left out when it has not changed. */
  view?: Picture;
  /** In the view's pixels. */
  people: readonly Box[];
}

/** Follows one board through a lecture: views in, pages out. */
export class BoardTracker {
  fullness: Fullness = { state: 'empty', ink: 0 };
  readonly #cells: Cells;
  readonly #reader: BoardReader;
  readonly #pages: Pages;
  #plate: CleanPlate;
  #wipes: Wipes;
  #moment: Moment;
  #hidden: CellSet;
  #lastStill = '';
  #unsaved = new Set<keyof BoardMemory>(['board', 'pages']);

  /** `size` comes from `boardSizeOf`. */
  constructor({ name, size, memory = {} }: { name: string; size: Size; memory?: BoardMemory }) {
    const cells = new Cells(size);
    this.#cells = cells;
    this.#reader = new BoardReader(cells, memory.board?.pen);
    this.#pages = new Pages(name, cells, memory.pages);
    this.#plate = new CleanPlate(cells, memory.board?.plate);
    this.#wipes = new Wipes({ cells, plate: this.#plate, pages: this.#pages }, memory.board?.wipes);
    this.#moment = memory.board?.moment ?? { seconds: 0, threshold: 255, isChalk: false, stills: [] };
    this.#hidden = cells.none();
    this.#measure();
  }

  get pageCount(): number {
    return this.#pages.state.count;
  }

  /** Whether somebody was at this point of the board in the last view. */
  hides(point: Point): boolean {
    return this.#hidden[this.#cells.at(point)] === 1;
  }

  next({ still, seconds, view, people }: BoardSight): Draft[] {
    const drafts = this.#take(this.#plate.glimpsedBy(seconds));
    this.#moment = { ...this.#moment, seconds };
    this.#lastStill = still;
    const reading = view && this.#reader.read(view, people, seconds);
    if (reading) {
      // If chalk was taken for a pen until now, or the other way round, earlier readings are worthless.
      if (this.#reader.pen.isChalk !== this.#moment.isChalk) {
        this.#plate = new CleanPlate(this.#cells);
        this.#wipes = new Wipes({ cells: this.#cells, plate: this.#plate, pages: this.#pages });
      }
      this.#moment = { ...this.#moment, threshold: reading.threshold, isChalk: this.#reader.pen.isChalk };
      this.#hidden = reading.hidden;
      if (this.#moment.stills.length === 0) this.#noteStill();
      drafts.push(...this.#take(this.#plate.see(reading, reading.threshold)));
    }
    return this.#given([...drafts, ...this.#wipes.settle(this.#moment)]);
  }

  finish(): Draft[] {
    const drafts = this.#take(this.#plate.glimpsedBy(Number.POSITIVE_INFINITY));
    this.#noteStill();
    return this.#given([...drafts, ...this.#wipes.finish(this.#moment)]);
  }

  /** The parts of its memory that have changed since the last call. */
  save(): BoardMemory {
    const [unsaved, moment] = [this.#unsaved, this.#moment];
    this.#unsaved = new Set();
    const board = () => ({
      pen: this.#reader.pen.state,
      plate: this.#plate.stateAt(moment.threshold),
      wipes: this.#wipes.state,
      moment,
    });
    return {
      ...(unsaved.has('board') && { board: board() }),
      ...(unsaved.has('pages') && { pages: this.#pages.state }),
    };
  }

  #take(change: Change | undefined): Draft[] {
    if (!change) return [];
    if (countOf(change.written) > 0) this.#noteStill();
    const drafts = this.#wipes.note(change, this.#moment);
    this.#plate.apply(change);
    this.#measure();
    this.#unsaved.add('board');
    return drafts;
  }

  #given(drafts: Draft[]): Draft[] {
    if (drafts.length > 0) this.#unsaved.add('pages').add('board');
    return drafts;
  }

  #measure(): void {
    this.fullness = fullnessOf(this.#cells, inkedIn(this.#plate.layer.strokes, undefined, this.#moment.threshold));
  }

  #noteStill(): void {
    const { seconds, stills } = this.#moment;
    if (!this.#lastStill || stills.at(-1)?.name === this.#lastStill) return;
    const kept = stills.length < STILLS_REMEMBERED ? stills : stills.filter((_, i) => i % 2 === 0);
    this.#moment = { ...this.#moment, stills: [...kept, { name: this.#lastStill, seconds }] };
  }
}
