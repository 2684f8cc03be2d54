import { appendFileSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import mqtt from 'mqtt';
import { expect, test } from 'vitest';
import { type Collector, readJson } from './build.js';
import { backdate, filesIn } from './folders.js';
import { on, openWire } from './packets.js';
import { type Reading, read } from './readings.js';
import { FIXTURES, today } from './today.js';

const { login, readings } = readJson(FIXTURES, 'collector.json');

/** Answers may have gained fields. Every field and every row that they had is still there, with the same value. */
async function expectReleasedAnswers(collector: Collector): Promise<void> {
  for (const released of readings as Reading[]) {
    const { answer } = await read(collector, released);
    expect.soft({ answer }, released.path).toMatchObject({ answer: released.answer });
  }
}

test("the release's data folder answers as it did, to the admin and to the links that it issued", async () => {
  const build = today('collector');
  const wire = await openWire(build);
  const collector = await build.collector('collector', { broker: wire.url });
  await expectReleasedAnswers(collector);
  const { lecture } = readJson(FIXTURES, 'notebook/notebook.json');
  const page = await fetch(new URL(`/lectures/${lecture.id}`, collector.url), { headers: { accept: 'text/html' } });
  expect([page.status, page.headers.get('content-type')]).toEqual([200, expect.stringContaining('text/html')]);

  // One notebook was released while the broker was away. All the news before that had been told.
  await expect
    .poll(() => on(wire.heard, 'news/notebook'))
    .toMatchObject([{ json: { title: expect.stringContaining('then searching') } }]);
  expect(on(wire.heard, 'news/scene')).toEqual([]);
});

test("the release's backup is restored with all that it held, and its hall's password still opens the broker", async () => {
  const build = today('backup');
  await build.run('restore', 'backup', '--data', 'restored');
  const collector = await build.collector('restored');
  await expectReleasedAnswers(collector);

  const connect = (password: string) =>
    mqtt.connectAsync(collector.brokerUrl, { ...login, password, reconnectPeriod: 0 }, false);
  await expect(connect('another')).rejects.toThrow(/refused/);
  await (await connect(login.password)).endAsync();
});

test('a pipeline that waited for labels under the release runs to its end, with the work done before', async () => {
  const collector = await today('collector').collector('collector');
  const { runs } = await collector.json('GET', '/api/pipelines/runs');
  const run = `/api/pipelines/runs/${runs.find(({ state }) => state === 'labelling').id}`;
  const draft = (readings as Reading[]).findLast(({ path }) => path.includes('/pictures/'))?.path ?? '';
  await collector.json('PUT', draft, (await collector.json('GET', draft)).picture.work);
  await expect.poll(() => collector.json('GET', run), { interval: 300 }).toMatchObject({ state: 'finished' });

  const [{ url }] = (await collector.json('GET', run)).elements[4].outputs;
  const rows = (await (await collector.ask('GET', url)).text()).trim().split('\n').slice(1);
  expect(rows.map((row) => /\b(bbox|line)\b/.exec(row)?.[0]).filter(Boolean)).toEqual(['bbox', 'line', 'bbox', 'line']);
});

test("pull knows the release's notebook under another name, brings it up to date, and keeps the reader's own", async () => {
  const build = today('collector', 'notebook');
  const folder = join(build.cwd, 'my lecture');
  renameSync(join(build.cwd, 'notebook'), folder);
  backdate(folder);
  appendFileSync(join(folder, 'notebook.md'), 'My remark');
  writeFileSync(join(folder, 'exercises.txt'), 'Mine');

  const collector = await build.collector('collector');
  expect(join(build.cwd, await collector.pull('.'))).toBe(folder);
  const { lecture, scenes } = readJson(folder, 'notebook.json');
  expect(lecture.title).toBe('Sorting, then searching');
  const files = filesIn(folder);
  expect(files.filter((name) => name.startsWith('pages/'))).toEqual(scenes.map(({ image }) => image));
  expect(files.filter((name) => /your copy|exercises/.test(name))).toEqual([
    'exercises.txt',
    'notebook (your copy).md',
  ]);
  expect(readFileSync(join(folder, 'notebook (your copy).md'), 'utf8')).toContain('My remark');
});
