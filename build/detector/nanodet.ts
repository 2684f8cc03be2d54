import type { Convolution, Layer } from '../../inference/models/onnx/layers.js';
import { readTfjsGraph, type TfjsConstant, type TfjsNode } from './tfjs-graph.js';

export const INPUT = 'input_1';
const STRIDES = [8, 16, 32];
export const OUTPUTS = STRIDES.flatMap((stride) => [`person_${stride}`, `box_${stride}`]);

/** Of a head's channels, the first 80 are COCO's classes, beginning with the person, and the rest are the box. */
const HEAD_CHANNELS = { person: [0, 1], box: [80, 124] };

/** The layers that training can build on: each stage of the backbone, the pyramid that mixes them, and its heads. */
const FEATURE_NAMES: Record<string, string> = {
  onnx_tf_prefix_Concat_12: 'stage_4',
  onnx_tf_prefix_Concat_27: 'stage_8',
  onnx_tf_prefix_Concat_42: 'stage_16',
  onnx_tf_prefix_Concat_62: 'stage_32',
  onnx_tf_prefix_Add_107: 'pyramid_8',
  onnx_tf_prefix_Add_128: 'pyramid_16',
  onnx_tf_prefix_Add_149: 'pyramid_32',
  onnx_tf_prefix_LeakyRelu_162: 'tower_16',
  onnx_tf_prefix_LeakyRelu_173: 'tower_32',
};

/** The graph has the sizes for 416 × 416 pixels built in. These factors replace them: up the pyramid, and down. */
const RESIZE_SCALES: Record<string, number> = { resize: 2, resize_1: 2, resize_2: 0.5, resize_3: 0.5 };

function nameOf(node: TfjsNode): string {
  const [, name] = node.name.split('/');
  return FEATURE_NAMES[name] ?? name;
}

/** TensorFlow orders a kernel by row, column, input and output; ONNX by output, input, row and column. */
function convolutionOf({ shape, values }: TfjsConstant, stride: number): Convolution {
  const [kernel, , inputs, outputs] = shape;
  const weights = values.map((_, at) => {
    const [tap, pair] = [at % kernel ** 2, Math.floor(at / kernel ** 2)];
    return values[(tap * inputs + (pair % inputs)) * outputs + Math.floor(pair / inputs)];
  });
  return { op: 'Conv', kernel, stride, weights, bias: new Float32Array(outputs) };
}

/** Scores and boxes get a convolution each, because their values need different ranges. */
function splitHead(head: Layer & Convolution, stride: number): Layer[] {
  const perChannel = head.weights.length / head.bias.length;
  return Object.entries(HEAD_CHANNELS).map(([part, [from, to]]) => ({
    ...head,
    name: `${part}_${stride}`,
    weights: head.weights.slice(from * perChannel, to * perChannel),
    bias: head.bias.slice(from, to),
  }));
}

/** NanoDet's layers, without the transposes and paddings that its way through TensorFlow added, and for people only. */
export function nanodetLayers(json: Buffer, weights: Buffer): Layer[] {
  const { nodes, constants } = readTfjsGraph(json, weights);
  const layers: Layer[] = [];
  const results = new Map<string, Layer | { op: 'Input'; name: string }>([[INPUT, { op: 'Input', name: INPUT }]]);
  const strides = [...STRIDES];

  for (const node of nodes) {
    const sources = (node.input ?? []).flatMap((name) => results.get(name) ?? []);
    if (sources.length === 0) continue;
    const [source] = sources;
    const constant = constants.get(node.input[1]);
    const place = { name: nameOf(node), inputs: sources.map(({ name }) => name) };
    const stride = Number(node.attr.strides?.list.i[1]);
    const add = (layer: Layer): void => {
      layers.push(layer);
      results.set(node.name, layer);
    };

    if (['Transpose', 'Pad', 'PadV2'].includes(node.op)) results.set(node.name, source);
    else if (node.op === 'Conv2D' && constant) add({ ...place, ...convolutionOf(constant, stride) });
    else if (node.op === 'Add' && constant && source.op === 'Conv') {
      source.bias.set(constant.values);
      results.set(node.name, source);
    } else if (node.op === 'Add') add({ ...place, op: 'Add' });
    else if (node.op === 'ConcatV2') add({ ...place, op: 'Concat' });
    else if (node.op === 'LeakyRelu') add({ ...place, op: 'LeakyRelu', slope: Number(node.attr.alpha?.f) });
    else if (node.op === 'MaxPool')
      add({ ...place, op: 'MaxPool', kernel: Number(node.attr.ksize?.list.i[1]), stride });
    else if (node.op === 'ResizeBilinear') add({ ...place, op: 'Resize', scale: RESIZE_SCALES[place.name] });
    else if (node.op === 'SplitV' && source.op === 'Conv') {
      layers.splice(layers.indexOf(source), 1, ...splitHead(source, Number(strides.shift())));
    } else throw new Error(`${node.name} is a ${node.op}, which NanoDet-g does not have`);
  }
  return layers;
}
