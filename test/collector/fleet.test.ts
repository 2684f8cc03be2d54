import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { describeReadings } from '../../collector/web/browser/halls/condition.js';
import { readDeviceConfig } from '../../daemon/config.js';
import { setUpFromBootFile } from '../../daemon/setup/index.js';
import { checkBroker } from '../../daemon/setup/network-checks.js';
import { setClock, testDaemon } from '../daemon/device.js';
import { testCertificate } from '../support/brokers.js';
import { lectureHeader, noiseScenes, testHall } from '../support/lectures.js';
import { lacks } from '../support/needs.js';
import { scratch } from '../support/scratch.js';
import { serve, snapshotCamera } from '../support/stand-in-camera.js';
import { testWebHook } from '../support/web-hook.js';
import { testLibrary } from './server/library.js';

async function testFleet(config = {}) {
  const campus = await testLibrary({ config });
  const shows = (hall: string, expected: object) =>
    expect.poll(() => campus.get(`/api/halls/${hall}`)).toMatchObject(expected);
  const set = (halls: string[], settings: object) => campus.send('PATCH', '/api/halls', { halls, settings });
  const device = (name: string, settings = {}, data = scratch()) =>
    testDaemon({ device: name, camera: 'command:false', broker: campus.brokerUrl, ...settings }, { data });
  return { ...campus, shows, set, device };
}

const stamp = (fromNowMs: number) => new Date(Date.now() + fromNowMs).toISOString();

function calendarOf(...events: [title: string, room: string][]) {
  const [start, end] = [2, 3].map((hours) => stamp(hours * 3_600_000).replace(/[-:]|\.\d+/g, ''));
  const lines = events.map(
    ([title, room]) =>
      `BEGIN:VEVENT\nUID:${title}\nDTSTART:${start}\nDTEND:${end}\nSUMMARY:${title}\nLOCATION:${room}\nEND:VEVENT\n`,
  );
  return `BEGIN:VCALENDAR\nVERSION:2.0\n${lines.join('')}END:VCALENDAR\n`;
}

test.skipIf(lacks('openssl'))('the file from the Halls page alone gets a device to a self-signed broker', async () => {
  const { send, passFor } = await testFleet({ mqtt: { tls: testCertificate() } });
  const hall = { name: 'Hörsaal #1', site: 'north', camera: 'rpicam:', timeZone: 'Europe/Berlin' };
  expect((await send('POST', '/api/halls', hall, passFor('lecturer').token)).status).toBe(403);
  const { file } = await (await send('POST', '/api/halls', hall)).json();
  expect(file.text).not.toContain('PRIVATE');
  expect((await send('POST', '/api/halls', hall)).status).toBe(409);

  const root = scratch();
  mkdirSync(join(root, 'boot'));
  writeFileSync(join(root, 'boot', file.name), file.text);
  for await (const { verdict } of setUpFromBootFile(root)) expect(verdict).not.toBe('failed');
  const config = readDeviceConfig({ data: root, config: join(root, 'etc/tafelbild/device.yaml') });
  expect(config).toMatchObject({ device: 'Hörsaal #1', site: 'north', timetable: { timeZone: 'Europe/Berlin' } });
  expect(await checkBroker(config)).toMatchObject({ verdict: 'ok' });
  await send('DELETE', `/api/halls/${encodeURIComponent('Hörsaal #1@north')}/enrolment`);
  expect(await checkBroker(config)).toMatchObject({ verdict: 'failed' });
});

test('one calendar is set for many halls, of which one is switched off, and outlives a restart', async () => {
  const { shows, set, device, get } = await testFleet();
  const host = await serve((_, response) =>
    response.end(calendarOf(['Logic', 'A1'], ['Optics', 'A2'], ['Exam', 'A2'])),
  );
  const own = { timetable: { skip: 'Exam' } };
  const [a1, a2] = [await device('A1'), await device('A2', own)];
  await shows('A2', { status: { camera: 'ok', version: expect.stringMatching(/^\d/), clock: 'ok' } });
  await a2.close();
  await shows('A2', { presence: 'stopped' });
  expect(describeReadings(await get('/api/halls/A2')).Camera.text).toBe('–');

  await set(['A1', 'A2'], {
    interval: 5,
    timetable: { calendar: `http://${host}/secret.ics`, room: '{hall}', skip: [] },
  });
  await shows('A1', {
    settings: { state: 'taken' },
    status: { upcoming: [{ title: 'Logic' }], settings: { interval: 5 } },
  });
  await shows('A2', { settings: { state: 'waiting' } });
  await device('A2', own, a2.data);
  await shows('A2', { settings: { state: 'taken' }, status: { upcoming: [{ title: 'Optics' }] } });

  await a1.close();
  const restarted = await device('A1', {}, a1.data);
  expect(await restarted.status()).toMatchObject({
    settings: { interval: 5, calendar: host },
    next: { title: 'Logic' },
  });
  await set(['A1'], { interval: null, timetable: null });
  await shows('A1', { settings: { state: 'own' }, status: { upcoming: [], settings: { interval: 2 } } });
});

