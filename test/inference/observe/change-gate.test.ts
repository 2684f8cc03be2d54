import { expect, test } from 'vitest';
import { ChangeGate } from '../../../inference/observe/change-gate.js';
import { block, drawn } from '../../support/slides.js';

test('a surface at rest is due again when a red turns into a green that is as bright', () => {
  const [red, green] = ['#f00', '#008000'].map((colour) => drawn(block('#fff'), block(colour, 100, 100, 20, 20)));
  const gate = new ChangeGate();
  expect([0, 60, 62].map((seconds) => gate.isDue(red, seconds))).toEqual([true, true, false]);
  expect(gate.isDue(green, 64)).toBe(true);
});
