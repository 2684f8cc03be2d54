import { expect, test } from 'vitest';
import { rateInterest } from '../../../inference/scenes/interest.js';
import type { Draft, Span } from '../../../inference/scenes/scene.js';
import { SceneFilter } from '../../../inference/scenes/scene-filter.js';
import { noise } from '../../capture/pictures.js';
import { savedAs } from '../saved-state.js';

const slide = (id: string, ...spans: Span[]): Draft => ({
  id,
  kind: 'slide',
  surface: 'screen',
  page: noise(16, 9),
  spans,
  stills: [],
  content: 0.08,
});

async function standAt(filter: SceneFilter, near: string[], from: number, to: number) {
  const corners = [
    [0, 0],
    [1, 0],
    [1, 1],
    [0, 1],
  ] as const;
  for (let seconds = from + 2; seconds <= to; seconds += 2) {
    await filter.select([], { still: '', seconds, people: [{ score: 1, corners, near }], boards: [], screens: [] });
  }
}

test("gives the manual's worked example", () => {
  const spans: Span[] = [
    [0, 40],
    [100, 120],
  ];
  expect(rateInterest({ kind: 'slide', content: 0.24, spans, attended: [[20, 60]], marks: [] })).toEqual({
    interest: 0.563,
    parts: { content: 0.75, dwell: 0.5, attention: 0.5, revisits: 0.5, marked: 0 },
  });
});

test('ranks a slide that the lecturer stood by above one shown as long', async () => {
  const filter = new SceneFilter();
  await standAt(filter, ['board'], 0, 40);
  await standAt(filter, ['screen'], 40, 80);
  const [ignored, stressed] = await filter.select([slide('a', [0, 40]), slide('b', [40, 80])]);
  expect([ignored.parts.attention, stressed.parts.attention]).toEqual([0, 0.667]);
  expect(stressed.interest).toBeGreaterThan(ignored.interest);
});

test('holds a scene back until a revisit lifts it over the threshold, and then sends it with its page', async () => {
  const filter = new SceneFilter({ threshold: 0.3 });
  expect(await filter.select([slide('a', [0, 10])])).toEqual([]);
  const [scene] = await filter.select([{ ...slide('a', [0, 10], [100, 160]), page: undefined }]);
  expect(scene).toMatchObject({ id: 'a', from: 0, to: 160 });
  expect([...scene.page.subarray(0, 2)]).toEqual([0xff, 0xd8]);
});

test('sends a marked scene again, above all others, even if the button came a moment late', async () => {
  const filter = new SceneFilter();
  const [before, long] = await filter.select([slide('a', [0, 10]), slide('b', [100, 5000], [6000, 7000])]);
  filter.mark(12);
  const after = await filter.select([]);
  expect(after).toMatchObject([{ id: 'a', parts: { marked: 1 } }]);
  expect(after[0].interest).toBeGreaterThan(long.interest);
  expect(after[0].revision).toBeGreaterThan(before.revision);
});

test('goes on from what it has saved', async () => {
  const filter = new SceneFilter();
  await standAt(filter, ['screen'], 0, 20);
  const [before] = await filter.select([slide('a', [0, 20])]);
  const restarted = new SceneFilter({ saved: savedAs(filter.save()) });
  const [after] = await restarted.select([{ ...slide('a', [0, 20]), page: undefined }]);
  expect(after).toEqual({ ...before, revision: before.revision + 1 });
});
