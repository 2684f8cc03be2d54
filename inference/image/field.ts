import type { Picture, Size } from '../../capture/index.js';
import { takeFloats, withKernels } from './kernels.js';

/** One number for each pixel, row by row. */
export interface Field extends Size {
  values: Float32Array;
}

export const blankField = ({ width, height }: Size): Field => ({
  width,
  height,
  values: new Float32Array(width * height),
});

/** `picture` has three channels. */
export function toLuma({ width, height, data }: Picture): Field {
  return withKernels(({ lumaField }, workspace) => {
    const [colour, count] = [workspace.put(data), width * height];
    return { width, height, values: takeFloats(workspace, count, (target) => lumaField(colour, target, count)) };
  });
}

/** The mean of the square that reaches `radius` pixels to each side. The edge pixels go on outside. */
export function blur({ width, height, values }: Field, radius: number): Field {
  return withKernels(({ blurField }, workspace) => {
    const [source, row] = [workspace.put(values), workspace.reserve(4 * (width + 2 * radius))];
    const run = (target: number) => blurField(source, width, height, radius, row, target);
    return { width, height, values: takeFloats(workspace, values.length, run) };
  });
}

/** The means of two by two pixels. Both sides are even. */
export function halve({ width, height, values }: Field): Field {
  return withKernels(({ halveField }, workspace) => {
    const source = workspace.put(values);
    const run = (target: number) => halveField(source, width, height, target);
    return { width: width / 2, height: height / 2, values: takeFloats(workspace, values.length / 4, run) };
  });
}

/** For each square of `side` pixels, a multiple of four, the mean of the products of two fields. */
export function meanProducts(a: Field, b: Field, side: number): Float32Array {
  return withKernels(({ cellProducts }, workspace) => {
    const first = workspace.put(a.values);
    const second = b === a ? first : workspace.put(b.values);
    const multiply = (target: number) => cellProducts(first, second, a.width, a.height, side, target);
    return takeFloats(workspace, a.values.length / side ** 2, multiply);
  });
}

/** A difference of boxes, after Marr and Hildreth (1980): without the grain below the first, and without the light above the second. */
export function bandPass(field: Field, fineRadius: number, wideRadius: number): Field {
  const band = blur(field, fineRadius);
  const [fine, wide] = [band.values, blur(band, wideRadius).values];
  for (let at = 0; at < fine.length; at++) fine[at] -= wide[at];
  return band;
}

export function scale({ width, height, values }: Field, factor: number): Field {
  const result = blankField({ width, height });
  for (let at = 0; at < values.length; at++) result.values[at] = factor * values[at];
  return result;
}

function dot(a: Float32Array, b: Float32Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/** Normalized cross-correlation (Lewis, 1995) of fields whose mean is zero: 1 for the same, 0 for the unrelated. */
export function correlate({ values: a }: Field, { values: b }: Field): number {
  return dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b) + 1e-9);
}
