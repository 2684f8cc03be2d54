import { type Crop, RegionDecoder, regionFor, type Still, type ViewMap } from '../../capture/index.js';
import { DecodedStill } from './decoded-still.js';

/** The maps that a still will probably be dewarped by. Each list is served by one decode. */
export interface Plan {
  thumbnails: ViewMap[];
  views: ViewMap[];
}

interface DecoderParts {
  /** Cuts JPEGs on another core. Without it, all is decoded on demand. */
  crop?: Crop;
  /** What will be wanted of a still, if that is known yet. */
  plan(still: Still): Plan | undefined;
}

/** Stills. With fewer, the trackers wait for a decode that has only just begun. */
const AHEAD = 3;

/** Decodes ahead of the steps that must take the stills in turn. It only guesses, so the notebook is the same without it. */
export class Decoder {
  readonly #waiting: Still[] = [];
  readonly #begun = new WeakMap<Uint8Array, RegionDecoder>();

  constructor(private readonly parts: DecoderParts) {}

  /** Begins with a still, and gives the one whose turn it is. */
  push(still: Still): Still[] {
    if (!this.parts.crop) return [still];
    this.#waiting.push(still);
    const plan = this.parts.plan(still);
    // What fails is put down to its still when that has its turn.
    if (plan) this.#begin(still, plan).catch(() => undefined);
    return this.#waiting.splice(0, this.#waiting.length - AHEAD);
  }

  /** The stills that were held back. */
  drain(): Still[] {
    return this.#waiting.splice(0);
  }

  open(still: Still): DecodedStill {
    const regions = this.#begun.get(still.bytes);
    this.#begun.delete(still.bytes);
    return new DecodedStill(still, regions);
  }

  async #begin(still: Still, { thumbnails, views }: Plan): Promise<void> {
    const regions = new RegionDecoder(still, this.parts.crop);
    this.#begun.set(still.bytes, regions);
    const wanted = [thumbnails, views].filter(({ length }) => length > 0).map((maps) => regionFor(still, maps));
    await Promise.all([regions.readBlockLevels(wanted[0].region), ...wanted.map((region) => regions.decode(region))]);
  }
}
