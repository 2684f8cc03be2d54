import type { Box, Picture } from '../../capture/index.js';
import { CELL } from '../image/grid.js';
import type { Mask } from '../image/mask.js';
import { GRID, THUMBNAIL_SIZE } from './grid.js';
import { RIM_SHARE } from './thumbnail.js';

/** One side of the thumbnail, as lines that run inwards from it. */
interface Side {
  /** How many lines there are, and how long. */
  length: number;
  depth: number;
  pointAt(along: number, inwards: number): readonly [x: number, y: number];
  /** As a share of the depth: what reaches no further in is a frame's bend or a shoulder, and no title bar. */
  sliver: number;
  /** Nobody reaches in from above, so there a sliver next to print is a part of the title bar. */
  isTop?: boolean;
}

const { width, height } = THUMBNAIL_SIZE;
const SIDES: Side[] = [
  { length: height, depth: width, pointAt: (along, inwards) => [inwards, along], sliver: 0.08 },
  { length: height, depth: width, pointAt: (along, inwards) => [width - 1 - inwards, along], sliver: 0.08 },
  { length: width, depth: height, pointAt: (along, inwards) => [along, inwards], sliver: 0.025, isTop: true },
  { length: width, depth: height, pointAt: (along, inwards) => [along, height - 1 - inwards], sliver: 0.025 },
];

/** A pixel this far from the background is something else: a share of its level, and grey levels for noise. */
const UNLIKE = { share: 0.12, levels: 8 };
/** Cloth and frame run along this share of a side. A picture on the slide has margins. */
const WHOLE_SIDE = 0.9;
/** Pixels over which an edge is blurred. */
const SOFTNESS = 2;
/** Cloth shows on more sides than one. A band that is this many pixels deeper at the top is a title bar. */
const MAX_CLOTH_ABOVE = 8;
/** Pixels after a sliver that are mostly background. */
const BACKGROUND_BEYOND = 32;

export interface Rim {
  /** What the beam lights, in the thumbnail's pixels. */
  lit: Box;
  /** What is left of the frame, or pokes in from beside the screen, within that. */
  slivers: Box[];
}

/** `small` and `shades` have the thumbnail's size. A strip with `print` on it is part of the slide. */
export function findRim(small: Picture, shades: Picture, print: Mask): Rim {
  const isUnlike = (point: readonly [number, number]) => {
    const at = 3 * (point[1] * width + point[0]) + 1;
    return Math.abs(small.data[at] - shades.data[at]) > UNLIKE.share * shades.data[at] + UNLIKE.levels;
  };
  const strips = SIDES.map((side) => measureStrip(side, isUnlike, print));
  if (strips[2] > Math.max(...strips.toSpliced(2, 1)) + MAX_CLOTH_ABOVE) strips[2] = 0;
  const [left, right, top, bottom] = strips;
  const nearPrint = GRID.dilate(print);
  const isPrinted: Test = ([x, y]) => nearPrint[GRID.cellAt(x, y)] === 1;
  return {
    lit: { left, top, width: width - left - right, height: height - top - bottom },
    slivers: SIDES.flatMap((side, index) =>
      findSlivers(side, strips[index], isUnlike, side.isTop ? isPrinted : () => false),
    ),
  };
}

type Test = (point: readonly [number, number]) => boolean;

/** How deep the cloth reaches in. What holds print, or goes on past the rim, is a part of the slide. */
function measureStrip({ length, depth, pointAt }: Side, isUnlike: Test, print: Mask): number {
  let [strip, band, firstPrinted] = [0, 0, Number.POSITIVE_INFINITY];
  for (let inwards = 0; inwards < RIM_SHARE * depth; inwards++) {
    let unlike = 0;
    let printed = 0;
    for (let along = 0; along < length; along += 2) {
      const point = pointAt(along, inwards);
      const isMiddle = Math.min(along, length - along) > 2 * CELL;
      if (isUnlike(point)) unlike += 2;
      if (isMiddle && print[GRID.cellAt(point[0], point[1])]) printed += 2;
    }
    if (printed > 2 * CELL) firstPrinted = Math.min(firstPrinted, inwards);
    if (unlike > WHOLE_SIDE * length) band = inwards + SOFTNESS;
    else if (unlike < length / 2 && band <= firstPrinted + CELL) strip = Math.min(band, firstPrinted);
  }
  return strip;
}

function findSlivers({ length, depth, pointAt, sliver }: Side, strip: number, isUnlike: Test, isPrinted: Test): Box[] {
  const slivers: Box[] = [];
  const limit = strip + sliver * depth;
  for (let along = 0; along < length; along++) {
    let end = strip;
    while (end < limit && isUnlike(pointAt(along, end))) end++;
    if (end === strip || end >= limit || isPrinted(pointAt(along, end))) continue;
    // A run that soon goes on was a title bar, up to its first letter.
    let further = 0;
    for (let inwards = end; inwards < end + BACKGROUND_BEYOND; inwards++)
      further += Number(isUnlike(pointAt(along, inwards)));
    if (further > BACKGROUND_BEYOND / 4) continue;
    const [[x0, y0], [x1, y1]] = [pointAt(along - 1, strip), pointAt(along + 1, end + SOFTNESS - 1)];
    const [left, top] = [Math.min(x0, x1), Math.min(y0, y1)];
    slivers.push({ left, top, width: Math.max(x0, x1) + 1 - left, height: Math.max(y0, y1) + 1 - top });
  }
  return slivers;
}
