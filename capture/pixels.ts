import { withKernels } from './kernels.js';
import type { Box, Picture, Size } from './picture.js';

/** A copy of the box, rounded outwards to whole pixels and cut to the picture. */
export function crop(picture: Picture, box: Box): Picture {
  const { channels } = picture;
  const { left, top, width, height } = within(picture, box);
  const data = new Uint8Array(width * height * channels);
  for (let y = 0; y < height; y++) {
    const start = ((top + y) * picture.width + left) * channels;
    data.set(picture.data.subarray(start, start + width * channels), y * width * channels);
  }
  return { width, height, channels, data };
}

/** The whole pixels of a picture that the box touches: at least one. */
export function within(size: Size, box: Box): Box {
  const left = Math.min(size.width - 1, Math.max(0, Math.floor(box.left)));
  const top = Math.min(size.height - 1, Math.max(0, Math.floor(box.top)));
  const width = Math.max(1, Math.min(size.width, Math.ceil(box.left + box.width)) - left);
  const height = Math.max(1, Math.min(size.height, Math.ceil(box.top + box.height)) - top);
  return { left, top, width, height };
}

export const scaleBox = ({ left, top, width, height }: Box, across: number, down: number): Box => ({
  left: left * across,
  top: top * down,
  width: width * across,
  height: height * down,
});

/** The same shape, with the given long side. */
export function fitSize({ width, height }: Size, longSide: number): Size {
  const scale = longSide / Math.max(width, height);
  return { width: Math.max(1, Math.round(width * scale)), height: Math.max(1, Math.round(height * scale)) };
}

/** A grey picture is returned as it is. */
export function toGrey(picture: Picture): Picture {
  if (picture.channels === 1) return picture;
  const { width, height } = picture;
  return withKernels((kernels, workspace) => {
    const grey = workspace.reserve(width * height);
    kernels.toGrey(workspace.put(picture.data), grey, width * height);
    return { width, height, channels: 1, data: workspace.take(grey, width * height) };
  });
}

const WHOLE_WEIGHT = 2 ** 15;

const weighUpTo = (share: number): number => Math.round(WHOLE_WEIGHT * Math.max(0, Math.min(1, share)));

/**
 * For each new pixel along one axis, the old ones under it and their weights, in pairs as the kernel takes them. It is
 * at least one old pixel wide, and those lie `bytes` apart.
 */
function tapsOf(from: number, to: number, bytes: number): { table: Uint32Array; count: number } {
  const reach = Math.max(1, from / to);
  const count = Math.ceil((Math.ceil(reach) + (from % to === 0 ? 0 : 1)) / 2);
  const table = new Uint32Array(3 * count * to);
  for (let pixel = 0, at = 0; pixel < to; pixel++) {
    const start = ((pixel + 0.5) * from) / to - reach / 2;
    for (let old = Math.floor(start); old < Math.floor(start) + 2 * count; old += 2) {
      // Rounding the running total, not each weight, keeps their sum exact.
      const before = weighUpTo((old - start) / reach);
      const between = weighUpTo((old + 1 - start) / reach);
      const after = weighUpTo((old + 2 - start) / reach);
      table[at++] = bytes * Math.max(0, Math.min(from - 1, old));
      table[at++] = bytes * Math.max(0, Math.min(from - 1, old + 1));
      table[at++] = ((before - between) & 0xffff) | ((between - after) << 16);
    }
  }
  return { table, count };
}

/** Reduces by the mean over each new pixel's area, and enlarges bilinearly. */
export function resize(picture: Picture, { width, height }: Size): Picture {
  const { channels } = picture;
  if (width === picture.width && height === picture.height)
    return { width, height, channels, data: new Uint8Array(picture.data) };
  const columns = tapsOf(picture.width, width, 2 * channels);
  const rows = tapsOf(picture.height, height, picture.width * channels);
  return withKernels((kernels, workspace) => {
    const source = [workspace.put(picture.data), picture.width, channels];
    const row = workspace.reserve(2 * picture.width * channels);
    const taps = [workspace.put(columns.table), columns.count, workspace.put(rows.table), rows.count];
    const target = workspace.reserve(width * height * channels);
    kernels.resize(...source, row, ...taps, target, width, height);
    return { width, height, channels, data: workspace.take(target, width * height * channels) };
  });
}

/** The mean over a square that reaches `radius` whole pixels each way, with the picture's edge repeated outwards. */
export function boxBlur(picture: Picture, radius: number): Picture {
  const { width, height, channels, data } = picture;
  return withKernels((kernels, workspace) => {
    const [sums, target] = [workspace.zeros(4 * width * channels), workspace.reserve(data.length)];
    kernels.boxBlur(workspace.put(data), width, height, channels, radius, sums, target);
    return { width, height, channels, data: workspace.take(target, data.length) };
  });
}
