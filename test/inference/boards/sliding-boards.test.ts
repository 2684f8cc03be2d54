import { expect, test } from 'vitest';
import { decodePicture, encodeJpeg, type Picture, readStill, resize } from '../../../capture/index.js';
import { openPipeline, type Room, type Scene } from '../../../inference/index.js';
import { eachCorner } from '../../../inference/room/room.js';
import { frameOf } from '../../../inference/room/stage.js';
import { drawn, HEIGHT, slide, WIDTH } from '../../support/slides.js';
import { COLOURS, DrawnBoard, legible, passage } from './drawn-board.js';

const [SIZE, PANEL] = [
  { width: 1000, height: 1000 },
  { width: 800, height: 400 },
];
const [LEFT, UP, DOWN, FRAME] = [100, 70, 510, 8];

const cornersAt = (top: number) => eachCorner(frameOf(PANEL), ([x, y]) => [LEFT + x, top + y] as const);
const room: Room = {
  size: SIZE,
  lens: { kind: 'flat', fov: 60 },
  mirror: false,
  surfaces: [
    { name: 'back', kind: 'board', corners: cornersAt(UP) },
    { name: 'front', kind: 'board', corners: cornersAt(DOWN) },
  ],
  stage: frameOf(SIZE),
};

function wallWith(panels: [DrawnBoard, number][]): Picture {
  const data = new Uint8Array(3 * SIZE.width * SIZE.height).fill(130);
  for (const [panel, top] of panels) {
    const view = panel.view().data;
    for (let y = -FRAME; y < PANEL.height + FRAME; y++) {
      const start = 3 * ((top + y) * SIZE.width + LEFT);
      data.fill(200, start - 3 * FRAME, start + 3 * (PANEL.width + FRAME));
      if (y >= 0 && y < PANEL.height) data.set(view.subarray(3 * y * PANEL.width, 3 * (y + 1) * PANEL.width), start);
    }
  }
  return { ...SIZE, channels: 3, data };
}

test('gives each of two panels its own page when they pass each other and trade places', async () => {
  const [front, back] = [new DrawnBoard(COLOURS.greenboard), new DrawnBoard(COLOURS.greenboard)];
  const words = [1, 2].map((seed) => passage([0, 1, 2, 3], [seed, seed + 2, seed + 4], seed, COLOURS.chalk));
  const pipeline = await openPipeline({ room });
  const scenes: Scene[] = [];
  let seconds = 0;
  const shoot = async (frontAt: number, stills: number) => {
    const bytes = await encodeJpeg(
      wallWith([
        [back, UP + DOWN - frontAt],
        [front, frontAt],
      ]),
      92,
    );
    for (let count = 0; count < stills; count++, seconds += 2) {
      scenes.push(...(await pipeline.next(await readStill({ name: `${seconds}`, seconds, bytes }))).scenes);
    }
  };

  await shoot(DOWN, 2);
  front.patches = words[0];
  await shoot(DOWN, 8);
  await shoot(DOWN - 150, 1);
  await shoot(UP, 3);
  back.patches = words[1];
  await shoot(UP, 8);
  await shoot(UP + 150, 3);
  await shoot(DOWN, 3);
  scenes.push(...(await pipeline.finish()).scenes);
  await pipeline.close();

  expect(scenes.map(({ id }) => id).sort()).toEqual(['back-1', 'front-1']);
  for (const { surface, page } of scenes) {
    const own = words[surface === 'front' ? 0 : 1];
    expect(legible(resize(await decodePicture(page), PANEL), own)).toBe(own.length);
  }
});

test('a screen that is pulled down over a written board, and up again, is neither a wipe nor ink', async () => {
  const [board, place] = [new DrawnBoard(COLOURS.greenboard), { left: 300, top: 440 }];
  const words = passage([0, 1, 2, 3, 4], [1, 2, 3], 1, COLOURS.chalk);
  const corners = eachCorner(
    frameOf({ width: WIDTH, height: HEIGHT }),
    ([x, y]) => [place.left + x, place.top + y] as const,
  );
  const surfaces = [room.surfaces[1], { name: 'cloth', kind: 'screen' as const, corners }];
  const pipeline = await openPipeline({ room: { ...room, surfaces } });
  const scenes = new Map<string, Scene>();
  let seconds = 0;
  board.patches = words;
  for (const number of [0, 1, 2, 0]) {
    const wall = wallWith([[board, DOWN]]);
    const { data } = drawn(slide(number));
    for (let y = 0; number > 0 && y < HEIGHT; y++)
      wall.data.set(data.subarray(3 * y * WIDTH, 3 * (y + 1) * WIDTH), 3 * ((place.top + y) * SIZE.width + place.left));
    const bytes = await encodeJpeg(wall, 92);
    for (const end = seconds + 16; seconds < end; seconds += 4) {
      const output = await pipeline.next(await readStill({ name: `${seconds}`, seconds, bytes }));
      for (const scene of output.scenes) scenes.set(scene.id, scene);
    }
  }
  for (const scene of (await pipeline.finish()).scenes) scenes.set(scene.id, scene);
  await pipeline.close();

  expect([...scenes.keys()]).toEqual(['slide-1', 'slide-2', 'front-1']);
  expect(legible(resize(await decodePicture(scenes.get('front-1').page), PANEL), words)).toBe(words.length);
});
