import { describe, expect, test } from 'vitest';
import { decodePicture, type Picture } from '../../../capture/index.js';
import { printDocument } from '../../../inference/footage/document-pages.js';
import { followFootage } from '../../../inference/footage/pipeline.js';
import type { Scene } from '../../../inference/index.js';
import { block, type Drawing, drawn, HEIGHT, person, placed, shot, slide, text, WIDTH } from '../../support/slides.js';
import { countUnlike, networks, plan, times } from './film.js';

const WORDS = 'so we now take this one and then look at what it does over here again for a moment'.split(' ');
const said = (at: number, length = 7) => times(length, (i) => WORDS[(at * 5 + i * (at + 2)) % WORDS.length]).join(' ');
const caption = (at: number): Drawing[] => [
  block('#111', 90, 222, 300, 32),
  text(said(at), 100, 244, { colour: '#fff' }),
];

describe('what lies over the slides', () => {
  test('is replaced by the slide where that was ever seen, and by its ground elsewhere', async () => {
    const { view } = await plan(times(10, (at) => [slide(at < 5 ? 1 : 2), ...(at === 2 ? [] : caption(at))]));
    expect(countUnlike(await view(0), drawn(slide(1)))).toBe(0);
    expect(countUnlike(await view(7), drawn(slide(2), block('#fff', 87, 220, 306, 36)))).toBeLessThan(40);
  });

  test('may be a notification that outlasts a slide', async () => {
    const note = [block('#444', 330, 8, 140, 50), text('New mail', 340, 38, { colour: '#fff' })];
    const { view } = await plan(times(8, (at) => [slide(at < 4 ? 1 : 2), ...(at >= 2 && at < 6 ? note : [])]));
    expect([countUnlike(await view(3), drawn(slide(1))), countUnlike(await view(4), drawn(slide(2)))]).toEqual([0, 0]);
  });

  test('is not the last line of slides that differ only there, nor a bullet that builds up', async () => {
    const line = (at: number) => [slide(at < 6 ? 1 : 2, { bullets: 3 }), text(said(at >> 1, 3), 44, 250, { size: 24 })];
    expect(await plan(times(12, line))).toBeUndefined();
    expect(await plan(times(10, (at) => [slide(at < 5 ? 1 : 2, { bullets: 1 + (at % 5) })]))).toBeUndefined();
  });
});

describe('an edited recording', () => {
  const tile = (at: number, left: number, top: number, scale: number): Drawing[] =>
    [block('#8a9'), person(200 + 40 * (at % 3))].map((one) => placed(one, { left, top, across: scale, down: scale }));
  const shared = (number: number, at: number): Drawing[] => [
    block('#222'),
    placed(slide(number), { left: 8, top: 36, across: 0.75, down: 0.75 }),
    ...[0, 1, 2].flatMap((row) => tile(at + row, 376, 40 + 70 * row, 0.2)),
  ];
  const gallery = (at: number) => [block('#222'), ...[20, 250].flatMap((left) => tile(at, left, 80, 0.44))];
  const card = [block('#248'), text('Graph Days 2026', 110, 150, { size: 34, colour: '#fff' })];
  const zoomed = placed(slide(2), { left: -30, top: -20, across: 1.5, down: 1.5 });

  test('gives each slide once, at its own time, without the faces, the title card or the zoom', async () => {
    const planned = await plan([
      ...times(2, () => card),
      ...times(6, (at) => shared(at < 3 ? 1 : 2, at)),
      ...times(3, gallery),
      ...times(3, () => [slide(2)]),
      ...times(3, () => [zoomed]),
    ]);
    const scenes = new Map<string, Scene>();
    const codes: string[] = [];
    for await (const output of followFootage(planned, [], networks)) {
      for (const scene of output.scenes) scenes.set(scene.id, scene);
      codes.push(...output.warnings.map(({ code }) => code));
    }
    expect([...scenes.values()].map(({ spans }) => spans.flat())).toEqual([
      [4, 9],
      [10, 15, 22, 32],
    ]);
    const widths = await Promise.all([...scenes.values()].map(async ({ page }) => (await decodePicture(page)).width));
    expect(widths.map((width) => Math.round(width / 20))).toEqual([(0.75 * WIDTH) / 20, WIDTH / 20]);
    expect(codes).toEqual(['nothing-shown']);
  });
});

describe('a document that scrolls', () => {
  /** Each line has a red mark, by which it can be counted. */
  const editor = (offset: number, lines = times(40, (line) => line)): Drawing[] => [
    block('#fff'),
    ...lines.flatMap((line, row) => [
      block('#f00', 20, 40 + 20 * row - offset, 8, 8),
      text(`${line} ${said(line, 3 + (line % 5))}`, 40 + 16 * (line % 3), 50 + 20 * row - offset, { size: 15 }),
    ]),
    block('#ccd', 0, 0, WIDTH, 30),
    block('#36a', 0, HEIGHT - 14),
  ];
  const countMarks = ({ width, height, data }: Picture): number => {
    const isRed = (y: number) => data[3 * (y * width + 24)] - data[3 * (y * width + 24) + 1] > 120;
    return times(height, (y) => isRed(y) && !isRed(y - 1)).filter(Boolean).length;
  };
  const print = async (pictures: Drawing[][]) => {
    const { documents } = await plan(pictures);
    expect(documents).toHaveLength(1);
    return (await printDocument(documents[0], 2)).map(({ page }) => countMarks(page));
  };

  test('gives a few pages with every line once, also after a look at a slide', async () => {
    const [down, further] = [
      [0, 0, 60, 190, 190, 330],
      [280, 430, 560],
    ].map((offsets) => offsets.map((offset) => editor(offset)));
    const marks = await print([...down, [slide(1)], [slide(1)], ...further]);
    expect([marks.length, marks.reduce((a, b) => a + b)]).toEqual([3, 40]);
  });

  test('keeps lines that are erased on a page of their own', async () => {
    const lines = times(18, (line) => line);
    const erased = [...editor(120, lines), block('#fff', 0, 215, WIDTH, 62)];
    const marks = await print([editor(0, lines), editor(120, lines), editor(120, lines), erased, erased]);
    expect(marks).toEqual([15, 12]);
  });
});

test('a video within a deck is left to the pipeline', async () => {
  expect(await plan([[slide(1)], [slide(1)], ...times(4, (at) => [shot(at)]), [slide(2)], [slide(2)]])).toBeUndefined();
});
