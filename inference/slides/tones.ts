import { crop, type Picture } from '../../capture/index.js';
import { withKernels } from '../image/kernels.js';
import { COLUMNS, ROWS } from './cells.js';

// What is done to every pixel of a colour picture.

export type Colour = readonly [red: number, green: number, blue: number];

/** How a pixel's distance from the paper becomes its colour on the page. */
export interface Tone {
  /** The colour that paper gets. */
  ground: Colour;
  /** A distance counts as 255 times its share of the paper's level, which is taken to lie between these. */
  light: readonly [lowest: number, highest: number];
  contrast: number;
  saturation: number;
  /** A distance up to this is noise, and one of twice this is kept in full. */
  grain: number;
}

/** `shades` is the paper behind each pixel. */
export function toned(
  picture: Picture,
  shades: Picture,
  { ground, light, contrast, saturation, grain }: Tone,
): Picture {
  const { length } = picture.data;
  return withKernels(({ liftPixels }, workspace) => {
    const sources = [workspace.put(picture.data), workspace.put(shades.data)];
    const target = workspace.reserve(length);
    liftPixels(...sources, target, length / 3, ...light, contrast, saturation, grain, ...ground);
    return { ...picture, data: workspace.take(target, length) };
  });
}

/** Moves each cell of the picture, in place, by its share towards the other's, whose channels are scaled first. */
export function mixInto(picture: Picture, other: Picture, shares: ArrayLike<number>, scales: readonly number[]): void {
  const { width, height, data } = picture;
  withKernels(({ mixRow }, workspace) => {
    const [own, others] = [workspace.put(data), workspace.put(other.data)];
    const target = workspace.reserve(data.length);
    const rows = Array.from({ length: ROWS }, (_, row) => {
      const line = new Float32Array(width);
      for (let x = 0; x < width; x++) line[x] = shares[row * COLUMNS + Math.floor((x * COLUMNS) / width)];
      return workspace.put(line);
    });
    for (let y = 0, at = 0; y < height; y++, at += 3 * width)
      mixRow(own + at, others + at, rows[Math.floor((y * ROWS) / height)], target + at, width, ...scales);
    data.set(workspace.bytesAt(target, data.length));
  });
}

/** Without the dark or light marks that are at most `2 * reach` pixels thick. Slopes and broad shapes stay. */
export function withoutStrokes(picture: Picture, ink: 'dark' | 'light', reach: number): Picture {
  const margin = 2 * reach;
  const wide = padded(picture, margin);
  const { length } = wide.data;
  const data = withKernels(({ spreadBytes }, workspace) => {
    const outside = 3 * wide.width * reach;
    const [first, second] = [0, 1].map(() => workspace.reserve(length + 2 * outside) + outside);
    workspace.bytesAt(first, length).set(wide.data);
    for (const flip of ink === 'dark' ? [0, 255] : [255, 0]) {
      spreadBytes(first, length, 3, reach, flip, second);
      spreadBytes(second, length, 3 * wide.width, reach, flip, first);
    }
    return workspace.take(first, length);
  });
  return crop({ ...wide, data }, { left: margin, top: margin, width: picture.width, height: picture.height });
}

/** With the edge pixels repeated outwards. */
function padded({ width, height, data }: Picture, margin: number): Picture {
  const size = { width: width + 2 * margin, height: height + 2 * margin };
  const wide = new Uint8Array(3 * size.width * size.height);
  for (let y = 0; y < size.height; y++) {
    const from = 3 * width * Math.max(0, Math.min(height - 1, y - margin));
    const to = 3 * (y * size.width + margin);
    wide.set(data.subarray(from, from + 3 * width), to);
    for (let at = 0; at < 3 * margin; at++) {
      wide[to - 3 * margin + at] = data[from + (at % 3)];
      wide[to + 3 * width + at] = data[from + 3 * width - 3 + (at % 3)];
    }
  }
  return { ...size, channels: 3, data: wide };
}
