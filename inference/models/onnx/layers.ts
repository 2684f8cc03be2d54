/** A convolution with a square kernel, padded so that only `stride` changes the size. An even one adds a pixel. */
export interface Convolution {
  op: 'Conv';
  kernel: number;
  stride: number;
  /** The same as `stride` unless told. */
  strideAcross?: number;
  /** The channels are convolved in so many separate groups. One unless told. */
  groups?: number;
  /** By output channel, input channel, row and column. */
  weights: Float32Array;
  bias: Float32Array;
}

export type Operation =
  | Convolution
  | { op: 'LeakyRelu'; slope: number }
  | { op: 'MaxPool'; kernel: number; stride: number }
  | { op: 'HardSigmoid'; slope: number }
  | { op: 'Resize'; scale: number; isNearest?: boolean }
  /** A convolution whose second input is its weights, which the network has worked out for this picture. */
  | { op: 'DynamicConv'; kernel: number }
  | { op: 'Reshape'; shape: number[] }
  /** Each quarter of the channels gives one pixel of two by two, row by row. */
  | { op: 'DepthToSpace' }
  /** Takes off the outermost pixels. */
  | { op: 'Slice' }
  | { op: 'Add' | 'Mul' | 'Relu' | 'Concat' | 'GlobalAveragePool' };

/** One step of a network. Its result has the layer's name, and is laid out as batch, channel, row, column. */
export type Layer = Operation & { name: string; inputs: string[] };

/** The values that a layer's result takes, and that its 256 steps have to cover. */
export type Range = readonly [min: number, max: number];

export function rangeOf(values: Float32Array): Range {
  let [min, max] = [0, 0];
  for (const value of values) {
    if (value < min) min = value;
    if (value > max) max = value;
  }
  return [min, max];
}
