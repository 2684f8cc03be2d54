import type { Field } from '../image/field.js';
import { blankField, meanProducts } from '../image/field.js';
import { CELL } from '../image/grid.js';
import type { Mask } from '../image/mask.js';
import { GRID } from './grid.js';
import type { Thumbnail } from './thumbnail.js';

/** The slopes of noise hold less than half its energy in each direction. */
const OVER_NOISE = 1.5;
/** A straight edge that is sampled askew has up to this share of its slopes' energy along it. */
const ALONG_AN_EDGE = 0.04;

/** Central differences, across and down. */
function measureSlopes({ width, height, values }: Field): [across: Field, down: Field] {
  const [across, down] = [blankField({ width, height }), blankField({ width, height })];
  for (let y = 1; y < height - 1; y++) {
    for (let at = y * width + 1, end = at + width - 2; at < end; at++) {
      across.values[at] = (values[at + 1] - values[at - 1]) / 2;
      down.values[at] = (values[at + width] - values[at - width]) / 2;
    }
  }
  return [across, down];
}

/**
 * The cells with slopes in both directions, by the smaller eigenvalue of the structure tensor (Shi and Tomasi, 1994).
 * Letters and drawings have them, however faint. A frame, a bar's edge or the border of a patch of sun has not.
 */
export function findStrokes({ detail, noise }: Pick<Thumbnail, 'detail' | 'noise'>): Mask {
  const [across, down] = measureSlopes(detail);
  const [xx, xy, yy] = [
    meanProducts(across, across, CELL),
    meanProducts(across, down, CELL),
    meanProducts(down, down, CELL),
  ];
  return GRID.where((cell) => {
    const [mean, spread] = [(xx[cell] + yy[cell]) / 2, Math.hypot((xx[cell] - yy[cell]) / 2, xy[cell])];
    return mean - spread > OVER_NOISE * noise + ALONG_AN_EDGE * (mean + spread);
  });
}
