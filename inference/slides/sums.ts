import { floatsFrom, withKernels } from '../image/kernels.js';
import { COLUMNS } from './cells.js';
import type { Field } from './field.js';

// The sums that registration spends its time on.

/** For each offset from `-reach` to `reach`, the sum of `a[i] * b[i + offset]`. */
export function correlationsOf(a: Float32Array, b: Float32Array, reach: number): Float32Array {
  return withKernels(({ correlate }, workspace) => {
    const [first, second] = [a, b].map(({ buffer, byteOffset, byteLength }) => {
      const address = workspace.zeros(byteLength + 8 * reach + 16) + 4 * reach;
      workspace.bytesAt(address, byteLength).set(new Uint8Array(buffer, byteOffset, byteLength));
      return address;
    });
    return floatsFrom(workspace, 2 * reach + 1, (target) => correlate(first, second, a.length, reach, target));
  });
}

/** Means of products, cell by cell: of the fields `a` and `b`, their slopes `x` and `y`, and their difference `e`. */
export function slopesOf({ width, height, values }: Field, other: Field) {
  const side = Math.max(4, width / COLUMNS);
  const [columns, rows] = [width / side, Math.floor(height / side)];
  return withKernels(({ fieldSlopes, cellProducts }, workspace) => {
    const [a, b] = [workspace.put(values), workspace.put(other.values)];
    const [x, y, e] = [0, 1, 2].map(() => workspace.zeros(values.byteLength));
    fieldSlopes(a, b, width, height, x, y, e);
    const of = (first: number, second: number) =>
      floatsFrom(workspace, columns * rows, (target) => cellProducts(first, second, width, rows * side, side, target));
    const slopes = { xx: of(x, x), xy: of(x, y), yy: of(y, y), xe: of(x, e), ye: of(y, e) };
    return { columns, rows, ...slopes, aa: of(a, a), ab: of(a, b), bb: of(b, b) };
  });
}
