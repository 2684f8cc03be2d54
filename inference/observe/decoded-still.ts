import {
  type Picture,
  type Region,
  RegionDecoder,
  regionFor,
  remap,
  type Still,
  serves,
  type ViewMap,
} from '../../capture/index.js';

/** One still, dewarped on demand. Nothing is decoded or dewarped twice. */
export class DecodedStill {
  /** What has been asked for, the latest first. A map's picture depends on this alone, and not on what was decoded ahead. */
  readonly #sources: Region[] = [];
  readonly #pictures = new Map<ViewMap, Picture>();

  constructor(
    readonly still: Still,
    private readonly regions = new RegionDecoder(still),
  ) {}

  readBlockLevels(thumbnails: readonly ViewMap[]): Promise<Uint8Array | undefined> {
    return this.regions.readBlockLevels(regionFor(this.still, thumbnails).region);
  }

  async dewarp(maps: readonly ViewMap[]): Promise<Picture[]> {
    const sourceOf = (map: ViewMap): Region | undefined => {
      const wanted = regionFor(this.still, [map]);
      return this.#sources.find((source) => serves(source, wanted));
    };
    const lacking = maps.filter((map) => !this.#pictures.has(map) && !sourceOf(map));
    if (lacking.length > 0) this.#sources.unshift(regionFor(this.still, lacking));
    const pictures: Picture[] = [];
    for (const [map, source] of maps.map((map) => [map, sourceOf(map) ?? this.#sources[0]] as const)) {
      const picture = this.#pictures.get(map) ?? remap(await this.regions.decode(source, this.still.blanked), map);
      this.#pictures.set(map, picture);
      pictures.push(picture);
    }
    return pictures;
  }
}
