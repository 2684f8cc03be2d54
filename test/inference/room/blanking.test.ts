import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import {
  type Corners,
  decodePicture,
  decodeStill,
  dewarp,
  encodeJpeg,
  type Picture,
  readStill,
} from '../../../capture/index.js';
import { KeptStills } from '../../../daemon/lecture/kept-stills.js';
import { blankAreas, formatRoom, parseRoom, roomForSize, viewMapsOf } from '../../../inference/index.js';
import { tafelbild } from '../../support/command.js';
import { silent } from '../../support/lectures.js';
import { scratch } from '../../support/scratch.js';

const AREA: Corners = [
  [1180, 260],
  [100, 260],
  [100, 380],
  [1180, 380],
];
const room = parseRoom(
  `size: [1280, 640]
lens: { kind: equirectangular }
surfaces: [{ name: board, kind: board, corners: [[1200, 280], [80, 280], [80, 360], [1200, 360]] }]
blanked: [${JSON.stringify(AREA)}]
confirmed: true`,
  'room.yaml',
);

async function whiteStill(width: number) {
  const picture = { width, height: width / 2, channels: 1, data: new Uint8Array(width ** 2 / 2).fill(255) } as const;
  return readStill({ name: 'white.jpg', seconds: 0, bytes: await encodeJpeg(picture) });
}

const levelAt = ({ width, height, data }: Picture, u: number, v: number) =>
  data[3 * (Math.floor(v * height) * width + Math.floor(u * width))];

test.each([1280, 2560])(
  'an area across the seam is grey in a still %i wide, whole, reduced or dewarped',
  async (width) => {
    const still = blankAreas(await whiteStill(width), room);
    for (const longSide of [undefined, 320]) {
      const picture = await decodeStill(still, { longSide });
      expect([0, 0.07, 0.09, 0.5, 0.91, 0.93, 0.999].map((u) => levelAt(picture, u, 0.5))).toEqual([
        128, 128, 255, 255, 255, 128, 128,
      ]);
      expect([0.38, 0.62].map((v) => levelAt(picture, 0, v))).toEqual([255, 255]);
    }
    const [view] = await dewarp(still, [viewMapsOf(roomForSize(room, still) ?? room)[0].map]);
    expect(new Set(view.data)).toEqual(new Set([128]));
  },
);

test('blanked areas and the confirmation are written back, and are scaled with the room', () => {
  expect(parseRoom(formatRoom(room), 'room.yaml')).toMatchObject({ blanked: [AREA], confirmed: true });
  expect(roomForSize(room, { width: 640, height: 320 })).toMatchObject({
    blanked: [AREA.map(([x, y]) => [x / 2, y / 2])],
    confirmed: true,
  });
});

test('an area whose corners go the wrong way round is refused with its line, since it would blank nothing', () => {
  const text = formatRoom({ ...room, blanked: [[AREA[1], AREA[0], AREA[3], AREA[2]]] });
  expect(() => parseRoom(text, 'room.yaml')).toThrow(/^room.yaml:\d+ {2}blanked.0 is wrong: go clockwise/);
});

test('a still that the device keeps, and a view that dewarp writes, are blanked too', async () => {
  const folder = scratch();
  const still = await whiteStill(1280);
  const kept = new KeptStills({ folder, keepMs: 60_000, hasRoom: () => true, knownRoom: { room }, log: silent });
  await kept.keep('lecture', still).finally(() => kept.close());
  expect(levelAt(await decodePicture(join(folder, 'lecture/white.jpg')), 0.02, 0.5)).toBe(128);

  const [file, roomFile, out] = ['white.jpg', 'room.yaml', 'views'].map((name) => join(scratch(), name));
  writeFileSync(file, still.bytes);
  writeFileSync(roomFile, formatRoom(room));
  await tafelbild(['dewarp', file, '--room', roomFile, '--out', out]);
  expect(levelAt(await decodePicture(join(out, 'white-board.png')), 0.5, 0.5)).toBe(128);
});
