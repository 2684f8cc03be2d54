import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { pull } from '../../../collector/notebooks/pull/pull.js';
import { lectureHeader, noisePage, sceneOf } from '../../support/lectures.js';
import { scratch } from '../../support/scratch.js';
import { testLibrary } from './library.js';

const growth = {
  columns: 8,
  rows: 8,
  steps: [
    { seconds: 4, runs: [9, 3] },
    { seconds: 30, runs: [17, 2, 25, 4] },
  ],
};

test("a board's growth reaches whoever sees its page, on the web and in a pulled folder", async () => {
  const { url, hall, get, send, statusOf, passFor } = await testLibrary();
  const broken = { ...growth, columns: 0 };
  const scenes = [undefined, growth, broken].map(async (growth, n) => sceneOf(n, await noisePage(n + 1), { growth }));
  await hall.give(lectureHeader(), await Promise.all(scenes));
  const [{ token }, out] = [await passFor('student'), scratch()];
  async function pullGrowth() {
    for await (const { is } of pull({ url, token, out })) expect(is).toBe('fetched');
    return JSON.parse(readFileSync(join(out, readdirSync(out)[0], 'growth.json'), 'utf8'));
  }

  const paths = (await get('/api/lectures/L1', token)).scenes.map((scene) => scene.growth);
  expect(paths).toEqual([null, expect.any(String), null]);
  expect(await get(paths[1], token)).toEqual(growth);
  expect(await pullGrowth()).toEqual({ format: 1, pages: { 'pages/002.jpg': growth } });

  await send('PATCH', '/api/lectures/L1/scenes/board-1', { hidden: true });
  expect(await statusOf(paths[1], { token })).toBe(404);
  expect(await pullGrowth()).toEqual({ format: 1, pages: {} });
});

test('a revision without a map takes the old one away', async () => {
  const { hall, get } = await testLibrary();
  await hall.give(lectureHeader(), [sceneOf(0, await noisePage(1), { growth })], { end: false });
  await hall.give(lectureHeader(), [sceneOf(0, await noisePage(2), { revision: 2 })]);
  expect((await get('/api/lectures/L1')).scenes).toMatchObject([{ growth: null }]);
});
