import { loadImage } from '@napi-rs/canvas';
import { afterAll, describe, expect, test } from 'vitest';
import { type Box, crop, type Picture, resize } from '../../../capture/index.js';
import { lecturer, listener } from '../../../cli/demo/people.js';
import { seededRandom } from '../../../common/index.js';
import { SavedState } from '../../../inference/checkpoint.js';
import { openDetector } from '../../../inference/models/detector/detector.js';
import { openTextDetector } from '../../../inference/models/text-detector.js';
import { frameOf } from '../../../inference/room/stage.js';
import { Gate } from '../../../inference/scenes/gate.js';
import type { Growth } from '../../../inference/scenes/growth.js';
import { Warnings } from '../../../inference/scenes/warnings.js';
import { block, type Drawing, drawn, HEIGHT, person, shot, slide, text, WIDTH } from '../../support/slides.js';
import { savedAs } from '../saved-state.js';

const [detector, textDetector] = [await openDetector(), await openTextDetector()];
afterAll(() => Promise.all([detector.close(), textDetector.close()]));

async function figure(svg: string, x: number, y: number, scale: number): Promise<Drawing> {
  const body = `<g transform="translate(${x} ${y}) scale(${scale})">${svg}</g>`;
  const file = `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${HEIGHT}">${body}</svg>`;
  const image = await loadImage(Buffer.from(file));
  return (pen) => pen.drawImage(image, 0, 0);
}
const standing = (x: number, sway = 0) => figure(lecturer({ sway }), x, 400, 2);
const portrait = (foot: number) => figure(lecturer({ sway: 0 }), 390, foot, 1.1);

/** Of a page in three columns. */
const LEFT_THEN_RIGHT: Growth = {
  columns: 3,
  rows: 1,
  steps: [0, 1, 2].map((cell) => ({ seconds: cell, runs: [cell, 1] })),
};

/** A gate behind a survey that calls anything a surface, and a tracker that offers any view as a page. */
class Rehearsal {
  readonly pages = new Map<string, Picture>();
  readonly growths = new Map<string, Growth | undefined>();
  corners = frameOf({ width: WIDTH, height: HEIGHT });
  #warnings = new Warnings();
  #gate: Gate;
  #seconds = 0;
  #count = 0;

  constructor(
    private readonly options: {
      isCalibrated?: boolean;
      isGuess?: boolean;
      isOffStage?: boolean;
      kind?: 'screen' | 'board';
    } = {},
  ) {
    this.#gate = this.#open(new SavedState());
  }

  /** Shows the views one after another, and offers the last as a page. */
  async offer(views: Picture[], people: Box[] = []) {
    const { kind = 'screen', isOffStage } = this.options;
    for (const view of views) {
      this.#seconds += 2;
      const seconds = this.#seconds;
      const draft = {
        id: `${this.#count}`,
        surface: 'it',
        page: view,
        growth: kind === 'board' ? LEFT_THEN_RIGHT : undefined,
        spans: [[seconds, seconds]],
        stills: [],
        content: 1,
      };
      const drafts = view === views.at(-1) ? [{ ...draft, kind: kind === 'screen' ? 'slide' : kind }] : [];
      const surfaces = [{ name: 'it', kind, corners: this.corners, isOffStage, view, people }];
      for (const { id, page, growth } of await this.#gate.check(drafts, { still: '', seconds, surfaces })) {
        if (page) this.pages.set(id, page);
        this.growths.set(id, growth);
      }
    }
    this.#count++;
    return this.pages.get(`${this.#count - 1}`);
  }

  hold = (...drawings: Drawing[]) => this.offer([drawn(...drawings), drawn(...drawings)]);

