import { describe, expect, test } from 'vitest';
import { block, bulletBox, type Drawing, drawn, person, placed, shot, slide, text } from '../../support/slides.js';
import { colourIn, correlation, held, levelsIn, scenesOn } from './lecture.js';

const pageOf = (...sights) => {
  const scenes = scenesOn(...sights);
  expect(scenes).toHaveLength(1);
  return scenes[0].page;
};

const drawnTogether =
  (drawings: Drawing[]): Drawing =>
  (pen) => {
    for (const drawing of drawings) drawing(pen);
  };

describe('the page', () => {
  test('has dark print on white, though the room washed the slide out', () => {
    const { darkest, usual } = levelsIn(pageOf(held(4, slide(1), { black: 165, white: 225 })));
    expect(darkest).toBeLessThan(80);
    expect(usual).toBeGreaterThan(250);
  });

  test('keeps the colours of a chart', () => {
    const bars = ['#d22', '#2a2', '#22d'].map((colour, i) => block(colour, 80 + 110 * i, 170, 70, 70));
    const page = pageOf(held(4, [slide(1, { bullets: 2 }), ...bars], { black: 150, white: 230 }));
    for (const channel of [0, 1, 2]) {
      const colour = colourIn(page, { left: 95 + 110 * channel, top: 185, width: 40, height: 40 });
      expect(colour[channel] - Math.max(...colour.toSpliced(channel, 1))).toBeGreaterThan(90);
    }
  });

  test('has dark print beside a picture, and leaves the picture its shadows', () => {
    const steps = ['#000', '#333'].map((colour, i) => block(colour, 120 + 120 * i, 175, 120, 85));
    const page = pageOf(held(4, [slide(1, { bullets: 1, colour: '#888' }), ...steps], { black: 130, white: 230 }));
    const [black, grey] = [160, 280].map((left) => levelsIn(page, { left, top: 200, width: 40, height: 40 }).usual);
    expect(levelsIn(page, bulletBox(0)).darkest).toBeLessThan(90);
    expect(grey - black).toBeGreaterThan(25);
  });

  test('keeps a pale fill', () => {
    const page = pageOf(held(4, [slide(1, { bullets: 2 }), block('#ddd', 120, 165, 240, 90)]));
    expect(levelsIn(page, { left: 200, top: 195, width: 80, height: 30 }).usual).toBeLessThan(235);
  });

  test('keeps a dark slide dark, with every line, where daylight falls across it', () => {
    const dark = slide(1, { paper: '#003', colour: '#fff' });
    const daylight = (_: number, y: number) => 80 / (1 + Math.exp(16 * (0.45 - y)));
    const page = pageOf(held(4, dark, { black: 70, white: 115, daylight }));
    expect(levelsIn(page).usual).toBeLessThan(70);
    for (const index of [0, 1, 2, 3, 4]) expect(correlation(page, dark, bulletBox(index))).toBeGreaterThan(0.85);
  });

  test('keeps the title of a crowded dark slide, where daylight leaves it in the shade', () => {
    const rule = text('the cost of a path is the sum of the weights of all its edges, in turn', 2, 132, {
      size: 17,
      colour: '#fff',
    });
    const dark = [slide(1, { paper: '#003', colour: '#fff' }), rule];
    const daylight = (_: number, y: number) => 70 / (1 + Math.exp(30 * (0.4 - y)));
    const page = pageOf(held(4, dark, { black: 50, white: 85, daylight }));
    expect(correlation(page, dark[0], { left: 40, top: 28, width: 240, height: 30 })).toBeGreaterThan(0.85);
  });

  test('keeps a dark title bar whose title is faint and short', () => {
    const barred = [slide(1), block('#123', 0, 0, 480, 26), text('Cuts', 20, 19, { size: 16, colour: '#456' })];
    const page = pageOf(held(4, barred));
    expect(page.height).toBe(300);
    expect(correlation(page, drawnTogether(barred), { left: 14, top: 4, width: 50, height: 19 })).toBeGreaterThan(0.7);
  });

  test('keeps white print on a pale slide, which whitening the background would clip', () => {
    const pale = [slide(1, { bullets: 3, paper: '#bbb' }), text('not in the exam', 60, 220, { colour: '#fff' })];
    const page = pageOf(held(4, pale));
    expect(correlation(page, drawnTogether(pale), { left: 60, top: 204, width: 120, height: 20 })).toBeGreaterThan(
      0.85,
    );
  });

  test('leaves out the cloth around the beam', () => {
    const beam = placed(slide(1), { left: 24, top: 15, across: 0.9, down: 0.9 });
    const [{ page, crop }] = scenesOn(held(4, [block('#444'), beam]));
    expect(crop.left).toBeCloseTo(0.055, 1);
    expect(crop.width * 480).toBeCloseTo(page.width, -1);
    expect(page.width).toBeGreaterThan(420);
    expect(page.width).toBeLessThanOrEqual(434);
    expect(levelsIn(page, { left: 0, top: 0, width: 6, height: 300 }).darkest).toBeGreaterThan(230);
  });

  test('keeps a photograph near its side whole', () => {
    const page = pageOf(held(4, [slide(1, { bullets: 0 }), block('#654', 300, 35, 160, 235)]));
    expect(page.width).toBe(480);
  });

  test('leaves out a shoulder that pokes in at the side, and keeps a title bar', () => {
    const barred = [slide(1), block('#239', 0, 0, 480, 24), text('Shortest paths', 90, 18, { colour: '#fff' })];
    const page = pageOf(held(4, [...barred, person(510, { top: 170 })]));
    expect(levelsIn(page, { left: 460, top: 220, width: 20, height: 80 }).darkest).toBeGreaterThan(230);
    expect(levelsIn(page, { left: 0, top: 0, width: 60, height: 20 }).lightest).toBeLessThan(140);
  });

  test('keeps a tall title bar whole', () => {
    const barred = [slide(1), block('#239', 0, 0, 480, 66), text('Running time', 28, 46, { size: 30, colour: '#fff' })];
    const page = pageOf(held(4, barred));
    expect(page.height).toBe(300);
    expect(levelsIn(page, { left: 0, top: 0, width: 24, height: 60 }).lightest).toBeLessThan(140);
  });

  test('of a screen recording is the slide as it was', () => {
    const view = drawn(slide(1));
    const page = pageOf([{ view }, { view }, { view: undefined }, { view: undefined }]);
    expect([page.width, page.height]).toEqual([view.width, view.height]);
    expect(correlation(page, slide(1))).toBeGreaterThan(0.99);
  });
});

