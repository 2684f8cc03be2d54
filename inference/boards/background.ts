import type { Picture } from '../../capture/index.js';
import type { Component } from '../image/components.js';
import type { ForegroundSigns } from '../image/foreground.js';
import type { Grid } from '../image/grid.js';
import { removeSmoothLight, type Tones, toTones } from '../image/illumination.js';
import { count, intersect, type Mask, subtract, unite } from '../image/mask.js';
import { median, takeEvery } from '../image/statistics.js';

interface Ground {
  /** The board without its strokes, one pixel a cell. */
  ground: Picture;
  /** The cells with strokes in or next to them. */
  written: Mask;
  /** The cells in the detector's boxes. */
  boxed: Mask;
  /** The cells behind a screen. They are among the boxed ones. */
  behind: Mask;
  isChalk: boolean;
  seconds: number;
}

interface Signs extends ForegroundSigns {
  /** Ink that is too broad to be told from the ground by its width. */
  filled: Mask;
}

/** How far a cell's tones may lie from the board's, as natural logarithms. */
interface Tolerance {
  darker: number;
  lighter: number;
  hue: number;
}

const TOLERANCES = {
  // A shadow darkens either kind of board by up to a third. Smeared chalk lightens its board by much more.
  pen: { moving: { darker: 0.36, lighter: 0.3, hue: 0.12 }, resting: { darker: 0.85, lighter: 2, hue: 0.35 } },
  chalk: { moving: { darker: 0.36, lighter: 0.5, hue: 0.13 }, resting: { darker: 2, lighter: 1, hue: 0.35 } },
} satisfies Record<string, Record<string, Tolerance>>;

/** A pen's colour spreads over the ground around it, in one channel. Two others stay this near to the board's. */
const UNTINTED = 0.15;

/** A natural logarithm: how much darker a wet board is than a dusty one. */
const WET = 0.9;

/** Nobody keeps this still for this long: it is sunlight, a wet patch or a thing. */
const REST = { seconds: 20, tolerance: { darker: 0.06, lighter: 0.06, hue: 0.05 } };

/** With less of the board in sight than this, there is no telling board from what is in front. */
const LEAST_IN_SIGHT = 0.25;

/** The share of each view that goes into the residual. */
const LEARNING_RATE = 0.25;

/** What stays within this share of the board from its top hangs there, as a lamp or a screen's cord does. */
const OVERHEAD = 0.15;

/** What touches no edge and no box is no body, and is a smear once it has stayed for this long. */
const SMEAR_SECONDS = 2;

/** A filled shape stands out further than sun or a shadow does, is under half the board's height, and rests. */
const FILL = { pen: 0.45, chalk: 0.85, side: 0.45, atRest: 0.9 };

/** Below a body and so many cells to its sides, what is darker than the board by this logarithm belongs to it. */
const [SHOULDER_CELLS, CLOTHES] = [4, 0.17];

/** A hand is larger. */
const BLOT_CELLS = 6;

function isWithin({ darker, lighter, hue }: Tolerance, tones: Tones, usual: Tones | undefined, cell: number): boolean {
  const at = 3 * cell;
  const level = tones[at] - (usual ? usual[at] : 0);
  const red = tones[at + 1] - (usual ? usual[at + 1] : 0);
  const blue = tones[at + 2] - (usual ? usual[at + 2] : 0);
  return level > -darker && level < lighter && Math.abs(red) < hue && Math.abs(blue) < hue;
}

function isTinted(tones: Tones, usual: Tones, cell: number): boolean {
  const level = tones[3 * cell] - usual[3 * cell];
  const red = tones[3 * cell + 1] - usual[3 * cell + 1];
  const blue = tones[3 * cell + 2] - usual[3 * cell + 2];
  const green = level - (red + blue) / 3;
  return [green + red, green, green + blue].filter((channel) => Math.abs(channel) < UNTINTED).length >= 2;
}

/** Chalk dust makes a board lighter and greyer, and a wet sponge darker and more vivid. `hues` are the board's own. */
function isDust(tones: Tones, hues: readonly number[], cell: number): boolean {
  const level = tones[3 * cell];
  const shifts = hues.map((hue) => hue * (Math.exp(-level) - 1));
  const { darker, lighter, hue } = TOLERANCES.chalk.moving;
  // Only where the hue tells it from a dark shirt may it be darker than a shadow.
  const isTelling = Math.max(...shifts.map(Math.abs)) > 1.5 * hue;
  const fits = shifts.every((shift, i) => Math.abs(tones[3 * cell + 1 + i] - shift) < hue + Math.abs(shift) / 3);
  return fits && level < lighter && level > -(isTelling ? WET : darker);
}

/**
 * The bare board: one colour under a smooth light. What does not fit it gives people's outlines, where the detector
 * misses many and its boxes cut off the ends of lines. It is known from the first still, so no picture of the empty
 * room can go stale, and no place stays masked for ever.
 */
export class BoardBackground {
  /** How each cell of the bare board differs from the smooth light: glare, smears, the edge of a shadow. */
  readonly #residual: Tones;
  readonly #atRest: Tones;
  readonly #restingSince: Float32Array;
  #last?: { tones: Tones; foreign: Mask; resting: Mask; below: Mask };

