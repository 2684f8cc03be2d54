import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { seededRandom } from '../../common/index.js';
import { freePort } from '../support/brokers.js';
import { tafelbild } from '../support/command.js';
import { testIntake } from '../support/lectures.js';
import { scratch } from '../support/scratch.js';
import {
  daemonProcess,
  filesIn,
  hallCamera,
  notebooksIn,
  SHOWING,
  smallLectureForThisFile,
  testDaemon,
  WHOLE_NOTEBOOK,
} from './device.js';

const lecture = smallLectureForThisFile();

test('20 kills at any moment of one lecture leave one notebook, with every still and page', {
  timeout: 600_000,
}, async () => {
  const { brokerUrl: broker, store } = await testIntake();
  const settings = { camera: { url: `folder:${lecture.folder}`, interval: 0.05 }, broker, room: lecture.room };
  const random = seededRandom(4);
  let device = await daemonProcess(settings);
  await device.tell('start');
  for (let kill = 1; kill <= 20; kill++) {
    // Every other kill comes blind: while it starts up, or takes the lecture up again.
    if (kill % 2 === 0) await expect.poll(async () => (await device.status()).stills).toBeGreaterThan(1.3 * kill);
    await sleep(100 * random());
    await device.kill();
    device = await daemonProcess(settings, device);
  }
  await device.reaches({ state: 'recording', stills: 28 });
  const stopping = device.tell('stop').catch(() => undefined);
  await device.reaches({ state: 'idle' });
  await Promise.all([device.kill(), stopping]);
  device = await daemonProcess(settings, device);
  await device.reaches({ state: 'idle', unsent: 0 });

  expect(notebooksIn(store)).toMatchObject([{ ...WHOLE_NOTEBOOK, isFinished: true }]);
  expect(notebooksIn(store)[0].compositions).toHaveLength(28);
});

test('a board that is wiped during a power cut is in the notebook', async () => {
  const { brokerUrl: broker, store } = await testIntake();
  const camera = await hallCamera(lecture.stills, { last: SHOWING.firstBoard });
  const settings = { camera: { url: camera.url, interval: 0.5 }, broker, room: lecture.room };
  const device = await daemonProcess(settings);
  await device.tell('start');
  await device.worksOff(SHOWING.firstBoard + 4);
  await device.kill();

  Object.assign(camera.place, { at: SHOWING.wipedBoard, last: SHOWING.secondBoard });
  await daemonProcess(settings, device);
  await device.worksOff(14);
  await device.stopAndDeliver();
  expect(notebooksIn(store)).toMatchObject([{ board: 2, isFinished: true }]);
});

test('unsent pages are kept and sent when the database is missing or damaged', async () => {
  const camera = { url: `folder:${lecture.folder}`, interval: 0.001 };
  const settings = { camera, broker: `mqtt://127.0.0.1:${await freePort()}`, room: lecture.room };
  const device = await testDaemon(settings);
  await device.tell('start');
  await device.reaches({ stills: 28 });
  await device.tell('stop');
  await device.reaches({ finishing: 0 });
  await device.close();

  for (const harm of [rmSync, (file: string) => writeFileSync(file, 'not a database '.repeat(999))]) {
    const [data, { brokerUrl: broker, store }] = [scratch(), await testIntake()];
    cpSync(device.data, data, { recursive: true });
    harm(join(data, 'outbox/outbox.db'));
    const copy = await testDaemon({ ...settings, broker }, { data });
    await copy.reaches({ unsent: 0 });
    expect(notebooksIn(store)).toMatchObject([{ ...WHOLE_NOTEBOOK, isFinished: true }]);
  }
});

test('a checkpoint with damaged parts is kept, the lecture goes on, and its earlier pages are not overwritten', async () => {
  const { brokerUrl: broker, store } = await testIntake();
  const camera = await hallCamera(lecture.stills, { at: SHOWING.firstBoard });
  const settings = { camera: { url: camera.url, interval: 0.5 }, broker, room: lecture.room };
  const device = await testDaemon(settings);
  await device.tell('start');
  await device.worksOff(3);
  Object.assign(camera.place, { at: SHOWING.emptyBoard, last: SHOWING.emptyBoard });
  await expect.poll(() => notebooksIn(store)).toMatchObject([{ board: 1 }]);
  await device.close();
  for (const file of filesIn(device.data).filter((name) => /checkpoint\/\w{64}$/.test(name))) writeFileSync(file, '?');

  Object.assign(camera.place, { at: SHOWING.secondBoard, last: SHOWING.secondBoard });
  await testDaemon(settings, device);
  await device.worksOff(4);
  await device.stopAndDeliver();
  expect(notebooksIn(store)).toMatchObject([{ board: 2, isFinished: true }]);
  expect(readdirSync(join(device.data, 'lectures'))).toEqual([]);
  expect((await device.status()).fault).toMatch(/checkpoint cannot be read: the part .* does not have its hash/);
  expect(filesIn(join(device.data, 'unreadable')).map((file) => readFileSync(file, 'utf8'))).toContain('?');
});

test('a second daemon on the same data folder is refused, and the first goes on', async () => {
  const device = await daemonProcess({ camera: `folder:${lecture.folder}`, broker: (await testIntake()).brokerUrl });
  expect(await tafelbild(['daemon', '--data', device.data])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('is in use by another daemon'),
  });
  expect(await device.status()).toMatchObject({ state: 'idle' });
});
