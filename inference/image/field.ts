import type { Picture, Size, Workspace } from '../../capture/index.js';
import { type Kernels, takeFloats, withKernels } from './kernels.js';

/** One number for each pixel, row by row. */
export interface Field extends Size {
  values: Float32Array;
}

export const blankField = ({ width, height }: Size): Field => ({
  width,
  height,
  values: new Float32Array(width * height),
});

/** Gives its address. A picture in colour counts by its luma. */
export function putField({ greyField, lumaField }: Kernels, workspace: Workspace, source: Field | Picture): number {
  if ('values' in source) return workspace.put(source.values);
  const count = source.width * source.height;
  const target = workspace.reserve(4 * count);
  (source.channels === 1 ? greyField : lumaField)(workspace.put(source.data), target, count);
  return target;
}

export function takeField(workspace: Workspace, address: number, { width, height }: Size): Field {
  return { width, height, values: new Float32Array(workspace.take(address, 4 * width * height).buffer) };
}

export const toLuma = (picture: Picture): Field =>
  withKernels((kernels, workspace) => takeField(workspace, putField(kernels, workspace, picture), picture));

/** For work that stays in the workspace: a function that blurs the field at one address into another, and gives that. */
export function prepareBlur({ blurField }: Kernels, workspace: Workspace, { width, height }: Size) {
  return (source: number, radius: number, target = workspace.reserve(4 * width * height)): number => {
    blurField(source, width, height, radius, workspace.reserve(4 * (width + 2 * radius)), target);
    return target;
  };
}

/** The mean of the square that reaches `radius` pixels to each side. The edge pixels go on outside. */
export function blur(source: Field | Picture, radius: number): Field {
  return withKernels((kernels, workspace) => {
    const blurred = prepareBlur(kernels, workspace, source)(putField(kernels, workspace, source), radius);
    return takeField(workspace, blurred, source);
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
export function bandPass(source: Field | Picture, fineRadius: number, wideRadius: number): Field {
  return withKernels((kernels, workspace) => {
    const smooth = prepareBlur(kernels, workspace, source);
    const whole = putField(kernels, workspace, source);
    const fine = fineRadius > 0 ? smooth(whole, fineRadius) : whole;
    kernels.subtractField(fine, smooth(fine, wideRadius), source.width * source.height);
    return takeField(workspace, fine, source);
  });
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
