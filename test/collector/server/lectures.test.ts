import { unzipSync } from 'fflate';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { ADMIN } from '../../../collector/index.js';
import { lectureHeader, noisePage, sceneOf } from '../../support/lectures.js';
import { testLibrary } from './library.js';

const idsOf = ({ items }) => items.map(({ id }) => id);
const on = (day: number, time = '09:45') => ({ startedAt: `2026-10-${day}T${time}:00+02:00` });

test('pages through lectures without a repeat or a gap, while more arrive', async () => {
  const { get, teach } = await testLibrary();
  for (const id of ['a', 'b', 'c']) await teach(id, on(19));
  const first = await get('/api/lectures?limit=2&course=statistics');
  await teach('d', on(20));
  const second = await get(first.next);
  expect([idsOf(first), idsOf(second), second.next]).toEqual([['c', 'b'], ['a'], null]);
});

test("chooses lectures by course, state and the day on the hall's clock", async () => {
  const { get, teach, hall } = await testLibrary();
  await teach('night', on(20, '00:30'));
  await teach('algebra', { ...on(19), course: 'Lineare Algebra' });
  await hall.give(lectureHeader('now', on(21)), [], { end: false });

  expect(idsOf(await get('/api/lectures?since=2026-10-20&until=2026-10-20'))).toEqual(['night']);
  expect(idsOf(await get('/api/lectures?course=lineare%20ALGEBRA'))).toEqual(['algebra']);
  expect(idsOf(await get('/api/lectures?state=running'))).toEqual(['now']);
  const courses = await get('/api/courses?limit=1');
  expect(courses.items).toMatchObject([{ id: 'lineare-algebra', lectures: 1 }]);
  expect((await get(courses.next)).items).toMatchObject([{ lectures: 2, lastStartedAt: on(21).startedAt }]);
});

test.each([
  ['/api/lectures?since=2026-02-30', 400, 'since: use a date such as'],
  ['/api/lectures?limit=5000', 400, 'limit:'],
  ['/api/lectures?after=nonsense', 400, 'after: use the address'],
  ['/api/lectures?course=nothing', 404, 'no such course'],
  ['/api/search', 400, 'q: say what to search for'],
])('%s is refused with its cause', async (path, status, cause) => {
  const answer = await (await testLibrary()).send('GET', path);
  expect([answer.status, (await answer.json()).error]).toEqual([status, expect.stringContaining(cause)]);
});

test('a hidden scene is gone for students everywhere, and from every download', async () => {
  const { get, send, teachTexts, passFor, statusOf, download } = await testLibrary();
  await teachTexts('L1', ['the answer', 'the question']);
  const [student, lecturer] = [passFor('student').token, passFor('lecturer').token];
  const { image } = (await get('/api/lectures/L1', student)).scenes[0];
  await download('/api/lectures/L1/notebook.zip');

  const scene = '/api/lectures/L1/scenes/board-0';
  expect((await send('PATCH', scene, { hidden: true }, student)).status).toBe(403);
  expect((await send('PATCH', scene, { hidden: true }, lecturer)).status).toBe(200);

  const notebook = await get('/api/lectures/L1', student);
  expect(notebook).toMatchObject({
    lecture: { boards: 1, cover: notebook.scenes[0].image },
    scenes: [{ id: 'board-1' }],
  });
  expect(await statusOf(image, { token: student })).toBe(404);
  expect(await statusOf(image, { token: lecturer })).toBe(200);
  expect((await get('/api/search?q=answer', student)).items).toEqual([]);
  const files = unzipSync(await download('/api/lectures/L1/notebook.zip', lecturer));
  expect(Object.keys(files).filter((name) => name.startsWith('pages/'))).toHaveLength(1);
});

test("a student's ZIP says neither where people stood, nor when a hidden slide was up", async () => {
  const { teach, send, download, passFor, store } = await testLibrary();
  await teach('L1', {}, 2);
  const people = [
    {
      score: 0.9,
      corners: [
        [0, 0],
        [9, 0],
        [9, 9],
        [0, 9],
      ],
      near: [],
    },
  ];
  const showing = (slide, seconds) => ({
    still: `${seconds}.jpg`,
    seconds,
    people,
    boards: [],
    screens: [{ name: 'screen', slide }],
  });
  store.lectures.addCompositions(store.lectures.get(ADMIN, 'L1').id, ['board-0', 'board-1'].map(showing));
  await send('PATCH', '/api/lectures/L1/scenes/board-0', { hidden: true });
  async function sequenceFor(role) {
    const files = unzipSync(await download('/api/lectures/L1/notebook.zip', passFor(role).token));
    const lines = Buffer.from(files['sequence.jsonl']).toString().trim().split('\n');
    return lines.map((line) => JSON.parse(line)).map(({ people, screens }) => [people.length, screens[0].slide]);
  }
  expect(await sequenceFor('lecturer')).toEqual([
    [1, 'board-0'],
    [1, 'board-1'],
  ]);
  expect(await sequenceFor('student')).toEqual([
    [0, null],
    [0, 'board-1'],
  ]);
});

