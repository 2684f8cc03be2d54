import { boxBlur, type Picture, resize, toGrey } from '../../capture/index.js';
import { CELL, type Grid } from '../image/grid.js';
import { type Mask, pick, subtract, unite } from '../image/mask.js';
import { median, quantile } from '../image/statistics.js';
import { gridOf } from '../room/quads.js';
import { findPeaks } from './layer.js';
import type { PenState } from './state.js';

/** In 255ths of full ink. Below it lie smears and the ghosts of wiped words. */
const FAINTEST = 16;
/** A green pen that is running dry still reaches this, however strong the black one is. */
export const SURELY_INK = 34;
/** A stroke is at least this many times the noise, and this share of what the pen in use can do. */
const [OVER_NOISE, OF_PEN] = [1.9, 0.28];
/** Grey levels. In the dark, compression makes blotches this deep, and smooths away the noise that would warn of them. */
const FEWEST_LEVELS = 7;
/** About two words. */
const CELLS_TO_KNOW_THE_PEN = 60;

/** Until there is writing to tell by, a board darker than this grey level is taken for a chalkboard. */
const DARKEST_WHITEBOARD = 120;
/** Chalk throws back about this many times the light that its board does. */
const CHALK_OVER_BOARD = 3;
const VOTES_TO_SETTLE = 6;
/** With writing of either kind, a part of the board stays within these multiples of its usual level. */
const BOARD_LEVELS = { from: 0.65, to: 1.9 };

interface Surroundings {
  grid: Grid;
  boxed: Mask;
  /** The board's usual grey level. */
  level: number;
}

/** The board's usual grey level, apart from the cells behind a screen. */
export function measureLevel(view: Picture, grid: Grid, behind: Mask): number {
  const { data } = toGrey(resize(view, { width: 16, height: 8 }));
  const places = gridOf(16, 8);
  return median(
    data.filter((_, at) => !behind[grid.nearest(places[at])]),
    0,
  );
}

/**
 * 1 if the fine detail is lighter than what surrounds it, -1 if darker, and 0 if there is too little to tell. Strokes
 * stand out far and the ground between them a little, so cubes let the strokes decide.
 */
function vote(view: Picture, { grid, boxed, level }: Surroundings): number {
  const grey = toGrey(view);
  const blurred = boxBlur(grey, CELL);
  const around = blurred.data;
  const means = resize(blurred, { width: grid.columns, height: grid.rows }).data;
  const foreign = grid.where(
    (cell) => means[cell] < BOARD_LEVELS.from * level || means[cell] > BOARD_LEVELS.to * level,
  );
  const clear = subtract(grid.inner, grid.dilate(unite(foreign, boxed), 3));
  let count = 0;
  let skew = 0;
  let spread = 0;
  for (let y = 0; y < view.height; y += 2) {
    for (let x = (y >> 1) & 1, at = y * view.width + x; x < view.width; x += 2, at += 2) {
      if (!clear[grid.cellAt(x, y)]) continue;
      const step = grey.data[at] - around[at];
      if (Math.abs(step) <= 6 + 0.08 * around[at]) continue;
      count++;
      skew += step * step * step;
      spread += step * step * Math.abs(step);
    }
  }
  return count > 2 * CELLS_TO_KNOW_THE_PEN && Math.abs(skew) > spread / 2 ? Math.sign(skew) : 0;
}

/** What a board is written on with: chalk or a pen, and how strongly. */
export class Pen {
  constructor(readonly state: PenState = {}) {}

  get isChalk(): boolean {
    return (this.state.votes ?? 0) > 0;
  }

  /** Of a board with this grey level: how many levels full chalk adds, or undefined for a pen. */
  chalkOn(level: number): number | undefined {
    return this.isChalk ? Math.max((CHALK_OVER_BOARD - 1) * level, 60) : undefined;
  }

  /** Lets the writing outside people's boxes vote on chalk or pen. */
  reconsider(view: Picture, surroundings: Surroundings): void {
    const votes = this.state.votes ?? (surroundings.level < DARKEST_WHITEBOARD ? 0.5 : -0.5);
    if (Math.abs(votes) >= VOTES_TO_SETTLE) return;
    this.state.votes = votes + vote(view, surroundings);
    if (this.isChalk !== votes > 0) this.state.strength = undefined;
  }

  /** The least that counts as a stroke in this view, or undefined if the noise would drown the pen, as in the dark. */
  chooseThreshold(strokes: Picture, { clear, level }: { clear: Mask; level: number }): number | undefined {
    const peaks = pick(findPeaks(strokes), clear);
    // Even on a full board, a third of the cells are bare.
    const grain = OVER_NOISE * quantile(peaks, 0.33, 0);
    const noise = Math.max(grain, (255 * FEWEST_LEVELS) / Math.max(1, this.chalkOn(level) ?? level));
    const { strength } = this.state;
    if (noise > (strength ?? 255)) return undefined;
    const threshold = Math.max(FAINTEST, noise, Math.min(SURELY_INK, OF_PEN * (strength ?? 0)));
    const inked = peaks.filter((peak) => peak >= threshold);
    if (inked.length < CELLS_TO_KNOW_THE_PEN) return threshold;
    const seen = quantile(inked, 0.7);
    // It falls slowly, so that the smears on a board just wiped do not pass for a faint pen.
    this.state.strength = Math.max(seen, 0.98 * (strength ?? 0));
    return Math.max(threshold, Math.min(SURELY_INK, OF_PEN * seen));
  }
}
