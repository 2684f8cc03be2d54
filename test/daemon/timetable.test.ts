import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { expect, onTestFinished, test } from 'vitest';
import { ADMIN } from '../../collector/index.js';
import { freePort } from '../support/brokers.js';
import { testIntake } from '../support/lectures.js';
import { scratch } from '../support/scratch.js';
import { serve } from '../support/stand-in-camera.js';
import { calendarOf, eventOf } from './calendars.js';
import {
  hallCamera,
  idleCamera,
  notebooksIn,
  SHOWING,
  setClock,
  smallLectureForThisFile,
  testDaemon,
} from './device.js';

const lecture = smallLectureForThisFile();

const monday = (time: string) => `2026-10-19T${time}+02:00`;
const weekly = [
  { day: 'Monday', from: '10:00', to: '11:00', course: 'Statistics' },
  { day: 'Monday', from: '11:00', to: '12:00', course: 'Logic' },
];
const titled = (title: string) => ({ state: 'recording', lecture: { title } });
const DELIVERED = { state: 'idle', unsent: 0 };

/** A hall that boots at this time. `boot` starts another daemon on the same data. */
async function hallAt(time: string, { timetable = { weekly } as object, root = scratch(), ...more } = {}) {
  const { brokerUrl, store } = await testIntake();
  const camera = await hallCamera(lecture.stills, { at: SHOWING.firstBoard });
  const data = scratch();
  const settings = {
    camera: { url: camera.url, interval: 1 },
    broker: brokerUrl,
    room: lecture.room,
    timetable: { timeZone: 'Europe/Berlin', ...timetable },
    ...more,
  };
  const boot = () => testDaemon(settings, { data, root });
  setClock(time);
  const device = await boot();

  /** The daemon reads the clock's state and then reviews the lecture, in one step. So a new state proves a review. */
  async function isReviewed() {
    const timesync = join(root, 'run/systemd/timesync');
    mkdirSync(timesync, { recursive: true });
    await device.reaches({ clock: 'unsynchronised' });
    rmSync(timesync, { recursive: true });
    await device.reaches({ clock: 'ok' });
  }
  return { ...device, boot, isReviewed, camera, store };
}

/** Lets the daemon see the jump before the moment that matters comes by itself. */
const skipTo = (time: string) => setClock(new Date(Date.parse(time) - 2500).toISOString());

/** Moves the monotonic clock along with the time of day. */
function letPass(minutes: number) {
  const now = performance.now.bind(performance);
  performance.now = () => now() + minutes * 60_000;
  onTestFinished(() => void Reflect.deleteProperty(performance, 'now'));
  setClock(new Date(Date.now() + minutes * 60_000).toISOString());
}

test('a boot at 10:05 into a 10:00 lecture records, with the broker and the calendar both down', async () => {
  const event = eventOf('Statistics: Regression', Date.parse(monday('10:00')), Date.parse(monday('11:00')));
  let isUp = true;
  const host = await serve((request, response) => (isUp ? response.end(calendarOf(event)) : request.socket.destroy()));
  const mqttPort = await freePort();
  const timetable = { calendar: `http://${host}/halls.ics`, room: 'HS 1' };
  const hall = await hallAt(monday('08:00'), { timetable, broker: `mqtt://127.0.0.1:${mqttPort}` });
  await hall.reaches({ state: 'idle', next: { title: 'Statistics: Regression' } });
  await hall.close();

  isUp = false;
  setClock(monday('10:05'));
  await hall.boot();
  await hall.reaches({ ...titled('Statistics: Regression'), fault: expect.stringContaining('The calendar at') });
  await hall.worksOff(3);

  const { store } = await testIntake({ mqttPort });
  await hall.stopAndDeliver();
  expect(notebooksIn(store)).toMatchObject([{ title: 'Statistics: Regression', board: 1, isFinished: true }]);
  expect(store.courses.list(ADMIN)).toMatchObject([{ name: 'Statistics' }]);
});

test('lectures at 10–11 and 11–12, with a still under way at 11, give two whole notebooks', async () => {
  const hall = await hallAt(monday('10:30'));
  await hall.worksOff(3);
  hall.camera.mood = 'stalls';
  skipTo(monday('11:00'));
  const { asked } = hall.camera;
  await expect.poll(() => hall.camera.asked).toBeGreaterThan(asked);
  hall.camera.mood = 'well';
  Object.assign(hall.camera.place, { at: SHOWING.secondBoard, last: SHOWING.secondBoard });
  await hall.reaches(titled('Logic'));
  await hall.worksOff(3);
  skipTo(monday('12:00'));
  await hall.reaches(DELIVERED);

  const notebooks = notebooksIn(hall.store);
  expect(notebooks).toMatchObject([
    { title: 'Statistics', board: 1, isFinished: true },
    { title: 'Logic', board: 1, isFinished: true },
  ]);
  expect(notebooks[1].compositions[0].seconds).toBe(0);
});

test('a lecture started by hand at 9:55 becomes the scheduled one, and ends with it', async () => {
  const hall = await hallAt(monday('09:55'), { timetable: { weekly: weekly[0] } });
  const { lecture: begun } = await hall.tell('start');
  await hall.worksOff(3);
  skipTo(monday('10:00'));
  await hall.reaches({ lecture: { id: begun?.id, title: 'Statistics' } });
  skipTo(monday('11:00'));
  await hall.reaches(DELIVERED);
  expect(notebooksIn(hall.store)).toMatchObject([{ key: begun?.id, title: 'Statistics', board: 1, isFinished: true }]);
});

