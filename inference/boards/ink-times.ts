import type { Picture } from '../../capture/index.js';
import { CELL, type Grid } from '../image/grid.js';
import type { Mask } from '../image/mask.js';
import { median, quantile } from '../image/statistics.js';
import { findPrinted, type Growth, mapGrowth } from '../scenes/growth.js';
import { findInk, type Layer } from './layer.js';
import type { InkTimesState } from './state.js';
import { EDGE_OF_STROKE } from './writing.js';

/** Cells. A stroke that is too faint to have been timed takes the time of the writing this near to it. */
const SPREAD = 4;

/** What `CleanPlate` knows of a board. */
interface Plate {
  layer: Layer;
  latest: Layer;
  gaining: Mask;
}

/** Each printed cell's time becomes the median of those around it, which evens out a stray one and fills a gap. */
function filterByMedian(times: Float32Array, printed: Mask, grid: Grid): Float32Array {
  return times.map((_, cell) => {
    if (!printed[cell]) return Number.NaN;
    const [around, column] = [[] as number[], grid.column(cell)];
    for (const row of [cell - grid.columns, cell, cell + grid.columns]) {
      const [first, last] = [column > 0 ? row - 1 : row, column < grid.columns - 1 ? row + 1 : row];
      for (let other = first; other <= last; other++) if (Number.isFinite(times[other])) around.push(times[other]);
    }
    return median(around);
  });
}

/** Keeps when the ink in each cell of a plate was first seen. */
export class InkTimes {
  readonly state: InkTimesState;

  constructor(
    private readonly grid: Grid,
    private readonly plate: Plate,
    state?: InkTimesState,
  ) {
    const untimed = (): Float32Array => new Float32Array(grid.count).fill(Number.NaN);
    this.state = state ?? { present: untimed(), erased: untimed() };
  }

  /** Call it before the plate takes the cell. A stroke that only touches an older letter leaves its time alone. */
  note(cell: number, { seconds, threshold }: { seconds: number; threshold: number }): void {
    const { grid, plate } = this;
    const { present, erased } = this.state;
    const [before, now] = [plate.layer.strokes.data, plate.latest.strokes.data];
    let [kept, changed] = [0, 0];
    for (let y = 0; y < CELL; y++) {
      const start = (CELL * grid.row(cell) + y) * grid.size.width + CELL * grid.column(cell);
      for (let at = start; at < start + CELL; at++) {
        if (Math.max(before[at], now[at]) < threshold) continue;
        if (Math.min(before[at], now[at]) >= EDGE_OF_STROKE * threshold) kept++;
        else changed++;
      }
    }
    const isTimed = Number.isFinite(present[cell]);
    if (isTimed) erased[cell] = present[cell];
    if (!isTimed || kept <= changed) present[cell] = plate.gaining[cell] ? seconds : Number.NaN;
  }

  /** Of a page that shows the board as it was at `seconds`, which may be with ink that has left the plate since. */
  mapPage(page: Picture, writing: Picture, at: { seconds: number; threshold: number }): Growth | undefined {
    const { grid, plate, state } = this;
    const { seconds, threshold } = at;
    const [inked, offPlate, gone] = [undefined, plate.layer.strokes, plate.latest.strokes].map((known) =>
      findInk(writing, threshold, known),
    );
    let times: Float32Array = state.present.map((present, cell) => {
      if (!inked[cell]) return Number.NaN;
      if (!offPlate[cell]) return Math.min(present, seconds);
      // It came to light only during the wipe.
      if (!gone[cell]) return seconds;
      return state.erased[cell] <= seconds ? state.erased[cell] : Number.NaN;
    });
    const printed = findPrinted(page, grid);
    const isUntimed = (cell: number): boolean => printed[cell] === 1 && Number.isNaN(times[cell]);
    times = filterByMedian(times, printed, grid);
    for (let reach = 1; reach < SPREAD; reach++) {
      const spread = filterByMedian(times, grid.where(isUntimed), grid);
      times = times.map((time, cell) => (Number.isNaN(time) ? spread[cell] : time));
    }
    const first = quantile(times.filter(Number.isFinite), 0);
    return mapGrowth(
      times.map((time, cell) => (isUntimed(cell) ? first : time)),
      grid,
    );
  }
}
