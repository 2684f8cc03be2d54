import proto, { type onnx as Onnx } from 'onnx-proto';
import type { Convolution, Layer, Range } from './layers.js';

const { ModelProto, TensorProto, AttributeProto } = proto.onnx;
const { FLOAT, UINT8, INT8, INT32, INT64 } = TensorProto.DataType;
const { INT, INTS, STRING, FLOAT: NUMBER } = AttributeProto.AttributeType;

const OPSET = 14;
const IR_VERSION = 7;
/** x86 without VNNI sums pairs of products in 16 bits; weights of 7 bits cannot overflow that. */
const MAX_WEIGHT = 63;
/** Keeps a channel of zeros from having a scale of zero. */
const MIN_SCALE = 1e-8;

const TYPES = { Float32Array: FLOAT, Uint8Array: UINT8, Int8Array: INT8, Int32Array: INT32, BigInt64Array: INT64 };
type Values = Float32Array | Uint8Array | Int8Array | Int32Array | BigInt64Array;

const int = (name: string, i: number): Onnx.IAttributeProto => ({ name, type: INT, i });
const text = (name: string, value: string): Onnx.IAttributeProto => ({ name, type: STRING, s: Buffer.from(value) });
const floatTensor = (name: string): Onnx.IValueInfoProto => ({ name, type: { tensorType: { elemType: FLOAT } } });

function attributesOf(layer: Layer): Onnx.IAttributeProto[] {
  switch (layer.op) {
    case 'DynamicConv':
      return [{ name: 'pads', type: INTS, ints: Array(4).fill(layer.kernel >> 1) }];
    case 'Conv':
    case 'MaxPool':
      return [
        { name: 'kernel_shape', type: INTS, ints: [layer.kernel, layer.kernel] },
        {
          name: 'strides',
          type: INTS,
          ints: [layer.stride, (layer.op === 'Conv' && layer.strideAcross) || layer.stride],
        },
        { name: 'pads', type: INTS, ints: Array(4).fill(layer.kernel >> 1) },
        ...(layer.op === 'Conv' && layer.groups ? [int('group', layer.groups)] : []),
      ];
    case 'LeakyRelu':
    case 'HardSigmoid':
      return [{ name: 'alpha', type: NUMBER, f: layer.slope }];
    case 'Resize':
      return layer.isNearest
        ? [text('mode', 'nearest'), text('coordinate_transformation_mode', 'asymmetric'), text('nearest_mode', 'floor')]
        : [text('mode', 'linear'), text('coordinate_transformation_mode', 'half_pixel')];
    case 'DepthToSpace':
      return [int('blocksize', 2)];
    case 'Concat':
      return [int('axis', 1)];
    default:
      return [];
  }
}

/** What some operations take as further inputs. */
function listIndices(layer: Layer): number[][] {
  if (layer.op === 'Reshape') return [layer.shape];
  const [starts, ends, axes] = [
    [1, 1],
    [-1, -1],
    [2, 3],
  ];
  return layer.op === 'Slice' ? [starts, ends, axes] : [];
}

function shapeOf({ weights, bias, kernel }: Convolution): number[] {
  return [bias.length, weights.length / bias.length / kernel ** 2, kernel, kernel];
}

function modelOf(graph: Onnx.IGraphProto): Uint8Array {
  const header = { irVersion: IR_VERSION, producerName: 'tafelbild', opsetImport: [{ version: OPSET }] };
  return ModelProto.encode({ ...header, graph: { name: 'tafelbild', ...graph } }).finish();
}

/** A model that multiplies the matrices `a` and `b`, of any size, to `product`. One of them may be transposed first. */
export function productModel(transposed?: 'A' | 'B'): Uint8Array {
  const attribute = transposed ? [int(`trans${transposed}`, 1)] : [];
  const [input, output] = [['a', 'b'], ['product']];
  const node = [{ opType: 'Gemm', input, output, attribute }];
  return modelOf({ node, input: input.map(floatTensor), output: output.map(floatTensor) });
}

/** Protocol buffers merge when they are joined, so the model's own bytes stay as they are. */
export function withMetadata(model: Uint8Array, key: string, value: string): Uint8Array {
  return Buffer.concat([model, ModelProto.encode({ metadataProps: [{ key, value }] }).finish()]);
}

/**
 * Writes layers as an ONNX model. A layer that is given a range is int8, in the QDQ form that ONNX Runtime fuses
 * into integer kernels: unsigned activations, and signed weights with a scale for each channel.
 */
export class Graph {
  private constructor(
    private readonly input: Onnx.IValueInfoProto,
    private readonly nodes: Onnx.INodeProto[] = [],
    private readonly constants = new Map<string, Onnx.ITensorProto>(),
  ) {}

  /** Takes one picture of any size, with three channels. */
  static from(input: string, range?: Range): Graph {
    const dim = [{ dimValue: 1 }, { dimValue: 3 }, { dimParam: 'height' }, { dimParam: 'width' }];
    const graph = new Graph({ name: 'picture', type: { tensorType: { elemType: FLOAT, shape: { dim } } } });
    if (range) graph.quantize('picture', input, range);
    else graph.node('Identity', ['picture'], input);
    return graph;
  }

