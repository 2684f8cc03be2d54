import { copyFileSync, existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { decodePicture } from '../../capture/index.js';
import { seededRandom } from '../../common/index.js';
import { cardOf, openTrainedModels } from '../../inference/index.js';
import { overlapOf } from '../../inference/models/detector/boxes.js';
import { tafelbild } from '../support/command.js';
import { scratch } from '../support/scratch.js';
import { drawBoard, drawBoards, drawWall, drawWalls, QUICK } from '../support/training-pictures.js';

const train = (...args: string[]) => tafelbild(['train', ...args, '--effort', String(QUICK)]);
const modelIn = (folder: string, task = 'state') => readFileSync(join(folder, `${task}.onnx`));

test('learns board states, skips what it cannot use, and writes the card, the data and the confusion', async () => {
  const [boards, out] = [await drawBoards(scratch(), { full: 'Full' }), scratch()];
  writeFileSync(join(boards, 'empty/logic/cut.jpg'), 'no picture');
  copyFileSync(join(boards, 'empty/algebra/1.jpg'), join(boards, 'empty/physics/copy.jpg'));
  const { code, stdout, stderr } = await train('state', boards, '--out', out, '--test', 'logic');
  expect(code).toBe(0);
  expect(stderr).toMatch(/Skipped: .*cut\.jpg cannot be decoded/);
  expect(stderr).toContain('empty/physics/copy.jpg is the same picture as empty/algebra/1.jpg');
  expect(stdout).toMatch(/the untrained rule +\| \d/);
  expect(cardOf(modelIn(out), 'model')).toMatchObject({
    labels: ['empty', 'partial', 'full'],
    seed: 1,
    data: { training: { pictures: 18, lectures: ['algebra', 'physics'] }, test: { pictures: 9, lectures: ['logic'] } },
    figures: {
      score: 1,
      confusion: [
        [3, 0, 0],
        [0, 3, 0],
        [0, 0, 3],
      ],
    },
  });
  expect(readFileSync(join(out, 'state-data.csv'), 'utf8')).toContain('\nFull/logic/2.jpg,full,logic,test,full\n');
  expect(existsSync(join(out, 'state-confusion.svg'))).toBe(true);

  await drawBoard(join(out, 'new.jpg'), 7, seededRandom(9));
  const models = await openTrainedModels({ folder: out });
  expect(await models.state?.classify(await decodePicture(join(out, 'new.jpg')))).toMatchObject({ label: 'full' });
  await models.close();
});

test('compares experiments in one table, and gives the same model again for the same seed only', async () => {
  const [boards, out, again, other] = [await drawBoards(scratch()), scratch(), scratch(), scratch()];
  const sheet = join(out, 'models.csv');
  writeFileSync(sheet, 'model_name;img_filter_spec\nplain;\nsmall;"-posterize 4 -resize 128x128!"\n');
  const { stdout } = await train('state', boards, '--out', out, '--experiments', sheet);
  expect(stdout).toMatch(/\| plain .*%.*\n\| small +\| -posterize 4 -resize 128x128! .*%.*\n\| the untrained rule/);
  expect(readFileSync(join(out, 'experiments.csv'), 'utf8')).toContain("\nsmall,'-posterize 4");
  expect(readFileSync(join(out, 'experiments-scores.svg'), 'utf8')).toContain('>small</text>');

  await train('state', boards, '--out', again);
  await train('state', boards, '--out', other, '--seed', '2');
  expect(modelIn(again).equals(modelIn(join(out, 'plain')))).toBe(true);
  expect(cardOf(modelIn(other), 'other').network).not.toEqual(cardOf(modelIn(again), 'again').network);
});

test('learns to find any label, and measures an earlier model on the same test', async () => {
  const [labels, first, second] = [await drawWalls(scratch(), 'poster'), scratch(), scratch()];
  expect(await train('objects', labels, '--out', first)).toMatchObject({ code: 0 });
  await train('objects', labels, '--out', second, '--against', join(first, 'objects.onnx'));
  const [before, after] = [first, second].map((folder) => cardOf(modelIn(folder, 'objects'), folder));
  expect(before.figures.score).toBeGreaterThanOrEqual(0.85);
  expect(after.network).toEqual(before.network);
  expect(after.figures.others).toMatchObject([{ score: before.figures.score }]);

  const box = await drawWall(join(first, 'new.jpg'), seededRandom(9));
  const models = await openTrainedModels({ folder: first });
  const found = await models.objects?.find(await decodePicture(join(first, 'new.jpg')));
  await models.close();
  expect(found).toMatchObject([{ label: 'poster' }]);
  expect(overlapOf(box, found?.[0].box)).toBeGreaterThan(0.7);
});

test('refuses what it cannot learn from, and overwrites no file that is not a model', async () => {
  const [boards, out] = [await drawBoards(scratch()), scratch()];
  const refusal = async (...args: string[]) => {
    const { code, stderr } = await train(...args, '--out', out);
    return `${code} ${stderr}`;
  };
  expect(await refusal('state', boards, '--filters', '-posterize many')).toMatch(/^2 .*give 2 to 256 levels/);
  expect(await refusal('objects', await drawWalls(scratch()), '--label', 'door')).toMatch(/^2 .*labelled "door"/s);
  for (const state of ['empty', 'partial']) rmSync(join(boards, state), { recursive: true });
  expect(await refusal('state', boards)).toMatch(/^2 .*Every picture is "full"/s);
  writeFileSync(join(out, 'state.onnx'), 'mine');
  expect(await refusal('state', boards)).toMatch(/^2 .*is not a trained model/);
  expect(modelIn(out).toString()).toBe('mine');
});
