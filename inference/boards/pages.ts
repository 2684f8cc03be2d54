import type { Picture } from '../../capture/index.js';
import type { Draft } from '../scenes/scene.js';
import { both, type CellSet, type Cells, countOf } from './cells.js';
import { inkedIn, type Layer } from './layer.js';
import { pageOf } from './page.js';
import { writingOf } from './writing.js';

/** Ink can stay up over this many wipes of other parts, or come back from behind a panel, and is still known. */
const PAGES_REMEMBERED = 3;

/** A page that has lost less than this share of an earlier one is the same board, written further. */
const SAME_BOARD = 0.04;

const MOST_STILLS = 12;

/** Times of cells are kept in single precision. */
const toMilliseconds = (seconds: number): number => Math.round(1000 * seconds) / 1000;

export interface PagesState {
  /** How many ids have been given out. */
  count: number;
  recent: { id: string; writing: Picture; from: number; to: number }[];
}

/** A board as it was at some moment. */
export interface Snapshot {
  layer: Layer;
  threshold: number;
  isChalk: boolean;
  /** When the writing in some of its cells began. */
  beganAt(cells: CellSet): number;
  to: number;
  stills: readonly { name: string; seconds: number }[];
}

/** The pages that one board has given. */
export class Pages {
  constructor(
    private readonly surface: string,
    private readonly cells: Cells,
    readonly state: PagesState = { count: 0, recent: [] },
  ) {}

  /** The cells whose strokes no page holds. */
  freshIn(strokes: Picture, threshold: number): CellSet {
    const unknown = [undefined, ...this.state.recent].map((page) => inkedIn(strokes, page?.writing, threshold));
    return unknown.reduce(both);
  }

  /** Makes a page if `isEnough` says so of its fresh cells. It takes the place of an earlier page that it contains. */
  add(snapshot: Snapshot, isEnough: (fresh: CellSet) => boolean): Draft | undefined {
    const { state, surface } = this;
    const { layer, threshold, to } = snapshot;
    const writing = writingOf(layer, threshold);
    const fresh = this.freshIn(writing, threshold);
    if (!isEnough(fresh)) return undefined;

    const contained = state.recent.findLast((page) => {
      const lost = countOf(inkedIn(page.writing, writing, threshold));
      return lost <= SAME_BOARD * countOf(inkedIn(page.writing, undefined, threshold));
    });
    const id = contained?.id ?? `${surface}-${++state.count}`;
    state.recent = state.recent.filter((page) => page !== contained);
    // A fresh cell's time may be that of older ink in the same place.
    const began = Math.max(snapshot.beganAt(fresh), state.recent.at(-1)?.to ?? 0);
    const from = Math.min(contained?.from ?? to, began);
    const content = countOf(this.freshIn(writing, threshold)) / this.cells.count;
    state.recent = [...state.recent, { id, writing, from, to }].slice(-PAGES_REMEMBERED);

    const during = snapshot.stills.filter(({ seconds }) => seconds >= from - 0.01 && seconds <= to + 0.01);
    const step = Math.ceil(during.length / MOST_STILLS);
    const stills = during.filter((_, i) => (during.length - 1 - i) % step === 0).map(({ name }) => name);
    return {
      id,
      kind: 'board',
      surface,
      page: pageOf({ ...snapshot, writing }),
      spans: [[toMilliseconds(from), toMilliseconds(to)]],
      stills,
      content,
    };
  }
}
