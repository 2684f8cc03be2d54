import { describe, expect, test } from 'vitest';
import { resize } from '../../../capture/index.js';
import { seededRandom } from '../../../common/index.js';
import { packCheckpoint } from '../../../inference/checkpoint.js';
import { SlideTracker } from '../../../inference/slides/slide-tracker.js';
import { painted } from '../../capture/pictures.js';
import { block, bulletBox, faded, placed, shot, slide, text } from '../../support/slides.js';
import { savedAs } from '../saved-state.js';
import { correlation, held, scenesOf, scenesOn } from './lecture.js';

const upTo = (count: number) => [...Array(count).keys()];

/** Which of the deck's first slides each scene's page shows. */
const numbersOf = (scenes) =>
  scenes.map(({ page }) => upTo(6).find((number) => correlation(page, slide(number)) > 0.85));

describe('one scene a slide', () => {
  test('gives each slide of a deck its page and its times', () => {
    const scenes = scenesOn(held(5, slide(1)), held(3, slide(2)), held(4, slide(3)));
    expect(numbersOf(scenes)).toEqual([1, 2, 3]);
    expect(scenes.map(({ spans }) => spans)).toEqual([[[0, 9]], [[10, 15]], [[16, 22]]]);
  });

  test('keeps the last bullet of a slide that builds up', () => {
    const scenes = scenesOn(
      ...[1, 3, 4].map((bullets) => held(5, slide(1, { bullets }))),
      held(1, slide(1)),
      held(3, slide(2)),
    );
    expect(numbersOf(scenes)).toEqual([1, 2]);
    expect(correlation(scenes[0].page, slide(1), bulletBox(4))).toBeGreaterThan(0.9);
  });

  test('keeps the whole slide when the lecturer steps back through its build', () => {
    const scenes = scenesOn(held(4, slide(1, { bullets: 3 })), held(4, slide(1)), held(6, slide(1, { bullets: 3 })));
    expect(numbersOf(scenes)).toEqual([1]);
    expect(correlation(scenes[0].page, slide(1), bulletBox(4))).toBeGreaterThan(0.9);
  });

  test('takes bars that appear right under their labels for a build', () => {
    const labelled = [slide(1, { bullets: 2 }), text('ABCABCABCABCABCABC', 150, 190, { size: 10 })];
    expect(
      scenesOn(
        held(4, labelled),
        held(4, [...labelled, ...upTo(11).map((bar) => block('#124', 146 + 12 * bar, 193, 6, 50))]),
      ),
    ).toHaveLength(1);
  });

  test('tells apart two slides that differ in one line', () => {
    const ending = (words: string) => [slide(1, { bullets: 4 }), text(words, 44, 244)];
    expect(scenesOn(held(4, ending('• so it is polynomial')), held(4, ending('• but greedy may fail')))).toHaveLength(
      2,
    );
  });

  test('adds a revisit to the first scene', () => {
    const scenes = scenesOn(held(4, slide(1)), held(4, slide(2)), held(4, slide(3)), held(4, slide(1)));
    expect(numbersOf(scenes)).toEqual([1, 2, 3]);
    expect(scenes[0].spans).toEqual([
      [0, 7],
      [24, 30],
    ]);
  });

  test('drops slides that are only flicked past', () => {
    const scenes = scenesOn(held(4, slide(1)), held(1, slide(2)), held(1, slide(3)), held(4, slide(4)));
    expect(numbersOf(scenes)).toEqual([1, 4]);
  });

  test('believes a single still when stills come minutes apart', () => {
    const sights = [1, 2, 3, 1].flatMap((number) => held(1, slide(number)));
    expect(numbersOf(scenesOf([sights], { interval: 133 }))).toEqual([1, 2, 3]);
  });

  test('knows a slide again after a knock against the camera', () => {
    const knocked = [block('#fff'), placed(slide(1), { left: 9, top: -5 })];
    expect(scenesOn(held(4, slide(1)), held(4, knocked))).toHaveLength(1);
  });

  test('knows a slide again that is stretched by a hair, so that only the ends of its lines differ', () => {
    const stretched = [block('#fff'), placed(slide(1), { left: -0.5, across: 1.007 })];
    expect(scenesOn(held(4, slide(1)), held(4, slide(2)), held(4, stretched))).toHaveLength(2);
  });

  test('takes no mouse pointer for a change', () => {
    const pointed = [100, 200, 420].map((left) => held(3, [slide(1), block('#000', left, 255, 6, 9)]));
    expect(scenesOn(...pointed)).toHaveLength(1);
  });

  test('knows the slides from before a restart', () => {
    const before = new SlideTracker();
    scenesOf([[...held(4, slide(1)), ...held(4, slide(2))]], { tracker: before });
    const after = new SlideTracker({ saved: savedAs(before.save()) });
    const scenes = scenesOf([[...held(4, slide(1)), ...held(4, slide(3))]], { tracker: after, start: 60 });
    expect(scenes.map(({ id, spans }) => [id, spans.length])).toEqual([
      ['slide-1', 2],
      ['slide-3', 1],
    ]);
  });

  test('saves the same signature for a slide that is shown again, so that it is not written again', () => {
    const tracker = new SlideTracker();
    const [first, again] = [0, 60].map((start) => {
      scenesOf([[...held(4, slide(1)), ...held(4, slide(2))]], { tracker, start });
      return packCheckpoint(tracker.save());
    });
    expect(again.get('slides/slide-1')).not.toEqual(first.get('slides/slide-1'));
    expect(again.get('slides/slide-1').length).toBeLessThan(1000);
    expect(again.get('signatures/slide-1')).toEqual(first.get('signatures/slide-1'));
  });
});

