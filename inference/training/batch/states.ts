import { existsSync } from 'node:fs';
import { relative } from 'node:path';
import { decodePicture, type Picture } from '../../../capture/index.js';
import { type Cell, InputError, loadSheets, writeAtomically } from '../../../common/index.js';
import { boardStateOf } from '../../boards/reader.js';
import { openDetector } from '../../models/detector/detector.js';
import { openTrainedModel } from '../../models/trained-model.js';
import type { ModelChoice } from './sheets.js';

const { formatSheet } = await loadSheets();

export const STATES = ['empty', 'partial', 'full'];
const HEADER = ['image_path', 'class_label', 'class_probability', ...STATES.map((state) => `${state}_prob`), 'model'];

interface Classifier {
  cellsFor(picture: Picture): Promise<Cell[]>;
  close(): Promise<void>;
}

/** The rule reads the picture unfiltered, and has no probabilities to give. */
async function untrainedRule(): Promise<Classifier> {
  const detector = await openDetector();
  return {
    async cellsFor(picture) {
      const people = (await detector.people(picture)).map(({ box }) => box);
      return [boardStateOf(picture, people).state, null, ...STATES.map(() => null), 'untrained rule'];
    },
    close: () => detector.close(),
  };
}

/** It applies the filters that it was trained with. */
async function trainedModel(file: string, name: string): Promise<Classifier> {
  const model = await openTrainedModel(file);
  if (model.task !== 'state') {
    await model.close();
    throw new InputError(`${file} finds objects: name a model from "tafelbild train state"`);
  }
  return {
    async cellsFor(picture) {
      const { label, score, scores } = await model.classify(picture);
      const shares = [score, ...STATES.map((state) => scores[state] ?? 0)];
      return [label, ...shares.map((share) => Number(share.toFixed(4))), name];
    },
    close: model.close,
  };
}

/** Pictures that could not be made are left out. Paths are written relative to `project`. */
export async function writeStates(pictures: string[], model: ModelChoice, project: string, output: string) {
  const classifier = await (model.file ? trainedModel(model.file, model.name) : untrainedRule());
  const rows: Cell[][] = [HEADER];
  try {
    for (const file of pictures.filter(existsSync)) {
      rows.push([relative(project, file), ...(await classifier.cellsFor(await decodePicture(file)))]);
    }
  } finally {
    await classifier.close();
  }
  if (rows.length === 1) throw new InputError('No picture could be prepared, so there are no board states');
  await writeAtomically(output, formatSheet(rows));
}
