import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { decodePicture } from '../../capture/index.js';
import { readRoom } from '../../inference/index.js';
import { board, LEFT, person, placed, RIGHT, screen, stillOf } from '../inference/room/walls.js';
import { tafelbild } from '../support/command.js';
import { lacks, shared } from '../support/needs.js';
import { scratch } from '../support/scratch.js';
import { snapshotCamera } from '../support/stand-in-camera.js';

const { bytes } = await stillOf(board(LEFT, 'green', 2) + screen(RIGHT, 'Sorting') + person(-20));

function workplace() {
  const cwd = scratch();
  mkdirSync(join(cwd, 'stills'));
  writeFileSync(join(cwd, 'stills/Hörsaal 1.JPG'), bytes);
  return { path: (name: string) => join(cwd, name), run: (...args: string[]) => tafelbild(args, { cwd }) };
}

test('calibrate writes the room and a picture of it, and says when the camera is too far away', async () => {
  const { path, run } = workplace();
  const { code, stdout } = await run('calibrate', 'stills', '--out', 'room.yaml');
  expect(code).toBe(0);
  expect(stdout).toMatch(/board-1: 4\d\d×2\d\d pixels, the camera is too far away to read it: move the camera to 4\d%/);
  const room = readRoom(path('room.yaml'));
  expect(placed(room, [LEFT, RIGHT])).toEqual({ 'board-1': LEFT, 'screen-1': RIGHT });

  const { width, data } = await decodePicture(path('room.jpg'));
  const [x, y] = room.surfaces[1].corners[0].map(Math.round);
  const at = 3 * (y * width + x + (width - room.size.width) / 2);
  expect(data[at] - data[at + 2]).toBeGreaterThan(150);
});

test('calibrate takes its stills with a camera', async () => {
  const { path, run } = workplace();
  const camera = await snapshotCamera(() => bytes);
  await run('calibrate', camera.url, '--out', 'room.yaml', '--stills', '2', '--interval', '0.1', '--mirror');
  expect(readRoom(path('room.yaml'))).toMatchObject({
    mirror: true,
    surfaces: [{ kind: 'screen' }, { kind: 'board' }],
  });
  expect(camera.taken).toBe(2);
});

test('calibrate overwrites nothing but a room', async () => {
  const { path, run } = workplace();
  writeFileSync(path('device.yaml'), 'camera: osc://theta\n');
  expect(await run('calibrate', 'stills', '--out', 'device.yaml')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('not a room file'),
  });
  expect(readFileSync(path('device.yaml'), 'utf8')).toBe('camera: osc://theta\n');
});

test('detect prints a line for each still, and goes on after a damaged one', async () => {
  const { path, run } = workplace();
  writeFileSync(path('cut.jpg'), bytes.slice(0, 5000));
  const { code, stdout, stderr } = await run('detect', 'cut.jpg', 'stills/Hörsaal 1.JPG');
  expect([code, stderr]).toEqual([0, expect.stringContaining('cut.jpg is truncated')]);
  const { objects, ...rest } = JSON.parse(stdout);
  expect(rest).toEqual({ file: 'stills/Hörsaal 1.JPG', lens: 'flat' });
  expect(objects.map(({ label }: { label: string }) => label).sort()).toEqual(['board', 'person', 'screen']);
  expect(objects).toContainEqual({
    label: 'board',
    score: expect.any(Number),
    corners: expect.any(Array),
    state: 'partial',
  });
  expect((await run('detect', 'cut.jpg')).code).toBe(2);
});

test.skipIf(lacks('shared'))(
  'detect tells real lenses, and finds the lecturer and the screen in a real fisheye still',
  async () => {
    const files = [
      'bilderskript/fisheye.jpg',
      'insta360-air/insta360-still-001.png',
      'insta360-air/insta360-still-001_down.jpg',
    ];
    const { stdout } = await tafelbild(['detect', ...files.map((file) => shared('data', file))]);
    const stills = stdout
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    expect(stills.map(({ lens }) => lens)).toEqual(['dual-fisheye', 'dual-fisheye', 'equirectangular']);

    /** For each object with the label, how many pixels its worst corner is off. The places were read from the still. */
    const errorsOf = (label: string, ...wanted: [x: number, y: number][]) =>
      stills[0].objects
        .filter((object) => object.label === label)
        .map(({ corners }) =>
          Math.max(...wanted.map(([x, y], at) => Math.hypot(corners[at][0] - x, corners[at][1] - y))),
        );
    const within = (pixels: number) => expect.toSatisfy((error) => error < pixels, `less than ${pixels} pixels`);
    expect(errorsOf('screen', [148, 187], [235, 163], [232, 265], [146, 264])).toEqual([within(12)]);
    expect(errorsOf('person', [200, 160], [318, 160], [318, 390], [200, 390])).toEqual([within(30)]);
  },
);
