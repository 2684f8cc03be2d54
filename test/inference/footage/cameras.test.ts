import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { encodeJpeg, openRecording } from '../../../capture/index.js';
import { Contents } from '../../../inference/footage/contents.js';
import { scanFrames } from '../../../inference/footage/frames.js';
import { Mosaic } from '../../../inference/footage/mosaic.js';
import { countMoves, findSetUps } from '../../../inference/footage/set-ups.js';
import { findShots } from '../../../inference/footage/shots.js';
import { measureDistance, project } from '../../../inference/image/homography.js';
import { followRecording, type PipelineOutput } from '../../../inference/index.js';
import { scratch } from '../../support/scratch.js';
import { block, type Drawing, drawn, projected, shot, slide, text } from '../../support/slides.js';
import { film, networks, plan, times } from './film.js';

const LINES = [
  'f(x) = 3x + 7y',
  'proof by induction',
  'sum of all weights',
  'QED: 42 > k - 1',
  'greedy cut bound',
  'O(n log n) steps',
];

const wall = (lines: string[]): Drawing[] => [
  block('#b9a', -500, -500, 1500, 1500),
  block('#ddd', 54, 44, 372, 212),
  block('#253', 60, 50, 360, 200),
  ...lines.map((line, row) => text(line, 85 + 30 * (row % 2), 95 + 42 * row, { size: 26, colour: '#eee' })),
];

const shade =
  (from: string, to: string): Drawing =>
  (pen) => {
    const light = pen.createLinearGradient(0, 0, 480, 300);
    light.addColorStop(0, from);
    light.addColorStop(1, to);
    block(light)(pen);
  };

type Pose = [left: number, top: number, zoom: number, turn: number];

const seenFrom = ([left, top, zoom, turn]: Pose, drawings: Drawing[]): Drawing[] =>
  drawings.map((drawing) => (pen) => {
    pen.transform(
      zoom * Math.cos(turn),
      zoom * Math.sin(turn),
      -zoom * Math.sin(turn),
      zoom * Math.cos(turn),
      left,
      top,
    );
    drawing(pen);
  });

test('frames of a camera that shakes, zooms in and comes back after a cut are laid over each other', async () => {
  const poses: Pose[] = [
    [0, 0, 1, 0],
    [14, -9, 1, 0.03],
    [-90, -70, 1.6, 0],
    [-12, 10, 1.02, -0.02],
  ];
  const pictures = poses.map((pose) => seenFrom(pose, wall(LINES.slice(0, 4))));
  const { frames } = await scanFrames(film([...pictures.slice(0, 3), [shot(1)], pictures[3]]), {});
  const setUps = await findSetUps(frames);
  expect(setUps.map(({ placements }) => placements.size)).toEqual([4, 1]);
  for (const [at, placement] of [...setUps[0].placements.values()].entries()) {
    const [left, top, zoom, turn] = poses[at];
    const [x, y] = [200 * Math.cos(turn) - 150 * Math.sin(turn), 200 * Math.sin(turn) + 150 * Math.cos(turn)];
    expect(measureDistance(project(placement, [left + zoom * x, top + zoom * y]), [200, 150])).toBeLessThan(0.7);
  }
  const mosaic = new Mosaic(setUps[0]);
  const { width, height } = mosaic.size;
  const shown = [0, 2].map((at) =>
    mosaic.measureShown(frames[at], [
      [0, 0],
      [width, 0],
      [width, height],
      [0, height],
    ]),
  );
  expect(shown.map((share) => share > 0.6)).toEqual([true, false]);
});

test('a screen that shows other slides is no move of the camera', async () => {
  const screen =
    (number: number): Drawing =>
    (pen) => {
      pen.transform(0.7, 0, 0, 0.6, 72, 60);
      slide(number)(pen);
    };
  const { frames } = await scanFrames(film(times(3, (at) => [...wall([]), screen(at)])), {});
  expect((await findSetUps(frames)).map(countMoves)).toEqual([0]);
});

test('a view of the room between slides is filmed, though nobody moves in it', async () => {
  const room = [...seenFrom([10, 0, 0.95, 0.02], wall(LINES.slice(0, 4))), shade('#0000', '#0006')];
  const { shots } = await plan([[slide(1)], [slide(1)], room, room]);
  expect(shots.map(({ shows }) => shows)).toEqual(['slides', 'camera']);
});

test('a screen that glares and fills much of the picture is filmed, and no slide that a computer shows', async () => {
  const [wide, close] = [0.4, 0.75].map((zoom) => [
    shade('#321', '#975'),
    ...seenFrom([60, 30, zoom, 0.04], [slide(2)]),
  ]);
  const { frames } = await scanFrames(film([wide, wide, close, close]), {});
  const shots = await findShots(frames, [], new Contents(networks));
  expect(shots.map(({ shows }) => shows)).toEqual(['camera']);
});

test('photographs from several angles give one page for each board, from the fullest', async () => {
  const folder = scratch();
  const photographs = [
    seenFrom([20, -10, 0.95, 0.06], wall(LINES.slice(0, 3))),
    seenFrom([-40, -5, 1.12, -0.05], wall(LINES.slice(0, 4))),
    seenFrom([30, 25, 0.9, 0], wall(LINES.slice(3).reverse())),
  ];
  for (const [at, drawings] of photographs.entries()) {
    const picture = projected(drawn(...drawings), { black: 10, white: 240, daylight: (x, y) => 25 * x * y });
    writeFileSync(join(folder, `${at}.jpg`), await encodeJpeg(picture, 95));
  }
  const outputs: PipelineOutput[] = [];
  for await (const output of followRecording(await openRecording(folder), {})) outputs.push(output);
  const scenes = outputs.flatMap((output) => output.scenes.map(({ kind, stills, from }) => ({ kind, stills, from })));
  expect(scenes).toMatchObject([
    { kind: 'board', stills: ['1.jpg'], from: 0 },
    { kind: 'board', stills: ['2.jpg'] },
  ]);
  expect(outputs.flatMap(({ warnings }) => warnings)).toMatchObject([{ code: 'repeated' }]);
});
