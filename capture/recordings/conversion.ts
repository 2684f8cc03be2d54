import { execFile } from 'node:child_process';
import { mkdtemp, readdir, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import sharp, { type Metadata } from 'sharp';
import { codeOf, InputError } from '../../common/index.js';
import { MAX_PIXELS } from '../codec.js';

// Files that the rest of the code could not read, or would read in the wrong colours, become plain sRGB first.

/** libheif's program, under its new name and its old one. sharp is built without the patented HEVC. */
const HEIC_DECODERS = ['heif-dec', 'heif-convert'];
const QUALITY = 96;

const isHeic = (header?: Metadata): boolean => header?.format === 'heif' && header.compression === 'hevc';

/** A profile names itself in ASCII or in UTF-16. */
const isSrgb = (profile: Buffer): boolean => profile.toString('latin1').replaceAll('\0', '').includes('sRGB');

async function runDecoder(path: string, args: string[]): Promise<void> {
  for (const program of HEIC_DECODERS) {
    const failure = await promisify(execFile)(program, args).then(
      () => undefined,
      (error: unknown) => error,
    );
    if (codeOf(failure) !== 'ENOENT') return;
  }
  throw new InputError(
    `${path} is a HEIC picture, and no decoder for it was found: install libheif-examples (libheif on a Mac), or export it as JPEG`,
  );
}

/** Throws an InputError that names the package. */
export const checkHeicDecoder = (path: string): Promise<void> => runDecoder(path, []);

async function decodeHeic(path: string): Promise<Buffer> {
  const folder = await mkdtemp(join(tmpdir(), 'tafelbild-'));
  try {
    await runDecoder(path, ['-q', String(QUALITY), resolve(path), join(folder, 'still.jpg')]);
    // A burst gives several files.
    const [first] = (await readdir(folder)).sort((a, b) => a.length - b.length || a.localeCompare(b));
    if (!first) throw new InputError(`${path} cannot be decoded: replace it with an intact picture`);
    return await readFile(join(folder, first));
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

/** The bytes as they are, unless the file is HEIC or has another colour profile than sRGB. */
export async function toPlainStill(path: string, bytes: Buffer, header?: Metadata): Promise<Uint8Array> {
  if (!header || (!isHeic(header) && (!header.icc || isSrgb(header.icc)))) return bytes;
  const source = isHeic(header) ? await decodeHeic(path) : bytes;
  // libheif has turned the picture already. A damaged one stays as it is, for the checks that name its fault.
  return sharp(source, { autoOrient: !isHeic(header), limitInputPixels: MAX_PIXELS })
    .flatten({ background: 'white' })
    .toColourspace('srgb')
    .keepXmp()
    .jpeg({ quality: QUALITY, chromaSubsampling: '4:4:4' })
    .toBuffer()
    .catch(() => source);
}
