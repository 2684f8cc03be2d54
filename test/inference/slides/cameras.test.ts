import { describe, expect, test } from 'vitest';
import { boxBlur, decodePicture, encodeJpeg, type Picture } from '../../../capture/index.js';
import { block, bulletBox, type Drawing, drawn, person, projected, slide, text } from '../../support/slides.js';
import { correlation, held, levelsIn, type Sight, scenesOf, scenesOn } from './lecture.js';

const blurred = (sights: Sight[]) => sights.map(({ view }) => ({ view: boxBlur(boxBlur(view, 3), 2) }));

/** The bands of a colour wheel under a rolling shutter, and then the camera's gain, which clips. */
function flickering(drawing: Drawing, gains: number[], black: number): Sight[] {
  return gains.map((gain, still) => {
    const { data, ...size }: Picture = projected(drawn(drawing), { black, white: 240, seed: still + 1 });
    const phaseAt = (at: number) => Math.floor(at / (3 * size.width)) / 22 + 2.4 * still + 2.1 * (at % 3);
    const bands = Uint8ClampedArray.from(data, (level, at) => gain * level * (0.95 + 0.05 * Math.sin(phaseAt(at))));
    return { view: { ...size, data: new Uint8Array(bands.buffer) } };
  });
}

/** A window's patch of light on the left, with soft borders. */
const sun = (edge: number, levels: number) => (x: number, y: number) =>
  levels * Math.max(0, Math.min(1, (edge - x - 0.05 * y) / 0.045, (y - 0.3 - 0.2 * x) / 0.07));

describe('a lens that hunts', () => {
  test.each([2, 6])('adds no page and blurs none, with a still every %d s', (interval) => {
    const [first, second] = [slide(1), slide(2)].map((shown) => held(2, shown));
    const sights = [...first, ...blurred(first), ...first, ...blurred(second), ...second];
    const scenes = scenesOf([sights], { interval });
    expect(scenes.map(({ page }, i) => correlation(page, slide(i + 1)) > 0.93)).toEqual([true, true]);
    expect(scenes[1].spans[0][0]).toBe(6 * interval);
  });
});

describe('a patch of sun', () => {
  const lit = (drawing: Drawing, conditions: object) =>
    [45, 45, 20, 20, 0, 0].flatMap((levels, i) =>
      held(1, drawing, { ...conditions, daylight: sun(0.2 + 0.02 * (i >> 1), levels) }),
    );

  test('on an unlit screen is no slide', () => {
    expect(scenesOn(lit(block('#fff'), { white: 170 }))).toEqual([]);
  });

  test('on an unlit screen is no slide in a video either, whose codec has taken the noise', async () => {
    const daylight = (x: number, y: number) =>
      25 * Math.max(0, Math.min(1, (0.25 - x - 0.05 * y) / 0.02, (y - 0.5 - 0.2 * x) / 0.03));
    const view = await decodePicture(
      await encodeJpeg(projected(drawn(block('#fff')), { white: 170, noise: 0, daylight }), 50),
    );
    expect(scenesOn([{ view }, { view }, { view }])).toEqual([]);
  });

  test('that creeps over a pale slide leaves it one', () => {
    expect(scenesOf([lit(slide(1, { bullets: 2 }), { black: 160, white: 215 })], { interval: 6 })).toHaveLength(1);
  });
});

describe('an overexposed projector that flickers', () => {
  const gains = [1.3, 1.42, 1.34, 1.45];

  test('gives each slide one page, with every line that some still has shown', () => {
    const scenes = scenesOn(...[1, 2, 1].map((number) => flickering(slide(number), gains, 160)));
    expect(scenes.map(({ spans }) => spans.length)).toEqual([2, 1]);
    for (const index of [0, 1, 2, 3, 4])
      expect(correlation(scenes[1].page, slide(2), bulletBox(index))).toBeGreaterThan(0.75);
  });
});

test('the coloured bands of a projector that flickers do not recolour a slide', () => {
  const blue = slide(1, { colour: '#29d' });
  expect(scenesOn(flickering(blue, new Array(8).fill(1), 110))).toHaveLength(1);
});

describe('the audience', () => {
  const crown = (middle: number, rise: number) => person(middle, { colour: '#303', top: 300 - rise });

  test('whose crowns peep over the lower edge is left out, and the line above them stays', () => {
    const shown = [slide(1), text('and no path is shorter', 230, 268)];
    const people = [{ left: 200, top: 280, width: 260, height: 200 }];
    const sights = [0, 2, 3, 1].flatMap((sway) => held(1, [...shown, crown(260 + sway, 10), crown(400 - sway, 17)]));
    const scenes = scenesOn(sights.map((sight) => ({ ...sight, people })));
    expect(scenes).toHaveLength(1);
    expect(levelsIn(scenes[0].page, { left: 230, top: 280, width: 200, height: 20 }).darkest).toBeGreaterThan(230);
    expect(levelsIn(scenes[0].page, { left: 230, top: 255, width: 180, height: 15 }).darkest).toBeLessThan(110);
  });

  test('is not seen in a bar that stands on the lower edge', () => {
    const [{ page }] = scenesOn(held(4, [slide(1, { bullets: 2 }), block('#239', 300, 282, 60, 18)]));
    expect(levelsIn(page, { left: 310, top: 287, width: 40, height: 10 }).usual).toBeLessThan(120);
  });
});
