import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import proto, { type onnx } from 'onnx-proto';
import { type Build, readJson } from './build.js';
import { sha256 } from './packets.js';

const { ModelProto } = proto.onnx;

export const TASKS = ['state', 'objects'];
const OF_A_LAYER = /^(.*)\.(weights|bias)\.(steps|scale)$/;

const tensorsOf = ({ graph }: onnx.IModelProto) =>
  new Map(graph?.initializer?.map(({ name, rawData }) => [name, Uint8Array.from(rawData ?? [])]));
const builtTensors = ({ root }: Build, file: string) => tensorsOf(ModelProto.decode(readFileSync(join(root, file))));
const floats = (bytes = new Uint8Array()) => new Float32Array(bytes.buffer);

/** A trained model holds layers of the detector, whose weights are not the project's. This empties those tensors. */
export function withoutBackbone(build: Build, file: string): Buffer {
  const [model, detector] = [ModelProto.decode(readFileSync(file)), builtTensors(build, 'dist/assets/detector.onnx')];
  for (const tensor of model.graph?.initializer ?? []) {
    if (detector.has(tensor.name) && OF_A_LAYER.test(tensor.name ?? '')) tensor.rawData = null;
  }
  return gzipSync(ModelProto.encode(model).finish(), { level: 9 });
}

/**
 * Writes `models/TASK.onnx` as the release trained it, byte for byte, with the built detector's weights put back.
 * The build measures each layer's range, whose last digits depend on the processor. So the fixture keeps its own
 * ranges, and the biases, whose steps follow from them, are quantised again from the float detector.
 */
export function restoreModel(build: Build, fixtures: string, task: string): Buffer {
  const model = ModelProto.decode(gunzipSync(readFileSync(join(fixtures, 'models', `${task}-head.onnx.gz`))));
  const kept = tensorsOf(model);
  const int8 = builtTensors(build, 'dist/assets/detector.onnx');
  const float = builtTensors(build, 'dist/build/detector-float.onnx');

  function biasOf(layer: string) {
    const input = model.graph?.node?.find(({ name }) => name === `${layer}.exact`)?.input?.[0];
    const [inputScale] = floats(kept.get(`${input}.scale`));
    const scale = floats(int8.get(`${layer}.weights.scale`)).map((each) => each * inputScale);
    const steps = Int32Array.from(floats(float.get(`${layer}.bias`)), (bias, at) => Math.round(bias / scale[at]));
    return { scale, steps };
  }

  for (const tensor of model.graph?.initializer?.filter(({ rawData }) => !rawData?.length) ?? []) {
    const [name, layer, kind, part] = OF_A_LAYER.exec(tensor.name ?? '') ?? [];
    tensor.rawData = kind === 'bias' ? new Uint8Array(biasOf(layer)[part as 'scale' | 'steps'].buffer) : int8.get(name);
  }
  const bytes = Buffer.from(ModelProto.encode(model).finish());
  if (sha256(bytes) !== readJson(fixtures, 'models', `${task}.json`).sha256) {
    throw new Error(`The built detector is not the one that the released ${task} model was trained on`);
  }
  mkdirSync(join(build.cwd, 'models'), { recursive: true });
  writeFileSync(join(build.cwd, 'models', `${task}.onnx`), bytes);
  return bytes;
}
