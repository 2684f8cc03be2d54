import { existsSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fitSize, type Picture, resize, type Size } from '../../capture/index.js';
import { InputError, messageOf } from '../../common/index.js';
import { BOARD_STATES, type BoardState } from '../scenes/composition.js';
import { type Card, cardOf, idOf, TASKS, type Task } from './card.js';
import { type Network, type NetworkOptions, openNetwork } from './detector/network.js';
import { type Planes, planesOf } from './detector/planes.js';
import { type Filter, parseFilters } from './filters.js';
import { type FoundObject, objectsIn, SIDES } from './object-grid.js';

interface Model {
  id: string;
  card: Card;
  labels: string[];
  close(): Promise<void>;
}

export interface StateModel extends Model {
  task: 'state';
  /** The likeliest label, and how likely each one is. */
  classify(view: Picture): Promise<{ label: string; score: number; scores: Record<string, number> }>;
}

export interface ObjectModel extends Model {
  task: 'objects';
  find(picture: Picture, options?: { threshold?: number }): Promise<FoundObject[]>;
}

export type TrainedModel = StateModel | ObjectModel;

/** Whichever of the two a folder holds. */
export interface TrainedModels {
  state?: StateModel;
  objects?: ObjectModel;
  close(): Promise<void>;
}

export const isBoardState = (label: string): label is BoardState => BOARD_STATES.some((state) => state === label);

export const FINDING_THRESHOLD = 0.4;
/** Many times the size of any model that training writes. */
const MAX_MEGABYTES = 64;
/** In pixels. A larger picture is reduced before it is filtered, to bound the time that this takes. */
const FILTERED_LONG_SIDE = 768;

export const modelFile = (folder: string, task: Task): string => join(folder, `${task}.onnx`);

export const reduced = (picture: Picture): Picture =>
  Math.max(picture.width, picture.height) > FILTERED_LONG_SIDE
    ? resize(picture, fitSize(picture, FILTERED_LONG_SIDE))
    : picture;

/** A board as the classifier sees it, in training and in use. */
export const boardPlanes = (view: Picture, filter: Filter, input: Size): Promise<Planes> =>
  planesOf(filter(reduced(view)), input);

export function readModelFile(file: string): Buffer {
  const stats = statSync(file, { throwIfNoEntry: false });
  if (!stats?.isFile()) throw new InputError(`${file} is no file: name an .onnx file that "tafelbild train" wrote`);
  if (stats.size > MAX_MEGABYTES * 2 ** 20) {
    throw new InputError(`${file} is larger than ${MAX_MEGABYTES} MB: name a model that "tafelbild train" wrote`);
  }
  return readFileSync(file);
}

function classifierOf(network: Network, { labels, filters, input }: Card): StateModel['classify'] {
  const filter = parseFilters(filters);
  return async (view) => {
    const { data } = (await network.run(await boardPlanes(view, filter, input))).scores;
    const best = Math.max(...data);
    const odds = [...data].map((logit) => Math.exp(logit - best));
    const total = odds.reduce((sum, value) => sum + value);
    const scores = Object.fromEntries(labels.map((label, at) => [label, odds[at] / total]));
    return { label: labels[data.indexOf(best)], score: 1 / total, scores };
  };
}

function finderOf(network: Network, { labels, input }: Card): ObjectModel['find'] {
  return async (picture, { threshold = FINDING_THRESHOLD } = {}) => {
    const seenAt = fitSize(picture, input.width);
    return objectsIn(await network.run(await planesOf(picture, seenAt)), { labels, threshold, seenAt, picture });
  };
}

/** Runs the network once, so that one which this machine cannot run fails now and not in a lecture. */
async function tryOut(network: Network, { task, labels, input }: Card): Promise<void> {
  const blank = { ...input, channels: 3, data: new Float32Array(3 * input.width * input.height) };
  const { scores, sides } = await network.run(blank);
  const fits = scores?.channels === labels.length && (task === 'state' || sides?.channels === SIDES);
  if (!fits || !scores.data.every(Number.isFinite)) throw new Error('its answers are not those of its card');
}

/** Opens a model from its file or its bytes, and checks it. */
export async function openTrainedModel(source: string | Uint8Array, options?: NetworkOptions): Promise<TrainedModel> {
  const [name, bytes] = typeof source === 'string' ? [source, readModelFile(source)] : ['The model', source];
  const card = cardOf(bytes, name);
  let network: Network | undefined;
  try {
    network = await openNetwork(bytes, options);
    await tryOut(network, card);
    const model = { id: idOf(bytes), card, labels: card.labels, close: network.close };
    return card.task === 'state'
      ? { ...model, task: 'state', classify: classifierOf(network, card) }
      : { ...model, task: 'objects', find: finderOf(network, card) };
  } catch (error) {
    await network?.close();
    throw new InputError(`${name} does not run here (${messageOf(error)}): train it again with this version`);
  }
}

/** Any labels can be learnt, but a lecture has a use for only some. */
export function checkUseInLectures({ task, labels }: Card, name: string): void {
  if (task === 'state' && !labels.every(isBoardState)) {
    throw new InputError(`${name} tells ${labels.join(', ')}: name the class folders ${BOARD_STATES.join(', ')}`);
  }
}

/** The models in a folder, as `train` and a device's shelf leave them there. No folder means no models. */
export async function openTrainedModels(options: NetworkOptions & { folder?: string }): Promise<TrainedModels> {
  const { folder } = options;
  const models: TrainedModel[] = [];
  const close = async (): Promise<void> => {
    for (const model of models.splice(0)) await model.close();
  };
  try {
    for (const file of folder ? TASKS.map((task) => modelFile(folder, task)).filter(existsSync) : []) {
      const model = await openTrainedModel(file, options);
      models.push(model);
      checkUseInLectures(model.card, file);
    }
  } catch (error) {
    await close();
    throw error;
  }
  return {
    state: models.find((model) => model.task === 'state'),
    objects: models.find((model) => model.task === 'objects'),
    close,
  };
}

/** For a folder that a user names, where having no model is a mistake. */
export function checkHoldsModels(folder: string): void {
  if (TASKS.some((task) => existsSync(modelFile(folder, task)))) return;
  throw new InputError(`${folder} holds no state.onnx or objects.onnx: name the folder that "tafelbild train" wrote`);
}
