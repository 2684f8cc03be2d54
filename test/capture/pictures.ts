import fc from 'fast-check';
import sharp from 'sharp';
import { encodePng, type Picture, readStill, type Still } from '../../capture/index.js';

export const seeded = (numRuns: number) => ({ seed: 1, numRuns });

export function painted(
  width: number,
  height: number,
  shade: (x: number, y: number, channel: number) => number,
  channels: 1 | 3 = 3,
): Picture {
  const data = new Uint8Array(width * height * channels);
  for (let i = 0; i < data.length; i++) {
    const pixel = Math.floor(i / channels);
    data[i] = Math.round(shade(pixel % width, Math.floor(pixel / width), i % channels));
  }
  return { width, height, channels, data };
}

export function noise(width: number, height: number, seed = 1, channels: 1 | 3 = 3) {
  let state = seed;
  const next = () => {
    state = Math.imul(state, 1664525) + 1013904223;
    return state >>> 24;
  };
  return painted(width, height, next, channels);
}

export const sides = (max: number, min = 1) => fc.integer({ min, max });

export const anyPicture = (channels: (1 | 3)[] = [1, 3]) =>
  fc.tuple(sides(70), sides(50), fc.nat(), fc.constantFrom(...channels)).map((values) => noise(...values));

/** With the edge repeated outwards. */
export function at({ width, height, channels, data }: Picture, x: number, y: number, channel = 0) {
  const clamp = (value: number, size: number) => Math.max(0, Math.min(size - 1, value));
  return data[(clamp(y, height) * width + clamp(x, width)) * channels + channel];
}

function differences(a: Picture, b: Picture) {
  if (a.width !== b.width || a.data.length !== b.data.length) throw new Error('The pictures differ in size');
  return a.data.map((value, i) => Math.abs(value - b.data[i]));
}

export const largestDifference = (a: Picture, b: Picture) => differences(a, b).reduce((x, y) => Math.max(x, y), 0);
export const meanDifference = (a: Picture, b: Picture) => differences(a, b).reduce((x, y) => x + y, 0) / a.data.length;

export const encoder = ({ data, width, height, channels }: Picture) =>
  sharp(data, { raw: { width, height, channels } });
export const stillFrom = (bytes: Uint8Array) => readStill({ name: 'still', seconds: 0, bytes });
export const readFrame = async (picture: Picture) => stillFrom(await encodePng(picture));

export async function all(stills: AsyncIterable<Still>) {
  const list: Still[] = [];
  for await (const still of stills) list.push(still);
  return list;
}
