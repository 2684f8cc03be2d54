import type { Bounds, Component } from '../image/components.js';
import { labelComponents } from '../image/components.js';
import type { Field } from '../image/field.js';
import { meanProducts } from '../image/field.js';
import { CELL, Grid } from '../image/grid.js';
import type { Mask } from '../image/mask.js';
import { intersect, listMembers, pick } from '../image/mask.js';
import { median, quantile, sum } from '../image/statistics.js';
import { CLOSE_SIZE, GRID } from './grid.js';
import { BARE_SHARE, MIN_NOISE } from './thumbnail.js';

/** A cell holds about one letter. */
const FINE = new Grid(CLOSE_SIZE);

/** What one cell of a letter leaves unexplained in the other, as a share of the letter's energy: with a stroke more. */
const MIN_MISFIT = 0.05;
/** Noise, focus and glare spoil all letters alike. One that was changed stands out from the usual one this far. */
const OVER_USUAL = 8;
const OVER_NOISE = 12;
/** The depth of a stroke over the root of its cell's energy. */
const CREST = 2;
/** A pixel has ink, or has changed, from this share of a stroke's depth. */
const INKED = 0.5;
/** The thin end of a stroke has this share of that. */
const FAINT = 0.5;
/** Pixels: the least that tells a 5 from a 6. */
const MIN_CHANGED = 4;
/** Pixels. So far to each side, at least, lies the rest of a letter, and no line is taller than the second. */
const [MIN_REACH, MAX_LINE] = [6, 160];
/** Pixels, and a share of the line's height: round letters overshoot, and edges are soft. */
const SAME_HEIGHT = { pixels: 1, share: 0.06 };
/** What leans less is a shape that has moved in a picture, and no writing. */
const MIN_LEAN = 0.2;
/** What takes a digit's place has at least this share of its ink. */
const MIN_INK_SHARE = 0.5;

type Fields = readonly [before: Field, after: Field];

/** Some pixels that have changed, with the level from which a pixel there has ink in each of the two pictures. */
export interface Spot extends Component {
  inkLevels: [before: number, after: number];
}

/** For each of those cells, the thumbnail's that it lies in. */
const COARSE_CELLS = Uint16Array.from({ length: FINE.count }, (_, fine) =>
  GRID.cellAt((FINE.column(fine) * CELL) / 2, (FINE.row(fine) * CELL) / 2),
);

function findPeaksAlong(values: Float32Array, step: number): Float32Array {
  const peaks = values.slice();
  for (let at = step; at < values.length; at++) {
    if (values[at - step] > peaks[at]) peaks[at] = values[at - step];
    if (values[at] > peaks[at - step]) peaks[at - step] = values[at];
  }
  return peaks;
}

/** The greatest value around each cell. */
const findPeaks = (values: Float32Array): Float32Array => findPeaksAlong(findPeaksAlong(values, 1), FINE.columns);

