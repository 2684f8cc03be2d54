import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { packagePath } from '../../common/index.js';
import { thinOut } from '../../daemon/lecture/feed.js';
import { freePort } from '../support/brokers.js';
import { testIntake } from '../support/lectures.js';
import { scratch } from '../support/scratch.js';
import { isRunning } from '../support/stand-in-camera.js';
import { gpiodBoard } from './board.js';
import {
  controlsOf,
  filesIn,
  hallCamera,
  notebooksIn,
  SHOWING,
  smallLectureForThisFile,
  testDaemon,
  WHOLE_NOTEBOOK,
} from './device.js';

const lecture = smallLectureForThisFile();

async function recordingWith(camera: object, more = {}) {
  const { brokerUrl: broker, store } = await testIntake();
  const device = await testDaemon({ camera: { interval: 0.5, ...camera }, broker, room: lecture.room, ...more });
  await device.tell('start');
  return { ...device, store };
}

test('a camera that refuses, hangs, stalls or freezes is a fault in status and LED, and capture resumes', async () => {
  const board = gpiodBoard();
  const camera = await hallCamera(lecture.stills);
  const hall = await recordingWith({ url: camera.url, timeout: 2, frozenAfter: 4 }, { gpio: {} });
  await hall.worksOff(1);
  for (const [mood, fault] of [
    ['refuses', 'The camera http://127.0.0.1'],
    ['hangs', 'gave no picture within 2 s'],
    ['stalls', 'gave no picture within 2 s'],
    ['frozen', 'the same picture again and again'],
  ] as const) {
    camera.mood = mood;
    await hall.reaches({ state: 'faulty', fault: expect.stringContaining(fault) });
    const before = board.levels().length;
    await expect.poll(() => board.levels().slice(before), { message: mood }).toMatch(/01010/);
    camera.mood = 'well';
    await hall.reaches({ state: 'recording', camera: 'ok' });
    await hall.worksOff(2);
  }
});

test.each([
  ['hangs and ignores SIGTERM', '', 'gave no picture within 6 s'],
  ['writes its picture and never exits', 'cp "$PICTURE" {file};', 'does not exit'],
])('a camera program that %s is a fault, is ended, and capture resumes', async (_, before, fault) => {
  const folder = scratch();
  const [picture, broken, pid] = ['still.jpg', 'broken', 'pid'].map((name) => join(folder, name));
  writeFileSync(picture, lecture.stills[0]);
  writeFileSync(broken, '');
  const misbehave = `trap "" TERM; [ -e ${pid} ] || echo $$ > ${pid}; ${before} exec sleep 600`;
  const url = `command:PICTURE=${picture}; if [ -e ${broken} ]; then ${misbehave}; fi; cp "$PICTURE" {file}`;
  const hall = await recordingWith({ url, timeout: 6, frozenAfter: 0 });
  await expect.poll(() => existsSync(pid)).toBe(true);
  await hall.reaches({ state: 'faulty', fault: expect.stringContaining(fault) });
  rmSync(broken);
  expect(await isRunning(Number(readFileSync(pid, 'utf8')))).toBe(false);
  await hall.reaches({ state: 'recording' });
  await hall.worksOff(2);
});

test('a device that falls behind counts what it drops, lengthens its interval, says so, and keeps the board', async () => {
  // Padded, so that a few stills fill the queue, and the stop has only those to work off.
  const camera = await hallCamera([Buffer.concat([lecture.stills[SHOWING.firstBoard], Buffer.alloc(6 * 2 ** 20)])]);
  const hall = await recordingWith({ url: camera.url, interval: 0.001 });
  await expect.poll(async () => (await hall.status()).dropped).toBeGreaterThan(10);
  await hall.reaches({ state: 'recording', fault: expect.stringContaining('too slow for a still every 0.001 s') });
  expect((await hall.status()).lengthenedInterval).toBeGreaterThan(0.001);
  await hall.stopAndDeliver();
  const { stills, dropped } = await hall.status();
  // One more may have been under way at the stop.
  expect([camera.taken, camera.taken - 1]).toContain(stills + dropped);
  const notebooks = notebooksIn(hall.store);
  expect(notebooks).toMatchObject([{ board: 1 }]);
  expect(hall.store.warnings.ofLecture(notebooks[0].id)).toMatchObject([{ code: 'slowed' }]);
});

