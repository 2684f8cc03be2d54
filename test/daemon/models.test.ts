import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { type LabelledPicture, loadLabels, loadTraining, ModelStore, type Trained } from '../../inference/index.js';
import { testCampus } from '../support/campus.js';
import { tafelbild } from '../support/command.js';
import { scratch } from '../support/scratch.js';
import { drawBoards, QUICK } from '../support/training-pictures.js';
import { hallCamera, notebooksIn, SHOWING, smallLectureForThisFile, testDaemon } from './device.js';

const lecture = smallLectureForThisFile();

/** The bad model was taught that empty boards are full and full ones empty, and tested on the truth. */
async function trainBoth(folder: string) {
  const [{ readLabels }, { trainState }] = [await loadLabels(), await loadTraining()];
  const { pictures } = await readLabels(await drawBoards(folder));
  const misled = (picture: LabelledPicture): LabelledPicture => {
    const [{ name, by }] = picture.labels;
    const wrong = { empty: 'full', full: 'empty' }[name] ?? name;
    const file = picture.file.slice(name.length + 1);
    return picture.file.includes('logic') ? picture : { ...picture, file, labels: [{ name: wrong, by }] };
  };
  const options = { effort: QUICK, test: ['logic'] };
  return {
    good: await trainState({ pictures }, options),
    bad: await trainState({ pictures: pictures.map(misled) }, options),
  };
}

let good: Trained;
let bad: Trained;
beforeAll(async () => {
  const folder = mkdtempSync(join(tmpdir(), 'tafelbild-'));
  ({ good, bad } = await trainBoth(folder).finally(() => rmSync(folder, { recursive: true })));
});

function fileOf({ bytes }: Pick<Trained, 'bytes'>) {
  const file = join(scratch(), 'state.onnx');
  writeFileSync(file, bytes);
  return file;
}

test('a pushed model serves from the next lecture, needs --force if worse, and can be taken back', async () => {
  const campus = await testCampus();
  const camera = await hallCamera(lecture.stills, { at: SHOWING.emptyBoard });
  const device = await testDaemon({
    camera: { url: camera.url, interval: 0.5 },
    broker: campus.brokerUrl,
    room: lecture.room,
  });
  const model = (...args: string[]) =>
    tafelbild(['model', ...args, '--collector', campus.url, '--hall', 'H1'], {
      env: { TAFELBILD_TOKEN: campus.token },
    });
  async function statesOfLecture(meanwhile = async () => {}) {
    await device.tell('start');
    await device.worksOff(1);
    await meanwhile();
    await device.worksOff(2);
    await device.stopAndDeliver();
    const { compositions } = notebooksIn(campus.store).at(-1) ?? {};
    return new Set(JSON.stringify(compositions).match(/empty|partial|full/g));
  }
  await expect.poll(() => campus.store.halls.get('H1')?.presence).toBe('online');

  expect(await model('push', fileOf(good))).toMatchObject({
    code: 0,
    stdout: `H1: untrained (next: state ${good.id})\n`,
  });
  expect(await model('push', fileOf(bad))).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/^H1 refused: .*is 100\.0% on the same pictures: use --force/),
  });
  const pushAnyway = async () => {
    expect((await model('push', fileOf(bad), '--force')).stdout).toBe(`H1: state ${good.id} (next: state ${bad.id})\n`);
  };
  expect(await statesOfLecture(pushAnyway)).not.toContain('full');
  expect(await statesOfLecture()).toEqual(new Set(['full']));

  expect((await model('rollback')).stdout).toBe(`H1: state ${bad.id} (next: state ${good.id})\n`);
  expect(await statesOfLecture()).not.toContain('full');
});

test('only an admin can send a model, only an intact one, and only to a hall that is known', async () => {
  const campus = await testCampus();
  campus.store.halls.ensure({ site: 'campus', device: 'H1' });
  const put = async (hall: string, token: string, body: Uint8Array) => {
    const headers = { authorization: `Bearer ${token}` };
    return (await fetch(`${campus.url}/api/halls/${hall}/model`, { method: 'PUT', headers, body })).status;
  };
  expect(await put('H1', campus.passFor('lecturer').token, Uint8Array.of(1))).toBe(403);
  expect(await put('H2', campus.token, good.bytes)).toBe(404);
  expect(await put('H1', campus.token, good.bytes.subarray(0, 5000))).toBe(400);
});

describe("a device's model store", () => {
  const FORCED = { force: true };

  test('refuses a model with one changed byte, even by force', async () => {
    const bytes = Uint8Array.from(good.bytes);
    bytes[1000] ^= 1;
    const models = new ModelStore(scratch());
    await expect(models.receive({ bytes, details: FORCED })).rejects.toThrow('is damaged');
    expect(models.describe()).toBe('untrained');
  });

  test('remembers its history over a restart, back to no model at all', async () => {
    const before = new ModelStore(scratch());
    for (const { bytes } of [good, bad]) await before.receive({ bytes, details: FORCED });
    await before.switchOver();

    const models = new ModelStore(before.folder);
    await models.goBack();
    await models.switchOver();
    expect(readFileSync(join(models.folder, 'state.onnx')).equals(good.bytes)).toBe(true);
    await models.goBack();
    await models.switchOver();
    expect(models.describe()).toBe('untrained');
    await expect(models.goBack()).rejects.toThrow('there is no earlier model');
  });

  test('goes on without a model that was damaged on disk', async () => {
    const models = new ModelStore(scratch());
    await models.receive({ bytes: good.bytes, details: FORCED });
    writeFileSync(join(models.folder, 'kept', `${good.id}.onnx`), good.bytes.subarray(0, 100));
    await models.switchOver();
    expect(models.describe()).toMatch(/^untrained/);
  });
});
