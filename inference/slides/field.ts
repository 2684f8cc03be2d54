import type { Picture, Size } from '../../capture/index.js';
import { floatsFrom, withKernels } from '../image/kernels.js';

/** One number for each pixel, row by row. */
export interface Field extends Size {
  values: Float32Array;
}

export const fieldOf = ({ width, height }: Size): Field => ({
  width,
  height,
  values: new Float32Array(width * height),
});

/** `picture` has three channels. */
export function lumaOf({ width, height, data }: Picture): Field {
  return withKernels(({ lumaField }, workspace) => {
    const [colour, count] = [workspace.put(data), width * height];
    return { width, height, values: floatsFrom(workspace, count, (target) => lumaField(colour, target, count)) };
  });
}

/** The mean of the square that reaches `radius` pixels to each side. The edge pixels go on outside. */
export function blurred({ width, height, values }: Field, radius: number): Field {
  return withKernels(({ blurField }, workspace) => {
    const [source, row] = [workspace.put(values), workspace.reserve(4 * (width + 2 * radius))];
    const blur = (target: number) => blurField(source, width, height, radius, row, target);
    return { width, height, values: floatsFrom(workspace, values.length, blur) };
  });
}

/** The means of two by two pixels. Both sides are even. */
export function halved({ width, height, values }: Field): Field {
  return withKernels(({ halveField }, workspace) => {
    const source = workspace.put(values);
    const halve = (target: number) => halveField(source, width, height, target);
    return { width: width / 2, height: height / 2, values: floatsFrom(workspace, values.length / 4, halve) };
  });
}

/** For each square of `side` pixels, a multiple of four, the mean of the products of two fields. */
export function meanProducts(a: Field, b: Field, side: number): Float32Array {
  return withKernels(({ cellProducts }, workspace) => {
    const first = workspace.put(a.values);
    const second = b === a ? first : workspace.put(b.values);
    const multiply = (target: number) => cellProducts(first, second, a.width, a.height, side, target);
    return floatsFrom(workspace, a.values.length / side ** 2, multiply);
  });
}

/** What lies between two blurs: without the grain below the first, and without the light above the second. */
export function banded(field: Field, fineRadius: number, wideRadius: number): Field {
  const band = blurred(field, fineRadius);
  const [fine, wide] = [band.values, blurred(band, wideRadius).values];
  for (let at = 0; at < fine.length; at++) fine[at] -= wide[at];
  return band;
}

export function scaled({ width, height, values }: Field, factor: number): Field {
  const result = fieldOf({ width, height });
  for (let at = 0; at < values.length; at++) result.values[at] = factor * values[at];
  return result;
}

export function sumOf(values: Float32Array): number {
  let sum = 0;
  for (let at = 0; at < values.length; at++) sum += values[at];
  return sum;
}

export function dot(a: Float32Array, b: Float32Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/** The value that `share` of the values lie below, or 0 if there are none. */
export function quantile(values: ArrayLike<number>, share: number): number {
  return new Float32Array(values).sort()[Math.floor(share * (values.length - 1))] ?? 0;
}