test('when the process that reads the pictures dies, another goes on, and the notebook is whole', async () => {
  const hall = await recordingWith({ url: `folder:${lecture.folder}`, interval: 0.1 });
  await hall.worksOff(SHOWING.firstBoard);
  const children = readFileSync(`/proc/self/task/${process.pid}/children`, 'utf8').trim().split(' ');
  const pipeline = children.find((pid) => readFileSync(`/proc/${pid}/cmdline`, 'utf8').startsWith(process.execPath));
  process.kill(Number(pipeline), 'SIGKILL');
  await hall.reaches({ state: 'faulty', fault: expect.stringContaining('SIGKILL') });
  await hall.reaches({ state: 'recording', stills: 28 });
  await hall.stopAndDeliver();
  expect(notebooksIn(hall.store)).toMatchObject([WHOLE_NOTEBOOK]);
});

test.each([
  ['bytes', 4 * 2 ** 20, 8, 30],
  ['number', 1, 32, 8],
])('the queue of stills is bounded in %s, and is thinned out evenly', (_, size, count, longestGap) => {
  const queue = [];
  const bytes = new Uint8Array(size);
  let dropped = 0;
  for (let seconds = 0; seconds < 100; seconds++) {
    queue.push({ name: '', seconds, bytes, width: 1, height: 1 });
    dropped += thinOut(queue);
  }
  const kept = queue.map(({ seconds }) => seconds);
  expect([kept.length, dropped, kept[0], kept.at(-1)]).toEqual([count, 100 - count, 0, 99]);
  expect(Math.max(...kept.slice(1).map((seconds, i) => seconds - kept[i]))).toBeLessThan(longestGap);
});

const canMount = spawnSync('unshare', ['-Urm', 'mount', '-t', 'tmpfs', 'none', '/mnt']).status === 0;

/** A daemon whose data folder is a real file system of 12 MB, in a mount namespace of its own. */
async function daemonOnSmallDisk(settings: object) {
  const [mount, config] = [scratch(), join(scratch(), 'device.yaml')];
  writeFileSync(config, JSON.stringify({ device: 'H1', gpio: 'none', keepFreeMegabytes: 2, ...settings }));
  const daemon = [process.execPath, packagePath('dist/cli/main.js'), 'daemon', '--data', mount, '--config', config];
  const script = 'mount -t tmpfs -o size=12m none "$0" && exec "$@"';
  const child = spawn('unshare', ['-Urm', 'sh', '-c', script, mount, ...daemon], { stdio: 'ignore' });
  onTestFinished(async () => void (child.kill('SIGKILL') && (await once(child, 'exit'))));
  const device = controlsOf(`/proc/${child.pid}/root${mount}`);
  await device.reaches({ state: 'idle' });
  return device;
}

test.skipIf(!canMount)('a full disk is reported, costs the kept stills first and no scene, and heals', async () => {
  const mqttPort = await freePort();
  const device = await daemonOnSmallDisk({
    camera: { url: `folder:${lecture.folder}`, interval: 0.3 },
    broker: `mqtt://127.0.0.1:${mqttPort}`,
    room: lecture.room,
    keepStills: '1 h',
  });
  const keptStills = () => filesIn(join(device.data, 'stills'));
  await device.tell('start');
  await device.worksOff(5);
  await device.tell('pause');
  expect(keptStills().length).toBeGreaterThanOrEqual(5);

  const fill = (name: string) => () => writeFileSync(join(device.data, name), Buffer.alloc(13 * 2 ** 20));
  expect(fill('first')).toThrow('ENOSPC');
  await device.tell('resume');
  await device.worksOff(1);
  await device.tell('pause');
  expect(keptStills()).toEqual([]);
  expect(fill('second')).toThrow('ENOSPC');
  await device.tell('resume');
  await device.reaches({ stills: 28, state: 'faulty', fault: expect.stringContaining('The disk is full') });
  await device.tell('stop');

  for (const name of ['first', 'second']) rmSync(join(device.data, name));
  await expect.poll(async () => (await device.status()).fault).toBeUndefined();
  const { store } = await testIntake({ mqttPort });
  await device.reaches({ state: 'idle', unsent: 0 });
  expect(notebooksIn(store)).toMatchObject([{ ...WHOLE_NOTEBOOK, isFinished: true }]);
});