  restart() {
    const saved = savedAs([...this.#gate.save(), ...this.#warnings.save()]);
    this.#warnings = new Warnings(saved);
    this.#gate = this.#open(saved);
    saved.checkAllTaken();
  }

  finish() {
    this.#gate.finish();
    return Object.fromEntries(this.#warnings.take().map(({ code, message }) => [code, message]));
  }

  #open(saved: SavedState) {
    const isCalibrated = () => this.options.isCalibrated ?? false;
    return new Gate({
      detector,
      text: textDetector,
      warnings: this.#warnings,
      isCalibrated,
      isMereGuess: () => this.options.isGuess ?? false,
      saved,
    });
  }
}

/** The share of a part of the page that is far from white. */
function inkIn(page: Picture, box: Box = { left: 0, top: 0, width: WIDTH, height: HEIGHT }) {
  const { data } = crop(page, box);
  return data.filter((level) => level < 200).length / data.length;
}

const LOWER_RIGHT = { left: 320, top: 110, width: 150, height: 160 };
const shortSlide = (title: string): Drawing[] => [
  block('#fff'),
  text(title, 30, 50, { size: 28 }),
  text('A greedy choice is safe', 30, 100),
];
const dusk = (step: number) => block(`rgba(0, 0, 30, ${step / 9})`);

const NO_SURFACES: Record<string, (step: number) => Promise<Drawing[]>> = {
  'a window': async (step) => [
    block('#cfe4fa'),
    shot(1, 0, 170),
    block('#fff', 60 * step, 30, 140, 40),
    block('#777', 236, 0, 8),
    dusk(step),
  ],
  'a door with people passing': async (step) => [
    block('#b9b4a8'),
    block('#8a5f38', 150, 20, 170),
    ...(step % 3 ? [await figure(lecturer({ sway: step % 2 }), 80 * step, 290, 1.4)] : []),
  ],
  'a patch of sun': async (step) => [
    block('#a8a49a'),
    block('#fff8e0', 40 + 12 * step, 20, 330, 250),
    await standing(100 + 50 * step, step % 2),
  ],
  'a row of seats': async (step) => {
    const seated = [0, 1, 2, 3].map((seat) =>
      figure(listener(seededRandom(seat + 1)), 70 + 110 * seat + 3 * ((step * seat) % 3), 230, 2),
    );
    return [block('#9a948a'), ...(await Promise.all(seated)), block('#6b4a2c', 0, 230), dusk(step)];
  },
};

describe.each(['screen', 'board'] as const)('with a survey that names it a %s', (kind) => {
  test.each(Object.keys(NO_SURFACES))('nothing leaves of %s, and the warnings count it', async (name) => {
    const rehearsal = new Rehearsal({ kind });
    for (let step = 0; step < 5; step++) await rehearsal.hold(...(await NO_SURFACES[name](step)));
    expect([...rehearsal.pages.keys()]).toEqual([]);
    expect(rehearsal.finish()).toMatchObject({
      unconfirmed: expect.stringMatching(/Held back: [1-5] pages? /),
      'no-surface': expect.stringContaining('No surface was found'),
    });
  });
});

test('a first slide leaves as text alone, and in full once a second confirms the screen, also after a restart', async () => {
  const rehearsal = new Rehearsal();
  const first = [...shortSlide('Shortest paths'), shot(1, 320, 110, 150, 160)];
  const textOnly = await rehearsal.hold(...first);
  expect(inkIn(textOnly, LOWER_RIGHT)).toBe(0);
  expect(inkIn(textOnly, { left: 30, top: 25, width: 180, height: 30 })).toBeGreaterThan(0.1);
  rehearsal.restart();
  await rehearsal.hold(...first);
  await rehearsal.hold(slide(2));
  expect(inkIn(rehearsal.pages.get('0'), LOWER_RIGHT)).toBeGreaterThan(0.9);
  expect(rehearsal.finish()).toEqual({});
});

test('a new survey that gives the name of a confirmed screen to a window does not confirm the window', async () => {
  const rehearsal = new Rehearsal();
  for (const number of [1, 2]) await rehearsal.hold(slide(number));
  rehearsal.corners = rehearsal.corners.map(([x, y]) => [x + WIDTH, y]);
  expect(await rehearsal.hold(...(await NO_SURFACES['a window'](0)))).toBeUndefined();
});

test('a fuller page of a known slide waits until the screen that shows it is confirmed', async () => {
  const gate = new Gate({ detector, text: textDetector, warnings: new Warnings(), isCalibrated: () => false });
  let seconds = 0;
  const show = async (surface: string, id: string, drawing: Drawing) => {
    const [page, left] = [drawn(drawing), []];
    const draft = { id, kind: 'slide', surface, page, spans: [[0, 0]], stills: [], content: 1 };
    for (const drafts of [[], [draft]]) {
      seconds += 2;
      const surfaces = [{ name: surface, kind: 'screen', view: page, people: [] }];
      left.push(...(await gate.check(drafts, { still: '', seconds, surfaces })));
    }
    return left.flatMap((one) => (one.page ? one.id : []));
  };
  await show('wide', 'first', slide(1));
  expect(await show('wide', 'second', slide(2, { bullets: 2 }))).toEqual(['second', 'first']);
  expect(await show('close', 'second', slide(2))).toEqual([]);
  expect(await show('close', 'third', slide(3))).toEqual(['third', 'second']);
});

test('not even the text leaves of a screen that the survey itself only guesses at', async () => {
  const rehearsal = new Rehearsal({ isGuess: true });
  expect(await rehearsal.hold(slide(1))).toBeUndefined();
  expect(Object.keys(rehearsal.finish())).toEqual(['unconfirmed', 'no-surface']);
});

test('a poster in changing light, with somebody passing, never leaves as a photograph', async () => {
  const rehearsal = new Rehearsal();
  const poster = [slide(1, { bullets: 1 }), shot(1, 320, 120, 150, 150)];
  await rehearsal.offer(
    [0, 1].map(() => drawn(...poster, person(120, { top: 20 }))),
    [{ left: 70, top: 20, width: 100, height: 400 }],
  );
  for (const step of [0, 2, 4]) await rehearsal.hold(...poster, dusk(step));
  for (const page of rehearsal.pages.values()) expect(inkIn(page, LOWER_RIGHT)).toBeLessThan(0.05);
  expect(rehearsal.finish()['text-only']).toMatch(/Only the text was kept of [34] pages from "it"/);
});

test('a deck of photographs confirms its screen by cutting from one to the next', async () => {
  const rehearsal = new Rehearsal();
  for (const number of [1, 2, 3]) await rehearsal.hold(shot(number));
  expect([...rehearsal.pages.keys()].sort()).toEqual(['0', '1', '2']);
});

describe('on a screen that a person has confirmed', () => {
  const calibrated = () => new Rehearsal({ isCalibrated: true });

  test('a lecturer who reaches past its edge is covered, however still, and the text beside stays', async () => {
    const [rehearsal, body] = [calibrated(), await standing(390)];
    const views = [0, 1].map(() => drawn(...shortSlide('Cuts'), body));
    const page = await rehearsal.offer(views, [{ left: 335, top: 40, width: 145, height: 360 }]);
    expect(inkIn(page, { left: 320, top: 0, width: 160, height: HEIGHT })).toBe(0);
    expect(inkIn(page, { left: 30, top: 85, width: 180, height: 20 })).toBeGreaterThan(0.1);
    expect(rehearsal.finish().covered).toContain('1 page from "it" is covered');
  });

  test('a head that no detector finds is covered, because it moves', async () => {
    const views = [0, 1, 2, 3].map((step) => drawn(...shortSlide('Cuts'), person(390 + 6 * (step % 2), { top: 215 })));
    expect(inkIn(await calibrated().offer(views), { left: 320, top: 200, width: 160, height: 100 })).toBe(0);
  });

  test('somebody who is seen only once at its lower edge is covered, in doubt', async () => {
    expect(inkIn(await calibrated().offer([drawn(...shortSlide('Cuts'), await standing(390))]), LOWER_RIGHT)).toBe(0);
  });

  test.each([
    ['well inside it', 270],
    ['at its lower edge', 310],
  ])('a person who is pictured %s stays', async (_, foot) => {
    const [rehearsal, drawings] = [calibrated(), [...shortSlide('Edsger'), await portrait(foot)]];
    expect(await detector.people(drawn(...drawings))).toHaveLength(1);
    expect(await rehearsal.hold(...drawings)).toEqual(drawn(...drawings));
    expect(rehearsal.finish()).toEqual({});
  });

  test('off the stage, where nobody looks for people, even a still figure at its lower edge is covered', async () => {
    const rehearsal = new Rehearsal({ isCalibrated: true, isOffStage: true });
    expect(inkIn(await rehearsal.hold(...shortSlide('Cuts'), await standing(390)), LOWER_RIGHT)).toBe(0);
  });

  test('an empty page is dropped, and counted', async () => {
    const rehearsal = calibrated();
    expect(await rehearsal.hold(block('#eee'))).toBeUndefined();
    expect(rehearsal.finish()).toEqual({ empty: 'Left out: 1 empty page from "it".' });
  });

  test('every page of a far one is kept, with a warning', async () => {
    const rehearsal = calibrated();
    for (const number of [1, 2, 3]) await rehearsal.offer([resize(drawn(slide(number)), { width: 160, height: 100 })]);
    expect(rehearsal.pages.size).toBe(3);
    expect(rehearsal.finish()['too-far']).toContain('its 3 pages may be illegible');
  });
});

describe('on a board', () => {
  const drawing: Drawing = (pen) => pen.strokeRect(100, 80, 200, 150);

  test('a drawing without words waits until writing confirms the board', async () => {
    const rehearsal = new Rehearsal({ kind: 'board' });
    expect(await rehearsal.hold(block('#fff'), drawing)).toBeUndefined();
    await rehearsal.hold(slide(1));
    expect([...rehearsal.pages.keys()].sort()).toEqual(['0', '1']);
  });

  test('a filled shape stays, and a body goes', async () => {
    const page = await new Rehearsal({ kind: 'board' }).hold(
      ...shortSlide('Cuts'),
      block('#111', 60, 150, 60, 60),
      person(390),
    );
    expect(inkIn(page, { left: 60, top: 150, width: 60, height: 60 })).toBe(1);
    expect(inkIn(page, LOWER_RIGHT)).toBe(0);
  });

  test('the map of its growth waits with the page, and keeps nothing of a body that was covered', async () => {
    const rehearsal = new Rehearsal({ kind: 'board' });
    await rehearsal.hold(block('#fff'), drawing, person(420));
    expect(rehearsal.growths.get('0')).toBeUndefined();
    rehearsal.restart();
    await rehearsal.hold(slide(1));
    expect(rehearsal.growths.get('0')?.steps).toEqual(LEFT_THEN_RIGHT.steps.slice(0, 2));
  });

  test('a photograph leaves as its writing alone, even from a room file', async () => {
    const rehearsal = new Rehearsal({ kind: 'board', isCalibrated: true });
    const page = await rehearsal.hold(slide(1, { bullets: 1, paper: '#9ab' }), shot(1, 320, 120, 150, 150));
    expect(inkIn(page, { ...LOWER_RIGHT, top: 125 })).toBe(0);
    expect(inkIn(page)).toBeGreaterThan(0.01);
  });
});