test('a scheduled lecture that was stopped stays stopped through a reboot, and a paused one paused', async () => {
  const hall = await hallAt(monday('10:30'));
  await hall.tell('pause');
  await hall.close();
  const { asked } = hall.camera;
  const second = await hall.boot();
  expect(await hall.status()).toMatchObject({ state: 'paused' });
  await hall.stopAndDeliver();
  await second.close();
  await hall.boot();
  await hall.isReviewed();
  expect(await hall.status()).toMatchObject(DELIVERED);
  expect(hall.camera.asked).toBe(asked);
  expect(notebooksIn(hall.store)).toMatchObject([{ title: 'Statistics', isFinished: true }]);
});

test("a press just before the next slot starts the next lecturer's lecture", async () => {
  const hall = await hallAt(monday('10:55'), { camera: await idleCamera() });
  await hall.tell('stop');
  const { lecture: begun } = await hall.tell('start');
  skipTo(monday('11:00'));
  await hall.reaches({ lecture: { id: begun?.id, title: 'Logic' } });
});

test('a lecture begun in 1970 gets its date when the clock jumps, and its stills keep their order', async () => {
  const hall = await hallAt('1970-01-01T00:00:30Z');
  await hall.tell('start');
  await hall.worksOff(3);
  setClock('2026-10-20T15:00:00+02:00');
  await hall.reaches({ clock: 'ok', state: 'recording' });
  // Stills from before the jump may still be waiting, so the ones after it are counted at the camera.
  const takenBefore = hall.camera.taken;
  await expect.poll(() => hall.camera.taken).toBeGreaterThan(takenBefore + 3);
  await hall.stopAndDeliver();

  const [{ startedMs, compositions }, ...others] = notebooksIn(hall.store);
  expect(others).toEqual([]);
  expect(new Date(startedMs).toISOString()).toMatch(/^2026-10-20T12:5/);
  expect(compositions.map(({ still }) => still.slice(0, 4)).join(' ')).toMatch(/^(19\d\d )+2026( 2026)+$/);
  expect(compositions.at(-1)?.seconds).toBeLessThan(180);
});

test('the time that a Pi wakes up with starts nothing until a time server has confirmed it', async () => {
  const root = scratch();
  const timesync = join(root, 'run/systemd/timesync');
  mkdirSync(timesync, { recursive: true });
  const hall = await hallAt(monday('10:30'), { root, camera: await idleCamera() });
  expect(await hall.status()).toMatchObject({ state: 'idle', clock: 'unsynchronised' });
  setClock(monday('11:30'));
  writeFileSync(join(timesync, 'synchronized'), '');
  await hall.reaches(titled('Logic'));
});

test.each([
  ['ends, an hour comes twice', '2026-10-25T00:30Z', '2026-10-25T02:30Z'],
  ['begins, an hour is skipped', '2027-03-28T01:30Z', '2027-03-28T01:45Z'],
])('when daylight saving time %s, and a lecture in it is held once', async (_, start, end) => {
  const night = { day: 'Sunday', from: '02:30', to: start.startsWith('2026') ? '03:30' : '03:45', course: 'Stars' };
  const settings = { timetable: { weekly: night }, camera: await idleCamera() };
  const hall = await hallAt(new Date(Date.parse(start) - 60_000).toISOString(), settings);
  expect(Date.parse((await hall.status()).next?.start ?? '')).toBe(Date.parse(start));
  skipTo(start);
  await hall.reaches(titled('Stars'));
  setClock(new Date(Date.parse(end) - 60_000).toISOString());
  await hall.isReviewed();
  expect(await hall.status()).toMatchObject(titled('Stars'));
  skipTo(end);
  await hall.reaches(DELIVERED);
  expect(notebooksIn(hall.store)).toHaveLength(1);
});

test('a lecture that nobody stops goes on while someone is there, and ends once the room is empty', async () => {
  const hall = await hallAt(monday('15:00'));
  Object.assign(hall.camera.place, { at: 9, last: 9 });
  await hall.tell('start');
  for (let quarter = 0; quarter < 2; quarter++) {
    await hall.worksOff(3);
    letPass(15);
  }
  await hall.isReviewed();
  expect(await hall.status()).toMatchObject({ state: 'recording' });

  const dark = await sharp(lecture.stills[0]).linear(0, 10).jpeg().toBuffer();
  hall.camera.picture = (taken) => Buffer.concat([dark, Buffer.from(`${taken}`)]);
  // The pause lets the stills that still show someone be worked off.
  await hall.tell('pause');
  const used = () => hall.status().then(({ stills, dropped }) => stills + dropped);
  await expect.poll(used).toBeGreaterThanOrEqual(hall.camera.taken - 1);
  await hall.tell('resume');
  await hall.worksOff(3);
  letPass(21);
  await hall.reaches(DELIVERED);
  expect(notebooksIn(hall.store)).toMatchObject([{ board: 1, isFinished: true }]);
});

test('a lecture that a power cut interrupted yesterday is finished, and the camera stays off', async () => {
  const hall = await hallAt(monday('15:00'));
  await hall.tell('start');
  await hall.worksOff(3);
  await hall.close();
  const { asked } = hall.camera;
  setClock('2026-10-20T08:00+02:00');
  await hall.boot();
  await hall.reaches(DELIVERED);
  expect(notebooksIn(hall.store)).toMatchObject([{ board: 1, isFinished: true }]);
  expect(hall.camera.asked).toBe(asked);
});
