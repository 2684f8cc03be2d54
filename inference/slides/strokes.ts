import type { Field } from '../image/field.js';
import { CELL } from '../image/grid.js';
import { takeFloats, withKernels } from '../image/kernels.js';
import type { Mask } from '../image/mask.js';
import { GRID } from './grid.js';
import type { Thumbnail } from './thumbnail.js';

/** The slopes of noise hold less than half its energy in each direction. */
const OVER_NOISE = 1.5;
/** A straight edge that is sampled askew has up to this share of its slopes' energy along it. */
const ALONG_AN_EDGE = 0.04;

/** For each cell, the mean products of the slopes across and down. The picture's outermost pixels have none. */
function measureTensors({ width, height, values }: Field): Record<'xx' | 'xy' | 'yy', Float32Array> {
  return withKernels(({ centralSlopes, cellProducts }, workspace) => {
    const [x, y] = [0, 1].map(() => workspace.reserve(values.byteLength));
    centralSlopes(workspace.put(values), width, height, x, y);
    for (const slopes of [x, y]) clearSides(workspace.floatsAt(slopes, values.length), width);
    const multiply = (first: number, second: number): Float32Array =>
      takeFloats(workspace, GRID.count, (target) => cellProducts(first, second, width, height, CELL, target));
    return { xx: multiply(x, x), xy: multiply(x, y), yy: multiply(y, y) };
  });
}

function clearSides(values: Float32Array, width: number): void {
  for (let at = 0; at < values.length; at += width) values[at] = values[at + width - 1] = 0;
}

/**
 * The cells with slopes in both directions, by the smaller eigenvalue of the structure tensor (Shi and Tomasi, 1994).
 * Letters and drawings have them, however faint. A frame, a bar's edge or the border of a patch of sun has not.
 */
export function findStrokes({ detail, noise }: Pick<Thumbnail, 'detail' | 'noise'>): Mask {
  const { xx, xy, yy } = measureTensors(detail);
  return GRID.where((cell) => {
    const mean = (xx[cell] + yy[cell]) / 2;
    const spread = Math.sqrt(((xx[cell] - yy[cell]) / 2) ** 2 + xy[cell] ** 2);
    return mean - spread > OVER_NOISE * noise + ALONG_AN_EDGE * (mean + spread);
  });
}
