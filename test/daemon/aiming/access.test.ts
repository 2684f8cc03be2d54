import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, onTestFinished, test, vi } from 'vitest';
import { Door } from '../../../daemon/aiming/door.js';
import { openAimingPage } from '../../../daemon/index.js';
import { readRoom } from '../../../inference/index.js';
import { listenTo } from '../../support/brokers.js';
import { testCampus } from '../../support/campus.js';
import { startTafelbild, tafelbild } from '../../support/command.js';
import { scratch } from '../../support/scratch.js';
import { snapshotCamera } from '../../support/stand-in-camera.js';
import { gpiodBoard } from '../board.js';
import { idleCamera, testDaemon } from '../device.js';
import { ON_LOOPBACK, phoneAt } from './phone.js';

afterEach(() => void vi.useRealTimers());

/** A data folder with a room for the stand-in camera's small stills, which spares the survey. */
function surveyedFolder() {
  const data = scratch();
  const board = '{ name: board, kind: board, corners: [[10, 10], [50, 10], [50, 30], [10, 30]] }';
  writeFileSync(join(data, 'room.yaml'), `size: [64, 48]\nlens: { kind: flat, fov: 70 }\nsurfaces: [${board}]\n`);
  return data;
}

async function testDevice(settings = {}) {
  const [campus, camera] = [await testCampus(), await snapshotCamera()];
  const wire = await listenTo(campus.brokerUrl, '#');
  const heard = () => wire.heard.map(({ topic, payload }) => `${topic} ${payload}`);
  const all = { camera: camera.url, broker: campus.brokerUrl, ...ON_LOOPBACK, ...settings };
  const hall = async () => (await campus.ask('/api/halls/H1', { token: campus.token })).json();
  return { ...(await testDaemon(all, { data: surveyedFolder() })), camera, heard, hall };
}

async function startRoom(...args: string[]) {
  const started = startTafelbild(['room', ...args]);
  onTestFinished(() => void started.child.kill('SIGKILL'));
  await expect.poll(() => started.output.stdout).toMatch(/^http:\/\/127.0.0.1:\d+\/\?token=[\w-]{22}\n$/);
  return { ...started, link: started.output.stdout.trim() };
}

test('a stranger gets nothing, the link works once, and the page ends with the command', async () => {
  const { data, camera, heard, reaches } = await testDevice();
  const { link, child } = await startRoom('--data', data, '--port', '0');
  const token = String(new URL(link).searchParams.get('token'));
  async function tryAsStranger(...more: string[]) {
    const paths = ['/', '/?token=', '/?token=wrong', '/main.js', '/api/state', `/api/live.jpg?token=${token}`, ...more];
    const answers = new Set<string>();
    for (const path of [...paths, '/api/shapes/1/view.jpg', '/api/confirm', '/../room.yaml']) {
      for (const cookie of ['', 'tafelbild-aiming=', `tafelbild-aiming=${token}`]) {
        for (const method of ['GET', 'POST']) {
          const response = await fetch(new URL(path, link), { method, headers: { cookie } });
          answers.add(`${response.status} ${await response.text()}`);
        }
      }
    }
    expect([...answers]).toEqual([expect.stringMatching(/^401 This page opens only with a fresh link/)]);
  }
  await tryAsStranger();
  expect(camera.asked).toBe(0);

  const phone = await phoneAt(link);
  await phone.reaches({ room: { shapes: [{ name: 'board' }] } });
  const picture = await phone.send('GET', 'live.jpg');
  expect(Object.fromEntries(picture.headers)).toMatchObject({
    'content-type': 'image/jpeg',
    'cache-control': 'no-store',
  });
  await tryAsStranger(link);
  const form = { method: 'POST', headers: { cookie: phone.cookie, 'content-type': 'text/plain' }, body: '{}' };
  expect((await fetch(new URL('/api/confirm', link), form)).status).toBe(400);

  await expect.poll(() => heard().join()).toContain('"isAiming":true');
  child.kill('SIGKILL');
  await reaches({ isAiming: false });
  await expect(phone.get('state')).rejects.toThrow('fetch failed');
  expect(heard().filter((packet) => packet.includes(token) || /\/(chunk|offer|aiming)/.test(packet))).toEqual([]);
});

test('a lecture closes the page, and keeps it closed', async () => {
  const { data, tell } = await testDevice({ camera: await idleCamera() });
  const page = await openAimingPage(data);
  await tell('start');
  expect(await page.closed).toBe('a lecture has begun');
  await tell('pause');
  await expect(openAimingPage(data)).rejects.toThrow('A lecture is open');
});

test('held at boot, the button sends the link to the admin, who sees nothing until it is pressed again', async () => {
  const board = gpiodBoard(2, { isHeldAtBoot: true });
  const { hall, camera, status, heard, reaches } = await testDevice({ gpio: {} });
  await expect.poll(async () => (await hall()).aimingLinks).toHaveLength(1);
  board.release();
  await expect.poll(board.levels).toContain('01010');
  const phone = await phoneAt((await hall()).aimingLinks[0]);
  await expect.poll(async () => (await hall()).aimingLinks).toEqual([]);
  expect([(await phone.send('GET', 'live.jpg')).status, camera.asked]).toEqual([403, 0]);

  await board.press();
  await phone.reaches({ needsPress: false, room: { lens: 'flat' } });
  await phone.send('POST', 'button');
  await board.press();
  await phone.reaches({ gpio: { heard: 'press' } });
  expect(await status()).toMatchObject({ state: 'idle', isAiming: true });
  expect(heard().filter((packet) => packet.includes('token=') && !packet.includes('/up/aiming '))).toEqual([]);
  await phone.send('POST', 'close');
  await reaches({ isAiming: false });
});

test('without a daemon the command surveys and serves by itself, and needs a camera but no broker', async () => {
  const data = scratch();
  writeFileSync(join(data, 'device.yaml'), 'gpio: none\naiming: { host: 127.0.0.1 }\n');
  expect(await tafelbild(['room', '--data', data])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('--camera'),
  });
  const { link, exited } = await startRoom('--data', data, '--port', '0', '--camera', (await snapshotCamera()).url);
  const phone = await phoneAt(link);
  await phone.reaches({ isSurveying: false, room: { lens: 'flat', shapes: [] } });
  expect(await (await phone.send('POST', 'confirm')).json()).toEqual({ error: expect.stringContaining('add one') });
  await phone.send('POST', 'shapes', { kind: 'board', at: [0.5, 0.5] });
  await phone.send('POST', 'confirm');
  expect(readRoom(join(data, 'room.yaml'))).toMatchObject({ confirmed: true, surfaces: [{ name: 'board-1' }] });
  await phone.send('POST', 'close');
  expect(await exited).toMatchObject({ code: 0, stderr: expect.stringContaining('closed from the phone') });
});

test.each([
  ['a link that nobody follows', false, false, 10],
  ['a browser that waits for the button', true, true, 2],
  ['an open page', false, true, 30],
])('%s ends after its time', (_, needsPress, isFollowed, minutes) => {
  vi.useFakeTimers();
  const onTimeUp = vi.fn();
  const door = new Door({ needsPress, onTimeUp, onChange() {} });
  if (isFollowed) door.admit(String(door.token));
  vi.advanceTimersByTime(minutes * 60_000 - 1);
  expect(onTimeUp).not.toHaveBeenCalled();
  vi.advanceTimersByTime(1);
  expect(onTimeUp).toHaveBeenCalledWith(expect.stringContaining(`${minutes} minutes`));
});
