import sharp from 'sharp';
import type { LiveBoard, Patch } from '../../sync/index.js';

/** Twice the largest board that a 360° camera sees. */
const LIMIT = { limitInputPixels: 25_000_000 };

/** By a board's first patch, so that it goes from memory with the board. */
const assembled = new WeakMap<Patch, { upTo: Patch; picture: Promise<Uint8Array> }>();

function layOver(base: Uint8Array, patches: readonly Patch[]): Promise<Uint8Array> {
  const layers = patches.map(({ picture, left, top }) => ({ input: Buffer.from(picture), left, top, ...LIMIT }));
  return sharp(base, LIMIT).composite(layers).webp({ lossless: true, effort: 1 }).toBuffer();
}

/** The board with its patches laid over it, as WebP. It is made when somebody asks, and once for all who do. */
export async function assembleBoard({ patches }: LiveBoard): Promise<Uint8Array> {
  const [whole, last] = [patches[0], patches[patches.length - 1]];
  const earlier = assembled.get(whole);
  const base = earlier && patches.includes(earlier.upTo) ? earlier : { upTo: whole, picture: whole.picture };
  if (base.upTo === last) return base.picture;
  const newer = patches.slice(patches.indexOf(base.upTo) + 1);
  const picture = Promise.resolve(base.picture).then((bytes) => layOver(bytes, newer));
  assembled.set(whole, { upTo: last, picture });
  return picture;
}
