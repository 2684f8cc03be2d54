import { floatsFrom, withKernels } from '../image/kernels.js';
import { CELL, COLUMNS, cellsWhere, columnOf, LOOK_SIZE, ROWS, rowOf } from './cells.js';
import type { Field } from './field.js';
import { type Look, lookOf } from './look.js';

/**
 * Where each point of one look lies in another, with both running from -1 to 1. The offsets across, then those down,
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
export const unitOf = (index: number, count: number): number => (2 * index + 1) / count - 1;

/** Along one axis, a point `u` lies at `scale * u + shift`. */
export interface Stretch {
  scale: number;
  shift: number;
}

export function warpOf(across: Stretch, down: Stretch): Warp {
  return [across.shift, across.scale - 1, 0, 0, 0, 0, down.shift, 0, down.scale - 1, 0, 0, 0];
}

/** The field as it lies over the other look. What comes from outside it is 0. */
export function warpedField({ width, height, values }: Field, warp: Warp): Field {
  // Along a row, an offset is a quadratic of u, and u is `first + step * x`.
  const [first, step] = [unitOf(0, width), 2 / width];
  const ways = new Float32Array(6 * height);
  for (let y = 0; y < height; y++) {
    const v = unitOf(y, height);
    for (let axis = 0; axis < 2; axis++) {
      const [w, at, half] = [axis * TERMS, 6 * y + 3 * axis, (axis === 0 ? width : height) / 2];
      const constant = warp[w] + warp[w + 2] * v - warp[w + 4] / 3 + warp[w + 5] * (v * v - 1 / 3);
      const [linear, square] = [warp[w + 1] + warp[w + 3] * v, warp[w + 4]];
      ways[at] = half * (constant + (linear + square * first) * first) + axis * y;
      ways[at + 1] = half * step * (linear + 2 * square * first) + 1 - axis;
      ways[at + 2] = half * square * step * step;
    }
  }
  return withKernels(({ warpField }, workspace) => {
    const [source, table] = [workspace.put(values), workspace.put(ways)];
    const sample = (target: number) => warpField(source, width, height, table, target);
    return { width, height, values: floatsFrom(workspace, values.length, sample) };
  });
}

export function warpedLook(look: Look, warp: Warp): Look {
  const across = Array.from({ length: COLUMNS }, (_, column) => factorsAt(unitOf(column, COLUMNS)));
  const down = Array.from({ length: ROWS }, (_, row) => factorsAt(unitOf(row, ROWS)));
  const offset = (cell: number, first: number) => {
    let sum = 0;
    for (let i = 0; i < TERMS; i++)
      sum += warp[first + i] * across[columnOf(cell)][ACROSS[i]] * down[rowOf(cell)][DOWN[i]];
    return sum;
  };
  const unknown = cellsWhere((cell) => {
    const [u, v] = [unitOf(columnOf(cell), COLUMNS), unitOf(rowOf(cell), ROWS)];
    const x = ((u + offset(cell, 0) + 1) * LOOK_SIZE.width) / 2;
    const y = ((v + offset(cell, TERMS) + 1) * LOOK_SIZE.height) / 2;
    const inset = Math.min(x, y, LOOK_SIZE.width - x, LOOK_SIZE.height - y);
    return inset < CELL / 4 || look.unknown[Math.floor(y / CELL) * COLUMNS + Math.floor(x / CELL)];
  });
  return lookOf(warpedField(look.detail, warp), unknown, look.noise);
}