describe('two screens', () => {
  const aside = (number: number) =>
    held(4, [block('#fff'), placed(slide(number), { left: 14, top: 8, across: 0.93, down: 0.96 })], {
      black: 110,
      white: 180,
    });

  test('give one scene for one slide, though their corners and light differ', () => {
    const scenes = scenesOf([
      [...held(4, slide(1)), ...held(4, slide(2))],
      [...aside(1), ...aside(2)],
    ]);
    expect(numbersOf(scenes)).toEqual([1, 2]);
  });

  test('give one scene when the second shows the slide before', () => {
    const scenes = scenesOf([[1, 2, 3].flatMap((number) => held(4, slide(number))), [1, 1, 2].flatMap(aside)]);
    expect(numbersOf(scenes)).toEqual([1, 2, 3]);
  });

  test('give one scene though glare hides another part on each', () => {
    const glaring = (top: number) => held(4, [slide(1), block('#fff', 30, top, 420, 30)]);
    expect(scenesOf([glaring(79), glaring(223)])).toHaveLength(1);
  });

  test('give a scene each for different slides', () => {
    expect(scenesOf([held(4, slide(1)), aside(2)])).toHaveLength(2);
  });
});

describe('what is no slide', () => {
  test.each([0.5, 2, 5])('a cross-fade gives no page of its own, with a still every %d s', (interval) => {
    const fade = [0.25, 0.5, 0.75].map((share) => held(1, [slide(1), faded(slide(2), share)]));
    const sights = [held(8, slide(1)), ...fade, held(8, slide(2))].flat();
    const scenes = scenesOf([sights], { interval });
    expect(numbersOf(scenes)).toEqual([1, 2]);
    expect(correlation(scenes[0].page, slide(1))).toBeGreaterThan(0.95);
  });

  test('a fade into a slide with a picture is no video within a slide', () => {
    const title = [block('#000'), text('Names for things', 120, 160, { size: 34, colour: '#fff' })];
    const pictured = (pen) => {
      for (const drawing of [slide(1, { bullets: 0, paper: '#000', colour: '#fff' }), shot(1, 110, 90, 260, 150)])
        drawing(pen);
    };
    const scenes = scenesOn(held(3, title), held(1, [...title, faded(pictured, 0.55)]), held(3, pictured));
    expect(scenes.map(({ stills }) => stills[0])).toEqual(['0.jpg', '4.jpg']);
  });

  test('a fade from black gives one slide', () => {
    const fade = [0, 0.2, 0.45, 0.7].map((share) => held(1, [block('#000'), faded(slide(1), share)]));
    expect(numbersOf(scenesOn(...fade, held(4, slide(1))))).toEqual([1]);
  });

  test.each([
    ['a white screen', [block('#fff')]],
    ['a black screen', [block('#000')]],
    ['"no signal" on blue', [block('#00f'), text('No signal: HDMI 1', 150, 155, { size: 22, colour: '#fff' })]],
    ['"no signal" on black', [block('#000'), text('No signal', 200, 155, { colour: '#fff' })]],
    ['"no signal" in a dialog', [block('#00f'), block('#ccc', 160, 125, 160, 50), text('Kein Signal', 195, 156)]],
  ])('%s gives none, by day and in the dark', (_, drawings) => {
    for (const black of [20, 110]) {
      const [lit, blank] = [slide(1), drawings].map((shown) => held(5, shown, { black }));
      expect(numbersOf(scenesOn(blank, lit, blank))).toEqual([1]);
    }
  });

  test('the blotchy grain of an unlit screen gives none', () => {
    const blotches = (seed: number) => {
      const random = seededRandom(seed);
      const strengths = upTo(40).map(() => 0.5 + random() / 2);
      const spots = painted(120, 75, (x, y) => 90 + 14 * strengths[(7 * (x >> 3) + (y >> 3)) % 40] * (random() - 0.5));
      return { view: resize(spots, { width: 480, height: 300 }) };
    };
    expect(scenesOf([upTo(4).map(blotches)], { interval: 133 })).toEqual([]);
  });

  test('a short title on a dark slide is no "no signal"', () => {
    const title = [block('#000'), text('Any questions?', 110, 165, { size: 40, colour: '#fff' })];
    expect(scenesOn(held(5, title, { black: 20 }))).toHaveLength(1);
  });

  test('a video of two minutes gives a few pages', () => {
    const scenes = scenesOn(held(4, slide(1)), ...upTo(60).map((frame) => held(1, shot(frame))), held(4, slide(2)));
    expect(numbersOf([scenes[0], scenes.at(-1)])).toEqual([1, 2]);
    expect(scenes.length - 2).toBeGreaterThanOrEqual(1);
    expect(scenes.length - 2).toBeLessThanOrEqual(4);
  });

  test('a video whose shots last some seconds gives a few pages too', () => {
    const scenes = scenesOn(...upTo(20).map((frame) => held(2 + (frame % 2), shot(frame))));
    expect(scenes.length).toBeGreaterThanOrEqual(1);
    expect(scenes.length).toBeLessThanOrEqual(5);
  });

  test('a video within a slide leaves it one slide', () => {
    const frames = upTo(20).map((frame) => held(1, [slide(1, { bullets: 1 }), shot(frame, 140, 120, 200, 130)]));
    expect(scenesOn(...frames)).toHaveLength(1);
  });

  test("the speaker's webcam in a corner neither splits a build nor hides a revisit", () => {
    const sways = [0, 9, 3, 3, 12, 12, 5, 0, 8, 8];
    let still = 0;
    const withWebcam = (shown) =>
      upTo(5).flatMap(() =>
        held(1, [
          shown,
          shot(1, 370, 4, 106, 76),
          placed(block('#eca', 395, 20, 30, 45), { left: sways[still++ % 10] }),
        ]),
      );
    const scenes = scenesOn(...[slide(1, { bullets: 3 }), slide(1), slide(2), slide(1)].map(withWebcam));
    expect(scenes.map(({ spans }) => spans.length)).toEqual([2, 1]);
  });

  test('pictures under one title get a page each, even after some were flicked past', () => {
    const framed = (stills: number, number: number) =>
      held(stills, [slide(1, { bullets: 1 }), shot(number, 140, 120, 200, 130)]);
    expect(scenesOn(framed(6, 1), framed(1, 2), framed(6, 3), framed(6, 4), framed(6, 5)).length).toBe(4);
  });

  test('photographs that are each talked about get a page each', () => {
    expect(scenesOn(...upTo(4).map((number) => held(6, shot(number))))).toHaveLength(4);
  });
});

describe('light', () => {
  test('lights and clouds alone change nothing', () => {
    const cloud = (edge: number) => (x: number, y: number) => 45 / (1 + Math.exp(14 * (x + 0.3 * y - edge)));
    const scenes = scenesOn(
      held(4, slide(1), { black: 130, white: 230 }),
      held(4, slide(1), { black: 20, white: 170 }),
      ...[0.2, 0.5, 0.8, 0.4].map((edge) => held(2, slide(1), { white: 190, daylight: cloud(edge) })),
    );
    expect(scenes.map(({ spans }) => spans)).toEqual([[[0, 30]]]);
  });

  test('a slide that changes as the lights dim is caught', () => {
    const scenes = scenesOn(
      held(4, slide(1), { black: 150, white: 240 }),
      held(4, slide(2), { black: 15, white: 120 }),
    );
    expect(numbersOf(scenes)).toEqual([1, 2]);
  });
});
