import { serialize } from 'node:v8';
import { deflateSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { BoardTracker } from '../../../inference/boards/board-tracker.js';
import { SavedState } from '../../../inference/checkpoint.js';
import type { Draft } from '../../../inference/scenes/scene.js';
import { SceneFilter } from '../../../inference/scenes/scene-filter.js';
import { savedAs } from '../saved-state.js';
import { DrawnBoard, type Patch, passage } from './drawn-board.js';

const line = (number: number, seed = 1) => passage([0, 1, 2, 3], [number], seed);

/** The times that the map gives to the words' pixels, but for a few where a new stroke lies just on an old one. */
function timesOf({ page, growth }: Draft, words: Patch[]) {
  const times = new Map<number, number>();
  for (const { seconds, runs } of growth.steps) {
    for (let i = 0; i < runs.length; i += 2) for (let n = 0; n < runs[i + 1]; n++) times.set(runs[i] + n, seconds);
  }
  const cellOf = (pixel: number) => Math.floor(pixel / page.width / 8) * growth.columns + ((pixel % page.width) >> 3);
  const all = words.flatMap(({ pixels }) => pixels.map((pixel) => times.get(cellOf(pixel))));
  return [...new Set(all)].filter((time) => all.filter((each) => each === time).length > 0.1 * all.length);
}

test('each line has the time of the first still that showed it, through a restart, and though others took its place', () => {
  const [first, second] = [
    [line(2), line(0), line(1)],
    [line(0, 2), line(2, 2)],
  ];
  const board = new DrawnBoard().wait(1).write(first[0]).write(first[1]).restart().write(first[2]);
  const [wiped, last] = board.erase(first.flat(), 0).write(second[0]).write(second[1]).finish();
  expect(first.map((words) => timesOf(wiped, words))).toEqual([[2], [8], [14]]);
  expect(second.map((words) => timesOf(last, words))).toEqual([[20], [26]]);
});

test('a board that was seen all at once has no map', () => {
  expect(new DrawnBoard().write([...line(0), ...line(1), ...line(2)]).finish()).toMatchObject([{ growth: undefined }]);
});

test('a board from a checkpoint of format 2 keeps the order of its lines', () => {
  const parts = new DrawnBoard().wait(1).write(line(1)).write(line(0)).tracker.save();
  delete new Map(parts).get('boards/board/board').value.plate.inkTimes;
  const old = new Map(parts.map(([name, value]) => [name, deflateSync(serialize({ format: 2, value }))]));
  const [draft] = new BoardTracker({ saved: new SavedState(old) }).finish();
  expect(Math.max(...timesOf(draft, line(1)))).toBeLessThan(Math.min(...timesOf(draft, line(0))));
});

test('the map stays with its page when only the times are revised, and goes with a page that has none', async () => {
  const [draft] = new DrawnBoard().wait(1).write(line(0)).write(line(1)).finish();
  const before = new SceneFilter();
  await before.select([draft]);
  const filter = new SceneFilter({ saved: savedAs(before.save()) });
  expect((await filter.select([{ ...draft, page: undefined, growth: undefined }]))[0].growth).toEqual(draft.growth);
  expect((await filter.select([{ ...draft, growth: undefined }]))[0].growth).toBeUndefined();
});