test('a lecturer titles, holds, releases and deletes in their own course only', async () => {
  const { get, send, teach, passFor, statusOf } = await testLibrary();
  await teach('L1', {}, 2);
  const [student, lecturer] = [passFor('student').token, passFor('lecturer').token];
  const stranger = passFor('lecturer', 'Physics').token;
  const edit = async (json, token = lecturer) => (await send('PATCH', '/api/lectures/L1', json, token)).status;

  expect(await edit({ title: 'Mine' }, stranger)).toBe(404);
  expect(await edit({ course: 'physics' })).toBe(404);
  expect(await edit({ title: '  ' })).toBe(400);
  expect(await edit({ title: 'Residuals', released: false })).toBe(200);
  for (const path of ['', '/notebook.pdf', '/scenes/board-0/page.jpg']) {
    expect(await statusOf(`/api/lectures/L1${path}`, { token: student })).toBe(404);
  }
  await edit({ released: true });
  await send('DELETE', '/api/lectures/L1/scenes/board-0', undefined, lecturer);
  expect((await get('/api/lectures', student)).items).toMatchObject([{ title: 'Residuals', boards: 1 }]);
  expect((await send('DELETE', '/api/lectures/L1', undefined, lecturer)).status).toBe(204);
  expect((await get('/api/lectures')).items).toEqual([]);
});

test('a running lecture answers 304 until it grows, and any id of a scene leads to its page', async () => {
  const { ask, token, hall, download } = await testLibrary();
  await hall.give(lectureHeader(), [], { end: false });
  const headers = { 'if-none-match': (await ask('/api/lectures/L1', { token })).headers.get('etag') };
  expect((await ask('/api/lectures/L1', { token, headers })).status).toBe(304);

  const page = await noisePage(1, 800);
  await hall.give(lectureHeader(), [sceneOf(0, page, { id: 'Tafel/links #1?' })], { end: false });
  const { scenes } = await (await ask('/api/lectures/L1', { token, headers })).json();
  expect((await download(scenes[0].image)).equals(page)).toBe(true);
  expect((await sharp(await download(`${scenes[0].image}&size=small`)).metadata()).width).toBe(480);
});

test('a download is named after its lecture, and can be cut to the highlights', async () => {
  const { send, hall } = await testLibrary();
  const scenes = [sceneOf(0, await noisePage(1)), sceneOf(1, await noisePage(2), { interest: 0.9 })];
  await hall.give(lectureHeader('L1', { title: 'Übung "1"\r\n../Σ' }), scenes);
  const answer = await send('GET', '/api/lectures/L1/notebook.md?top=1');
  expect(answer.headers.get('content-disposition')).toBe(
    `attachment; filename="2026-10-19-0945-_bung-1-_.md"; filename*=UTF-8''2026-10-19-0945-%C3%BCbung-1-%CF%83.md`,
  );
  const pictures = (await answer.text()).match(/(?<=base64,).*/g);
  expect(pictures).toEqual([Buffer.from(scenes[1].page).toString('base64')]);
});

test("a technician starts a hall's lecture, and hears why it refuses", async () => {
  const commands = [];
  const onCommand = async (command) => {
    commands.push(command);
    if (command.command === 'stop') throw new Error('no lecture is running');
  };
  const { get, send, teach, passFor, statusOf } = await testLibrary({ onCommand });
  await teach('L1');
  const [{ id }] = (await get('/api/halls')).items;
  expect((await send('POST', `/api/halls/${id}/commands`, { command: 'start', title: 'Extra' })).status).toBe(200);
  expect(commands).toMatchObject([{ command: 'start', title: 'Extra' }]);
  const refusal = await send('POST', `/api/halls/${id}/commands`, { command: 'stop' });
  expect([refusal.status, (await refusal.json()).error]).toEqual([409, `${id} refused: no lecture is running`]);
  expect(await statusOf('/api/halls', { token: passFor('lecturer').token })).toBe(403);
});
