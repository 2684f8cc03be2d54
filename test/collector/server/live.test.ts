import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { decodePicture } from '../../../capture/index.js';
import { filesIn } from '../../daemon/device.js';
import { lectureHeader, noiseScenes } from '../../support/lectures.js';
import { greyDraft, recordLive } from '../../support/live.js';
import { testLibrary } from './library.js';

async function liveLibrary() {
  const library = await testLibrary();
  const live = await recordLive(library.hall);
  const [{ token: student }, { token: lecturer }] = [library.passFor('student'), library.passFor('lecturer')];
  const boardsFor = async (token: string) => (await library.get('/api/lectures/L1/live', token)).boards;
  await live.draft(await greyDraft(255));
  const [{ image }] = await boardsFor(student);
  return { ...library, ...live, student, lecturer, boardsFor, image };
}

test('a student gets the board with its patches, and neither a disk nor a cache keeps it', async () => {
  const { draft, boardsFor, student, image, ask, data, hall } = await liveLibrary();
  const patch = await greyDraft(0, 8, 8);
  await draft(patch, { onto: { version: '1', left: 8, top: 0 } });
  const [board] = await boardsFor(student);
  expect(board.image).not.toBe(image);
  const response = await ask(board.image, { token: student });
  expect(response.headers.get('cache-control')).toBe('no-store');
  const picture = await decodePicture(new Uint8Array(await response.arrayBuffer()));
  expect([picture.width, ...[7, 8, 15, 16].map((x) => picture.data[3 * x])]).toEqual([64, 255, 0, 0, 255]);
  expect([data, hall.folder].flatMap(filesIn).filter((file) => readFileSync(file).includes('WEBP'))).toEqual([]);

  await draft(undefined);
  expect(await boardsFor(student)).toEqual([]);
});

test('a pause, a fault, the end and a hall that leaves each take the board away', async () => {
  const { draft, report, boardsFor, student, image, statusOf, hall } = await liveLibrary();
  for (const leave of [() => report('paused'), () => report('faulty'), () => report('idle'), hall.close]) {
    report('recording');
    await draft(await greyDraft(255));
    expect(await boardsFor(student)).toHaveLength(1);
    await leave();
    await draft(await greyDraft(0));
    await expect.poll(() => boardsFor(student)).toEqual([]);
    expect(await statusOf(image, { token: student })).toBe(404);
  }
});

test('only those who may see the lecture see its board', async () => {
  const { send, passFor, boardsFor, student, lecturer, image, statusOf } = await liveLibrary();
  const statuses = (token?: string) =>
    Promise.all([image, '/api/lectures/L1/live'].map((path) => statusOf(path, { token })));
  expect(await statuses()).toEqual([401, 401]);
  expect(await statuses(passFor('student', 'Physics').token)).toEqual([404, 404]);
  await send('PATCH', '/api/courses/statistics', { holds: true });
  expect(await statuses(student)).toEqual([404, 404]);
  expect(await boardsFor(lecturer)).toHaveLength(1);
});

test('hiding or deleting a page takes its board from the students, and no other board', async () => {
  const { send, hall, draft, boardsFor, student, lecturer, image, statusOf } = await liveLibrary();
  await draft(await greyDraft(255), { surface: 'board-2' });
  const [scene] = await noiseScenes(1);
  await hall.give(lectureHeader(), [{ ...scene, id: 'board-1-1' }], { end: false });
  const page = '/api/lectures/L1/scenes/board-1-1';
  await send('PATCH', page, { hidden: true });
  expect(await boardsFor(student)).toMatchObject([{ surface: 'board-2' }]);
  expect(await statusOf(image, { token: student })).toBe(404);
  expect(await boardsFor(lecturer)).toMatchObject([{ hidden: true }, { hidden: false }]);
  await send('PATCH', page, { hidden: false });
  expect(await boardsFor(student)).toHaveLength(2);
  await send('DELETE', page);
  expect(await boardsFor(student)).toMatchObject([{ surface: 'board-2' }]);
});
