import { readdirSync } from 'node:fs';
import { afterAll, expect, test } from 'vitest';
import { decodeStill, radians, type Still } from '../../../capture/index.js';
import { openDetectors, type Room, Surveyor, surveyRoom } from '../../../inference/index.js';
import { windowAt } from '../../../inference/room/stage.js';
import { dropStrays, listOnStage } from '../../../inference/room/survey/front.js';
import type { Placed, SurveyorOptions } from '../../../inference/room/surveyor.js';
import { scratch } from '../../support/scratch.js';
import { savedAs } from '../saved-state.js';
import {
  board,
  cloth,
  FLAT,
  LEFT,
  mirrored,
  PANORAMA,
  type Place,
  person,
  placed,
  poster,
  projected,
  RIGHT,
  screen,
  stillOf,
} from './walls.js';

const { detector, text, close } = await openDetectors();
afterAll(close);

const BOARD = board(LEFT, 'green', 2);
const [off, on] = [await stillOf(BOARD + cloth(RIGHT)), await stillOf(BOARD + screen(RIGHT, 'Sorting'))];

/** Feeds a surveyor as the pipeline does, and counts how often it has looked at a still in full. */
function lecture(options: Partial<SurveyorOptions> = {}, { seconds = 0 } = {}) {
  const state = { released: [] as Placed[], looks: 0, seconds };
  const people: typeof detector.people = (...args) => {
    state.looks++;
    return detector.people(...args);
  };
  const surveyor = new Surveyor({ detector: { ...detector, people }, text, ...options });
  const take = async (placed: AsyncIterable<Placed>) => {
    for await (const one of placed) {
      state.released.push(one);
      surveyor.review(one.still.seconds, { stage: await decodeStill(one.still, { longSide: 256 }) });
    }
  };
  return {
    surveyor,
    state,
    room: () => state.released.at(-1)?.room as Room,
    finish: () => take(surveyor.flush()),
    async show(still: Still, count = 1) {
      for (let i = 0; i < count; i++, state.seconds += 2)
        await take(surveyor.place({ ...still, seconds: state.seconds }));
    },
  };
}

test('keeps the first stills on disk until the survey has settled, also through a restart, and loses none', async () => {
  const spoolFolder = scratch();
  const before = lecture({ spoolFolder });
  await before.show(on, 5);
  expect([before.state.released.length, readdirSync(spoolFolder).length]).toEqual([0, 5]);

  const after = lecture({ spoolFolder, saved: savedAs(before.surveyor.save()) }, { seconds: 10 });
  await after.show(on, 13);
  expect(after.state.released.map(({ still }) => still.seconds)).toEqual(Array.from({ length: 18 }, (_, i) => 2 * i));
  expect(new Set(after.state.released.map(({ room }) => room)).size).toBe(1);
  expect(placed(after.room(), [LEFT, RIGHT])).toEqual({ 'board-1': LEFT, 'screen-1': RIGHT });
  expect(readdirSync(spoolFolder)).toEqual([]);
});

test('after a preview lets every still through at once, with a sliding board where it is at the start', async () => {
  const { surveyor, show, room } = lecture();
  await surveyor.preview([await stillOf(board([-272, -150, 290, 125], 'green', 3), { seconds: 100 })]);
  await show(await stillOf(BOARD));
  expect(placed(room(), [LEFT])).toEqual({ 'board-1': LEFT });
});

test.each([
  ['on its cloth', BOARD + cloth(RIGHT), BOARD + screen(RIGHT, 'Sorting')],
  ['on the bare wall', BOARD, BOARD + projected(RIGHT, 'Sorting')],
])('adds a screen that comes on late %s within one still, and leaves the board as it was', async (_, dark, lit) => {
  const { surveyor, show, room } = lecture();
  const first = await stillOf(dark);
  await surveyor.preview([first]);
  await show(first, 5);
  const { surfaces } = room();
  await show(await stillOf(lit), 2);
  expect(placed(room(), [LEFT, RIGHT])).toEqual({ 'board-1': LEFT, 'screen-1': RIGHT });
  expect(room().surfaces[0]).toBe(surfaces[0]);
});

test('makes a screen of an empty whiteboard that a projector shines on', async () => {
  const { surveyor, show, room } = lecture();
  const first = await stillOf(board(RIGHT, 'white'), { light: 0.75 });
  await surveyor.preview([first]);
  await show(first, 2);
  expect(placed(room(), [RIGHT])).toEqual({ 'board-1': RIGHT });
  await show(await stillOf(projected(RIGHT, 'Sorting'), { wall: '#8e8b84' }), 2);
  expect(placed(room(), [RIGHT])).toEqual({ 'screen-1': RIGHT });
});

test('does not look again for a lecturer who walks, lights that dim or a slide that changes', async () => {
  const { surveyor, show, state } = lecture();
  await surveyor.preview([on]);
  await show(on);
  const { looks } = state;
  for (const [i, x] of [-250, -100, 30].entries()) {
    await show(await stillOf(BOARD + screen(RIGHT, `Part ${i}`) + person(x), { light: 1 - 0.2 * i }), 2);
  }
  expect(state.looks).toBe(looks);
});

test('does not take a board that has slid away for another', async () => {
  const { surveyor, show, state } = lecture();
  const raised: Place = [-272, -200, 290, 125];
  await surveyor.preview([on]);
  await show(on, 2);
  await show(await stillOf(board(raised, 'green', 2) + screen(RIGHT, 'Sorting')), 3);
  expect([state.looks, new Set(state.released.map(({ room }) => room)).size]).toEqual([3, 1]);
});

