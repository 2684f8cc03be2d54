import { describe, expect, test } from 'vitest';
import { SlideTracker } from '../../../inference/slides/slide-tracker.js';
import { block, type Drawing, slide, text } from '../../support/slides.js';
import { savedAs } from '../saved-state.js';
import { held, scenesOf, scenesOn } from './lecture.js';

const sum = (result: string, look = {}) => [
  slide(1, { bullets: 3 }),
  text(`so the cost is ${result} in all`, 44, 208, look),
];
const countScenes = (...slides: Drawing[][]) => scenesOn(...slides.map((shown) => held(3, shown))).length;

const pointer =
  (left: number, top: number): Drawing =>
  (pen) => {
    pen.translate(left, top);
    for (const [x, y] of [
      [0, 0],
      [0, 12],
      [3, 9],
      [6, 14],
      [8, 13],
      [5, 8],
      [9, 8],
    ])
      pen.lineTo(x, y);
    pen.fill();
  };

describe('slides that differ in a digit', () => {
  test.each([
    ['3', '8', 18],
    ['5', '6', 14],
    ['0', '8', 14],
    ['17', '12', 12],
    ['3', '8', 40],
    ['8', '3', 40],
  ])('stay two: %s and %s, %d pixels high', (first, second, size) => {
    const shown = (digits: string) => [slide(1, { bullets: 3 }), text(`x = ${digits}`, 44, 220, { size })];
    expect(countScenes(shown(first), shown(second))).toBe(2);
  });

  test('each get their own times and revisits, also after a restart', () => {
    const before = new SlideTracker();
    const first = scenesOf([['1', '2', '3', '4', '5'].flatMap((digit) => held(3, sum(digit)))], { tracker: before });
    expect(first.map(({ spans }) => spans)).toEqual([[[0, 5]], [[6, 11]], [[12, 17]], [[18, 23]], [[24, 28]]]);
    const tracker = new SlideTracker({ saved: savedAs(before.save()) });
    const again = scenesOf([['2', '5', '1'].flatMap((digit) => held(3, sum(digit)))], { tracker, start: 60 });
    expect(again.map(({ id }) => id)).toEqual(['slide-2', 'slide-5', 'slide-1']);
  });

  test('stay two when the second also has a line more', () => {
    expect(countScenes(sum('3'), [...sum('7'), text('and no path is shorter', 44, 244)])).toBe(2);
  });

  test('give two scenes, not four, on two screens', () => {
    const sights = [...held(3, sum('3')), ...held(3, sum('8'))];
    expect(scenesOf([sights, sights])).toHaveLength(2);
  });

  test('are one where the digit is the page number, or that of a running timer', () => {
    expect(countScenes(...['3', '4'].map((number) => [slide(1), text(number, 440, 284, { size: 14 })]))).toBe(1);
    expect(scenesOn(...[58, 56, 54, 52, 50, 48].map((seconds) => held(1, sum(`0:${seconds}`))))).toHaveLength(1);
  });

  test('are not made by a pointer that rests on the words', () => {
    const rests = [pointer(100, 96), pointer(205, 118), pointer(160, 168), pointer(300, 48)];
    expect(countScenes([slide(1)], ...rests.map((rest) => [slide(1), rest]))).toBe(1);
  });
});

describe('slides that differ in a colour', () => {
  const withBar = (colour: string) => [slide(1, { bullets: 2 }), block(colour, 120, 170, 90, 60)];
  const withWord = (colour: string) => [slide(1, { bullets: 3 }), text('never', 44, 208, { colour })];

  test.each([
    ['of a word', withWord('#111'), withWord('#d00')],
    ['of a fill that is as bright as it was', withBar('#f00'), withBar('#008000')],
    ['of a fill that is far darker', withBar('#fd0'), withBar('#008')],
    ['of the background', [slide(1)], [slide(1, { paper: '#ff4' })]],
  ])('%s stay two', (_, first, second) => {
    expect(countScenes(first, second, first)).toBe(2);
  });

  test('are one where a greyed line is uncovered, or a highlight moves on to a new line', () => {
    const line = (colour: string) => [slide(1, { bullets: 3 }), text('and no path is shorter', 44, 208, { colour })];
    expect(countScenes(line('#ccc'), line('#111'))).toBe(1);
    expect(countScenes(line('#d00'), [...line('#111'), text('than this one', 44, 244, { colour: '#d00' })])).toBe(1);
  });
});
