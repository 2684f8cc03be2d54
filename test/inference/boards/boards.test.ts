import { expect, test } from 'vitest';
import type { Picture } from '../../../capture/index.js';
import { boardStateOf } from '../../../inference/index.js';
import {
  block,
  COLOURS,
  colourOf,
  DrawnBoard,
  disc,
  legible,
  type Patch,
  passage,
  strayPixels,
  word,
} from './drawn-board.js';

const [LEFT, RIGHT, LINES] = [
  [0, 1, 2],
  [4, 5, 6],
  [0, 1, 2],
];

function expectPages(pages: Picture[], expected: Patch[][]) {
  expect(pages.map((page, i) => legible(page, expected[i] ?? []))).toEqual(expected.map(({ length }) => length));
  for (const [i, page] of pages.entries()) expect(strayPixels(page, expected[i])).toBeLessThan(20);
}

test('gives one page before a wipe and one at the end, neither with ink of the other', () => {
  const [first, second] = [passage(LEFT, LINES, 1), passage(LEFT, LINES, 2)];
  expectPages(new DrawnBoard().wait(1).write(first).erase(first).write(second).pages(), [first, second]);
});

test('keeps two boards apart when no still shows the wipe', () => {
  const [first, second] = [passage(LEFT, LINES, 1), passage([1, 2, 3], LINES, 2)];
  expectPages(new DrawnBoard().wait(1).write(first).erase(first, 0).write(second).pages(), [first, second]);
});

test('makes no page for a corrected word, and keeps the correction', () => {
  const [rest, wrong, right] = [passage(LEFT, LINES, 1), word(3, 1, 2), word(3, 1, 3)];
  const board = new DrawnBoard().wait(1).write([...rest, wrong]);
  expectPages(board.erase([wrong]).write([right]).pages(), [[...rest, right]]);
});

test('makes no second page when the half that stayed is wiped later', () => {
  const [left, right, next] = [passage(LEFT, LINES, 1), passage(RIGHT, LINES, 1), passage(LEFT, LINES, 2)];
  const board = new DrawnBoard().wait(1).write([...left, ...right]);
  expectPages(board.erase(left).write(next).erase(right).wait(10).pages(), [[...left, ...right], next]);
});

test('keeps every step of a calculation that is changed in place', () => {
  const [rest, steps] = [passage(LEFT, LINES, 1), [2, 3, 4, 5].map((seed) => word(3, 1, seed))];
  const board = new DrawnBoard().wait(1).write([...rest, steps[0]]);
  for (const step of [1, 2, 3])
    board
      .wait(6)
      .erase([steps[step - 1]], 2)
      .write([steps[step]]);
  expectPages(
    board.pages(),
    steps.map((step) => [...rest, step]),
  );
});

test('takes stills that are out of focus for no wipe', () => {
  const [words, more] = [passage(LEFT, LINES, 1), passage(RIGHT, [0], 1)];
  const board = new DrawnBoard().wait(1).write(words);
  board.blur = 6;
  expect(board.wait(3).drafted).toBe(0);
  board.blur = 0;
  expectPages(board.write(more).pages(), [[...words, ...more]]);
});

test('keeps what a lecturer replaces line by line without ever wiping', () => {
  const old = [0, 1, 2, 3].map((line) => passage([0, 1], [line], 1));
  const board = new DrawnBoard().wait(1).write(old.flat());
  for (const [line, words] of old.entries()) board.erase(words, 2).write(passage([0, 1], [line], 2));
  const pages = board.pages();
  for (const words of old) expect(Math.max(...pages.map((page) => legible(page, words)))).toBe(words.length);
  expect(pages.length).toBeLessThanOrEqual(3);
});

test.each([
  ['a dark shirt', [70, 50, 110]],
  ['a shirt of the colour of the board', COLOURS.whiteboard],
] as const)('takes out a lecturer in %s who stands in front to the end', (_, shirt) => {
  const words = passage([1, 2, 3], [2, 3, 4], 1);
  const board = new DrawnBoard().wait(1).write(words);
  Object.assign(board, { lecturer: 200, shirt });
  expectPages(board.wait(15).pages(), [words]);
});

test('takes no knitted pullover for ink, though it is no darker than a shadow', () => {
  const [words, body] = [passage(LEFT, LINES, 1), { left: 560, top: 200, width: 110, height: 200 }];
  const knit = [0, 1, 2, 3, 4, 5].map((row) =>
    block({ left: 590, top: 230 + 24 * row, width: 50, height: 2 }, [90, 90, 90]),
  );
  const board = new DrawnBoard().wait(1).write(words);
  board.write([block(body, [160, 162, 160]), ...knit, disc(615, 165, 42, [70, 45, 30])]);
  expectPages(board.pages(), [words]);
});

