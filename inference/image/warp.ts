import type { Point } from '../../capture/index.js';
import type { Field } from './field.js';
import { takeFloats, withKernels } from './kernels.js';
import { sum } from './statistics.js';

/**
 * Where each point of one picture lies in another, with both running from -1 to 1. The offsets across, then those down,
 * are weights of six terms: enough for corners that are a little off and for the bend of a lens.
 */
export type Warp = readonly number[];

export const TERMS = 6;
export const NO_WARP: Warp = new Array(2 * TERMS).fill(0);

export const factorsAt = (unit: number): number[] => [1, unit, unit * unit - 1 / 3];

/** Which factor across and which factor down make each term: 1, u, v, uv, and the two squares. */
export const ACROSS = [0, 1, 0, 1, 2, 0];
export const DOWN = [0, 0, 1, 1, 0, 2];

/** The centre of a pixel or cell, from -1 to 1. */
export const toUnit = (index: number, count: number): number => (2 * index + 1) / count - 1;

/** Along one axis, a point `u` lies at `scale * u + shift`. */
export interface Stretch {
  scale: number;
  shift: number;
}

export function stretchWarp(across: Stretch, down: Stretch): Warp {
  return [across.shift, across.scale - 1, 0, 0, 0, 0, down.shift, 0, down.scale - 1, 0, 0, 0];
}

/** The field as it lies over the other picture. What comes from outside it is 0. */
export function warpField({ width, height, values }: Field, warp: Warp): Field {
  // Along a row, an offset is a quadratic of u, and u is `first + step * x`.
  const [first, step] = [toUnit(0, width), 2 / width];
  const ways = new Float32Array(6 * height);
  for (let y = 0; y < height; y++) {
    const v = toUnit(y, height);
    for (let axis = 0; axis < 2; axis++) {
      const [w, at, half] = [axis * TERMS, 6 * y + 3 * axis, (axis === 0 ? width : height) / 2];
      const constant = warp[w] + warp[w + 2] * v - warp[w + 4] / 3 + warp[w + 5] * (v * v - 1 / 3);
      const [linear, square] = [warp[w + 1] + warp[w + 3] * v, warp[w + 4]];
      ways[at] = half * (constant + (linear + square * first) * first) + axis * y;
      ways[at + 1] = half * step * (linear + 2 * square * first) + 1 - axis;
      ways[at + 2] = half * square * step * step;
    }
  }
  return withKernels((kernels, workspace) => {
    const [source, table] = [workspace.put(values), workspace.put(ways)];
    const sample = (target: number) => kernels.warpField(source, width, height, table, target);
    return { width, height, values: takeFloats(workspace, values.length, sample) };
  });
}

/** Where a point lies in the other picture. */
export function warpPoint([u, v]: Point, warp: Warp): Point {
  const [across, down] = [factorsAt(u), factorsAt(v)];
  const offset = (first: number): number =>
    sum(ACROSS.map((i, term) => warp[first + term] * across[i] * down[DOWN[term]]));
  return [u + offset(0), v + offset(TERMS)];
}
