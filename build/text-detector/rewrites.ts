import type { Convolution, Layer } from '../../inference/models/onnx/layers.js';

// The same function in fewer and smaller steps. As exported, the detector enlarges its coarse features to a quarter of
// the picture's side, and then convolves 96 channels there, twice. That is most of its time and of its memory.

type Conv = Layer & Convolution;

/** A network under revision. What is no longer needed stays in the list, since `Graph.encode` leaves it out. */
class Layers {
  constructor(readonly list: Layer[]) {}

  input(layer: Layer, at = 0): Layer {
    const found = this.list.find(({ name }) => name === layer.inputs[at]);
    if (!found) throw new Error(`The text detector's ${layer.name} has no input ${at}`);
    return found;
  }

  /** The last of the steps takes over its name. */
  replace(layer: Layer, steps: Layer[]): void {
    const named = steps.map((step, at) => (at === steps.length - 1 ? { ...step, name: layer.name } : step));
    this.list.splice(this.list.indexOf(layer), 1, ...named);
  }
}

function asConv(layer: Layer): Conv {
  if (layer.op !== 'Conv') throw new Error(`The text detector's ${layer.name} is no convolution`);
  return layer;
}

const countInputs = ({ weights, bias, kernel }: Convolution): number => weights.length / bias.length / kernel ** 2;

const weightAt = (conv: Convolution, output: number, input: number, tap: number): number =>
  conv.weights[(output * countInputs(conv) + input) * conv.kernel ** 2 + tap];

function sumOver(count: number, term: (at: number) => number): number {
  let total = 0;
  for (let at = 0; at < count; at++) total += term(at);
  return total;
}

/** A squeeze and excitation adds x·s to x, which is x·(1 + s). */
function mergeExcitations(layers: Layers): void {
  for (const sum of layers.list.filter(({ op }) => op === 'Add')) {
    const product = layers.input(sum, 1);
    if (product.op !== 'Mul' || product.inputs[0] !== sum.inputs[0]) continue;
    const ones = new Float32Array(asConv(layers.input(sum)).bias.length).fill(1);
    const plusOne = { op: 'Conv', kernel: 1, stride: 1, groups: ones.length, weights: ones, bias: ones } as const;
    const gains = `${sum.name}.gains`;
    layers.replace(sum, [
      { ...plusOne, name: gains, inputs: [product.inputs[1]] },
      { ...product, inputs: [sum.inputs[0], gains] },
    ]);
  }
}

/**
 * A convolution of 3 by 3 sees only 2 by 2 different pixels of what was enlarged twofold. So it is done before the
 * enlarging, once for each of the four places (Shi and others, 2016). This takes its first `inputs` channels.
 */
function convolveCoarsely(conv: Conv, coarse: string, inputs: number): Layer[] {
  const outputs = conv.bias.length;
  const weights = Float32Array.from({ length: 4 * outputs * inputs * 4 }, (_, at) => {
    const [tap, input, channel] = [at % 4, (at >> 2) % inputs, Math.floor((at >> 2) / inputs)];
    const place = Math.floor(channel / outputs);
    const fallsOnTap = (fine: number): boolean =>
      ((place >> 1) + Math.floor(fine / 3)) >> 1 === tap >> 1 && ((place & 1) + (fine % 3)) >> 1 === (tap & 1);
    return sumOver(9, (fine) => (fallsOnTap(fine) ? weightAt(conv, channel % outputs, input, fine) : 0));
  });
  const bias = Float32Array.from({ length: 4 * outputs }, (_, channel) => conv.bias[channel % outputs]);
  const [places, enlarged, trimmed] = ['places', 'enlarged', 'trimmed'].map((step) => `${conv.name}.${step}`);
  return [
    { op: 'Conv', kernel: 2, stride: 1, groups: 1, weights, bias, name: places, inputs: [coarse] },
    { op: 'DepthToSpace', name: enlarged, inputs: [places] },
    { op: 'Slice', name: trimmed, inputs: [enlarged] },
  ];
}

const addUp = (first: Layer[], second: Layer[]): Layer[] => [
  ...first,
  ...second,
  { op: 'Add', name: '', inputs: [first, second].map((steps) => steps[steps.length - 1].name) },
];

/**
 * The finest level of the pyramid widens 12 channels to 96, gives each a gain, adds the level above, and convolves
 * that. The widening and the gains are linear, so they go into the weights, and the 96 channels are never made.
 */