test('reads what a lecturer hid from the first still, once they step aside', () => {
  const words = passage([1, 2, 3], [2, 3, 4], 1);
  const board = Object.assign(new DrawnBoard(), { lecturer: 200 }).write(words).wait(12);
  board.lecturer = 620;
  expectPages(board.wait(3).pages(), [words]);
});

test('makes no page when the lights dim, go out and come back', () => {
  const words = passage(LEFT, LINES, 1);
  const board = new DrawnBoard().wait(1).write(words);
  for (const light of [0.5, 0.02, 1]) Object.assign(board, { light }).wait(4);
  expectPages(board.pages(), [words]);
});

test('makes no second page when the lights come on during a wipe, and show more of the old ink', () => {
  const [strong, faint] = [passage(LEFT, LINES, 1, [85, 113, 95]), passage(RIGHT, LINES, 1, [63, 91, 73])];
  const board = new DrawnBoard(COLOURS.greenboard).wait(1).write(faint);
  Object.assign(board, { light: 0.3 }).write(strong).erase(strong);
  expect(Object.assign(board, { light: 1 }).wait(2).erase(faint).pages()).toHaveLength(1);
});

test("keeps the pen's colours", () => {
  const [black, red, blue] = [word(0, 0, 1), word(1, 0, 1, COLOURS.red), word(2, 0, 1, COLOURS.blue)];
  const [page] = new DrawnBoard().wait(1).write([black, red, blue]).pages();
  expect(Math.max(...colourOf(page, black))).toBeLessThan(50);
  expect(colourOf(page, red).map((level) => level > 120)).toEqual([true, false, false]);
  expect(colourOf(page, blue).map((level) => level > 120)).toEqual([false, false, true]);
});

test('does not print a red pen magenta when the camera gives it a trace of blue', () => {
  const red = word(1, 0, 1, [190, 45, 115]);
  const [page] = new DrawnBoard()
    .wait(1)
    .write([word(0, 0, 1), red])
    .pages();
  expect(colourOf(page, red)[2]).toBeLessThan(100);
});

test('reads a red pen that is redder than the board, from one still', () => {
  const words = passage(LEFT, LINES, 1, [175, 50, 50]);
  const board = Object.assign(new DrawnBoard([150, 150, 145]), { patches: words });
  expectPages(board.wait(1).pages(), [words]);
});

test('makes a page when a column of short lines is replaced', () => {
  const [rest, old, next] = [passage(RIGHT, LINES, 1), passage([0], [0, 1, 2], 1), passage([0], [0, 1, 2], 2)];
  const board = new DrawnBoard().wait(1).write([...rest, ...old]);
  expectPages(board.erase(old).write(next).pages(), [
    [...rest, ...old],
    [...rest, ...next],
  ]);
});

test('keeps a filled square among the writing, and a weak green pen beside a strong black one', () => {
  const square = block({ left: 124, top: 180, width: 16, height: 16 }, COLOURS.black);
  const words = [...passage(LEFT, LINES, 1), word(0, 3, 1), square, word(4, 0, 1, [165, 195, 180])];
  expectPages(new DrawnBoard().wait(1).write(words).pages(), [words]);
});

test('prints white chalk black on white, and yellow chalk dark enough to read', () => {
  const [white, yellow] = [passage(LEFT, LINES, 1, COLOURS.chalk), word(4, 0, 1, COLOURS.yellow)];
  const pages = new DrawnBoard(COLOURS.greenboard)
    .wait(1)
    .write([...white, yellow])
    .pages();
  expectPages(pages, [[...white, yellow]]);
  expect(Math.max(...colourOf(pages[0], white[0]))).toBeLessThan(50);
  expect(colourOf(pages[0], yellow).map((level) => level > 100)).toEqual([true, true, false]);
});

test('reads yellow chalk whose colour the camera has smeared over the board', () => {
  const words = passage(LEFT, LINES, 1, [230, 215, 5]).flatMap((yellow) => [
    {
      pixels: yellow.pixels.flatMap((pixel) =>
        [-3, -2, -1, 1, 2, 3].flatMap((step) => [pixel + step, pixel + 800 * step]),
      ),
      colour: [50, 78, 5] as const,
    },
    yellow,
  ]);
  const [page] = new DrawnBoard(COLOURS.greenboard).wait(1).write(words).pages();
  expect(legible(page, passage(LEFT, LINES, 1))).toBe(9);
});

test('knows a pen on a whiteboard that is as dark as a blackboard', () => {
  const words = passage(LEFT, LINES, 1);
  expectPages(Object.assign(new DrawnBoard(), { light: 0.45 }).wait(1).write(words).pages(), [words]);
});

