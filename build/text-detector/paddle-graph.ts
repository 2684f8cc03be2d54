import proto, { type onnx as Onnx } from 'onnx-proto';
import { Graph } from '../../inference/models/onnx/graph.js';
import type { Convolution, Layer } from '../../inference/models/onnx/layers.js';

// Reads PP-OCRv4's networks as Paddle exports them. Two thirds of their steps multiply or add a constant, and take
// more time than the convolutions. Here they are folded into those (Jacob and others, 2018, section 3.2).

export const [INPUT, OUTPUT] = ['x', 'writing'];

type Conv = Layer & Convolution;

/** A layer's result, still to be scaled and shifted. */
interface Value {
  name: string;
  scale: number;
  shift: number;
}

const attribute = (node: Onnx.INodeProto, name: string): Onnx.IAttributeProto =>
  node.attribute?.find((each) => each.name === name) ?? {};

/** Scales and shifts each output channel. */
function foldAfter(conv: Conv, scale: (channel: number) => number, shift: (channel: number) => number): void {
  const perChannel = conv.weights.length / conv.bias.length;
  conv.weights = conv.weights.map((weight, at) => weight * scale(Math.floor(at / perChannel)));
  conv.bias = conv.bias.map((bias, channel) => bias * scale(channel) + shift(channel));
}

/** Scales and shifts the input. The shift is exact only without padding. */
function foldBefore(conv: Conv, { scale, shift }: Value): void {
  const perChannel = conv.weights.length / conv.bias.length;
  const sumOf = (channel: number): number =>
    conv.weights.subarray(channel * perChannel, (channel + 1) * perChannel).reduce((sum, weight) => sum + weight, 0);
  conv.bias = conv.bias.map((bias, channel) => bias + shift * sumOf(channel));
  conv.weights = conv.weights.map((weight) => weight * scale);
}

class Reader {
  readonly layers: Layer[] = [];
  readonly #constants = new Map<string, { dims: number[]; values: Float32Array }>();
  readonly #values = new Map<string, Value>([[INPUT, { name: INPUT, scale: 1, shift: 0 }]]);
  #channels = 0;
  /** How many pixels of the enlarged picture each cell's channels stand for. */
  #pixels = 1;

  read(node: Onnx.INodeProto): void {
    const [inputs, name] = [node.input ?? [], node.output?.[0] ?? ''];
    const constants = inputs.flatMap((input) => this.#constants.get(input) ?? []);
    const values = inputs.flatMap((input) => this.#values.get(input) ?? []);
    if (node.opType === 'Constant') {
      const { dims, rawData } = attribute(node, 'value').t ?? {};
      const floats = new Float32Array(Uint8Array.from(rawData ?? []).buffer);
      this.#constants.set(name, { dims: (dims ?? []).map(Number), values: floats });
    } else {
      this.#values.set(name, this.#translate(node, name, values, constants));
    }
  }

  /** The layer that holds what the exported network has under that name. */
  settle(name: string): string {
    return this.#settle(this.#values.get(name) ?? { name, scale: 1, shift: 0 });
  }

  #translate(
    node: Onnx.INodeProto,
    name: string,
    values: Value[],
    constants: { dims: number[]; values: Float32Array }[],
  ): Value {
    const [first, second, third, fourth] = constants.map((constant) => constant.values);
    const inputs = (): string[] => values.map((value) => this.#settle(value));
    switch (node.opType) {
      case 'Conv': {
        const [channels, , kernel] = constants[0].dims;
        const [stride, strideAcross] = (attribute(node, 'strides').ints ?? []).map(Number);
        const shape = { kernel, stride, strideAcross, groups: Number(attribute(node, 'group').i) };
        const bias = second ?? new Float32Array(channels);
        return this.#convolve({ op: 'Conv', ...shape, weights: first, bias }, name, values[0]);
      }
      case 'ConvTranspose':
        return this.#convolve(this.#enlargeInChannels(constants[0].dims, first), name, values[0]);
      case 'BatchNormalization': {
        const at = (channel: number): number => channel % first.length;
        const gain = first.map((gamma, i) => gamma / Math.sqrt(fourth[i] + (attribute(node, 'epsilon').f ?? 0)));
        return this.#scale(
          values[0],
          (i) => gain[at(i)],
          (i) => second[at(i)] - third[at(i)] * gain[at(i)],
        );
      }
      case 'Mul':
        return first
          ? this.#scale(
              values[0],
              () => first[0],
              () => 0,
            )
          : this.#add({ op: 'Mul', name, inputs: inputs() });
      case 'Add':
        return first
          ? this.#scale(
              values[0],
              () => 1,
              (i) => first[i % first.length],
            )
          : this.#add({ op: 'Add', name, inputs: inputs() });
      case 'HardSigmoid':
        return this.#add({ op: 'HardSigmoid', slope: attribute(node, 'alpha').f ?? 0, name, inputs: inputs() });
      case 'Resize':
        return this.#add({ op: 'Resize', scale: second[3], isNearest: true, name, inputs: inputs() });
      case 'Relu':
      case 'Concat':
      case 'GlobalAveragePool':
        return this.#add({ op: node.opType, name, inputs: inputs() });
      default:
        throw new Error(`The network has a step that is not known: ${node.opType}`);
    }
  }

  #add(layer: Layer): Value {
    this.layers.push(layer);
    return { name: layer.name, scale: 1, shift: 0 };
  }

  #convolve(convolution: Convolution, name: string, input: Value): Value {
    const isFolded = convolution.kernel === 1;
    const conv = { ...convolution, name, inputs: [isFolded ? input.name : this.#settle(input)] };
    if (isFolded) foldBefore(conv, input);
    this.#channels = conv.bias.length;
    return this.#add(conv);
  }

  #scale(value: Value, scale: (channel: number) => number, shift: (channel: number) => number): Value {
    const source = this.layers.find(({ name }) => name === value.name);
    if (source?.op !== 'Conv')
      return { ...value, scale: value.scale * scale(0), shift: value.shift * scale(0) + shift(0) };
    foldAfter(source, scale, shift);
    return value;
  }

  /** What cannot be folded becomes a convolution of its own, which spares the runtime a change of layout. */
  #settle({ name, scale, shift }: Value): string {
    if (scale === 1 && shift === 0) return name;
    const [settled, groups] = [`${name}.scaled`, this.#channels];
    const [weights, bias] = [scale, shift].map((value) => new Float32Array(groups).fill(value));
    if (this.layers.every((layer) => layer.name !== settled))
      this.#add({ op: 'Conv', name: settled, inputs: [name], kernel: 1, stride: 1, groups, weights, bias });
    return settled;
  }

  /** A transposed convolution of 2 by 2 pixels, as a plain one with four times the channels (Shi and others, 2016). */
  #enlargeInChannels([from, to]: number[], transposed: Float32Array): Convolution {
    const pixels = this.#pixels;
    this.#pixels *= 4;
    const [inputs, outputs] = [pixels * from, 4 * pixels * to];
    const weights = Float32Array.from({ length: outputs * inputs }, (_, at) => {
      const [output, input] = [Math.floor(at / inputs), at % inputs];
      const [pixel, channel] = [Math.floor(output / to), output % to];
      const isOwn = Math.floor(input / from) === pixel >> 2;
      return isOwn ? transposed[4 * ((input % from) * to + channel) + (pixel & 3)] : 0;
    });
    return { op: 'Conv', kernel: 1, stride: 1, weights, bias: new Float32Array(outputs) };
  }
}