/** Where strokes differ by more than their contrast. `judged` is a mask of the thumbnail's cells. */
export function findChangedSpots(before: Field, after: Field, judged: Mask): Spot[] {
  if (before === after) return [];
  const [aa, ab, bb] = [
    meanProducts(before, before, CELL),
    meanProducts(before, after, CELL),
    meanProducts(after, after, CELL),
  ];
  const [peaksBefore, peaksAfter] = [findPeaks(aa), findPeaks(bb)];
  const noise = quantile(bb, BARE_SHARE) + MIN_NOISE;
  const open = FINE.where(
    (cell) => judged[COARSE_CELLS[cell]] && Math.min(peaksBefore[cell], peaksAfter[cell]) > OVER_NOISE * noise,
  );
  const shares = FINE.measure((cell) => Math.max(aa[cell] / peaksBefore[cell], bb[cell] / peaksAfter[cell]));
  const misfits = FINE.measure(
    (cell) => shares[cell] * (1 - Math.max(0, ab[cell]) ** 2 / (aa[cell] * bb[cell] + 1e-9)),
  );
  const usual = median(
    pick(
      misfits,
      FINE.where((cell) => open[cell] && shares[cell] > INKED ** 2),
    ),
    0,
  );
  const isSuspect = (cell: number) =>
    misfits[cell] > Math.max(MIN_MISFIT, OVER_USUAL * usual, (OVER_NOISE * noise) / peaksAfter[cell]);
  const suspects = FINE.where((cell) => open[cell] && isSuspect(cell));
  if (!suspects.includes(1)) return [];

  const { width } = CLOSE_SIZE;
  const levelsAt = (cell: number): Spot['inkLevels'] => [
    INKED * CREST * Math.sqrt(peaksBefore[cell]),
    INKED * CREST * Math.sqrt(peaksAfter[cell]),
  ];
  const changed = new Uint8Array(before.values.length);
  for (const cell of listMembers(intersect(FINE.dilate(suspects), open))) {
    const [first, second] = levelsAt(cell);
    for (let y = FINE.row(cell) * CELL, bottom = y + CELL; y < bottom; y++) {
      for (let at = y * width + FINE.column(cell) * CELL, end = at + CELL; at < end; at++)
        changed[at] = Number(Math.abs(before.values[at] / first - after.values[at] / second) > 1);
    }
  }
  const cellAt = (at: number) => FINE.cellAt(at % width, Math.floor(at / width));
  return labelComponents(changed, width, { reach: 2 })
    .filter(({ members }) => members.length >= MIN_CHANGED && members.some((at) => suspects[cellAt(at)]))
    .map((spot) => ({ ...spot, inkLevels: levelsAt(cellAt(spot.members[spot.members.length >> 1])) }));
}

function listValues({ values, width, height }: Field, { left, top, right, bottom }: Bounds): number[] {
  const listed: number[] = [];
  for (let y = Math.max(0, top); y <= Math.min(height - 1, bottom); y++)
    listed.push(...values.subarray(y * width + Math.max(0, left), y * width + Math.min(width, right + 1)));
  return listed;
}

/** The spot, with the rest of its letter to both sides. */
function widen({ left, top, right, bottom, height }: Spot, share = 1): Bounds {
  const reach = Math.round(share * Math.max(MIN_REACH, height));
  return { left: left - reach, top, right: right + reach, bottom };
}

/** From -1 for dark strokes to 1 for light ones, which are thinner than their gaps. The edge of a shape has 0. */
function measureLean(spot: Spot, fields: Fields): number {
  const cubes = fields.flatMap((field) => listValues(field, widen(spot))).map((value) => value ** 3);
  return sum(cubes) / sum(cubes.map(Math.abs));
}

/** For each picture, how many pixels within some bounds have this share of the ink at the spot. */
function prepareCounts(spot: Spot, fields: Fields) {
  const side = Math.sign(measureLean(spot, fields));
  return fields.map(
    (field, i) => (bounds: Bounds, share: number) =>
      listValues(field, bounds).filter((value) => side * value > share * spot.inkLevels[i]).length,
  );
}

/** Whether a spot lies within a line of writing, which is as tall as it was. A pointer sticks out of the line. */
export function isInLine(spot: Spot, fields: Fields): boolean {
  if (Math.abs(measureLean(spot, fields)) < MIN_LEAN) return false;
  const counts = prepareCounts(spot, fields);
  const hasInk = (row: number, share: number) =>
    counts.map((countInk) => countInk({ ...widen(spot), top: row, bottom: row }, share) > 0);
  let [top, bottom] = [spot.top, spot.bottom];
  while (hasInk(top - 1, 1).includes(true)) top--;
  while (hasInk(bottom + 1, 1).includes(true)) bottom++;
  let lacking = 0;
  for (let row = top; row <= bottom; row++) lacking += Number(hasInk(row, FAINT).includes(false));
  return bottom - top < MAX_LINE && lacking <= SAME_HEIGHT.pixels + SAME_HEIGHT.share * (bottom - top);
}

/** Whether there was about as much ink at the spot as there is, unlike where a build has added some. */
export function isReplacement(spot: Spot, fields: Fields): boolean {
  const amounts = prepareCounts(spot, fields).map((countInk) => countInk(widen(spot, 1 / 2), FAINT));
  return Math.min(...amounts) >= MIN_INK_SHARE * Math.max(...amounts);
}
