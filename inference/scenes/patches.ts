import type { Picture, Size } from '../../capture/index.js';
import { CELL, Grid } from '../image/grid.js';
import type { Mask } from '../image/mask.js';

// A live draft has four levels of each channel. That keeps a stroke's hue and soft edge, and packs far better than
// JPEG. Its `inks` are a picture of one byte a pixel, with two bits for each channel.

const LEVEL = 85;
const PAPER = 0b111111;
/** In a cell, so many pixels that are two levels off. Less is the plate's noise, which moves every edge a little. */
const CHANGED_PIXELS = 3;

const levelOf = (ink: number, channel: number): number => (ink >> (2 * channel)) & 3;
const isFar = (a: number, b: number): boolean =>
  [0, 1, 2].some((channel) => Math.abs(levelOf(a, channel) - levelOf(b, channel)) >= 2);

export function posterise({ width, height, data }: Picture): Picture {
  const levels = Uint8Array.from({ length: 256 }, (_, value) => Math.round(value / LEVEL));
  const inks = new Uint8Array(width * height);
  for (let pixel = 0, at = 0; pixel < inks.length; pixel++, at += 3) {
    inks[pixel] = levels[data[at]] | (levels[data[at + 1]] << 2) | (levels[data[at + 2]] << 4);
  }
  return { width, height, channels: 1, data: inks };
}

/** The cells that differ, with their neighbours. One that has become bare always does: the gate may have covered it. */
function findChanges(grid: Grid, before: Uint8Array, now: Uint8Array): Mask {
  const [far, wasInked, isInked] = [grid.none(), grid.none(), grid.none()];
  const { width } = grid.size;
  for (let at = 0; at < now.length; at++) {
    if (before[at] === PAPER && now[at] === PAPER) continue;
    const cell = grid.cellAt(at % width, at / width);
    if (before[at] !== PAPER) wasInked[cell] = 1;
    if (now[at] !== PAPER) isInked[cell] = 1;
    if (isFar(before[at], now[at])) far[cell]++;
  }
  const changed = grid.dilate(grid.where((cell) => far[cell] >= CHANGED_PIXELS));
  return grid.where((cell) => changed[cell] || (wasInked[cell] && !isInked[cell]));
}

export interface Patch {
  left: number;
  top: number;
  /** Red, green, blue and alpha. It is transparent where nothing has changed. */
  pixels: Size & { data: Uint8Array };
  /** The inks that it leaves when it is laid over the earlier ones. */
  result: Picture;
}

/** What has changed since `before`, which has the same size. Without that, it is the whole board. */
export function cutPatch(inks: Picture, before?: Picture): Patch | undefined {
  const grid = new Grid(inks);
  const changed = before ? findChanges(grid, before.data, inks.data) : grid.none().fill(1);
  const parts = grid.components(changed);
  if (parts.length === 0) return undefined;
  const left = CELL * Math.min(...parts.map((part) => part.left));
  const top = CELL * Math.min(...parts.map((part) => part.top));
  const width = CELL * Math.max(...parts.map((part) => part.left + part.width)) - left;
  const height = CELL * Math.max(...parts.map((part) => part.top + part.height)) - top;
  const [data, result] = [new Uint8Array(4 * width * height), (before ?? inks).data.slice()];
  for (let y = top, to = 0; y < top + height; y++) {
    for (let x = left; x < left + width; x++, to += 4) {
      if (!changed[grid.cellAt(x, y)]) continue;
      const ink = inks.data[y * inks.width + x];
      result[y * inks.width + x] = ink;
      for (let channel = 0; channel < 3; channel++) data[to + channel] = LEVEL * levelOf(ink, channel);
      data[to + 3] = 255;
    }
  }
  return { left, top, pixels: { width, height, data }, result: { ...inks, data: result } };
}
