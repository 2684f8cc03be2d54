import { expect, test } from 'vitest';
import { lightenTitleBars } from '../../../collector/notebooks/text/title-bars.js';

const SIDE = 100;

/** Each patch is `[level, left, top, right, bottom]`. */
function pageOf(ground: number, ...patches: number[][]) {
  const data = new Uint8Array(SIDE * SIDE).fill(ground);
  for (const [level, left, top, right, bottom] of patches) {
    for (let y = top; y < bottom; y++) data.fill(level, y * SIDE + left, y * SIDE + right);
  }
  return { data, width: SIDE, height: SIDE };
}

test('a light title on a dark bar turns dark on the ground, and the text below stays', () => {
  const text = [30, 10, 40, 50, 45];
  const page = pageOf(240, [90, 0, 0, 100, 20], [250, 10, 5, 40, 15], text);
  lightenTitleBars(page);
  expect(page).toEqual(pageOf(240, [0, 10, 5, 40, 15], text));
});

test('a dark slide with a light bar becomes dark on light throughout', () => {
  const page = pageOf(15, [165, 0, 0, 100, 20], [5, 10, 5, 40, 15], [225, 10, 40, 50, 45]);
  lightenTitleBars(page);
  expect(page).toEqual(pageOf(240, [0, 10, 5, 40, 15], [30, 10, 40, 50, 45]));
});

test.each([
  ['a wide picture beside text', 240, [60, 30, 20, 100, 70]],
  ['a rule', 240, [60, 0, 20, 100, 22]],
])('%s is left as it is', (_, ground, patch) => {
  const page = pageOf(ground, patch);
  lightenTitleBars(page);
  expect(page).toEqual(pageOf(ground, patch));
});
