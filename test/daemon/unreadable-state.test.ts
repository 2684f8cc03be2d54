import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { pino } from 'pino';
import { expect, onTestFinished, test, vi } from 'vitest';
import { sha256Of } from '../../sync/index.js';
import { testIntake } from '../support/lectures.js';
import { scratch } from '../support/scratch.js';
import { filesIn, hallCamera, notebooksIn, SHOWING, smallLectureForThisFile, testDaemon } from './device.js';

const lecture = smallLectureForThisFile();

const DAMAGED = '{"format":1,"sl';

function write(file: string, text: string) {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, text);
}

async function testHall() {
  const { brokerUrl: broker, store } = await testIntake();
  const camera = await hallCamera(lecture.stills, { at: SHOWING.firstBoard });
  const [data, errors] = [scratch(), [] as string[]];
  const log = pino({ level: 'error' }, { write: (line) => errors.push(JSON.parse(line).msg) });
  const settings = { camera: { url: camera.url, interval: 1 }, broker, room: lecture.room };
  const boot = () => testDaemon(settings, { data, log });
  const kept = () => filesIn(join(data, 'unreadable')).map((file) => readFileSync(file, 'utf8'));

  /** Leaves a lecture open, and gives its folder. It is recorded once for this file. */
  async function interruptLecture() {
    const recorded = join(dirname(lecture.folder), 'interrupted');
    if (!existsSync(recorded)) {
      const device = await testDaemon({ ...settings, broker: (await testIntake()).brokerUrl });
      await device.tell('start');
      await device.worksOff(2);
      await device.close();
      cpSync(device.data, recorded, { recursive: true });
    }
    cpSync(recorded, data, { recursive: true });
    return join(data, 'lectures', readdirSync(join(data, 'lectures'))[0]);
  }
  return { data, store, errors, boot, kept, interruptLecture };
}

test.each([
  ['past.json', DAMAGED, 'JSON'],
  ['past.json', '{"format":1,"slots":7}', 'slots: '],
  ['timetable.json', '{"format":2}', 'newer Tafelbild'],
])('%s holding %s is an error and a fault, until the kept file is removed', async (name, text, cause) => {
  const hall = await testHall();
  write(join(hall.data, name), text);
  const device = await hall.boot();

  const error = expect.stringMatching(`${name} cannot be read: .*${cause}.* kept as ${hall.data}/unreadable/`);
  expect(await device.status()).toMatchObject({ state: 'idle', fault: error });
  expect([hall.errors, hall.kept()]).toEqual([[error], [text]]);
  rmSync(join(hall.data, 'unreadable'), { recursive: true });
  expect((await device.status()).fault).toBeUndefined();
});

test('a lecture is recorded although the past and the last room cannot be read, and overwrites neither', async () => {
  const hall = await testHall();
  for (const name of ['past.json', 'room.yaml']) write(join(hall.data, name), DAMAGED);
  const device = await hall.boot();
  await device.tell('start');
  await device.worksOff(3);
  expect(await device.status()).toMatchObject({
    state: 'recording',
    fault: expect.stringMatching(/room.yaml.*and 1 more/s),
  });
  await device.stopAndDeliver();
  expect(notebooksIn(hall.store)).toMatchObject([{ board: 1, isFinished: true }]);
  expect(hall.kept()).toEqual([DAMAGED, DAMAGED]);
});

test('a lecture whose file cannot be read is ended and kept, but not its spooled stills', async () => {
  const [hall, runtime] = [await testHall(), scratch()];
  const folder = await hall.interruptLecture();
  write(join(folder, 'lecture.json'), DAMAGED);
  const index = readFileSync(join(folder, 'checkpoint/index.json'), 'utf8');
  vi.stubEnv('RUNTIME_DIRECTORY', runtime);
  onTestFinished(() => void vi.unstubAllEnvs());
  for (const spool of [join(folder, 'spool'), join(runtime, `spool-${basename(folder)}`)]) {
    write(join(spool, '1.still'), 'the audience');
  }

  const device = await hall.boot();
  await device.reaches({ state: 'idle', unsent: 0, fault: expect.stringContaining('lecture.json cannot be read') });
  expect(notebooksIn(hall.store)).toMatchObject([{ isFinished: true }]);
  expect(hall.kept()).toEqual(expect.arrayContaining([DAMAGED, index]));
  expect(hall.kept()).not.toContain('the audience');
  expect([...filesIn(runtime), ...readdirSync(join(hall.data, 'lectures'))]).toEqual([]);
});

/** Its hashes are right, so only the pipeline can tell. */
function replaceParts(checkpoint: string) {
  const { parts, ...index } = JSON.parse(readFileSync(join(checkpoint, 'index.json'), 'utf8'));
  for (const name in parts) parts[name] = sha256Of(DAMAGED);
  write(join(checkpoint, sha256Of(DAMAGED)), DAMAGED);
  write(join(checkpoint, 'index.json'), JSON.stringify({ ...index, parts }));
}

test.each([
  ['a damaged index', (checkpoint: string) => write(join(checkpoint, 'index.json'), DAMAGED), 'JSON'],
  ['parts that the pipeline cannot read', replaceParts, '\\w'],
])('a checkpoint with %s is an error, and is kept past the end of its lecture', async (_, harm, cause) => {
  const hall = await testHall();
  harm(join(await hall.interruptLecture(), 'checkpoint'));

  const device = await hall.boot();
  const error = expect.stringMatching(`checkpoint\\S* cannot be read: .*${cause}.* kept as`);
  await device.reaches({ state: 'recording', fault: error });
  await device.worksOff(3);
  await device.stopAndDeliver();
  expect(notebooksIn(hall.store)).toMatchObject([{ board: 1, isFinished: true }]);
  expect(hall.errors).toContainEqual(error);
  expect(hall.kept()).toContain(DAMAGED);
  expect(readdirSync(join(hall.data, 'lectures'))).toEqual([]);
});
