import { blank } from '../blank.js';
import { decode } from '../codec.js';
import { readMetadata } from '../header.js';
import { cropJpeg } from '../jpeg/crop.js';
import type { Box, Picture, Size } from '../picture.js';
import { within } from '../pixels.js';
import type { Still } from '../still.js';

/** A part of a still in colour, perhaps reduced. */
export interface Decoded {
  picture: Picture;
  /** What the picture shows, in the still's pixels. */
  region: Box;
  /** How often it has been halved. */
  halvings: number;
}

/** Of a still's area. For more than this, cutting it out first costs more than it saves. */
const MOST_TO_CROP = 0.5;

/** libjpeg reduces by up to eight while it decodes. For a half, sharp decodes in full and resamples: that is slower. */
const HALVINGS_ON_LOAD = [3, 2];

const areaOf = ({ width, height }: Size): number => width * height;

/** Encoded bytes, and the region of the still that they show. */
interface Cut {
  bytes: Uint8Array;
  region: Box;
  levels?: Uint8Array;
}

/** After a thumbnail, the same still is often decoded in full, which then starts from the same cut. */
const firstCuts = new WeakMap<Uint8Array, Cut>();

export const encloses = (outer: Box, inner: Box): boolean =>
  inner.left >= outer.left &&
  inner.top >= outer.top &&
  inner.left + inner.width <= outer.left + outer.width &&
  inner.top + inner.height <= outer.top + outer.height;

const uncut = ({ bytes, width, height }: Still): Cut => ({ bytes, region: { left: 0, top: 0, width, height } });

async function cutAround(still: Still, box: Box): Promise<Cut> {
  const header = await readMetadata(still.bytes);
  if (header?.format !== 'jpeg' || (header.orientation ?? 1) !== 1) return uncut(still);
  const first = firstCuts.get(still.bytes);
  const from = first && encloses(first.region, box) ? first : uncut(still);
  const { left, top } = from.region;
  const isWorthIt = areaOf(box) <= MOST_TO_CROP * areaOf(from.region);
  const cropped = isWorthIt && cropJpeg(from.bytes, { ...box, left: box.left - left, top: box.top - top });
  if (!cropped) return from;
  const { region } = cropped;
  const cut = { ...cropped, region: { ...region, left: left + region.left, top: top + region.top } };
  if (!first) firstCuts.set(still.bytes, cut);
  return cut;
}

/** The brightness of the blocks in and around the box, if the still is cut for it. That takes no decoding. */
export const blockLevelsIn = async (still: Still, box: Box): Promise<Uint8Array | undefined> =>
  (await cutAround(still, box)).levels;

/** Decodes at least the box, and halves it at most `mayHalve` times. */
export async function decodeRegion(still: Still, box: Box, mayHalve: number): Promise<Decoded> {
  const { bytes, region: whole } = await cutAround(still, box);
  const isJpeg = bytes[0] === 0xff;

  const divides = (halvings: number): boolean =>
    whole.width % 2 ** halvings === 0 && whole.height % 2 ** halvings === 0;
  const halvings = HALVINGS_ON_LOAD.find((count) => isJpeg && count <= mayHalve && divides(count)) ?? 0;
  const span = 2 ** halvings;
  const size = { width: whole.width / span, height: whole.height / span };
  const part = within(size, {
    left: (box.left - whole.left) / span,
    top: (box.top - whole.top) / span,
    width: box.width / span,
    height: box.height / span,
  });
  // In this order sharp still reduces on load, and stops reading below the part.
  const picture = await decode({ name: still.name, bytes }, (all) =>
    all.resize({ ...size, fit: 'fill' }).extract(part),
  );
  const region = {
    left: whole.left + part.left * span,
    top: whole.top + part.top * span,
    width: part.width * span,
    height: part.height * span,
  };
  return { picture: blank(picture, still, region), region, halvings };
}
