import { expect, onTestFinished, test, vi } from 'vitest';
import { openTask } from '../../support/pipelines.js';

const box = (size: number, labels = ['board']) => ({
  shape: 'bbox',
  points: [
    [0, 0],
    [size, size],
  ],
  labels,
});
const work = (sketches: object[], more = {}) => ({ sketches, labels: [], junk: false, ...more });
const proposals = {
  annos: [[0.5, 0.5, 0.5, 0.5]],
  annoTypes: ['bbox'],
  annoLabels: ['screen'],
  annoConfidences: [0.7],
};

test('never hands one picture to two people, and passes on the draft of someone who has gone', async () => {
  const { id, labellerAt } = await openTask({ pictures: 3 });
  const people = ['ada', 'bo', 'cy', 'di'].map((name) => labellerAt(id, name));
  const turns = await Promise.all(people.map((person) => person('POST', 'pictures')));
  expect(turns.map(({ picture }) => picture?.file).sort()).toEqual([
    'hall/1.jpg',
    'hall/2.jpg',
    'hall/3.jpg',
    undefined,
  ]);

  const idle = people[turns.findIndex(({ picture }) => !picture)];
  const [gone, ...staying] = people.filter((person) => person !== idle);
  const route = `pictures/${turns[people.indexOf(gone)].picture.id}`;
  await gone('PUT', `${route}/draft`, work([box(0.5)]));
  await expect(idle('PUT', route, work([]))).rejects.toThrow('409');

  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 6 * 60_000 });
  onTestFinished(() => void vi.useRealTimers());
  for (const person of staying) await person('PUT', 'presence');
  expect((await idle('POST', 'pictures')).picture.work).toEqual(work([box(0.5)]));
  await expect(gone('PUT', route, work([]))).rejects.toThrow('no longer yours');
});

test("refuses what the task's configuration forbids", async () => {
  const configuration = {
    tools: { point: false, junk: false },
    annos: { actions: { edit: false }, minArea: 250, maxAnnos: 2 },
    img: { actions: { label: false } },
  };
  const { id, labellerAt } = await openTask({ configuration, proposals });
  const ada = labellerAt(id);
  const { picture } = await ada('POST', 'pictures');
  const [kept] = picture.work.sketches;
  const forbidden = [
    [work([]), 'remove a proposal'],
    [work([{ ...kept, ...box(0.5, ['screen']) }]), 'change a proposal'],
    [work([kept, { shape: 'point', points: [[0, 0]], labels: [] }]), 'draw a point'],
    [work([kept, box(0.04)]), 'at least 250 square pixels'],
    [work([kept, box(0.5), box(0.6)]), 'at most 2 shapes'],
    [work([kept, box(0.5, ['board', 'screen'])]), 'one label'],
    [work([kept, box(0.5, ['cat'])]), '"cat" is not a label'],
    [work([kept], { junk: true }), 'mark junk'],
    [work([kept], { labels: ['board'] }), 'label the picture'],
  ];
  for (const [answer, reason] of forbidden)
    await expect(ada('PUT', `pictures/${picture.id}`, answer)).rejects.toThrow(reason);
  expect(await ada('PUT', `pictures/${picture.id}`, work([kept, box(0.05)]))).toEqual({ done: 1, left: 2 });
});

test("keeps an untouched proposal as the model's, and leaves out what an admin gave up on", async () => {
  const { id, labellerAt, labelled } = await openTask({ proposals });
  const ada = labellerAt(id);
  for (const labels of [['screen'], ['board']]) {
    const { picture } = await ada('POST', 'pictures');
    await ada('PUT', `pictures/${picture.id}`, work([{ ...picture.work.sketches[0], labels }]));
  }
  await ada('POST', 'finish');
  expect((await labelled()).map(({ annotations: [{ by, confidence }] }) => [by, confidence])).toEqual([
    ['model', 0.7],
    ['person', undefined],
  ]);
});

test('splits grids between people, and brings a struck-out crop back without its proposal', async () => {
  const configuration = { type: 'annoBased', showProposedLabel: true, drawAnno: true, addContext: 0.1 };
  const { id, labellerAt, labelled } = await openTask({ type: 'mia', configuration, pictures: 20, proposals });
  const [ada, bo] = [labellerAt(id, 'ada'), labellerAt(id, 'bo')];
  const idsOf = ({ tiles }) => tiles.map(({ id }) => id);
  const [hers, his] = [await ada('POST', 'grid'), await bo('POST', 'grid')];
  expect([hers.tiles.length, new Set([...idsOf(hers), ...idsOf(his)]).size, hers.proposal]).toEqual([18, 20, 'screen']);
  expect(hers.tiles[0]).toMatchObject({ size: { width: 240, height: 180 }, outline: { shape: 'bbox' } });

  await ada('PUT', 'grid', { tiles: idsOf(hers), struck: [hers.tiles[0].id], label: 'screen' });
  await bo('PUT', 'grid', { tiles: idsOf(his), label: null });
  const again = await bo('POST', 'grid');
  expect(again).toMatchObject({ tiles: [{ file: 'hall/1.jpg' }], proposal: null });
  await bo('PUT', 'grid', { tiles: idsOf(again), label: 'board' });
  const labels = (await labelled()).map(({ annotations }) =>
    annotations.map(({ labels, by }) => `${labels} by ${by}`).join(),
  );
  expect(labels).toEqual(['board by person', ...Array(17).fill('screen by model'), '', '']);
});

test("shows a task's pictures to admins and to its course's lecturers, and to nobody else", async () => {
  const { id, labellerAt, statusOf, passFor, token } = await openTask();
  const { url } = (await labellerAt(id)('POST', 'pictures')).picture;
  const tokens = [
    token,
    passFor('lecturer').token,
    passFor('lecturer', 'Physics').token,
    passFor('student').token,
    undefined,
  ];
  expect(await Promise.all(tokens.map((token) => statusOf(url, { token })))).toEqual([200, 200, 404, 403, 401]);
});
