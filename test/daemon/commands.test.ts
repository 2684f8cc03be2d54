import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { hallAddress, hallTopic } from '../../sync/index.js';
import { freePort, listenTo } from '../support/brokers.js';
import { tafelbild } from '../support/command.js';
import { testIntake } from '../support/lectures.js';
import { scratch } from '../support/scratch.js';
import { gpiodBoard } from './board.js';
import {
  daemonProcess,
  hallCamera,
  idleCamera,
  notebooksIn,
  SHOWING,
  smallLectureForThisFile,
  testDaemon,
  WHOLE_NOTEBOOK,
} from './device.js';

const lecture = smallLectureForThisFile();

async function liveHall(settings = {}) {
  const { brokerUrl: broker, store } = await testIntake();
  const camera = await hallCamera(lecture.stills, { at: SHOWING.firstBoard });
  const device = await testDaemon({
    camera: { url: camera.url, interval: 1 },
    broker,
    room: lecture.room,
    ...settings,
  });
  return { ...device, camera, store, broker };
}

test('start, status and stop take a replay to the collector, with the room surveyed and no still lost', async () => {
  const { brokerUrl: broker, store } = await testIntake();
  const device = await daemonProcess({ camera: { url: `folder:${lecture.folder}`, interval: 0.01 }, broker });
  const run = (...args: string[]) => tafelbild([...args, '--data', device.data]);

  expect(JSON.parse((await run('status', '--json')).stdout)).toMatchObject({ state: 'idle', stills: 0, unsent: 0 });
  expect((await run('start', '--title', 'Sorting', '--course', 'Algorithms')).stdout).toMatch(/^State +recording/);
  await sleep(300);
  expect(await run('stop')).toMatchObject({ code: 0, stdout: expect.stringMatching(/^State +idle/) });
  await device.reaches({ stills: 28, dropped: 0, unsent: 0 });

  expect(notebooksIn(store)).toMatchObject([{ title: 'Sorting', room: 'H1', isFinished: true, ...WHOLE_NOTEBOOK }]);
  expect(notebooksIn(store)[0].compositions).toHaveLength(28);
  expect(existsSync(join(device.data, 'room.yaml'))).toBe(true);
  expect(await run('mark')).toMatchObject({ code: 2, stderr: 'There is no lecture to mark: start one first\n' });

  device.child.kill('SIGTERM');
  expect((await device.exited).code).toBe(0);
  expect(await run('status')).toMatchObject({ code: 1, stderr: expect.stringContaining('No daemon is running') });
});

test('starting twice is one lecture, and stopping twice is no error', async () => {
  const hall = await liveHall({ camera: await idleCamera() });
  const { lecture: first } = await hall.tell('start');
  expect((await hall.tell('start', { title: 'Late title' })).lecture).toEqual({ id: first?.id, title: 'Late title' });
  await hall.stopAndDeliver();
  await hall.stopAndDeliver();
  expect(notebooksIn(hall.store)).toMatchObject([{ title: 'Late title', isFinished: true }]);
});

test('the button starts, marks, pauses, resumes and stops, and the camera is left alone in the pause', async () => {
  const board = gpiodBoard();
  const hall = await liveHall({ gpio: {} });
  await board.press();
  await hall.reaches({ state: 'recording' });
  await hall.worksOff(3);
  expect(board.levels()).toBe('01');

  await board.press(80);
  await board.press(80);
  await expect.poll(board.levels).toBe('0101');

  await board.press(2000);
  await hall.reaches({ state: 'paused' });
  const { asked } = hall.camera;
  await expect.poll(board.levels).toMatch(/^0101010/);
  expect(hall.camera.asked).toBe(asked);

  await board.press();
  await hall.worksOff(3);
  await board.press();
  await hall.reaches({ state: 'idle', unsent: 0 });
  await expect.poll(board.levels).toMatch(/0$/);
  const [notebook, ...others] = notebooksIn(hall.store);
  expect(others).toEqual([]);
  expect(notebook.scenes.find(({ kind }) => kind === 'board')?.parts.marked).toBe(1);
});

test('the same commands work over MQTT, and each is answered', async () => {
  const hall = await liveHall({ camera: await idleCamera() });
  await hall.reaches({ connected: true });
  const topic = (name: string) => hallTopic(hallAddress('H1'), name);
  const remote = await listenTo(hall.broker, topic('up/response'));
  for (const [id, command] of ['mark', 'start', 'pause', 'resume', 'stop'].entries()) {
    await remote.client.publishAsync(topic('down/command'), JSON.stringify({ id: `${id}`, command }));
    await expect.poll(() => remote.heard.length).toBe(id + 1);
  }
  expect(remote.json('response').map(({ status, error }) => error ?? status.state)).toEqual([
    'There is no lecture to mark: start one first',
    'recording',
    'paused',
    'recording',
    'idle',
  ]);
});

test('without GPIO or the execution provider it says so and records, and no password reaches its log', async () => {
  const camera = await hallCamera(lecture.stills);
  const settings = {
    camera: { url: camera.url.replace('//', '//admin:hunter2@'), interval: 0.1 },
    broker: `mqtt://H1:hunter2@127.0.0.1:${await freePort()}`,
    room: lecture.room,
    gpio: { chip: 'no-such-chip' },
    provider: 'no-such-provider',
  };
  const device = await daemonProcess(settings, { env: { TAFELBILD_LOG: 'debug' } });
  await device.tell('start');
  await device.worksOff(1);
  camera.mood = 'refuses';
  await device.reaches({ state: 'faulty', connected: false, gpio: expect.stringMatching(/^no GPIO/) });
  expect(device.output.stderr).toContain('running on without button and LED');
  expect(device.output.stderr).toContain('no-such-provider is missing: using the CPU');
  expect(device.output.stderr + JSON.stringify(await device.status())).not.toContain('hunter2');
});

test('under systemd it says that it is ready, and feeds the watchdog', async () => {
  const bin = scratch();
  const told = join(bin, 'told');
  writeFileSync(told, '');
  writeFileSync(join(bin, 'systemd-notify'), `#!/bin/sh\necho "$@" >> ${told}\n`, { mode: 0o755 });
  const env = { PATH: `${bin}:${process.env.PATH}`, NOTIFY_SOCKET: join(bin, 'socket'), WATCHDOG_USEC: '1500000' };
  await daemonProcess({ camera: `folder:${lecture.folder}`, broker: `mqtt://127.0.0.1:${await freePort()}` }, { env });
  await expect.poll(() => readFileSync(told, 'utf8')).toMatch(/^--ready\nWATCHDOG=1\nWATCHDOG=1\n/);
});
