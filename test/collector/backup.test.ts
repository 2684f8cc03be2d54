import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ADMIN, asAdmin, backUp, restore } from '../../collector/index.js';
import { testCampus } from '../support/campus.js';
import { tafelbild } from '../support/command.js';
import {
  hashesOf,
  lectureHeader,
  noisePage,
  noiseScenes,
  sceneOf,
  storedPages,
  testHall,
} from '../support/lectures.js';
import { scratch } from '../support/scratch.js';

async function campusWithLecture() {
  const campus = await testCampus();
  const { broker } = asAdmin({ data: campus.data }, (admin) => admin.enrol('H1', { as: 'hall' }));
  const [hall, scenes] = [testHall(broker), await noiseScenes(3)];
  await hall.give(lectureHeader(), scenes);
  const inBackup = (out: string, n: number) =>
    campus.store.pages.fileOf({ sha256: hashesOf(scenes)[n] }).replace(campus.data, out);
  return { ...campus, broker, hall, scenes, inBackup };
}

test('a backup made while pages arrive restores to a collector that everyone can go on using', async () => {
  const first = await campusWithLecture();
  const student = first.passFor('student');
  const [out, data, live] = [scratch(), scratch(), []];
  let isDone = false;

  const backup = tafelbild(['backup', '--data', first.data, '--out', out]).finally(() => {
    isDone = true;
  });
  while (!isDone) {
    live.push(sceneOf(live.length, await noisePage(100 + live.length)));
    await first.hall.give(lectureHeader('live'), live.slice(-1), { end: false });
  }
  await first.close();
  const restored = await tafelbild(['restore', out, '--data', data]);

  expect([await backup, restored]).toMatchObject([{ code: 0 }, { code: 0 }]);
  const { store, token, statusOf } = await testCampus({ data, mqttPort: Number(new URL(first.broker).port) });
  const caught = storedPages(store, 'live');
  expect(caught.length).toBeGreaterThan(0);
  expect(caught).toEqual(hashesOf(live).slice(0, caught.length));
  expect(storedPages(store)).toEqual(hashesOf(first.scenes));
  expect(token).toBe(first.token);
  expect(await statusOf('/feeds/statistics.atom', student)).toBe(200);
  await first.hall.give(lectureHeader('later'), first.scenes);
  expect(storedPages(store, 'later')).toHaveLength(3);
});

test('a backup over an earlier one lets go of a page that was deleted', async () => {
  const { data, store, inBackup } = await campusWithLecture();
  const out = scratch();
  await backUp(data, out);
  store.scenes.delete(store.scenes.ofLecture(ADMIN, store.lectures.get(ADMIN, 'L1').id)[0].id);

  expect(await backUp(data, out)).toEqual({ pages: 2, damaged: [] });

  expect([0, 1].map((n) => existsSync(inBackup(out, n)))).toEqual([false, true]);
});

test('a restore names a damaged page and brings the rest, and refuses a damaged database', async () => {
  const { data, inBackup } = await campusWithLecture();
  const [out, restored, untouched] = [scratch(), scratch(), scratch()];
  await backUp(data, out);

  writeFileSync(inBackup(out, 1), 'rot');
  expect(await restore(out, restored)).toEqual({ pages: 2, damaged: [inBackup(out, 1)] });
  const { ask, statusOf, token } = await testCampus({ data: restored });
  const markdown = await (await ask('/api/lectures/L1/notebook.md', { token })).text();
  expect(markdown.match(/^## /gm)).toHaveLength(2);
  expect(await statusOf('/api/lectures/L1/scenes/board-1/page.jpg', { token })).toBe(404);
  expect(await statusOf('/api/archive/query.pdf?q=FIND Scene', { token })).toBe(200);

  writeFileSync(join(out, 'collector.db'), 'rot'.repeat(1000));
  await expect(restore(out, untouched)).rejects.toThrow('collector.db is damaged');
  expect(readdirSync(untouched)).toEqual([]);
});

test('neither writes over a folder that holds something else', async () => {
  const { data } = await campusWithLecture();
  const [out, other] = [scratch(), scratch()];
  writeFileSync(join(other, 'thesis.tex'), '');
  await backUp(data, out);

  await expect(backUp(data, other)).rejects.toThrow('neither empty nor a backup');
  await expect(backUp(data, join(data, 'backup'))).rejects.toThrow('choose a folder outside');
  await expect(restore(out, other)).rejects.toThrow('is not empty');
  expect(readdirSync(other)).toEqual(['thesis.tex']);
});