test('knows a bare cloth from the lecture before', async () => {
  const { show, finish, room } = lecture({ lastRoom: await surveyRoom([on], { detector, text }) });
  await show(off);
  await finish();
  expect(placed(room(), [LEFT, RIGHT])).toEqual({ 'board-1': LEFT, 'screen-1': RIGHT });
});

test("does not take the lecture before for a person's word", async () => {
  const { surveyor, show, finish } = lecture({ lastRoom: await surveyRoom([on], { detector, text }) });
  await show(on);
  await finish();
  expect(surveyor.isCalibrated).toBe(false);
});

test('keeps the stills while it has found nothing, so that a screen that comes on between two looks loses none', async () => {
  const { show, finish, state } = lecture();
  await show(await stillOf(''), 18);
  await show(await stillOf(projected(RIGHT, 'Sorting')), 3);
  await finish();
  expect(state.released.slice(-3).map(({ room }) => placed(room, [RIGHT]))).toEqual(
    Array(3).fill({ 'screen-1': RIGHT }),
  );
  expect(state.released).toHaveLength(21);
});

test('finds the board that is written on, though a poster was the first guess', async () => {
  const { surveyor, show, room, state } = lecture();
  const notice = poster([70, -100, 150, 100]);
  await surveyor.preview([await stillOf(notice)]);
  await show(await stillOf(notice));
  state.seconds = 200;
  await show(await stillOf(notice + board(LEFT, 'white', 3)));
  expect(Object.values(placed(room(), [LEFT]))).toContain(LEFT);
});

test('keeps a board in use behind the audience, and leaves the stage at the front', () => {
  const at = (yaw: number) => windowAt(radians(yaw), { half: 0.4, top: -0.3, bottom: 0.1 });
  const [front, back, cupboard] = [0, 180, 100].map((yaw) => ({
    kind: 'board' as const,
    quad: at(yaw),
    inUse: yaw !== 100,
  }));
  expect(dropStrays([front, back, cupboard], PANORAMA.lens)).toEqual([front, back]);
  expect(listOnStage([front, back])).toEqual([front]);
});

test('turns the room over once there is enough writing to show that the camera mirrors', async () => {
  const { surveyor, show, room, state } = lecture();
  const empty = await stillOf(mirrored(board(LEFT, 'green')));
  await surveyor.preview([empty]);
  await show(empty);
  expect(room().mirror).toBe(false);
  state.seconds = 40;
  await show(await stillOf(mirrored(board(LEFT, 'green', 3))));
  expect(room()).toMatchObject({ mirror: true, surfaces: [{ name: 'board-2' }] });
});

test('finds the room after all when the lights come on', async () => {
  const { show, finish, room } = lecture();
  await show(await stillOf(BOARD, { light: 0.01 }));
  await finish();
  expect(room().surfaces).toEqual([]);
  await show(on, 14);
  expect(placed(room(), [LEFT, RIGHT])).toEqual({ 'board-1': LEFT, 'screen-1': RIGHT });
});

test('uses a calibrated room as it is, and surveys again once the camera is moved', async () => {
  const found = await surveyRoom([on], { detector, text });
  const calibrated = { ...found, surfaces: found.surfaces.slice(0, 1) };
  const { surveyor, show, finish, room } = lecture({ room: calibrated });
  await show(off, 2);
  await show(on, 3);
  expect(room()).toBe(calibrated);

  const camera = { ...FLAT, distance: 460, yaw: 6 };
  for (let strange = 0; strange < 3; strange++) surveyor.review(10, {});
  await show(await stillOf(BOARD + screen(RIGHT, 'Sorting'), { camera }));
  await finish();
  expect(placed(room(), [LEFT, RIGHT], camera)).toEqual({ 'board-1': LEFT, 'screen-1': RIGHT });
});

test('turns a calibrated room with a camera that has shifted before the lecture, a dark screen included', async () => {
  const [before, camera] = [PANORAMA, { ...PANORAMA, yaw: 23 }];
  const calibrated = await surveyRoom([await stillOf(BOARD + projected(RIGHT, 'Sorting'), { camera: before })], {
    detector,
    text,
  });
  const { show, room } = lecture({ room: { ...calibrated, blanked: [calibrated.surfaces[0].corners] } });
  await show(await stillOf(BOARD, { camera }));
  expect(placed(room(), [LEFT, RIGHT], camera)).toEqual({ 'board-1': LEFT, 'screen-1': RIGHT });
  expect(room().blanked).toEqual([room().surfaces[0].corners]);
});

test('gives up a calibrated room when the camera has been turned, and a surface faces the audience', async () => {
  const camera = { ...PANORAMA, yaw: 200 };
  const calibrated = await surveyRoom([await stillOf(BOARD, { camera: PANORAMA })], { detector, text });
  const { show, finish, room } = lecture({ room: calibrated });
  await show(await stillOf(BOARD, { camera }));
  await finish();
  expect(placed(room(), [LEFT], camera)).toEqual({ 'board-1': LEFT });
});

test('says so when no still of a lecture can be decoded, and keeps none', async () => {
  const spoolFolder = scratch();
  const { show, finish } = lecture({ spoolFolder });
  await show({ ...on, bytes: on.bytes.slice(0, 5000) }, 2);
  await expect(finish()).rejects.toThrow('cannot be decoded');
  expect(readdirSync(spoolFolder)).toEqual([]);
});
