import { findGround, type Picture, resize, toGrey } from '../../capture/index.js';
import { listMembers, type Mask } from '../image/mask.js';
import { correlateShifted } from '../image/registration.js';
import { median } from '../image/statistics.js';
import { pickEvenly } from './frames.js';

/** From the first to just behind the last. */
export type Range = [from: number, to: number];

export interface Scroll {
  /** Pixels by which the content has moved up. */
  by: number;
  /** Where it moved. Columns are those of a strip. */
  rows: Range;
  columns: Range;
}

/** A strip keeps every row of a view, and about one column for each letter. */
export const STRIP_COLUMNS = 128;
/** Levels that are more than a codec's noise. */
export const INK = 12;
/** Rows of ink, as a share of the view's, that must be in both views: about two lines. */
const LEAST_OVERLAP = 0.04;
const [LEAST_COLUMNS, MOST_COLUMNS] = [8, 48];
/** The usual column's correlation. Where the views share little of their ink, only the second will do. */
const [ALIKE, SAME] = [0.7, 0.92];
const LITTLE = 0.25;

export const toStrip = (view: Picture): Picture => resize(toGrey(view), { width: STRIP_COLUMNS, height: view.height });

function findRange(flags: ArrayLike<number>): Range {
  const list = Array.from(flags);
  return [list.findIndex(Boolean), list.findLastIndex(Boolean) + 1];
}

function readColumn({ data, width }: Picture, x: number, from: number, to: number): Float32Array {
  const levels = new Uint8Array(to - from);
  for (let y = 0; y < levels.length; y++) levels[y] = data[(from + y) * width + x];
  const { level } = findGround(levels);
  const signal = new Float32Array(levels);
  for (let y = 0; y < signal.length; y++) signal[y] -= level;
  return signal;
}

/** Some columns of a strip, without its ground and its ruling. */
function readColumns(strip: Picture, columns: number[], [from, to]: Range): Float32Array[] {
  const signals = columns.map((x) => readColumn(strip, x, from, to));
  const row = new Float32Array(columns.length);
  for (let y = 0; y < to - from; y++) {
    let bare = 0;
    for (let x = 0; x < row.length; x++) {
      row[x] = signals[x][y];
      if (row[x] === 0) bare++;
    }
    const ruling = 2 * bare > row.length ? 0 : median(row);
    if (ruling !== 0) for (const signal of signals) signal[y] -= ruling;
  }
  return signals;
}

function findChangedLines({ data: a, width, height }: Picture, { data: b }: Picture): [rows: Mask, columns: Mask] {
  const rows = new Uint8Array(height);
  const columns = new Uint8Array(width);
  for (let y = 0, at = 0; y < height; y++)
    for (let x = 0; x < width; x++, at++) if (Math.abs(a[at] - b[at]) > INK) rows[y] = columns[x] = 1;
  return [rows, columns];
}

function accumulateSquares(values: Float32Array): Float64Array {
  const sums = new Float64Array(values.length + 1);
  for (let at = 0; at < values.length; at++) sums[at + 1] = sums[at] + values[at] * values[at];
  return sums;
}

/** Where ink of the first strip is found in the second, `by` rows higher, and not in its own place. */
function findMoved(a: Picture, b: Picture, by: number): Omit<Scroll, 'by'> {
  const { width, height } = a;
  const [{ level }, rows, columns] = [findGround(a.data), new Uint16Array(height), new Uint16Array(width)];
  for (let at = Math.max(0, by) * width; at < Math.min(height, height + by) * width; at++) {
    const [value, there] = [a.data[at], at - by * width];
    if (Math.abs(value - level) <= INK || Math.abs(value - b.data[there]) > INK / 2) continue;
    if (Math.abs(value - b.data[at]) > INK) [rows[Math.floor(at / width)]++, columns[at % width]++];
    if (Math.abs(value - a.data[there]) > INK) rows[Math.floor(there / width)]++;
  }
  return {
    rows: findRange(rows.map((hits) => Number(hits > 2))),
    columns: findRange(columns.map((hits) => Number(hits > 2))),
  };
}

/**
 * How far a document has scrolled between two strips, if it has. Each column that has changed is correlated by itself
 * and the median decides, so that bars, a scroll bar or a webcam's window have no say.
 */
export function estimateScroll(a: Picture, b: Picture): Scroll | undefined {
  const { height } = a;
  if (b.height !== height) return undefined;
  const [changedRows, changedColumns] = findChangedLines(a, b);
  const [rows, columns] = [findRange(changedRows), pickEvenly(listMembers(changedColumns), MOST_COLUMNS)];
  if (columns.length < LEAST_COLUMNS) return undefined;

  const length = rows[1] - rows[0];
  const [first, second] = [a, b].map((strip) => readColumns(strip, columns, rows));
  const products = first.map((signal, x) => correlateShifted(second[x], signal, length));
  const [before, after] = [first, second].map((signals) => signals.map(accumulateSquares));
  const inkedRows = accumulateSquares(
    first[0].map((_, y) => Number(first.some((signal) => Math.abs(signal[y]) > INK))),
  );
  const correlations = new Float64Array(products.length);
  let best: { by: number; score: number } | undefined;
  for (let by = 1 - length; by < length; by++) {
    const from = Math.max(0, by);
    const to = Math.min(length, length + by);
    const overlap = inkedRows[to] - inkedRows[from];
    if (Math.abs(by) < 2 || overlap < LEAST_OVERLAP * height) continue;
    let inked = 0;
    let alike = 0;
    for (let x = 0; x < products.length; x++) {
      const energy = before[x][to] - before[x][from];
      if (energy <= overlap * INK) continue;
      correlations[inked] =
        products[x][by + length] / Math.sqrt(energy * (after[x][to - by] - after[x][from - by]) + 1);
      if (correlations[inked++] >= ALIKE) alike++;
    }
    if (inked < LEAST_COLUMNS || 2 * alike < inked) continue;
    const [usual, share] = [median(correlations.subarray(0, inked)), overlap / inkedRows[length]];
    const score = usual + share / 20;
    if (usual >= (share < LITTLE ? SAME : ALIKE) && score > (best?.score ?? 0)) best = { by, score };
  }
  const moved = best && findMoved(a, b, best.by);
  return best && moved && Math.min(moved.rows[0], moved.columns[0]) >= 0 ? { by: best.by, ...moved } : undefined;
}