function narrowFinestLevel(layers: Layers, conv: Conv): void {
  const sum = layers.input(conv);
  const [excited, enlarged] = [layers.input(sum), layers.input(sum, 1)];
  const widening = asConv(layers.input(excited));
  if (widening.bias.some(Boolean)) throw new Error(`The text detector's ${widening.name} has a bias`);
  const [outputs, wide, narrow] = [conv.bias.length, countInputs(conv), countInputs(widening)];

  const pooling = layers.list.find(({ op, inputs }) => op === 'GlobalAveragePool' && inputs[0] === widening.name);
  const [means, mixed, kernels, fine] = ['means', 'mixed', 'kernels', 'fine'].map((step) => `${conv.name}.${step}`);
  if (pooling)
    layers.replace(pooling, [
      { op: 'GlobalAveragePool', name: means, inputs: widening.inputs },
      { ...widening, inputs: [means] },
    ]);
  const weights = Float32Array.from({ length: outputs * narrow * 9 * wide }, (_, at) => {
    const [channel, weight] = [at % wide, Math.floor(at / wide)];
    const [tap, input, output] = [weight % 9, Math.floor(weight / 9) % narrow, Math.floor(weight / 9 / narrow)];
    return weightAt(conv, output, channel, tap) * weightAt(widening, channel, input, 0);
  });
  const bias = new Float32Array(weights.length / wide);
  const ofFine: Layer[] = [
    { op: 'Conv', kernel: 1, stride: 1, weights, bias, name: mixed, inputs: [excited.inputs[1]] },
    { op: 'Reshape', shape: [outputs, narrow, 3, 3], name: kernels, inputs: [mixed] },
    { op: 'DynamicConv', kernel: 3, name: fine, inputs: [widening.inputs[0], kernels] },
  ];
  layers.replace(conv, addUp(convolveCoarsely(conv, enlarged.inputs[0], wide), ofFine));
}

/** The head convolves all four levels side by side, three of them enlarged. */
function narrowHead(layers: Layers, conv: Conv): void {
  const joined = layers.input(conv);
  const halfWay = joined.inputs.slice(0, -1).map((_, at): Layer => {
    const step = layers.input(joined, at);
    return step.op === 'Resize' ? { ...step, scale: step.scale / 2, name: `${step.name}.half` } : step;
  });
  const coarse: Layer = { op: 'Concat', name: `${conv.name}.coarse`, inputs: halfWay.map(({ name }) => name) };
  const [outputs, own] = [conv.bias.length, countInputs(conv) / joined.inputs.length];
  const first = countInputs(conv) - own;
  const weights = Float32Array.from({ length: outputs * own * 9 }, (_, at) =>
    weightAt(conv, Math.floor(at / 9 / own), first + (Math.floor(at / 9) % own), at % 9),
  );
  const bias = new Float32Array(outputs);
  const fine = { ...conv, weights, bias, name: `${conv.name}.fine`, inputs: joined.inputs.slice(-1) };
  layers.replace(conv, addUp([...halfWay, coarse, ...convolveCoarsely(conv, coarse.name, first)], [fine]));
}

/** The largest results are those before the second halving. Their channels do not mix, so each half goes by itself. */
function splitLargestStage(layers: Layers): void {
  const last = layers.list.filter((layer) => layer.op === 'Conv' && layer.stride === 2)[1];
  const before = layers.list.slice(0, layers.list.indexOf(last) + 1);
  const stage = before.slice(before.findLastIndex((layer) => layer.op === 'Conv' && layer.groups === 1));
  const halves = [0, 1].map((half) => {
    const rename = (name: string): string => (stage.some((step) => step.name === name) ? `${name}.${half}` : name);
    const cut = (values: Float32Array) => values.slice((half * values.length) / 2, ((half + 1) * values.length) / 2);
    return stage.map((step): Layer => {
      const renamed = { ...step, name: rename(step.name), inputs: step.inputs.map(rename) };
      if (renamed.op !== 'Conv') return renamed;
      const { weights, bias, groups = 1 } = renamed;
      return { ...renamed, weights: cut(weights), bias: cut(bias), groups: Math.ceil(groups / 2) };
    });
  });
  const inputs = halves.map((steps) => steps[steps.length - 1].name);
  layers.replace(last, [...halves.flat(), { op: 'Concat', name: '', inputs }]);
}

export function rewrite(exported: readonly Layer[]): Layer[] {
  const layers = new Layers([...exported]);
  const [finest, head] = exported.filter((layer) => layer.op === 'Conv' && layer.kernel === 3).slice(-2);
  mergeExcitations(layers);
  narrowFinestLevel(layers, asConv(finest));
  narrowHead(layers, asConv(head));
  splitLargestStage(layers);
  return layers.list;
}
