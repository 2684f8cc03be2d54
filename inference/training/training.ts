import { InputError } from '../../common/index.js';
import { CARD_KEY, type Card, hashOf, idOf, type Task } from '../models/card.js';
import { withMetadata } from '../models/onnx/graph.js';
import { openTrainedModel, type TrainedModel } from '../models/trained-model.js';
import { describeSplit, type Split } from './split.js';

export interface TrainingOptions {
  seed?: number;
  /** The lectures to test on. Otherwise the seed draws them. */
  test?: readonly string[];
  /** Files of other models, to be measured on the same test. */
  against?: readonly string[];
  /** Multiplies the varied pictures and the steps, and so the time taken. */
  effort?: number;
  /** From 0 to 1. */
  onProgress?(share: number): void;
  onSkip?(reason: string): void;
}

export interface Trained {
  id: string;
  /** The ONNX file, with the card inside. */
  bytes: Uint8Array;
  card: Card;
  losses: number[];
  /** Every picture, and for those of the test what the model made of it. */
  pictures: { file: string; lecture: string; side: 'training' | 'test'; labels: string[]; answer?: string }[];
}

/** A model's figures on the test, and its answer for each picture there. */
export type Measured = Omit<Card['figures'], 'others'> & { answers: string[] };

type ModelFor<Kind extends Task> = Extract<TrainedModel, { task: Kind }>;
type Measure<Kind extends Task> = (model: ModelFor<Kind>) => Promise<Measured>;

export const DEFAULT_SEED = 1;

async function using<Kind extends Task, Result>(
  source: string | Uint8Array,
  task: Kind,
  work: (model: ModelFor<Kind>) => Promise<Result>,
): Promise<Result> {
  const model = await openTrainedModel(source);
  try {
    if (model.task === task) return await work(model as ModelFor<Kind>);
    throw new InputError(`${source} is a model for ${model.task}: compare with one for ${task}`);
  } finally {
    await model.close();
  }
}

/** Done before training, so that a wrong file costs no minutes. */
export async function measureOthers<Kind extends Task>(files: readonly string[], task: Kind, measure: Measure<Kind>) {
  const others: Card['figures']['others'] = [];
  for (const file of files) {
    others.push(await using(file, task, async (model) => ({ id: model.id, score: (await measure(model)).score })));
  }
  return others;
}

interface Outcome<Kind extends Task> {
  network: Uint8Array;
  losses: number[];
  about: Pick<Card, 'labels' | 'input' | 'filters' | 'seed'> & { task: Kind };
  parts: Split<unknown>;
  rivals: Pick<Card['figures'], 'untrained' | 'others'>;
  measure: Measure<Kind>;
}

/** Measures the network the way a device will run it, and puts the card into its file. */
export async function withCard<Kind extends Task>(outcome: Outcome<Kind>): Promise<Trained> {
  const { network, losses, about, parts, rivals, measure } = outcome;
  const cardWith = (figures: Card['figures']): Card => ({
    format: 1,
    ...about,
    data: describeSplit(parts),
    figures,
    network: { bytes: network.length, sha256: hashOf(network) },
  });
  const fileWith = (card: Card): Uint8Array => withMetadata(network, CARD_KEY, JSON.stringify(card));

  const unmeasured = cardWith({ measure: 'accuracy', score: 0, byLabel: [], others: [] });
  const { answers, ...figures } = await using(fileWith(unmeasured), about.task, measure);
  const card = cardWith({ ...figures, ...rivals });
  const bytes = fileWith(card);
  const pictures = (['training', 'test'] as const).flatMap((side) =>
    parts[side].map(({ file, lecture, labels }, at) => ({
      file,
      lecture,
      side,
      labels: labels.map(({ name }) => name),
      answer: side === 'test' ? answers[at] : undefined,
    })),
  );
  return { id: idOf(bytes), bytes, card, losses, pictures };
}
