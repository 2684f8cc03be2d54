import sharp from 'sharp';
import type { Picture, Size } from '../../../capture/index.js';

/** What a network takes and gives: one plane of numbers after the other, each row by row. */
export interface Planes extends Size {
  channels: number;
  data: Float32Array;
}

/** NanoDet was trained on blue, green and red, in this order and normalised like this. */
const CHANNELS = [
  { source: 2, mean: 103.53, deviation: 57.375 },
  { source: 1, mean: 116.28, deviation: 57.12 },
  { source: 0, mean: 123.675, deviation: 58.395 },
];

/** The network halves a picture five times. */
export const SIDE_MULTIPLE = 32;

const padded = (side: number): number => Math.ceil(side / SIDE_MULTIPLE) * SIDE_MULTIPLE;

function fillRow(row: Float32Array, pixels: Uint8Array, first: number, values: Float32Array): void {
  for (let x = 0, from = first; x < row.length; x++, from += 3) row[x] = values[pixels[from]];
}

/** The picture at the given size as the network's input, padded at the right and at the bottom. */
export async function planesOf(picture: Picture, size: Size, channels = CHANNELS): Promise<Planes> {
  const raw = { width: picture.width, height: picture.height, channels: picture.channels };
  const isReady = picture.channels === 3 && picture.width === size.width && picture.height === size.height;
  const scaled = sharp(picture.data, { raw }).resize(size.width, size.height, { fit: 'fill', kernel: 'cubic' });
  const pixels = isReady ? picture.data : await scaled.toColourspace('srgb').raw().toBuffer();
  const [width, height] = [padded(size.width), padded(size.height)];
  const data = new Float32Array(channels.length * width * height);
  for (const [plane, { source, mean, deviation }] of channels.entries()) {
    const values = Float32Array.from({ length: 256 }, (_, level) => (level - mean) / deviation);
    for (let y = 0; y < size.height; y++) {
      const row = (plane * height + y) * width;
      fillRow(data.subarray(row, row + size.width), pixels, 3 * y * size.width + source, values);
    }
  }
  return { width, height, channels: channels.length, data };
}
