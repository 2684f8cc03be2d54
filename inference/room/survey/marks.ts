import { mean, median } from '../../image/statistics.js';
import { type Backdrop, UNSEEN } from './backdrop.js';
import { type CloseUp, directionsIn } from './close-up.js';
import { TONES } from './tones.js';

/** What is written or shown on a candidate. */
export interface Marks {
  /** For each cell of a coarse grid, the share of it that strokes cover; NaN where someone stands before it. */
  cells: Float32Array;
  /** The share of the cells in sight that hold strokes. */
  spread: number;
  /** From 0 to 1: how much the strokes keep to level rows, as type does and handwriting does not. */
  rows: number;
  /** From 0 to 1: how much they run straight up and across. */
  squareness: number;
  /** From -1 for a pen to 1 for chalk. Noise is as often lighter as darker. */
  lightness: number;
}

const [COLUMNS, ROWS] = [40, 24];
const STRIPS = 10;
/** Tones by which the faintest pen differs from the board. */
const FAINTEST_STROKE = 5;
/** Pixels from a stroke's middle to the ground on both sides of it. */
const STROKE_REACH = 3;
/** The share of a cell that makes it a written one. */
const WRITTEN = 0.03;
/** Of the height: a frame's inner edge may lie this far inside the outline. */
const INSET = 0.05;

function tonesOf({ picture: { width, height, data } }: CloseUp): Float32Array {
  const tones = new Float32Array(width * height);
  for (let i = 0; i < tones.length; i++) {
    // A yellow or red stroke on white hardly shows but in the darkest channel.
    const green = data[3 * i + 1];
    tones[i] = (TONES[Math.min(data[3 * i], green, data[3 * i + 2])] + TONES[green]) / 2;
  }
  return tones;
}

/** How far a pixel stands out from both its sides at once, which an edge or a shadow does not. */
function ridgeAt(tones: Float32Array, i: number, step: number): number {
  const before = tones[i] - tones[i - step];
  const after = tones[i] - tones[i + step];
  return before * after > 0 ? Math.sign(before) * Math.min(Math.abs(before), Math.abs(after)) : 0;
}

/** How well the ink of each upright strip, row by row, starts and stops with that of the next. */
function levelnessOf(strips: Float32Array[]): number {
  const changes = strips.map((ink) =>
    ink.map((_, y) => Math.sqrt(ink[y + 1] ?? ink[y]) - Math.sqrt(ink[y - 1] ?? ink[y])),
  );
  const product = (a: Float32Array, b: Float32Array): number => a.reduce((sum, value, y) => sum + value * b[y], 0);
  const pairs = changes.slice(1).map((right, i) => [changes[i], right]);
  const most = mean(pairs.map(([a, b]) => Math.sqrt(product(a, a) * product(b, b))));
  return most > 0 ? mean(pairs.map(([a, b]) => product(a, b))) / most : 0;
}

export function marksOn(closeUp: CloseUp, backdrop: Backdrop): Marks {
  const { width: stride, height: fullHeight } = closeUp.picture;
  const start = closeUp.margin + Math.ceil(INSET * fullHeight);
  const [width, height] = [stride - 2 * start, fullHeight - 2 * start];
  const tones = tonesOf(closeUp);
  const directionAt = directionsIn(closeUp);
  const cells = Float32Array.from({ length: COLUMNS * ROWS }, (_, i) => {
    const [u, v] = [((i % COLUMNS) + 0.5) / COLUMNS, (Math.floor(i / COLUMNS) + 0.5) / ROWS];
    return backdrop.spotAt(directionAt(start + u * width, start + v * height)) === UNSEEN ? Number.NaN : 0;
  });

  const noise = median(
    Array.from({ length: 500 }, (_, n) => {
      const i = (start + ((n * 37) % height)) * stride + start + ((n * 101) % width);
      return Math.abs(tones[i] - tones[i + STROKE_REACH]);
    }),
  );
  const faintest = Math.max(FAINTEST_STROKE, 4 * noise);
  const strips = Array.from({ length: STRIPS }, () => new Float32Array(height));
  let [square, all, strokes, lighter] = [0, 0, 0, 0];
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const cell = Math.floor((y * ROWS) / height) * COLUMNS + Math.floor((x * COLUMNS) / width);
      if (Number.isNaN(cells[cell])) continue;
      const i = (start + y) * stride + start + x;
      const upright = ridgeAt(tones, i, STROKE_REACH);
      const level = ridgeAt(tones, i, STROKE_REACH * stride);
      const ridge = Math.abs(upright) > Math.abs(level) ? upright : level;
      if (Math.abs(ridge) > faintest) {
        cells[cell] += cells.length / (width * height);
        strokes++;
        lighter += Math.sign(ridge);
      }
      if (Math.abs(upright) > faintest) strips[Math.floor((x * STRIPS) / width)][y] += Math.abs(upright);
      const dx = tones[i + 1] - tones[i - 1];
      const dy = tones[i + stride] - tones[i - stride];
      const squared = dx * dx + dy * dy;
      if (squared < faintest * faintest) continue;
      all++;
      square += ((dx * dx - dy * dy) * (dx * dx - dy * dy)) / (squared * squared);
    }
  }
  const inSight = [...cells].filter((share) => !Number.isNaN(share));
  return {
    cells,
    spread: mean(inSight.map((share) => Number(share > WRITTEN))),
    rows: levelnessOf(strips),
    lightness: lighter / (strokes || 1),
    squareness: square / (all || 1),
  };
}

/** The share of the marks that came or went between two sightings of a candidate. One cell's shift is none. */
export function changeBetween(before: Marks, after: Marks): number {
  const around = [-COLUMNS, 0, COLUMNS].flatMap((row) => [row - 1, row, row + 1]);
  const isGone = (from: Marks, to: Marks, i: number): boolean =>
    from.cells[i] > 2 * WRITTEN && around.every((offset) => (to.cells[i + offset] ?? 0) < WRITTEN / 2);
  const cells = [...before.cells.keys()];
  const changed = cells.filter((i) => isGone(before, after, i) || isGone(after, before, i)).length;
  // A few cells change by noise alone.
  return changed / (30 + cells.filter((i) => Math.max(before.cells[i], after.cells[i]) > WRITTEN).length);
}
