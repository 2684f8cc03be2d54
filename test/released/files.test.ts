import { cpSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readJson } from './build.js';
import { errorsIn } from './configs.js';
import { backdate, checksumsOf } from './folders.js';
import { restoreModel, TASKS } from './models.js';
import { FIXTURES, linesOf, today } from './today.js';

test('the fixtures are as the release wrote them', () => {
  expect(checksumsOf(FIXTURES)).toBe(readFileSync(join(FIXTURES, 'SHA256SUMS'), 'utf8'));
});

test.each([
  ['device.yaml', 'daemon'],
  ['shipped-device.yaml', 'daemon'],
  ['collector.yaml', 'collector'],
] as const)("every key and value of the release's %s is still a setting", async (file, command) => {
  expect(await errorsIn(today(), command, join(FIXTURES, 'configs', file))).toEqual([]);
});

test.each(TASKS)("the release's %s model shows its whole card", async (task) => {
  const build = today();
  restoreModel(build, FIXTURES, task);
  const card = JSON.parse(await build.run('model', 'show', `models/${task}.onnx`, '--json'));
  expect(card).toMatchObject(readJson(FIXTURES, 'models', `${task}.json`).card);
});

test("the release's objects model finds the screen where it did", async () => {
  const build = today();
  restoreModel(build, FIXTURES, 'objects');
  const { objects } = JSON.parse(await build.run('detect', join(FIXTURES, 'models/wall.jpg'), '--models', 'models'));
  const [{ label, corners }] = readJson(FIXTURES, 'models/wall.json');
  const within5Pixels = corners.map((corner) => corner.map((place) => expect.closeTo(place, -1)));
  expect(objects).toMatchObject([{ label, corners: within5Pixels }]);
});

test('a device still knows the model that the release was sent for its next lecture', async () => {
  const build = today();
  restoreModel(build, FIXTURES, 'state');
  const { id } = readJson(FIXTURES, 'models/state.json').card;
  cpSync(join(build.cwd, 'models/state.onnx'), join(build.cwd, `device/models/kept/${id}.onnx`));
  cpSync(join(FIXTURES, 'exchange/model-history.json'), join(build.cwd, 'device/models/history.json'));
  cpSync(join(FIXTURES, 'device/device.yaml'), join(build.cwd, 'device/device.yaml'));
  const nowhere = await build.deadEnd();
  const daemon = await build.daemon('device', '--camera', `http://${nowhere}/`, '--broker', `mqtt://${nowhere}`);
  expect(await daemon.tell('status')).toMatchObject({ model: `untrained (next: state ${id})` });
});

test("a batch makes only what is missing from the release's, and the state model answers as it did", async () => {
  const build = today('batch');
  restoreModel(build, FIXTURES, 'state');
  backdate(build.cwd);
  const states = 'batch/predict/20261019_Algebra/results_model_0/prediction.csv';
  rmSync(join(build.cwd, states));
  expect(await build.run('batch', 'batch/config.yaml', '--cores', '1')).toContain(': 1 made, 6 of 6 up to date');

  const cellsIn = (folder: string, number: (value: number) => unknown) =>
    linesOf(folder, states).map((row) => row.split(',').map((cell) => (/^[\d.]+$/.test(cell) ? number(+cell) : cell)));
  expect(cellsIn(build.cwd, Number)).toEqual(cellsIn(FIXTURES, (share) => expect.closeTo(share, 1)));
});
