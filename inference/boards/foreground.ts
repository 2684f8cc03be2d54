import type { Box, Picture } from '../../capture/index.js';
import { regionsOf } from '../image/components.js';
import { allBut, both, type CellSet, type Cells, countOf, either, without } from './cells.js';
import { type Tones, tonesOf, withoutLight } from './light.js';

/** What stands between the camera and a board. */
export interface Cover {
  /** Not board. */
  hidden: CellSet;
  /** Looks like board, but so near to somebody that it could be a shirt or a finger. */
  doubtful: CellSet;
}

export interface Sight {
  /** One pixel a cell. */
  ground: Picture;
  /** The cells with strokes in or next to them. */
  written: CellSet;
  people: readonly Box[];
  isChalk: boolean;
  seconds: number;
}

/** How far a cell's tones may lie from the board's, as natural logarithms. */
interface Leeway {
  darker: number;
  lighter: number;
  hue: number;
}

const LEEWAYS = {
  // A shadow darkens either kind of board by up to a third. Smeared chalk lightens its board by much more.
  pen: { moving: { darker: 0.36, lighter: 0.3, hue: 0.12 }, resting: { darker: 0.85, lighter: 2, hue: 0.35 } },
  chalk: { moving: { darker: 0.36, lighter: 0.5, hue: 0.13 }, resting: { darker: 2, lighter: 1, hue: 0.35 } },
} satisfies Record<string, Record<string, Leeway>>;

/** A pen's colour spreads over the ground around it, in one channel. Two others stay this near to the board's. */
const UNTINTED = 0.15;

/** Nobody keeps this still for this long: it is sunlight, a wet patch or a thing. */
const REST = { seconds: 20, leeway: { darker: 0.06, lighter: 0.06, hue: 0.05 } };

/** With less of the board in sight than this, there is no telling board from what is in front. */
const LEAST_IN_SIGHT = 0.25;

/** The share of each sighting that goes into the board's relief. */
const LEARNING_RATE = 0.25;

/** In cells: gaps in an outline that are filled, its blurred fringe, and how far fingers and a pen stick out of it. */
const [GAPS, FRINGE, NEARNESS] = [2, 1, 4];

/** What stays within this share of the board from its top hangs there, as a lamp or a screen's cord does. */
const OVERHEAD = 0.15;

/** A hand is larger. */
const BLOT_CELLS = 6;

function isWithin({ darker, lighter, hue }: Leeway, tones: Tones, usual: Tones | undefined, cell: number): boolean {
  const at = 3 * cell;
  const level = tones[at] - (usual ? usual[at] : 0);
  const red = tones[at + 1] - (usual ? usual[at + 1] : 0);
  const blue = tones[at + 2] - (usual ? usual[at + 2] : 0);
  return level > -darker && level < lighter && Math.abs(red) < hue && Math.abs(blue) < hue;
}

function isTinted(tones: Tones, usual: Tones, cell: number): boolean {
  const [level, red, blue] = [0, 1, 2].map((i) => tones[3 * cell + i] - usual[3 * cell + i]);
  const green = level - (red + blue) / 3;
  return [green + red, green, green + blue].filter((channel) => Math.abs(channel) < UNTINTED).length >= 2;
}

/**
 * Finds people by their outline: the detector misses many, and its boxes cut off the ends of lines. A board is of one
 * colour under a smooth light, so it is known from the first still, and no picture of the empty room can go stale.
 */
export class Foreground {
  /** How each cell of the bare board differs from the smooth light: glare, smears, the edge of a shadow. */
  readonly #relief: Tones;
  readonly #atRest: Tones;
  readonly #restingSince: Float32Array;

  constructor(private readonly cells: Cells) {
    this.#relief = new Float32Array(3 * cells.count);
    this.#atRest = new Float32Array(3 * cells.count);
    this.#restingSince = new Float32Array(cells.count).fill(Number.POSITIVE_INFINITY);
  }

  /** Undefined if too little of the board shows. */
  see(sight: Sight): Cover | undefined {
    const { cells } = this;
    const { moving, resting } = LEEWAYS[sight.isChalk ? 'chalk' : 'pen'];
    const boxed = cells.under(sight.people);
    const tones = withoutLight(tonesOf(sight.ground), { cells, relief: this.#relief, avoid: boxed });
    const rests = this.#noteRest(tones, boxed, sight.seconds);
    const foreign = cells.none();
    for (let cell = 0; cell < cells.count; cell++) {
      if (isWithin(moving, tones, this.#relief, cell)) continue;
      if (sight.written[cell] && !boxed[cell] && isTinted(tones, this.#relief, cell)) continue;
      foreign[cell] = isWithin(rests[cell] ? resting : moving, tones, undefined, cell) ? 0 : 1;
    }
    this.#dropBlots(foreign, boxed);
    if (countOf(foreign) > (1 - LEAST_IN_SIGHT) * cells.count) return undefined;

    const hidden = cells.grown(cells.closed(foreign, GAPS), FRINGE);
    const body = both(without(foreign, rests), cells.inner).fill(
      0,
      0,
      Math.floor(OVERHEAD * cells.rows) * cells.columns,
    );
    // A body goes on down to the floor, whatever it wears.
    for (let cell = cells.columns; cell < cells.count; cell++) body[cell] |= body[cell - cells.columns];
    const doubtful = cells.grown(either(body, boxed), NEARNESS);
    this.#learn(tones, without(allBut(foreign), without(doubtful, rests)));
    return { hidden, doubtful };
  }

  /** People come in from below or from a side. An island that is tiny is a blot of ink. */
  #dropBlots(foreign: CellSet, boxed: CellSet): void {
    const { columns, rows } = this.cells;
    for (const { members, box } of regionsOf(foreign, columns)) {
      const isIsland = box.left > 0 && box.left + box.width < columns && box.top + box.height < rows;
      if (!isIsland || members.length > BLOT_CELLS || members.some((cell) => boxed[cell])) continue;
      for (const cell of members) foreign[cell] = 0;
    }
  }

  #learn(tones: Tones, bare: CellSet): void {
    const relief = this.#relief;
    for (let cell = 0; cell < bare.length; cell++) {
      if (!bare[cell]) continue;
      for (let at = 3 * cell; at < 3 * cell + 3; at++) relief[at] += LEARNING_RATE * (tones[at] - relief[at]);
    }
  }

  #noteRest(tones: Tones, boxed: CellSet, seconds: number): CellSet {
    const [rests, atRest, since] = [this.cells.none(), this.#atRest, this.#restingSince];
    for (let cell = 0; cell < rests.length; cell++) {
      if (!boxed[cell] && since[cell] <= seconds && isWithin(REST.leeway, tones, atRest, cell)) {
        rests[cell] = seconds - since[cell] >= REST.seconds ? 1 : 0;
      } else {
        for (let at = 3 * cell; at < 3 * cell + 3; at++) atRest[at] = tones[at];
        since[cell] = seconds;
      }
    }
    return rests;
  }
}