  /** Opens a model that this class wrote, to put more layers on it. */
  static decode(bytes: Uint8Array): Graph {
    const { input, node, initializer } = ModelProto.decode(bytes).graph ?? {};
    return new Graph(input?.[0] ?? {}, node ?? [], new Map(initializer?.map((tensor) => [tensor.name ?? '', tensor])));
  }

  add(layer: Layer, range?: Range): this {
    const inputs = [...layer.inputs];
    if (layer.op === 'Conv') inputs.push(...(range ? this.int8Weights(layer) : this.floatWeights(layer)));
    if (layer.op === 'Resize') {
      inputs.push('', this.constant(`${layer.name}.scales`, Float32Array.of(1, 1, layer.scale, layer.scale), [4]));
    }
    for (const [at, list] of listIndices(layer).entries())
      inputs.push(this.constant(`${layer.name}.indices${at}`, BigInt64Array.from(list, BigInt), [list.length]));
    const opType = layer.op === 'DynamicConv' ? 'Conv' : layer.op;
    const result = this.node(opType, inputs, range ? `${layer.name}.exact` : layer.name, attributesOf(layer));
    if (range) this.quantize(result, layer.name, range);
    return this;
  }

  /** The range that an int8 layer was given. */
  rangeOf(name: string): Range {
    const zero = this.constants.get(`${name}.zero`)?.rawData?.[0] ?? 0;
    return [-zero * this.stepOf(name), (255 - zero) * this.stepOf(name)];
  }

  /** Leaves out every layer that the outputs do not need. */
  encode(outputs: readonly string[]): Uint8Array {
    const needed = new Set(outputs);
    const node = this.nodes.toReversed().filter(({ input, output }) => {
      if (!output?.some((name) => needed.has(name))) return false;
      for (const name of input ?? []) needed.add(name);
      return true;
    });
    return modelOf({
      node: node.reverse(),
      initializer: [...this.constants].filter(([name]) => needed.has(name)).map(([, tensor]) => tensor),
      input: [this.input],
      output: outputs.map(floatTensor),
    });
  }

  private stepOf(name: string): number {
    return Buffer.from(this.constants.get(`${name}.scale`)?.rawData ?? []).readFloatLE();
  }

  private node(opType: string, input: string[], output: string, attribute: Onnx.IAttributeProto[] = []): string {
    this.nodes.push({ opType, name: output, input, output: [output], attribute });
    return output;
  }

  private constant(name: string, values: Values, dims: number[]): string {
    const rawData = new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
    this.constants.set(name, { name, dims, dataType: TYPES[values[Symbol.toStringTag]], rawData });
    return name;
  }

  private quantize(source: string, name: string, [min, max]: Range): void {
    const step = Math.max((max - min) / 255, MIN_SCALE);
    const scale = this.constant(`${name}.scale`, Float32Array.of(step), []);
    const zero = this.constant(`${name}.zero`, Uint8Array.of(Math.round(-min / step)), []);
    const steps = this.node('QuantizeLinear', [source, scale, zero], `${name}.steps`);
    this.node('DequantizeLinear', [steps, scale, zero], name);
  }

  private floatWeights(layer: Layer & Convolution): string[] {
    return [
      this.constant(`${layer.name}.weights`, layer.weights, shapeOf(layer)),
      this.constant(`${layer.name}.bias`, layer.bias, [layer.bias.length]),
    ];
  }

  private int8Weights(layer: Layer & Convolution): string[] {
    const { name, inputs, weights, bias } = layer;
    const inputScale = this.stepOf(inputs[0]);
    const perChannel = weights.length / bias.length;
    const scales = bias.map((_, channel) => {
      const row = weights.subarray(channel * perChannel, (channel + 1) * perChannel);
      return row.reduce((scale, weight) => Math.max(scale, Math.abs(weight) / MAX_WEIGHT), MIN_SCALE);
    });
    const biasScales = scales.map((scale) => scale * inputScale);
    const weightSteps = Int8Array.from(weights, (weight, at) =>
      Math.round(weight / scales[Math.floor(at / perChannel)]),
    );
    const biasSteps = Int32Array.from(bias, (value, channel) => Math.round(value / biasScales[channel]));
    return [
      this.perChannel(`${name}.weights`, weightSteps, shapeOf(layer), scales),
      this.perChannel(`${name}.bias`, biasSteps, [bias.length], biasScales),
    ];
  }

  private perChannel(name: string, steps: Int8Array | Int32Array, shape: number[], scales: Float32Array): string {
    const zeros = steps.slice(0, scales.length).fill(0);
    const inputs = [
      this.constant(`${name}.steps`, steps, shape),
      this.constant(`${name}.scale`, scales, [scales.length]),
      this.constant(`${name}.zero`, zeros, [scales.length]),
    ];
    return this.node('DequantizeLinear', inputs, name, [int('axis', 0)]);
  }
}
