import { blank } from '../blank.js';
import { decode } from '../codec.js';
import { readMetadata } from '../header.js';
import { type Cut as Cropped, cropJpeg } from '../jpeg/crop.js';
import type { Box, Picture, Size } from '../picture.js';
import { within } from '../pixels.js';
import type { Still } from '../still.js';

/** A part of a still, and how often it is halved. */
export interface Region {
  /** In the still's pixels. */
  region: Box;
  halvings: number;
}

export interface Decoded extends Region {
  /** In colour. */
  picture: Picture;
}

/** `cropJpeg`, perhaps on another thread. */
export type Crop = (bytes: Uint8Array, box: Box) => Promise<Cropped | undefined>;

/** Encoded bytes, and the region of the still that they show. */
type Cut = Omit<Cropped, 'levels'> & Partial<Cropped>;

/** Of a still's area. For more than this, cutting it out first costs more than it saves. */
const MOST_TO_CROP = 0.5;

/** libjpeg reduces by up to eight while it decodes. For a half, sharp decodes in full and resamples: that is slower. */
const HALVINGS_ON_LOAD = [3, 2];

/** Pixels. No decoded one depends on any further away, so it is the same from whatever cut it comes. */
const MARGIN = 32;

const areaOf = ({ width, height }: Size): number => width * height;

const encloses = (outer: Box, inner: Box): boolean =>
  inner.left >= outer.left &&
  inner.top >= outer.top &&
  inner.left + inner.width <= outer.left + outer.width &&
  inner.top + inner.height <= outer.top + outer.height;

/** Whether what is decoded for the one will do for the other. */
export const serves = (own: Region, other: Region): boolean =>
  own.halvings <= other.halvings && encloses(own.region, other.region);

/** The most halvings, up to `mayHalve`, that the decoder can make of this still. */
export const chooseHalvings = ({ bytes, width, height }: Still, mayHalve: number): number =>
  HALVINGS_ON_LOAD.find((count) => bytes[0] === 0xff && count <= mayHalve && (width | height) % 2 ** count === 0) ?? 0;

const addMargin = (still: Size, { left, top, width, height }: Box): Box =>
  within(still, { left: left - MARGIN, top: top - MARGIN, width: width + 2 * MARGIN, height: height + 2 * MARGIN });

/** Decodes regions of one still, and none twice. What it was asked before makes it quicker, and changes no answer. */
export class RegionDecoder {
  readonly #whole: Cut;
  readonly #cuts: { box: Box; cut: Promise<Cut> }[] = [];
  readonly #decodings: (Region & { decoded: Promise<Decoded> })[] = [];
  #canCrop?: Promise<boolean>;

  constructor(
    private readonly still: Still,
    private readonly crop: Crop = async (bytes, box) => cropJpeg(bytes, box),
  ) {
    this.#whole = { bytes: still.bytes, region: { left: 0, top: 0, width: still.width, height: still.height } };
  }

  /**
   * A coarse print to compare with another still's: the brightness of each block of a JPEG, in and around the region.
   * It falls out of cutting that, which a later decode needs anyway. Undefined for a still that is not cut.
   */
  async readBlockLevels(region: Box): Promise<Uint8Array | undefined> {
    const box = addMargin(this.still, region);
    const known = this.#cuts.find((other) => encloses(other.box, box) && encloses(box, other.box));
    const cut = known?.cut ?? this.#cutOut(this.#whole, box);
    if (!known) this.#cuts.unshift({ box, cut });
    return (await cut).levels;
  }

  /** Gives at least the region, with grey over what is `blanked`. Throws an InputError for a damaged still. */
  async decode(wanted: Region, blanked = this.still.blanked): Promise<Decoded> {
    const known = this.#decodings.find((other) => other.halvings === wanted.halvings && serves(other, wanted));
    const decoding = known?.decoded ?? this.#decode(wanted);
    if (!known) this.#decodings.push({ ...wanted, decoded: decoding });
    const decoded = await decoding;
    blank(decoded.picture, { ...this.still, blanked }, decoded.region);
    return decoded;
  }

  async #cutOut(from: Cut, box: Box): Promise<Cut> {
    if (areaOf(box) > MOST_TO_CROP * areaOf(from.region)) return from;
    this.#canCrop ??= readMetadata(this.still.bytes).then(
      (header) => header?.format === 'jpeg' && (header.orientation ?? 1) === 1,
    );
    const { left, top } = from.region;
    const cut =
      (await this.#canCrop) && (await this.crop(from.bytes, { ...box, left: box.left - left, top: box.top - top }));
    return cut ? { ...cut, region: { ...cut.region, left: left + cut.region.left, top: top + cut.region.top } } : from;
  }

  async #decode({ region: box, halvings }: Region): Promise<Decoded> {
    const wide = addMargin(this.still, box);
    const around = this.#cuts.find((other) => encloses(other.box, wide));
    const { bytes, region: whole } = await this.#cutOut((await around?.cut) ?? this.#whole, wide);
    const span = 2 ** halvings;
    const size = { width: whole.width / span, height: whole.height / span };
    const part = within(size, {
      left: (box.left - whole.left) / span,
      top: (box.top - whole.top) / span,
      width: box.width / span,
      height: box.height / span,
    });
    // In this order sharp still reduces on load, and stops reading below the part.
    const picture = await decode({ name: this.still.name, bytes }, (all) =>
      all.resize({ ...size, fit: 'fill' }).extract(part),
    );
    const region = {
      left: whole.left + part.left * span,
      top: whole.top + part.top * span,
      width: part.width * span,
      height: part.height * span,
    };
    return { picture, region, halvings };
  }
}
