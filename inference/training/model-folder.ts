import { existsSync } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError, loadSheets, messageOf, writeAtomically } from '../../common/index.js';
import { cardOf, scoreText, type Task } from '../models/card.js';
import { modelFile, readModelFile } from '../models/trained-model.js';
import { cardText, formatTable, rivalsOf } from './card-text.js';
import { confusionPlot, lossPlot, scoresPlot } from './plots.js';
import type { Trained } from './training.js';

const { formatSheet } = await loadSheets();

async function writeAll(folder: string, files: Record<string, string | Uint8Array>): Promise<string[]> {
  for (const [name, content] of Object.entries(files)) await writeAtomically(join(folder, name), content);
  return Object.keys(files).map((name) => join(folder, name));
}

/** To be asked before training: the folder can be made, and nothing in it would be replaced but an earlier model. */
export async function checkModelFolder(folder: string, task: Task): Promise<void> {
  const file = modelFile(folder, task);
  try {
    await mkdir(folder, { recursive: true });
    if (existsSync(file)) cardOf(readModelFile(file), file);
  } catch (error) {
    const cause = error instanceof InputError ? `${file} is not a trained model` : messageOf(error);
    throw new InputError(`${folder} cannot take the model (${cause}): choose another --out`);
  }
}

/** Writes `TASK.onnx` with its card, data and plots beside it, and gives their paths, the model's first. */
export function writeModel({ id, bytes, card, losses, pictures }: Trained, folder: string): Promise<string[]> {
  const { task, labels, figures } = card;
  const plots = {
    [`${task}-loss.svg`]: lossPlot([{ name: `model ${id}`, losses }]),
    ...(figures.confusion && { [`${task}-confusion.svg`]: confusionPlot(labels, figures.confusion) }),
  };
  const shown = Object.keys(plots).map((name) => `![${name}](${name})\n`);
  return writeAll(folder, {
    [`${task}.onnx`]: bytes,
    [`${task}-card.md`]: [cardText(id, card), ...shown].join('\n'),
    [`${task}-data.csv`]: formatSheet([
      ['image_path', 'label', 'lecture', 'split', 'answer'],
      ...pictures.map(({ file, labels, lecture, side, answer }) => [file, labels.join(', '), lecture, side, answer]),
    ]),
    ...plots,
  });
}

/** One table and two plots for experiments that shared a test. Gives the table. */
export async function writeComparison(results: readonly (Trained & { name: string })[], folder: string) {
  const [{ card: first }] = results;
  const { measure, byLabel } = first.figures;
  const rivals = rivalsOf(first);
  const rowsWith = (shown: (score: number) => string | number) => [
    ['experiment', 'filters', measure, ...byLabel.map(({ label }) => label), 'model'],
    ...results.map(({ name, id, card: { filters, figures } }) => [
      name,
      filters,
      ...[figures, ...figures.byLabel].map(({ score }) => shown(score)),
      id,
    ]),
    ...rivals.map(({ name, score }) => [name, '', shown(score), ...byLabel.map(() => ''), '']),
  ];
  const table = formatTable(rowsWith((score) => scoreText(measure, score)));
  await writeAll(folder, {
    'experiments.csv': formatSheet(rowsWith((score) => Number(score.toFixed(4)))),
    'experiments.md': `# Experiments\n\n${table}\n\n![Scores](experiments-scores.svg)\n\n![Loss](experiments-loss.svg)\n`,
    'experiments-scores.svg': scoresPlot(measure, [
      ...results.map(({ name, card }) => ({ name, score: card.figures.score })),
      ...rivals.map((rival) => ({ ...rival, isRival: true })),
    ]),
    'experiments-loss.svg': lossPlot(results),
  });
  return table;
}
