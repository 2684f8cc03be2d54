import {
  blockLevelsFor,
  type Decoded,
  decodeFor,
  encloses,
  type Picture,
  remap,
  type Still,
  type ViewMap,
} from '../../capture/index.js';

const holds = ({ region, halvings }: Decoded, map: ViewMap): boolean =>
  halvings <= map.halvings.min && encloses(region, map.region);

/** The maps that a still will probably be dewarped by. Each list is served by one decode. */
export interface Plan {
  thumbnails: ViewMap[];
  views: ViewMap[];
}

export interface Prepared {
  levels: Uint8Array | undefined;
  /** The thumbnails, then the views. */
  pictures: Picture[];
}

/** One still, dewarped on demand. Nothing is decoded or dewarped twice. */
export class DecodedStill {
  readonly #decoded: Decoded[] = [];
  readonly #pictures: Map<ViewMap, Picture>;

  /** `prepared` is what another thread has made of the still by that plan. */
  constructor(
    readonly still: Still,
    private readonly prepared?: Prepared & { plan: Plan },
  ) {
    const maps = prepared ? [...prepared.plan.thumbnails, ...prepared.plan.views] : [];
    this.#pictures = new Map(prepared?.pictures.map((picture, i) => [maps[i], picture]));
  }

  async readBlockLevels(thumbnails: readonly ViewMap[]): Promise<Uint8Array | undefined> {
    const isPrepared = this.prepared?.plan.thumbnails.every((map, i) => map === thumbnails[i]);
    return isPrepared ? this.prepared?.levels : blockLevelsFor(this.still, thumbnails);
  }

  async dewarp(maps: readonly ViewMap[]): Promise<Picture[]> {
    const sourceOf = (map: ViewMap): Decoded | undefined => this.#decoded.find((decoded) => holds(decoded, map));
    const lacking = maps.filter((map) => !this.#pictures.has(map) && !sourceOf(map));
    if (lacking.length > 0) this.#decoded.unshift(await decodeFor(this.still, lacking));
    return maps.map((map) => {
      const picture = this.#pictures.get(map) ?? remap(sourceOf(map) ?? this.#decoded[0], map);
      this.#pictures.set(map, picture);
      return picture;
    });
  }
}
