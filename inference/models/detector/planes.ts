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

function fillPlane(plane: Float32Array, stride: number, picture: Picture, channel: (typeof CHANNELS)[number]): void {
  const { width, height, data } = picture;
  const values = new Float32Array(256);
  for (let level = 0; level < 256; level++) values[level] = (level - channel.mean) / channel.deviation;
  for (let y = 0, from = channel.source; y < height; y++)
    for (let at = y * stride, end = at + width; at < end; at++, from += 3) plane[at] = values[data[from]];
}

async function scale(picture: Picture, { width, height }: Size): Promise<Picture> {
  if (picture.channels === 3 && picture.width === width && picture.height === height) return picture;
  const raw = { width: picture.width, height: picture.height, channels: picture.channels };
  const scaled = sharp(picture.data, { raw }).resize(width, height, { fit: 'fill', kernel: 'cubic' });
  return { width, height, channels: 3, data: await scaled.toColourspace('srgb').raw().toBuffer() };
}

/** The picture at the given size as the network's input, padded at the right and at the bottom. */
export async function planesOf(picture: Picture, size: Size, channels = CHANNELS): Promise<Planes> {
  const scaled = await scale(picture, size);
  const [width, height] = [padded(size.width), padded(size.height)];
  const data = new Float32Array(channels.length * width * height);
  for (const [plane, channel] of channels.entries())
    fillPlane(data.subarray(plane * width * height), width, scaled, channel);
  return { width, height, channels: channels.length, data };
}