test("the next lecture's stills come at the interval that the collector has set", async () => {
  const { shows, set, device } = await testFleet();
  const camera = await snapshotCamera();
  const { tell } = await device('A1', { camera: { url: camera.url, interval: '1 h' } });
  await shows('A1', { settings: { state: 'own' } });
  await set(['A1'], { interval: 1 });
  await shows('A1', { settings: { state: 'taken' } });
  await tell('start');
  await expect.poll(() => camera.taken).toBeGreaterThan(1);
});

test('a device refuses bad settings with the reason, and goes on with those that it had', async () => {
  const { shows, set, device } = await testFleet();
  const gone = await serve((_, response) => response.writeHead(404).end());
  await device('A1', { threshold: 0.3 });
  await shows('A1', { settings: { state: 'own' } });
  await set(['A1'], { interval: 4 });
  await shows('A1', { settings: { state: 'taken' } });
  for (const [settings, reason] of [
    [{ interval: 0.01 }, /^interval is 0.01: use seconds/],
    [{ interval: 9, threshold: 0.1 }, /threshold is 0.1: use 0.3 or more/],
    [{ timetable: { weekly: [{ day: 'Mon', from: '12:00', to: '9:00', course: 'Logic' }] } }, /use a time after/],
    [{ timetable: { calendar: 'device.yaml' } }, /names a file on the device/],
    [{ timetable: { calendar: `http://${gone}/halls.ics` } }, /status 404/],
  ] as const) {
    await set(['A1'], settings);
    const kept = { interval: 4, threshold: 0.3, weeklyEntries: 0 };
    await shows('A1', {
      settings: { state: 'refused', refusal: expect.stringMatching(reason) },
      status: { settings: kept },
    });
  }
  await set(['A1'], { threshold: 0.5 });
  await shows('A1', { settings: { state: 'taken', values: { interval: 4, threshold: 0.5 } } });
});

test('neither the API nor a collector that skips it can set a camera, a broker or kept stills', async () => {
  const { shows, set, device, receiver } = await testFleet();
  const { reaches } = await device('A1');
  await shows('A1', { settings: { state: 'own' } });
  for (const values of [{ camera: 'command:true' }, { keepStills: '2 h' }, { broker: 'mqtt://other' }, { room: 'a' }]) {
    expect((await set(['A1'], values)).status).toBe(400);
    const revision = Object.keys(values)[0];
    receiver.sendSettings({ site: 'campus', device: 'A1' }, { revision, values });
    await reaches({ settings: { refused: { revision, reason: expect.stringContaining('only interval') } } });
  }
});

test('a scheduled lecture without a page is told once with its cause, and one with a page or cancelled is not', async () => {
  const hook = await testWebHook();
  const notifications = [{ type: 'webhook', url: hook.url, secret: 'secret', events: ['hall'] }];
  const { brokerUrl, shows } = await testFleet({ silentAfterSeconds: 1, notifications });
  const [start, end] = [stamp(-60_000), stamp(40_000)];
  const report = (hall: ReturnType<typeof testHall>, more = {}) =>
    hall.uplink.reportStatus({ state: 'idle', upcoming: [{ title: 'Logic', start, end }], ...more });
  const [good, cancelled, blind, off] = ['good', 'cancelled', 'blind', 'off'].map((device) =>
    testHall(brokerUrl, { device }),
  );
  report(good);
  report(cancelled, { upcoming: [{ title: 'Logic', start: stamp(39_000), end }] });
  report(blind, { faults: [{ text: 'The camera is gone', fix: 'plug it in' }] });
  report(off);
  for (const hall of ['cancelled', 'off']) await shows(hall, { status: { upcoming: [{ title: 'Logic' }] } });
  report(cancelled, { upcoming: [] });
  await off.close();
  await good.give(lectureHeader('L1', { startedAt: start }), await noiseScenes(1));
  await shows('cancelled', { status: { upcoming: [] } });
  setClock(new Date(Date.parse(end) + 2000).toISOString());

  const missed = () => hook.json().filter(({ event }) => event === 'hall-missed-lecture');
  await expect.poll(missed).toHaveLength(2);
  report(blind, { faults: [] });
  const lecture = { text: expect.stringMatching(/^“Logic” of .* gave no page/) };
  await shows('blind', {
    faults: [{ text: 'The camera is gone', fix: 'plug it in', until: expect.any(String) }, lecture],
  });
  expect(Object.fromEntries(missed().map(({ hall, text }) => [hall, text]))).toEqual({
    blind: expect.stringMatching(/^blind has missed a lecture: “Logic”.*The camera is gone/),
    off: expect.stringContaining('check its power and network'),
  });
});
