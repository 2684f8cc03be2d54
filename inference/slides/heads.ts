import type { Box, Picture } from '../../capture/index.js';
import { CELL } from '../image/grid.js';
import type { Mask } from '../image/mask.js';
import { median } from '../image/statistics.js';
import type { Background } from './background.js';
import { GRID, NO_CELLS, THUMBNAIL_SIZE } from './grid.js';

const { width, height } = THUMBNAIL_SIZE;

/** A share of the background's level, and grey levels: more than flicker moves it. */
const UNLIKE = { share: 0.2, levels: 10 };
/** Pixels. A crown is wider than a letter, and no head in the first row is wider or rises higher than this. */
const [MIN_WIDTH, MAX_WIDTH, MAX_RISE] = [12, 0.25 * width, 0.2 * height];
/** Pixels by which the screen's edge is ragged, and a head's outline soft. */
const RAGGED = 2;
/** At both its ends a crown has less than this share of its height, and a bar or a picture has all of it. */
const MAX_END_SHARE = 0.7;

/** For each column, how many pixels from `floor` upwards are unlike the background. */
function measureRises({ data }: Picture, { shades }: Background, floor: number): number[] {
  const scale = shades[0].width / width;
  const isUnlike = (x: number, y: number) =>
    shades.some(({ values, width: spots }, channel) => {
      const shade = values[Math.floor(y * scale) * spots + Math.floor(x * scale)];
      return Math.abs(data[3 * (y * width + x) + channel] - shade) > UNLIKE.share * shade + UNLIKE.levels;
    });
  return Array.from({ length: width }, (_, x) => {
    let rise = 0;
    while (rise <= MAX_RISE && isUnlike(x, floor - 1 - rise)) rise++;
    return rise;
  });
}

/**
 * The crowns of heads that peep over the lower edge of the slide. They are too low for an outline, the detector does
 * not know them, and a listener can sit as still as a picture. So every dome there counts.
 */
export function findHeads(small: Picture, background: Background): Mask {
  if (background.pictorial) return NO_CELLS;
  const floor = (background.inner.bottom + 1) * CELL;
  const rises = measureRises(small, background, floor);
  const level = median(rises) + RAGGED;
  const crowns: Box[] = [];
  for (let left = 0, right = 0; left < width; left = ++right) {
    while (rises[right] > level) right++;
    const run = rises.slice(left, right);
    const [top, end] = [Math.max(...run), Math.max(run[0], run[run.length - 1])];
    const fits = run.length >= MIN_WIDTH && run.length <= MAX_WIDTH && top <= Math.min(MAX_RISE, run.length);
    if (!fits || end - level > MAX_END_SHARE * (top - level) + 1) continue;
    for (const [i, rise] of run.entries())
      crowns.push({ left: left + i - CELL / 2, top: floor - rise - RAGGED, width: CELL + 1, height });
  }
  return GRID.under(crowns);
}