describe('people', () => {
  const boxAround = (middle: number) => ({ left: middle - 50, top: 115, width: 100, height: 420 });
  const standing = (middle: number, shown = slide(1), { isDetected = true } = {}) =>
    held(1, [shown, person(middle)]).map((sight) => ({ ...sight, people: isDetected ? [boxAround(middle)] : [] }));

  test.each([true, false])('whoever walks through the beam is taken out (detected: %s)', (isDetected) => {
    const walk = [90, 130, 200, 280, 350, 400].map((middle) => standing(middle, slide(1), { isDetected }));
    expect(correlation(pageOf(...walk), slide(1))).toBeGreaterThan(0.95);
  });

  test('whoever stands in the beam all along leaves bare paper', () => {
    const page = pageOf(...[380, 383, 379, 382, 380].map((middle) => standing(middle)));
    expect(levelsIn(page, { left: 345, top: 130, width: 70, height: 160 }).darkest).toBeGreaterThan(230);
    expect(correlation(page, slide(1), { left: 30, top: 20, width: 260, height: 240 })).toBeGreaterThan(0.95);
  });

  test('what someone hides in the last step of a build comes from the step before', () => {
    const last = [120, 124, 119, 123].map((middle) => standing(middle));
    const page = pageOf(held(4, slide(1, { bullets: 4 })), ...last);
    expect(correlation(page, slide(1), bulletBox(2))).toBeGreaterThan(0.9);
  });

  test('the shadow beside someone goes when they have moved on', () => {
    const shadow = block('#0002', 170, 150, 26, 150);
    const beside = held(4, [slide(1, { bullets: 1 }), shadow, person(120)]).map((sight) => ({
      ...sight,
      people: [boxAround(120)],
    }));
    const page = pageOf(beside, held(2, slide(1, { bullets: 1 })));
    expect(levelsIn(page, { left: 160, top: 160, width: 50, height: 100 }).darkest).toBeGreaterThan(245);
  });

  test('someone undetected at the side, as the slide comes, is taken out', () => {
    const entering = [20, 60, 240].map((middle) => standing(middle, slide(1), { isDetected: false }));
    const page = pageOf(...entering, held(3, slide(1)));
    expect(levelsIn(page, { left: 0, top: 120, width: 34, height: 180 }).darkest).toBeGreaterThan(230);
  });

  test('a slide that changes behind the lecturer is caught', () => {
    const sway = (number: number) => [240, 244, 238, 243].map((middle) => standing(middle, slide(number)));
    expect(scenesOn(...sway(1), ...sway(2))).toHaveLength(2);
  });

  test('a person pictured on the slide stays on it', () => {
    const portrait = [
      shot(1, 280, 90, 150, 160),
      placed(person(0, { top: 0 }), { left: 355, top: 110, across: 0.8, down: 0.4 }),
    ];
    const people = [{ left: 315, top: 105, width: 80, height: 145 }];
    const sights = held(4, [slide(1, { bullets: 0 }), text('Ada Lovelace', 60, 170), ...portrait]);
    const page = pageOf(sights.map((sight) => ({ ...sight, people })));
    expect(levelsIn(page, { left: 335, top: 150, width: 40, height: 80 }).usual).toBeLessThan(100);
  });

  test("a pictured person who stands on the slide's lower edge stays too", () => {
    const people = [{ left: 330, top: 120, width: 100, height: 182 }];
    const sights = held(6, [slide(1, { bullets: 1 }), person(380)]);
    const page = pageOf(sights.map((sight) => ({ ...sight, people })));
    expect(levelsIn(page, { left: 355, top: 190, width: 50, height: 90 }).usual).toBeLessThan(100);
  });
});
