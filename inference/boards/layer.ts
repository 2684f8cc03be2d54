import type { Picture, Size } from '../../capture/index.js';
import { CELL } from '../image/grid.js';
import { withKernels } from '../image/kernels.js';
import type { Mask } from '../image/mask.js';
import { AS_IS, INVERTED, prepareDilation } from '../image/morphology.js';

/** What is written on a board, with the light taken out. Zero is bare board, and 255 is the most that a pen can do. */
export interface Layer {
  /** In colour: how much of each channel the pen takes away, or the chalk adds. */
  ink: Picture;
  /** In grey: only what is as narrow as a stroke, without smears. */
  strokes: Picture;
}

/** Pixels to each side. The ground is found over 27, a stroke is under 9 wide, and it may stray by 1 each way. */
const REACH = { ground: 13, stroke: 4, halo: 1 };

/** Grey levels between bare board and full ink. With fewer, noise would pass for ink. */
const LEAST_RANGE = 24;

const blank = ({ width, height }: Size, channels: 1 | 3): Picture => ({
  width,
  height,
  channels,
  data: new Uint8Array(width * height * channels),
});

export const blankLayer = (size: Size): Layer => ({ ink: blank(size, 3), strokes: blank(size, 1) });

/**
 * Reads what is written in a colour view into `layer`, and gives the ground that it is written on: one pixel a cell.
 * Ink is the black top-hat transform (Meyer, 1979) as a share of the ground, which takes out shadows and glare.
 * `chalk` is how many levels full chalk would add; without it, ink is dark and full ink is black.
 */
export function readInk(view: Picture, chalk: number | undefined, layer: Layer): Picture {
  const [count, length] = [view.width * view.height, view.data.length];
  const flip = chalk === undefined ? AS_IS : INVERTED;
  return withKernels((kernels, workspace) => {
    const dilate = prepareDilation(kernels, workspace, view);
    const [source, first, second] = [workspace.put(view.data), workspace.reserve(length), workspace.reserve(length)];
    dilate(source, first, { reach: REACH.ground, flip });
    dilate(first, second, { reach: REACH.ground, flip: INVERTED });
    const ground = sampleGround({ ...view, data: workspace.bytesAt(second, length) }, 255 - flip);
    // Glare lifts a board and its chalk alike, so the range between them is the same all over.
    const [below, leastRange] = chalk === undefined ? [0, LEAST_RANGE] : [-255, Math.round(chalk)];
    kernels.absorption(source, second, first, length, flip, below, leastRange);
    layer.ink.data.set(workspace.bytesAt(first, length));

    kernels.strongest(first, source, count);
    dilate(source, first, { reach: REACH.stroke, flip: INVERTED, channels: 1 });
    dilate(first, second, { reach: REACH.stroke, flip: INVERTED, channels: 1 });
    kernels.subtract(source, second, count);
    layer.strokes.data.set(workspace.bytesAt(source, count));
    return ground;
  });
}

/** The ground is smooth, so the middle pixel can stand for its cell. */
function sampleGround({ width, height, data }: Picture, flip: number): Picture {
  const ground = blank({ width: width / CELL, height: height / CELL }, 3);
  let to = 0;
  for (let y = CELL / 2; y < height; y += CELL) {
    for (let from = 3 * (y * width + CELL / 2); from < 3 * (y + 1) * width; from += 3 * CELL) {
      for (let channel = 0; channel < 3; channel++) ground.data[to++] = data[from + channel] ^ flip;
    }
  }
  return ground;
}

/** For each cell, how many pixels of the strokes reach the threshold and are not in `known`, give or take a pixel. */
export function countUnknown(strokes: Picture, known: Picture | undefined, threshold: number): Uint8Array {
  const [columns, rows] = [strokes.width / CELL, strokes.height / CELL];
  return withKernels((kernels, workspace) => {
    const [halo, counts] = [workspace.zeros(strokes.data.length), workspace.reserve(columns * rows)];
    if (known)
      prepareDilation(kernels, workspace, known)(workspace.put(known.data), halo, { reach: REACH.halo, flip: AS_IS });
    kernels.countUnknown(workspace.put(strokes.data), halo, counts, columns, rows, Math.min(255, Math.ceil(threshold)));
    return workspace.take(counts, columns * rows);
  });
}

/** Fewer pixels than this in a cell are noise, or the tip of a stroke in the next cell. */
const FEWEST_PIXELS = 3;

/** The cells that hold strokes, other than those in `known`. */
export function findInk(strokes: Picture, threshold: number, known?: Picture): Mask {
  const counts = countUnknown(strokes, known, threshold);
  for (let cell = 0; cell < counts.length; cell++) counts[cell] = counts[cell] >= FEWEST_PIXELS ? 1 : 0;
  return counts;
}

export function findPeaks({ width, height, data }: Picture): Uint8Array {
  const [columns, rows] = [width / CELL, height / CELL];
  return withKernels((kernels, workspace) => {
    const peaks = workspace.reserve(columns * rows);
    kernels.cellPeaks(workspace.put(data), peaks, columns, rows);
    return workspace.take(peaks, columns * rows);
  });
}

/** Copies some cells into `layer`. Without a source, it empties them. */
export function paste(layer: Layer, source: Layer | undefined, cells: Mask): void {
  const columns = layer.ink.width / CELL;
  for (let first = cells.indexOf(1), end = 0; first >= 0; first = cells.indexOf(1, end)) {
    for (end = first + 1; cells[end] && end % columns > 0; ) end++;
    for (const part of ['ink', 'strokes'] as const) {
      const { width, channels, data } = layer[part];
      const corner = CELL * (Math.floor(first / columns) * width + (first % columns));
      for (let row = 0; row < CELL; row++) {
        const from = (corner + row * width) * channels;
        const to = from + (end - first) * CELL * channels;
        if (source) data.set(source[part].data.subarray(from, to), from);
        else data.fill(0, from, to);
      }
    }
  }
}

/** A copy of some cells, with the rest blank. */
export function cutOut(layer: Layer, cells: Mask): Layer {
  const copy = blankLayer(layer.ink);
  paste(copy, layer, cells);
  return copy;
}

/** Shares of the threshold. What is fainter is neither printed, nor hides a new stroke, nor tells a shape from a smear. */
const NOISE = { strokes: 0.4, ink: 0.5 };
/** Levels. A stroke's colour is the mean of many pixels, which evens these steps out. */
const INK_STEP = 8;

/** A copy of some cells for a checkpoint, without the noise that no page shows: that is three quarters of its bytes. */
export function cutOutWithoutNoise(layer: Layer, cells: Mask, threshold: number): Layer {
  const copy = cutOut(layer, cells);
  const [ink, strokes] = [copy.ink.data, copy.strokes.data];
  for (let at = 0; at < strokes.length; at++) {
    if (strokes[at] < NOISE.strokes * threshold) strokes[at] = 0;
    const strongest = Math.max(ink[3 * at], ink[3 * at + 1], ink[3 * at + 2]);
    if (strongest === 0) continue;
    const isBare = strokes[at] === 0 && strongest < NOISE.ink * threshold;
    for (let i = 3 * at; i < 3 * at + 3; i++)
      ink[i] = isBare ? 0 : Math.min(255, INK_STEP * Math.round(ink[i] / INK_STEP));
  }
  return copy;
}
