import runtime from 'onnxruntime-node';
import { openSession } from '../models/detector/network.js';
import { productModel } from '../models/onnx/graph.js';

/** Row by row. */
export interface Matrix {
  rows: number;
  columns: number;
  data: Float32Array;
}

export const matrix = (rows: number, columns: number): Matrix => ({
  rows,
  columns,
  data: new Float32Array(rows * columns),
});

export const rowOf = ({ columns, data }: Matrix, row: number): Float32Array =>
  data.subarray(row * columns, (row + 1) * columns);

export function stacked(rows: readonly Float32Array[]): Matrix {
  const result = matrix(rows.length, rows[0].length);
  for (const [at, row] of rows.entries()) rowOf(result, at).set(row);
  return result;
}

export function sumOfRows({ rows, columns, data }: Matrix): Float32Array {
  const sums = new Float32Array(columns);
  for (let row = 0, at = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) sums[column] += data[at++];
  }
  return sums;
}

export function addToRows({ rows, columns, data }: Matrix, values: Float32Array): void {
  for (let row = 0, at = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) data[at++] += values[column];
  }
}

type Product = (a: Matrix, b: Matrix) => Promise<Matrix>;

/** The three products of backpropagation: a·b, aᵀ·b and a·bᵀ. */
export interface Products {
  times: Product;
  transposedTimes: Product;
  timesTransposed: Product;
  close(): Promise<void>;
}

/** They are nearly all of training's arithmetic, and ONNX Runtime does them many times as fast as JavaScript. */
export async function openProducts(): Promise<Products> {
  const sessions = await Promise.all(
    ([undefined, 'A', 'B'] as const).map((side) => openSession(productModel(side), {})),
  );
  const tensorOf = ({ rows, columns, data }: Matrix) => new runtime.Tensor(data, [rows, columns]);
  const [times, transposedTimes, timesTransposed] = sessions.map((session): Product => {
    return async (a, b) => {
      const { dims, data } = (await session.run({ a: tensorOf(a), b: tensorOf(b) })).product;
      return { rows: dims[0], columns: dims[1], data: data as Float32Array };
    };
  });
  const close = async (): Promise<void> => {
    for (const session of sessions) await session.release();
  };
  return { times, transposedTimes, timesTransposed, close };
}
