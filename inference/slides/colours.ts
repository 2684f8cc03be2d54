import type { Picture } from '../../capture/index.js';
import { CELL } from '../image/grid.js';
import type { Mask } from '../image/mask.js';
import { listMembers, unite } from '../image/mask.js';
import { median, quantile } from '../image/statistics.js';
import type { Background } from './background.js';
import { COLUMNS, GRID } from './grid.js';

/** For each cell, the red, green and blue of its ink, and then of the background under it. */
export type Colours = Uint8Array;

const BYTES_A_CELL = 6;
/** Levels. Ink that lies nearer to its background has no colour to speak of. */
const MIN_CONTRAST = 25;
/** Radians between two inks' distances from their backgrounds. Black and red are 0.55 apart, and light turns neither. */
const MIN_TURN = 0.3;
/** Levels. A camera's noise in colour stays below this. */
const MIN_TINT = 14;
/** From this level a channel may be clipped, and then flicker and white balance do turn the ink. */
const CLIPPED = 248;
/** Natural logarithms of a ratio of two channels: more than noise changes it, more than those two, and more than a hall's lamps. */
const [MIN_CAST, OVER_FLICKER, OVER_LAMPS] = [0.15, 0.3, 0.5];
/** The light's own cast is the greatest among this share of the bare cells. The others may lie in a fill. */
const LIT_ALIKE_SHARE = 0.9;
/** Levels. It keeps the noise of a dark channel out of a ratio. */
const FLOOR = 40;

/** A pixel counts by the square of its distance from the background, so a thin stroke gives the colour of its core. */
export function measureColours({ data, width }: Picture, { shades }: Pick<Background, 'shades'>): Colours {
  const colours = new Uint8Array(BYTES_A_CELL * GRID.count);
  for (let cell = 0, to = 0; cell < GRID.count; cell++) {
    const spot = 2 * (GRID.row(cell) * shades[0].width + GRID.column(cell));
    const red = shades[0].values[spot];
    const green = shades[1].values[spot];
    const blue = shades[2].values[spot];
    let reds = 0;
    let greens = 0;
    let blues = 0;
    let weights = 0;
    for (let y = GRID.row(cell) * CELL, bottom = y + CELL; y < bottom; y++) {
      for (let at = 3 * (y * width + GRID.column(cell) * CELL), end = at + 3 * CELL; at < end; at += 3) {
        const weight = 1 + (data[at] - red) ** 2 + (data[at + 1] - green) ** 2 + (data[at + 2] - blue) ** 2;
        reds += weight * data[at];
        greens += weight * data[at + 1];
        blues += weight * data[at + 2];
        weights += weight;
      }
    }
    for (const level of [reds / weights, greens / weights, blues / weights, red, green, blue])
      colours[to++] = Math.round(level);
  }
  return colours;
}

const readColour = (colours: Colours, at: number): number[] => [colours[at], colours[at + 1], colours[at + 2]];

function measureContrast(colours: Colours, cell: number): number {
  let squares = 0;
  for (let at = BYTES_A_CELL * cell; at < BYTES_A_CELL * cell + 3; at++)
    squares += (colours[at] - colours[at + 3]) ** 2;
  return Math.sqrt(squares);
}

function readCell(colours: Colours, cell: number) {
  const ink = readColour(colours, BYTES_A_CELL * cell);
  const ground = readColour(colours, BYTES_A_CELL * cell + 3);
  const distance = ink.map((level, channel) => level - ground[channel]);
  return { ink, ground, distance, contrast: measureContrast(colours, cell) };
}

type Ink = ReturnType<typeof readCell>;

/** By how much the ratio of any two channels differs between two colours. Exposure does not change that. */
function measureCast(a: number[], b: number[]): number {
  const red = (a[0] + FLOOR) / (b[0] + FLOOR);
  const green = (a[1] + FLOOR) / (b[1] + FLOOR);
  const blue = (a[2] + FLOOR) / (b[2] + FLOOR);
  return Math.log(Math.max(red, green, blue) / Math.min(red, green, blue));
}

/** `drift` is the cast that the light alone has brought. */
function isOtherInk(a: Ink, b: Ink, drift: number): boolean {
  const product = a.distance.reduce((total, level, channel) => total + level * b.distance[channel], 0);
  const turn = Math.acos(Math.min(1, Math.abs(product) / (a.contrast * b.contrast)));
  if (turn < MIN_TURN || turn * Math.min(a.contrast, b.contrast) < MIN_TINT) return false;
  const isClipped = Math.max(...a.ground, ...b.ground) >= CLIPPED;
  return measureCast(a.ink, b.ink) > Math.max(MIN_CAST + drift, isClipped ? OVER_FLICKER : 0);
}

const AROUND = [-COLUMNS, 0, COLUMNS].flatMap((row) => [row - 1, row, row + 1]);

/** Whether the other picture has ink in this cell, but none of this colour nearby. A tremble only moves colours. */
function isNewInk(own: Colours, other: Colours, cell: number, drift: number): boolean {
  if (Math.min(measureContrast(own, cell), measureContrast(other, cell)) < MIN_CONTRAST) return false;
  const ink = readCell(own, cell);
  const there = readCell(other, cell);
  // The background may have been measured some stills ago, and flicker since then is no ink.
  const least = MIN_CONTRAST + drift * Math.hypot(...ink.ground);
  if (Math.min(ink.contrast, there.contrast) < least || !isOtherInk(ink, there, drift)) return false;
  const near = AROUND.map((step) => readCell(other, cell + step));
  return near.every((each) => each.contrast < MIN_CONTRAST || isOtherInk(ink, each, drift));
}

/**
 * Whether the same shapes have another colour. The two masks are the cells to judge, with shapes and without, and keep
 * off the grid's edge.
 */
export function isRecoloured(
  before: Colours,
  after: Colours,
  { inked, bare }: Record<'inked' | 'bare', Mask>,
): boolean {
  if (before === after) return false;
  const casts = listMembers(bare).map((cell) =>
    measureCast(readColour(before, BYTES_A_CELL * cell), readColour(after, BYTES_A_CELL * cell)),
  );
  if (median(casts, 0) > OVER_LAMPS) return true;
  const drift = Math.min(OVER_FLICKER, quantile(casts, LIT_ALIKE_SHARE, OVER_FLICKER));
  return listMembers(unite(inked, bare)).some(
    (cell) => isNewInk(after, before, cell, drift) || isNewInk(before, after, cell, drift),
  );
}
