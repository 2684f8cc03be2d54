import type { Picture } from '../../capture/index.js';
import { InputError, seededRandom } from '../../common/index.js';
import { boardStateOf } from '../boards/reader.js';
import { openDetector } from '../models/detector/detector.js';
import type { Planes } from '../models/detector/planes.js';
import { parseFilters, toned } from '../models/filters.js';
import { boardPlanes, isBoardState, type StateModel } from '../models/trained-model.js';
import { BOARD_STATES } from '../scenes/composition.js';
import { Backbone } from './backbone.js';
import { type Example, lectureOf, loadExamples, pictureOf } from './examples.js';
import { type Sample, trainHead } from './head.js';
import type { LabelledPicture, LabelSet } from './labels/label-set.js';
import { labelsOf, split } from './split.js';
import {
  DEFAULT_SEED,
  type Measured,
  measureOthers,
  type Trained,
  type TrainingOptions,
  withCard,
} from './training.js';
import { framed, relit } from './variations.js';

interface BoardSample extends Sample {
  label: number;
}

export interface StateOptions extends TrainingOptions {
  /** As `models.csv` spells them. */
  filters?: string;
}

/** Early layers answer to strokes and late ones to people. Their means say how much of the board each covers. */
const SOURCES = [{ layer: 'stage_8' }, { layer: 'stage_16', scale: 2 }];
const INPUT = { width: 448, height: 224 };
const LESSON = { hidden: 64, batch: 64, dropout: 0.2 };
const [STEPS, VARIED_PICTURES] = [1500, 1200];
/** Of each side. More would cut off the only words on a board. */
const MAX_TRIM = 0.04;
/** The share of the truth that is spread over the other labels, so that the scores stay fit to rank doubts by. */
const SMOOTHING = 0.05;

/** Turned negative, a whiteboard is a chalkboard. */
function varied(picture: Picture, random: () => number): Picture {
  const trim = (side: number): number => Math.floor(MAX_TRIM * side * random());
  const [left, top] = [trim(picture.width), trim(picture.height)];
  const [width, height] = [picture.width - left - trim(picture.width), picture.height - top - trim(picture.height)];
  const view = framed(picture, { left, top, width, height }, random() < 0.5);
  return relit(random() < 0.5 ? toned(view, (value) => 255 - value) : view, random);
}

function poolFeatures({ data, channels }: Planes): Float32Array {
  const cells = data.length / channels;
  const means = new Float32Array(channels);
  for (let channel = 0, at = 0; channel < channels; channel++) {
    let sum = 0;
    for (const end = at + cells; at < end; at++) sum += data[at];
    means[channel] = sum / cells;
  }
  return means;
}

/** Cross-entropy of the softmax. */
function judge({ label }: BoardSample, answer: Float32Array, slopes: Float32Array): number {
  const best = Math.max(...answer);
  const odds = answer.map((logit) => Math.exp(logit - best));
  const total = odds.reduce((sum, value) => sum + value);
  slopes.set(odds.map((value, at) => value / total - SMOOTHING / odds.length - (at === label ? 1 - SMOOTHING : 0)));
  return Math.log(total) + best - answer[label];
}

async function measure(
  classify: (view: Picture) => Promise<string>,
  examples: readonly Example<string>[],
  labels: readonly string[],
): Promise<Measured> {
  const answers: string[] = [];
  for (const example of examples) answers.push(await classify(await pictureOf(example)));
  const answersFor = (label: string): string[] => answers.filter((_, at) => examples[at].truth === label);
  const confusion = labels.map((truth) => labels.map((label) => answersFor(truth).filter((it) => it === label).length));
  const byLabel = labels.flatMap((label, at) => {
    const count = answersFor(label).length;
    return count > 0 ? [{ label, count, score: confusion[at][at] / count }] : [];
  });
  const right = confusion.reduce((sum, row, at) => sum + row[at], 0);
  return { measure: 'accuracy', score: right / examples.length, byLabel, confusion, answers };
}

/** What a device does without a model. */
async function measureRule(examples: readonly Example<string>[], labels: readonly string[]): Promise<number> {
  const detector = await openDetector();
  const classify = async (view: Picture): Promise<string> => {
    const people = await detector.people(view, { longSide: INPUT.width });
    return boardStateOf(
      view,
      people.map(({ box }) => box),
    ).state;
  };
  try {
    return (await measure(classify, examples, labels)).score;
  } finally {
    await detector.close();
  }
}

function describe({ file, labels: [label] }: LabelledPicture) {
  if (!label) throw new InputError(`${file} has no class: move it into a folder that is named after one`);
  const name = label.name.trim().toLowerCase();
  return { lecture: lectureOf(file, name), truth: name, labels: [{ name, by: label.by }] };
}

/** Learns to tell whole pictures apart by their first label. For lectures these are `empty`, `partial` and `full`. */
export async function trainState(
  { pictures }: Pick<LabelSet, 'pictures'>,
  options: StateOptions = {},
): Promise<Trained> {
  const { seed = DEFAULT_SEED, effort = 1, filters = '', against = [], onProgress, onSkip } = options;
  const filter = parseFilters(filters);
  const examples = await loadExamples(pictures, describe, onSkip);
  const found = labelsOf(examples).sort();
  const labels = [...new Set([...BOARD_STATES.filter((state) => found.includes(state)), ...found])];
  if (labels.length < 2) {
    const what = labels.length === 0 ? 'No picture has a class' : `Every picture is "${labels[0]}"`;
    throw new InputError(`${what}: sort the pictures into folders named ${BOARD_STATES.join(', ')}`);
  }
  const parts = split(examples, { ...options, seed });
  const measureOnTest = (model: StateModel) =>
    measure(async (view) => (await model.classify(view)).label, parts.test, labels);
  const others = await measureOthers(against, 'state', measureOnTest);
  const untrained = labels.every(isBoardState) ? await measureRule(parts.test, labels) : undefined;

  const random = seededRandom(seed);
  // A rare label's pictures are varied more often, so that all labels weigh the same.
  const variations = labels.map(
    (label) =>
      (effort * VARIED_PICTURES) / labels.length / parts.training.filter(({ truth }) => truth === label).length,
  );
  const backbone = new Backbone(SOURCES);
  const samples: BoardSample[] = [];
  await backbone.use(async (network) => {
    for (const [at, example] of parts.training.entries()) {
      const picture = await pictureOf(example);
      const label = labels.indexOf(example.truth);
      for (let count = 0; count < variations[label]; count++) {
        const { features } = await network.run(await boardPlanes(varied(picture, random), filter, INPUT));
        samples.push({ features: poolFeatures(features), label });
      }
      onProgress?.((at + 1) / parts.training.length);
    }
  });
  const priors = new Float32Array(labels.length);
  const head = await trainHead({ ...LESSON, samples, judge, priors, steps: Math.ceil(effort * STEPS) }, { random });
  return withCard({
    network: backbone.withHead(head, { scores: labels.length }, { isPooled: true }),
    losses: head.losses,
    about: { task: 'state', labels, input: INPUT, filters, seed },
    parts,
    rivals: { untrained, others },
    measure: measureOnTest,
  });
}