  constructor(private readonly grid: Grid) {
    this.#residual = new Float32Array(3 * grid.count);
    this.#atRest = new Float32Array(3 * grid.count);
    this.#restingSince = new Float32Array(grid.count).fill(Number.POSITIVE_INFINITY);
  }

  /** Undefined if too little of the board shows. */
  subtract({ ground, written, boxed, behind, isChalk, seconds }: Ground): Signs | undefined {
    const [{ grid }, residual, tolerances] = [this, this.#residual, TOLERANCES[isChalk ? 'chalk' : 'pen']];
    const tones = toTones(ground);
    const hues = [1, 2].map((i) => median(takeEvery(tones, 33, i)));
    // The light would bend towards somebody in a corner whom the detector has missed, and who was there just now.
    removeSmoothLight(tones, { grid, residual, avoid: unite(boxed, this.#last?.below ?? boxed) });
    const resting = this.#findResting(tones, boxed, seconds);
    const unlike = grid.where(
      (cell) =>
        !behind[cell] &&
        !isWithin(tolerances.moving, tones, residual, cell) &&
        !(isChalk && !boxed[cell] && isDust(tones, hues, cell)) &&
        !(written[cell] && !boxed[cell] && isTinted(tones, residual, cell)) &&
        !isWithin(tolerances[resting[cell] ? 'resting' : 'moving'], tones, undefined, cell),
    );
    const filled = this.#findFilled(tones, resting, { boxed, isChalk });
    const isSmear = (cell: number): boolean =>
      seconds - this.#restingSince[cell] >= SMEAR_SECONDS && isWithin(tolerances.resting, tones, undefined, cell);
    const foreign = grid.keep(unlike, (part) => {
      const { members } = part;
      const isInk = members.length <= BLOT_CELLS || members.some((cell) => filled[cell]);
      return !this.#isIsland(part, boxed) || !(isInk || members.every(isSmear));
    });
    if (count(foreign) >= (1 - LEAST_IN_SIGHT) * (grid.count - count(behind))) return undefined;
    const overhead = Math.floor(OVERHEAD * grid.rows) * grid.columns;
    const bodies = intersect(subtract(foreign, resting), grid.inner).fill(0, 0, overhead);
    // A grey pullover is no darker than a shadow, but it has a head above it.
    const below = grid.dilate(grid.extendDown(bodies), SHOULDER_CELLS);
    const clothes = grid.where(
      (cell) =>
        below[cell] && !resting[cell] && Math.max(tones[3 * cell], tones[3 * cell] - residual[3 * cell]) < -CLOTHES,
    );
    this.#last = { tones, foreign: [foreign, behind, clothes].reduce(unite), resting, below };
    return { foreign: this.#last.foreign, boxed, filled: subtract(filled, grid.dilate(foreign)), bodies };
  }

  /** Takes the last view into the residual, where that showed the bare board. */
  learn(doubtful: Mask): void {
    if (!this.#last) return;
    const [{ tones, foreign, resting }, residual] = [this.#last, this.#residual];
    for (let cell = 0; cell < foreign.length; cell++) {
      if (foreign[cell] || (doubtful[cell] && !resting[cell])) continue;
      for (let at = 3 * cell; at < 3 * cell + 3; at++) residual[at] += LEARNING_RATE * (tones[at] - residual[at]);
    }
  }

  /** People come in from below or from a side. What does not is a blot of ink, a smear or a filled shape. */
  #isIsland({ members, left, right, bottom }: Component, boxed: Mask): boolean {
    const { columns, rows } = this.grid;
    return left > 0 && right < columns - 1 && bottom < rows - 1 && !members.some((cell) => boxed[cell]);
  }

  #findFilled(tones: Tones, resting: Mask, { boxed, isChalk }: Pick<Ground, 'boxed' | 'isChalk'>): Mask {
    const { grid } = this;
    const inked = grid.where((cell) => (isChalk ? tones[3 * cell] > FILL.chalk : tones[3 * cell] < -FILL.pen));
    return grid.keep(inked, (part) => {
      const fits = part.top > 0 && Math.max(part.width, part.height) < FILL.side * grid.rows;
      const atRest = part.members.filter((cell) => resting[cell]).length;
      return fits && this.#isIsland(part, boxed) && atRest >= FILL.atRest * part.members.length;
    });
  }

  #findResting(tones: Tones, boxed: Mask, seconds: number): Mask {
    const [resting, atRest, since] = [this.grid.none(), this.#atRest, this.#restingSince];
    for (let cell = 0; cell < resting.length; cell++) {
      if (!boxed[cell] && since[cell] <= seconds && isWithin(REST.tolerance, tones, atRest, cell)) {
        resting[cell] = seconds - since[cell] >= REST.seconds ? 1 : 0;
      } else {
        for (let at = 3 * cell; at < 3 * cell + 3; at++) atRest[at] = tones[at];
        since[cell] = seconds;
      }
    }
    return resting;
  }
}
