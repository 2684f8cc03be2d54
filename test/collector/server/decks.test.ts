import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { lectureHeader } from '../../support/lectures.js';
import { deckOf, SLIDES, slideScene, testLibrary } from './library.js';

const matchesIn = ({ scenes }) => scenes.map(({ deckPage }) => deckPage);

test('a deck uploaded after the lecture gives crisp pages, its own text, and what was skipped', async () => {
  const { get, send, upload, hall, passFor, statusOf, data } = await testLibrary();
  await hall.give(lectureHeader(), [await slideScene(0), await slideScene(1), await slideScene(3)]);
  const { token } = passFor('student');
  expect((await upload('PUT', '/api/lectures/L1/deck', await deckOf(), token)).status).toBe(403);
  const answer = await upload('PUT', '/api/lectures/L1/deck?name=Woche%201.pdf', await deckOf());
  expect(await answer.json()).toMatchObject({ name: 'Woche 1.pdf', pages: 4 });

  await expect.poll(async () => matchesIn(await get('/api/lectures/L1'))).toEqual([1, 2, 4]);
  const { scenes, deckPages } = await get('/api/lectures/L1', token);
  expect(deckPages.map(({ seconds, skipped }) => (skipped ? 'skipped' : seconds))).toEqual([60, 60, 'skipped', 60]);
  expect(await statusOf(scenes[2].crispImage, { token })).toBe(200);
  expect((await get('/api/search?q=pencil', token)).items).toMatchObject([{ scene: { deckPage: 4 } }]);

  await send('PATCH', '/api/lectures/L1/scenes/slide-3', { hidden: true });
  expect((await get('/api/lectures/L1', token)).deckPages.map(({ page }) => page)).toEqual([1, 2, 3]);
  expect(await statusOf(scenes[2].crispImage, { token })).toBe(404);

  await send('DELETE', '/api/lectures/L1/scenes/slide-3');
  expect((await get('/api/lectures/L1', token)).deckPages.map(({ page }) => page)).toEqual([1, 2, 3]);
  expect(await statusOf(scenes[2].crispImage, { token })).toBe(404);

  await send('DELETE', '/api/lectures/L1/deck');
  expect(await get('/api/lectures/L1', token)).toMatchObject({
    deck: null,
    scenes: [{ deckPage: null, text: null }, {}],
  });
  expect(readdirSync(join(data, 'decks'))).toEqual([]);
});

test("a lecture finds its deck among the course's, and shows no page ahead of time", async () => {
  const { get, send, upload, hall, passFor, statusOf } = await testLibrary();
  const { token } = passFor('student');
  const add = async (slides) => (await upload('POST', '/api/courses/statistics/decks', await deckOf(slides))).json();
  const right = await add(SLIDES);
  await add(['Trees\nRoots, branches and leaves of a graph\nDepth', 'Heaps']);

  await hall.give(lectureHeader(), [await slideScene(0)], { end: false });
  await expect.poll(async () => matchesIn(await get('/api/lectures/L1'))).toEqual([1]);
  expect(await get('/api/lectures/L1', token)).toMatchObject({ deck: { id: right.id }, deckPages: [] });
  expect(await statusOf('/api/lectures/L1/deck/2/page.jpg', { token })).toBe(404);

  await hall.give(lectureHeader(), [await slideScene(1)]);
  await expect.poll(async () => (await get('/api/lectures/L1', token)).deckPages).toHaveLength(4);

  await send('DELETE', `/api/courses/statistics/decks/${right.id}`);
  expect(await get('/api/lectures/L1')).toMatchObject({ deck: null, deckPages: [] });
});

test("a term's older deck is found when the lecture ends", async () => {
  const { get, send, upload, hall, passFor } = await testLibrary();
  passFor('lecturer');
  for (const slide of [SLIDES[0], 'Trees', 'Heaps', 'Graphs']) {
    await upload('POST', `/api/courses/statistics/decks?name=${slide.slice(0, 5)}`, await deckOf([slide]));
  }
  await hall.give(lectureHeader(), [await slideScene(0)]);
  await expect.poll(async () => (await get('/api/lectures/L1')).deck?.name).toBe('Linea');
  expect((await send('DELETE', '/api/lectures/L1')).status).toBe(204);
});

test('a file that is no deck is refused by name, and the deck that was there stays', async () => {
  const { get, upload, teach, data } = await testLibrary();
  await teach('L1');
  const refusalOf = async (bytes) => {
    const answer = await upload('PUT', '/api/lectures/L1/deck?name=talk.pdf', bytes);
    return `${answer.status} ${(await answer.json()).error}`;
  };
  const deck = await deckOf(SLIDES.slice(0, 1));
  await upload('PUT', '/api/lectures/L1/deck?name=good.pdf', deck);

  expect(await refusalOf(Buffer.from('Dear students'))).toMatch(/^400 talk.pdf is not a deck/);
  expect(await refusalOf(deck.subarray(0, 300))).toMatch(/^400 talk.pdf is damaged/);
  expect(await refusalOf(Buffer.alloc(0))).toMatch(/^400 talk.pdf is empty/);
  expect((await get('/api/lectures/L1')).deck.name).toBe('good.pdf');
  expect(readdirSync(join(data, 'decks'))).toHaveLength(1);
});