test.each([
  ['a pen', COLOURS.whiteboard, COLOURS.black],
  ['chalk', COLOURS.greenboard, COLOURS.chalk],
])('keeps the whole of a shape that is filled with %s', (_, ground, colour) => {
  const words = [...passage(LEFT, LINES, 1, colour), disc(520, 140, 40, colour)];
  expectPages(new DrawnBoard(ground).wait(1).write(words).wait(12).pages(), [words]);
});

test('keeps a bracket that is drawn near the edge', () => {
  const words = [...passage(LEFT, LINES, 1), block({ left: 14, top: 40, width: 2, height: 100 }, COLOURS.black)];
  expectPages(new DrawnBoard().wait(1).write(words).pages(), [words]);
});

test('keeps faint chalk, and leaves out streaks of the sponge that are as bright', () => {
  const words = [...passage(LEFT, LINES, 1, COLOURS.chalk), { ...word(4, 0, 1, COLOURS.chalk), opacity: 0.25 }];
  const streaks = [500, 530, 560].flatMap((middle) =>
    [1, 2, 3, 4, 5, 6, 7].map((reach) =>
      block({ left: middle - reach, top: 200, width: 2 * reach, height: 90 }, COLOURS.chalk, 0.065),
    ),
  );
  expectPages(new DrawnBoard(COLOURS.greenboard).write([...streaks, ...words]).pages(), [words]);
});

test('reads both the dusty part of a green board and the part that is wet, from one still', () => {
  const words = [...passage(LEFT, LINES, 1, COLOURS.chalk), ...passage(LEFT, [5, 6], 1, COLOURS.chalk)];
  const board = new DrawnBoard([62, 106, 72]);
  board.patches = [block({ left: 0, top: 250, width: 400, height: 150 }, [20, 72, 32]), ...words];
  expectPages(board.wait(1).pages(), [words]);
});

test('reads all of a very dark board, whose hue wanders with the light', () => {
  const words = passage(LEFT, LINES, 1, [90, 110, 110]);
  const sheen = block({ left: 0, top: 0, width: 250, height: 400 }, [8, 37, 42]);
  expectPages(new DrawnBoard([4, 36, 40]).write([sheen, ...words]).pages(), [words]);
});

test('leaves out smears, a magnet, pens in the tray, the frame and a monitor', () => {
  const words = passage(LEFT, LINES, 1);
  const things = [
    block({ left: 420, top: 60, width: 200, height: 40 }, COLOURS.black, 0.1),
    block({ left: 100, top: 372, width: 60, height: 12 }, COLOURS.blue),
    block({ left: 170, top: 380, width: 40, height: 3 }, COLOURS.black),
    disc(700, 60, 10, COLOURS.red),
    block({ left: 0, top: 0, width: 800, height: 3 }, COLOURS.black),
    block({ left: 610, top: 290, width: 190, height: 110 }, [25, 25, 25]),
    block({ left: 640, top: 284, width: 30, height: 6 }, [90, 90, 120]),
  ];
  expectPages(new DrawnBoard().write(things).wait(12).write(words).pages(), [words]);
});

test('puts back a broad dash in the margin that leads a line, which cleaning takes for a thing', () => {
  const words = passage([1, 2, 3, 4, 5], LINES, 1);
  const dash = block({ left: 24, top: 88, width: 44, height: 11 }, COLOURS.black);
  const [page] = new DrawnBoard()
    .wait(1)
    .write([...words, dash])
    .pages();
  expect(legible(page, [dash])).toBe(1);
});

test('gives no page for a board that is only smeared, and calls it empty', () => {
  const smears = [60, 170, 280].map((top) => block({ left: 80, top, width: 600, height: 50 }, COLOURS.chalk, 0.15));
  const ghosts = passage(LEFT, LINES, 1, COLOURS.chalk).map((ghost) => ({ ...ghost, opacity: 0.025 }));
  const board = new DrawnBoard(COLOURS.greenboard).write([...smears, ...ghosts]);
  expect([board.state, boardStateOf(board.view()).state]).toEqual(['empty', 'empty']);
  expect(board.pages()).toEqual([]);
});

test('calls a board partial and then full as it fills', () => {
  const board = new DrawnBoard().wait(1).write(passage(LEFT, [0, 1], 1));
  expect([board.state, boardStateOf(board.view()).state]).toEqual(['partial', 'partial']);
  board.write(passage([...LEFT, 3, ...RIGHT], [2, 3, 4, 5, 6], 1));
  expect([board.state, boardStateOf(board.view()).state]).toEqual(['full', 'full']);
});

test('gives the page of a board that was wiped while the device was off', () => {
  const [first, second] = [passage(LEFT, LINES, 1), passage(RIGHT, LINES, 2)];
  const board = new DrawnBoard().wait(1).write(first).restart().erase(first).restart();
  expectPages(board.write(second).restart().pages(), [first, second]);
});
