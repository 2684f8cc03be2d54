import { fitSize, type Picture, resize, toGrey } from '../../capture/index.js';
import { bandPass, type Field, meanProducts } from '../image/field.js';
import { CELL, Grid } from '../image/grid.js';
import { chain, type Homography, invertHomography, measureScale, warpPicture } from '../image/homography.js';
import { findKeypoints, type Keypoints, registerKeypoints } from '../image/keypoints.js';
import { count } from '../image/mask.js';
import { quantile } from '../image/statistics.js';

/** A picture, made ready to be looked for in others. */
export interface Print {
  picture: Picture;
  keypoints: Keypoints;
}

/** Pixels: enough to tell one word from another. */
export const PRINT_SIDE = 640;
const LEAST_INLIERS = 16;
/** Pixels by which a board that bulges, or a lens, puts a stroke off its place. */
const SHIFTS = [-4, -2, -1, 0, 1, 2, 4];
/** A cell is inked from this share of the energy of the fuller ones, and found from this correlation. */
const [INKED, FOUND] = [0.15, 0.6];
/** Cells. Fewer together are a smear, or a letter that glare has taken. */
const WORD = 4;

export function preparePrint(whole: Picture): Print {
  const picture = resize(whole, fitSize(whole, PRINT_SIDE));
  return { picture, keypoints: findKeypoints(picture) };
}

function extractStrokes(picture: Picture, radius: number): Field {
  return bandPass(toGrey(picture), radius, 4 * radius);
}

/** The share of the first picture's ink that the second lacks, where `toOther` lays one on the other. */
function measureMissing(own: Picture, other: Picture, toOther: Homography): number {
  const side = 2 * CELL;
  const size = { width: side * Math.ceil(own.width / side), height: side * Math.ceil(own.height / side) };
  const stretch = [own.width / size.width, 0, 0, 0, own.height / size.height, 0, 0, 0, 1];
  // Both are compared at the sharpness of the one that shows it smaller.
  const radius = Math.max(1, Math.round(1 / measureScale(toOther, own)));
  const first = extractStrokes(resize(own, size), radius);
  const second = extractStrokes(warpPicture(other, chain(stretch, toOther), size), radius);
  const [energies, found] = [meanProducts(first, first, side), new Set<number>()];
  for (const offset of SHIFTS.flatMap((y) => SHIFTS.map((x) => y * size.width + x))) {
    const moved = { ...size, values: second.values.slice().copyWithin(Math.max(0, offset), Math.max(0, -offset)) };
    const [shared, others] = [meanProducts(first, moved, side), meanProducts(moved, moved, side)];
    for (const [cell, product] of shared.entries())
      if (product > FOUND * Math.sqrt(energies[cell] * others[cell]) && others[cell] > energies[cell] / 16)
        found.add(cell);
  }
  const grid = new Grid({ width: size.width / 2, height: size.height / 2 });
  const least = INKED * quantile(energies, 0.95);
  const inked = grid.where((cell) => energies[cell] > Math.max(1, least));
  const missing = grid.where((cell) => inked[cell] && !found.has(cell));
  return count(grid.keep(missing, ({ members }) => members.length >= WORD)) / Math.max(1, count(inked));
}

/**
 * Whether two pictures show some of the same. If so: how much larger the second shows it, and the share of each one's
 * ink that the other lacks. Nothing for a smaller scale than `leastScale`.
 */
export function comparePrints(
  a: Print,
  b: Print,
  leastScale = 0,
): { scale: number; missing: [a: number, b: number] } | undefined {
  const { homography, inliers } = registerKeypoints(a.keypoints, b.keypoints);
  const scale = measureScale(homography, a.picture);
  if (inliers.length < LEAST_INLIERS || scale < leastScale) return undefined;
  const missing: [number, number] = [
    measureMissing(a.picture, b.picture, homography),
    measureMissing(b.picture, a.picture, invertHomography(homography)),
  ];
  return { scale, missing };
}
