import type { Picture } from '../../capture/index.js';
import type { Grid } from '../image/grid.js';
import { count, intersect, type Mask } from '../image/mask.js';
import type { Draft } from '../scenes/scene.js';
import type { InkTimes } from './ink-times.js';
import { findInk, type Layer } from './layer.js';
import { printPage } from './page.js';
import type { Moment, PagesState } from './state.js';
import { extractWriting } from './writing.js';

/** Ink can stay up over this many wipes of other parts, or come back from behind a panel, and is still known. */
const PAGES_REMEMBERED = 3;

/** A page that has lost less than this share of an earlier one is the same board, written further. */
const SAME_BOARD = 0.04;

const MOST_STILLS = 12;

/** Times of cells are kept in single precision. */
const toMilliseconds = (seconds: number): number => Math.round(1000 * seconds) / 1000;

/** A board as it was at some moment. */
export interface Snapshot extends Moment {
  layer: Layer;
  /** A step of a calculation, which the next differs from in only a few signs. */
  isStep?: boolean;
  /** When the writing in some of its cells began. */
  beganAt(cells: Mask): number;
  inkTimes: InkTimes;
}

/** The pages that one board has given. */
export class PageHistory {
  constructor(
    private readonly surface: string,
    private readonly grid: Grid,
    readonly state: PagesState = { count: 0, recent: [] },
  ) {}

  get endsInStep(): boolean {
    return this.state.recent.at(-1)?.isStep === true;
  }

  /** The cells whose strokes no page holds. */
  findFresh(strokes: Picture, threshold: number): Mask {
    const unknown = [undefined, ...this.state.recent].map((page) => findInk(strokes, threshold, page?.writing));
    return unknown.reduce(intersect);
  }

  /** Makes a page if `isEnough` says so of its fresh cells. It takes the place of an earlier page that it contains. */
  add(snapshot: Snapshot, isEnough: (fresh: Mask) => boolean): Draft | undefined {
    const { state, surface } = this;
    const { layer, threshold, seconds: to } = snapshot;
    const writing = extractWriting(layer, threshold);
    const fresh = this.findFresh(writing, threshold);
    if (!isEnough(fresh)) return undefined;

    const contained = state.recent.findLast((page) => {
      const lost = count(findInk(page.writing, threshold, writing));
      return lost <= (page.isStep ? 0 : SAME_BOARD) * count(findInk(page.writing, threshold));
    });
    const id = contained?.id ?? `${surface}-${++state.count}`;
    state.recent = state.recent.filter((page) => page !== contained);
    // A fresh cell's time may be that of older ink in the same place.
    const began = Math.max(snapshot.beganAt(fresh), state.recent.at(-1)?.to ?? 0);
    const from = Math.min(contained?.from ?? to, began);
    const content = count(this.findFresh(writing, threshold)) / this.grid.count;
    state.recent = [...state.recent, { id, writing, from, to, isStep: snapshot.isStep }].slice(-PAGES_REMEMBERED);

    const during = snapshot.stills.filter(({ seconds }) => seconds >= from - 0.01 && seconds <= to + 0.01);
    const step = Math.ceil(during.length / MOST_STILLS);
    const stills = during.filter((_, i) => (during.length - 1 - i) % step === 0).map(({ name }) => name);
    const page = printPage({ ...snapshot, writing });
    return {
      id,
      kind: 'board',
      surface,
      page,
      growth: snapshot.inkTimes.mapPage(page, writing, snapshot),
      spans: [[toMilliseconds(from), toMilliseconds(to)]],
      stills,
      content,
    };
  }
}