/** Paddle spells a hard sigmoid as (x + 3) clipped to 0…6, and divides by 6 later. */
function nameHardSigmoids(nodes: readonly Onnx.INodeProto[]): Onnx.INodeProto[] {
  const steps = nodes.filter(({ opType }) => opType !== 'Constant');
  const named = steps.flatMap((node, at): Onnx.INodeProto | [] => {
    if (steps[at + 1]?.opType === 'Clip' || node.opType === 'Div') return [];
    if (steps[at + 1]?.opType === 'Div') return { ...node, output: steps[at + 1].output };
    if (node.opType !== 'Clip') return node;
    const input = steps[at - 1].input?.slice(0, 1);
    return { opType: 'HardSigmoid', input, output: node.output, attribute: [{ name: 'alpha', f: 1 / 6 }] };
  });
  return [...nodes.filter(({ opType }) => opType === 'Constant'), ...named];
}

/** Gives each four channels of the last convolution as their mean. */
function averageInFours({ weights, bias, ...conv }: Conv): Conv {
  const average = (values: Float32Array, length: number): Float32Array =>
    Float32Array.from({ length: values.length / 4 }, (_, at) => {
      const first = 4 * (at - (at % length)) + (at % length);
      return (values[first] + values[first + length] + values[first + 2 * length] + values[first + 3 * length]) / 4;
    });
  return { ...conv, weights: average(weights, weights.length / bias.length), bias: average(bias, 1) };
}

/** The result has a cell for 4 by 4 pixels, and a channel for each quarter of it, with the logit that it is writing. */
export function readLayers(model: Uint8Array): Layer[] {
  const reader = new Reader();
  const nodes = nameHardSigmoids(proto.onnx.ModelProto.decode(model).graph?.node ?? []);
  for (const node of nodes) if (node.opType !== 'Sigmoid') reader.read(node);
  return reader.layers.map((layer, at, { length }) =>
    at === length - 1 && layer.op === 'Conv' ? averageInFours({ ...layer, name: OUTPUT }) : layer,
  );
}

/** The line reader, with its backbone folded. That ends where the rows are pooled, and the rest stays as it is. */
export function foldReader(exported: Uint8Array): Uint8Array {
  const { ModelProto } = proto.onnx;
  const model = ModelProto.decode(exported);
  const nodes = model.graph?.node ?? [];
  const end = nodes.findIndex(({ opType }) => opType === 'AveragePool');
  const [reader, graph, [pooling, ...head]] = [new Reader(), Graph.from(INPUT), nodes.slice(end)];
  for (const node of nameHardSigmoids(nodes.slice(0, end))) reader.read(node);
  const features = reader.settle(pooling.input?.[0] ?? '');
  for (const layer of reader.layers) graph.add(layer);
  const backbone = ModelProto.decode(graph.encode([features]));
  const { input, initializer, node } = backbone.graph ?? {};
  const needed = new Set(head.flatMap((step) => step.input));
  const constants = nodes
    .slice(0, end)
    .filter(({ opType, output }) => opType === 'Constant' && needed.has(output?.[0]));
  const steps = [...constants, ...(node ?? []), { ...pooling, input: [features] }, ...head];
  const folded = { ...model.graph, input, initializer, node: steps };
  return ModelProto.encode({ ...model, irVersion: backbone.irVersion, graph: folded }).finish();
}
