import sharp, { type Metadata } from 'sharp';
import { InputError } from '../common/index.js';
import { MAX_PIXELS } from './codec.js';
import type { Lens } from './geometry/lens.js';
import { bufferOf, parseSegments } from './jpeg/segments.js';
import type { Size } from './picture.js';
import type { Still } from './still.js';

/** For each format of still, whether a file has its end. */
const isComplete: Record<string, ((bytes: Buffer) => boolean) | undefined> = {
  // A thumbnail in the header has an end of its own, and cameras append their data after the picture's.
  jpeg: (bytes) => bytes.lastIndexOf('ffd9', undefined, 'hex') >= parseSegments(bytes).scanAt,
  png: (bytes) => bytes.lastIndexOf('IEND') > 0,
  webp: (bytes) => bytes.readUInt32LE(4) + 8 <= bytes.length,
};

export async function readMetadata(source: Uint8Array | string): Promise<Metadata | undefined> {
  try {
    return await sharp(source, { limitInputPixels: false, failOn: 'none' }).metadata();
  } catch {
    return undefined;
  }
}

/** Looks at the header only, unless that is `known`. Throws an InputError for what is no still. */
export async function readHeader(
  name: string,
  source: Uint8Array | string,
  known?: Metadata,
): Promise<Size & { format: string; exif?: Buffer }> {
  const header = known ?? (await readMetadata(source));
  if (!header || !(isComplete[header.format] || header.compression === 'hevc')) {
    throw new InputError(`${name} is not a readable JPEG, PNG, WebP or HEIC picture: convert it or copy it again`);
  }
  const { width, height } = header.autoOrient;
  if (width * height > MAX_PIXELS) {
    throw new InputError(
      `${name} has ${width}×${height} pixels, above the limit of ${MAX_PIXELS / 1e6} megapixels: reduce it`,
    );
  }
  return { width, height, format: header.format, exif: header.exif };
}

/** Checks a picture without decoding it. Throws an InputError if it is truncated, too large or no picture. */
export async function readStill({ name, seconds, bytes }: Omit<Still, keyof Size>, known?: Metadata): Promise<Still> {
  const { width, height, format } = await readHeader(name, bytes, known);
  if (!isComplete[format]?.(bufferOf(bytes))) throw new InputError(`${name} is truncated: copy it again`);
  return { name, seconds, bytes, width, height };
}

/** Empty if the picture has none, or is no picture. */
export async function xmpOf(source: Uint8Array | string): Promise<string> {
  return (await readMetadata(source))?.xmp?.toString() ?? '';
}

/** The lens that the still's XMP names, if it does: a panorama, and which part of the sphere it shows. */
export async function lensHintOf(still: Still): Promise<Lens | undefined> {
  const xmp = await xmpOf(still.bytes);
  // XMP has a value either as an attribute or as an element.
  const value = (name: string): string | undefined =>
    new RegExp(`GPano:${name}\\s*(?:=\\s*["']|>)\\s*([^"'<\\s]+)`).exec(xmp)?.[1];
  if (value('ProjectionType')?.toLowerCase() !== 'equirectangular') return undefined;
  const share = (part: string, whole: string): number =>
    Number(value(`CroppedArea${part}Pixels`)) / Number(value(`FullPano${whole}Pixels`));
  const area = {
    left: share('Left', 'Width'),
    top: share('Top', 'Height'),
    width: share('ImageWidth', 'Width'),
    height: share('ImageHeight', 'Height'),
  };
  const isSound = Object.values(area).every(Number.isFinite) && area.width > 0 && area.height > 0;
  return isSound && (area.width < 1 || area.height < 1)
    ? { kind: 'equirectangular', area }
    : { kind: 'equirectangular' };
}
