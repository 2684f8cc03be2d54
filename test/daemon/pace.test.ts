import { expect, test } from 'vitest';
import { Pace } from '../../daemon/lecture/pace.js';

/** A camera at the pace's interval, and a device that needs `workAt(seconds)` for each still. */
function simulate(workAt: (seconds: number) => number, until = 600) {
  const pace = new Pace(2);
  const [queue, intervals, delays] = [[] as number[], [2], [] as number[]];
  let [now, due] = [0, 0];
  const takeStills = () => {
    for (; due <= now; due += pace.interval) queue.push(due);
  };
  while (now < until) {
    if (queue.length === 0) now = due;
    takeStills();
    const [seconds, work] = [queue.shift(), workAt(now)];
    now += work;
    takeStills();
    delays.push(now - seconds);
    if (pace.noteStill({ seconds, work, waiting: queue.length })) intervals.push(pace.interval);
  }
  return { pace, intervals, longestDelay: Math.max(...delays) };
}

test('a device that gets hot lengthens its interval, catches up, and shortens it when it has cooled', () => {
  const { pace, intervals, longestDelay } = simulate((seconds) => (seconds > 100 && seconds < 400 ? 5 : 1));
  expect([Math.max(...intervals), intervals.at(-1)]).toEqual([8, 2]);
  expect(longestDelay).toBeLessThan(45);
  const [{ code, message, from, to }] = pace.warnings;
  expect([code, from > 100 && from < 130, to > 400 && to < 500]).toEqual(['slowed', true, true]);
  expect(message).toContain('up to 8 seconds apart');
});

test('one slow still, as at a look of the survey, changes nothing', () => {
  const { pace, intervals } = simulate((seconds) => (seconds % 120 === 0 ? 20 : 1));
  expect([intervals, pace.warnings]).toEqual([[2], []]);
});

test('stills are never asked for so seldom that a board could fall between two', () => {
  expect(simulate(() => 100, 3000).pace.interval).toBe(30);
});

test('of a stream, only every so many stills are taken while the interval is lengthened', () => {
  const [slow, quick] = [simulate(() => 4).pace, simulate(() => 1).pace];
  expect([2.1, 3.9, 5.9].map((gap) => slow.isTooSoon(gap))).toEqual([true, true, false]);
  expect(quick.isTooSoon(0.1)).toBe(false);
});
