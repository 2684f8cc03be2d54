import sharp, { type Sharp } from 'sharp';
import { InputError, messageOf } from '../common/index.js';
import { blank } from './blank.js';
import type { Picture, Size } from './picture.js';
import { fitSize } from './pixels.js';
import type { Still } from './still.js';

// Each still is read once, so a cache only holds memory; and under glibc every further thread grows a heap of its own.
sharp.cache(false);
sharp.concurrency(1);

export const MAX_PIXELS = 200_000_000;

/** What libjpeg says of the quirks of some cameras. Any other warning means that part of the picture is lost. */
const HARMLESS_WARNING = /extraneous bytes|Invalid SOS parameters|unknown JFIF revision|bad ICC marker/i;

interface Encoded {
  name: string;
  bytes: Uint8Array | string;
}

const firstLineOf = (error: unknown): string => messageOf(error).split('\n')[0];

/** Upright, in three channels of eight bits, on white where it is transparent. `shape` may resize and crop it. */
export async function decode({ name, bytes }: Encoded, shape: (whole: Sharp) => Sharp): Promise<Picture> {
  const attempt = async (failOn: 'warning' | 'error'): Promise<Picture> => {
    const whole = sharp(bytes, { failOn, autoOrient: true, ignoreIcc: true, limitInputPixels: MAX_PIXELS });
    const { data, info } = await shape(whole)
      .flatten({ background: 'white' })
      .toColourspace('srgb')
      .raw()
      .toBuffer({ resolveWithObject: true });
    // A plain view of the bytes, since a Buffer's `slice` does not copy.
    const pixels = new Uint8Array(data.buffer, data.byteOffset, data.length);
    return { width: info.width, height: info.height, channels: 3, data: pixels };
  };
  try {
    return await attempt('warning').catch((error: unknown) =>
      HARMLESS_WARNING.test(messageOf(error)) ? attempt('error') : Promise.reject(error),
    );
  } catch (error) {
    throw new InputError(`${name} cannot be decoded (${firstLineOf(error)}): replace it with an intact picture`);
  }
}

/** The whole still in colour, reduced if it is larger than `longSide`. */
export async function decodeStill(still: Still, { longSide }: { longSide?: number } = {}): Promise<Picture> {
  const size = longSide && fitSize(still, Math.min(longSide, Math.max(still.width, still.height)));
  const picture = await decode(still, (whole) => (size ? whole.resize({ ...size, fit: 'fill' }) : whole));
  return blank(picture, still, { left: 0, top: 0, width: still.width, height: still.height });
}

/** Any picture in colour, from its bytes or its path. */
export function decodePicture(source: Uint8Array | string): Promise<Picture> {
  return decode({ name: typeof source === 'string' ? source : 'The picture', bytes: source }, (whole) => whole);
}

function encoderOf({ data, width, height, channels }: Picture): Sharp {
  return sharp(data, { raw: { width, height, channels } }).toColourspace(channels === 1 ? 'b-w' : 'srgb');
}

/** Colour is kept at full resolution: halving it would smear thin coloured strokes. */
export function encodeJpeg(picture: Picture, quality = 85): Promise<Buffer> {
  return encoderOf(picture).jpeg({ quality, chromaSubsampling: '4:4:4' }).toBuffer();
}

/** Without loss, from red, green, blue and alpha. It takes a palette by itself where the colours are few. */
export function encodeWebp({ data, width, height }: Size & { data: Uint8Array }): Promise<Buffer> {
  return sharp(data, { raw: { width, height, channels: 4 } })
    .webp({ lossless: true, effort: 2 })
    .toBuffer();
}

export function encodePng(picture: Picture, { xmp }: { xmp?: string } = {}): Promise<Buffer> {
  const encoder = encoderOf(picture).png();
  return (xmp ? encoder.withXmp(xmp) : encoder).toBuffer();
}
