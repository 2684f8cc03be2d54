import { expect, test } from 'vitest';
import { CheckpointSchedule } from '../../daemon/lecture/checkpoint-schedule.js';

const QUIET = { compositions: [{}], scenes: [], warnings: [], skipped: [], isSettled: false };

test('a slide that a power cut would lose is worth a checkpoint after the budget is spent, but not without end', () => {
  const schedule = new CheckpointSchedule(false);
  schedule.spend(4.5 * 2 ** 20);
  expect(schedule.isDueAfter(QUIET, true)).toBe(false);
  expect(schedule.isDueAfter({ ...QUIET, isAtRisk: true }, false)).toBe(true);
  schedule.spend(2 * 2 ** 20);
  expect(schedule.isDueAfter({ ...QUIET, isAtRisk: true }, false)).toBe(false);
});
