import type { Grid } from '../image/grid.js';
import { count, intersect, invert, type Mask, subtract, unite } from '../image/mask.js';
import { Plate } from '../image/plate.js';
import { InkTimes } from './ink-times.js';
import { blankLayer, cutOut, cutOutWithoutNoise, findInk, type Layer, paste } from './layer.js';
import type { Reading } from './reader.js';
import type { PlateState } from './state.js';

/** Cells that are about to be taken from `latest` into the plate. */
export interface Change {
  /** All of them, with their neighbours. */
  cells: Mask;
  erased: Mask;
  written: Mask;
}

/** A change seen once, well away from people, is believed when nothing has contradicted it for this long. */
const UNCONTRADICTED_SECONDS = 10;

/** Ink that is missing next to somebody may be behind their shirt. After this long it is believed to be gone. */
const DOUBT_SECONDS = 40;

/** In cells: new ink this near to doubtfully missing ink waits with it, so that two boards never mix. */
const WAITS_WITHIN = 3;

/** The plate is the mean of about this many views. Ink seen this often is surely there. */
const DEPTH = 6;

/** Decides what goes onto a board's plate: each cell as it was last seen, twice alike. */
export class CleanPlate {
  readonly layer: Layer;
  /** When each cell was last seen to be as the plate has it. */
  readonly seenAt: Float32Array;
  /** Each cell as it was last seen, believed or not. */
  readonly latest: Layer;
  /** Where that has ink that the plate has not, and the other way round. */
  readonly gaining: Mask;
  readonly losing: Mask;
  /** Where that was well away from people. */
  readonly clear: Mask;
  readonly inkTimes: InkTimes;
  readonly #plate: Plate<keyof Layer>;
  readonly #differsSince: Float32Array;
  readonly #sure: Mask;

  constructor(
    private readonly grid: Grid,
    state?: PlateState,
  ) {
    this.layer = state?.layer ?? blankLayer(grid.size);
    this.latest = cutOut(this.layer, grid.none().fill(1));
    this.seenAt = state?.seenAt ?? new Float32Array(grid.count).fill(Number.NEGATIVE_INFINITY);
    [this.gaining, this.losing, this.clear] = [grid.none(), grid.none(), grid.none()];
    this.#plate = new Plate(grid, this.layer, DEPTH);
    this.#differsSince = new Float32Array(grid.count);
    this.#sure = state?.sure ?? grid.none();
    this.inkTimes = new InkTimes(grid, this, state?.inkTimes);
  }

  /** Without the noise of the bare board, which would not compress. */
  save(threshold: number): PlateState {
    const inked = this.grid.dilate(findInk(this.layer.strokes, threshold));
    const layer = cutOutWithoutNoise(this.layer, inked, threshold);
    return { layer, sure: this.#sure, seenAt: this.seenAt, inkTimes: this.inkTimes.state };
  }

  /** Takes in what is as before, and gives the changes that this reading has confirmed. They wait for `apply`. */
  compare({ layer, hidden, doubtful, seconds, threshold }: Reading): Change | undefined {
    const { grid, gaining, losing } = this;
    const against = (old: Layer): Mask[] => [
      findInk(layer.strokes, threshold, old.strokes),
      findInk(old.strokes, threshold, layer.strokes),
    ];
    const [[gained, lost], [appeared, vanished]] = [against(this.layer), against(this.latest)];
    const alike = invert(unite(hidden, unite(gained, lost)));
    this.#plate.average(layer, alike);
    paste(this.latest, layer, invert(hidden));

    const repeated = grid.none();
    for (let cell = 0; cell < grid.count; cell++) {
      if (hidden[cell]) continue;
      if (alike[cell]) {
        this.seenAt[cell] = seconds;
        if (!doubtful[cell] || this.#plate.isFull(cell)) this.#sure[cell] = 1;
      } else if ((gaining[cell] || losing[cell]) && !appeared[cell] && !vanished[cell]) repeated[cell] = 1;
      else this.#differsSince[cell] = seconds;
      this.clear[cell] = !doubtful[cell] || (repeated[cell] && this.clear[cell]) ? 1 : 0;
      gaining[cell] = gained[cell];
      losing[cell] = lost[cell];
    }
    const trusted = unite(this.clear, this.#findDiffering(seconds - DOUBT_SECONDS));
    const waiting = grid.dilate(subtract(intersect(losing, this.#sure), trusted), WAITS_WITHIN);
    return this.#believe(subtract(repeated, subtract(waiting, trusted)));
  }

  /** The changes that were seen only once, but clearly, and long enough before `seconds`. */
  findUncontradicted(seconds: number): Change | undefined {
    return this.#believe(intersect(this.clear, this.#findDiffering(seconds - UNCONTRADICTED_SECONDS)));
  }

  apply({ cells }: Change, threshold: number): void {
    for (let cell = cells.indexOf(1); cell >= 0; cell = cells.indexOf(1, cell + 1)) {
      if (!this.gaining[cell] && !this.losing[cell]) continue;
      this.inkTimes.note(cell, { seconds: this.#differsSince[cell], threshold });
      this.#sure[cell] = this.clear[cell];
      this.seenAt[cell] = this.#differsSince[cell];
      this.gaining[cell] = this.losing[cell] = 0;
    }
    this.#plate.forget(cells);
    this.#plate.average(this.latest, cells);
  }

  /** The cells that have differed from the plate, in the same way, since that time or longer. */
  #findDiffering(since: number): Mask {
    const differing = unite(this.gaining, this.losing);
    for (let cell = 0; cell < differing.length; cell++) if (this.#differsSince[cell] > since) differing[cell] = 0;
    return differing;
  }

  #believe(believed: Mask): Change | undefined {
    if (count(believed) === 0) return undefined;
    const { grid, gaining, losing } = this;
    return {
      cells: unite(believed, subtract(grid.dilate(believed), unite(gaining, losing))),
      erased: intersect(believed, intersect(losing, this.#sure)),
      written: intersect(believed, gaining),
    };
  }
}
