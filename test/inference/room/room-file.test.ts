import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readRoom, roomForSize, writeRoom } from '../../../inference/index.js';
import { scratch } from '../../support/scratch.js';

const TYPED = `size: [2000, 1000]
lens: { kind: Dual-Fisheye, fov: 200, circles: [{ centre: [500, 500], radius: 490 }] }
surfaces:
  - name: Große Tafel
    kind: Board
    corners: [[300, 400], [600, 400], [600, 550], [300, 550]]
`;

function read(content: string | Buffer) {
  const file = join(scratch(), 'room.yaml');
  writeFileSync(file, content);
  return readRoom(file);
}

test('reads a room that a person has typed, works out its stage, and writes it back unchanged', async () => {
  const room = read(TYPED);
  expect(room).toMatchObject({ mirror: false, surfaces: [{ name: 'Große Tafel', kind: 'board' }] });
  expect(room.stage[0][0]).toBeLessThan(300);
  const file = join(scratch(), 'again.yaml');
  await writeRoom(file, room);
  expect(readRoom(file)).toEqual({
    ...room,
    stage: room.stage.map((corner) => corner.map((value) => expect.closeTo(value, 0))),
  });
});

test.each([
  { kind: 'flat', fov: 80, distortion: 0.085 },
  { kind: 'fisheye', fov: 190, projection: 'equisolid', centre: [500, 500], radius: 490 },
])('keeps how a $kind lens bends', async (lens) => {
  const file = join(scratch(), 'again.yaml');
  await writeRoom(file, read(TYPED.replace(/lens: .*/, `lens: ${JSON.stringify(lens)}`)));
  expect(readRoom(file).lens).toEqual(lens);
});

test('reads a room the same however it was saved', () => {
  const saved = [
    Buffer.from(`\ufeff${TYPED}`, 'utf16le'),
    Buffer.from(TYPED, 'latin1'),
    `\ufeff${TYPED.replaceAll('\n', '\r\n')}`,
  ];
  saved.push(TYPED.replace('fov: 200', 'fov: "200"'), `format: "1"\n${TYPED}`);
  expect(saved.map(read)).toEqual(saved.map(() => read(TYPED)));
});

test.each([
  ['kind: Board', 'kind: poster', /room.yaml:5.*use board or screen/],
  ['[600, 400], [600, 550]', '[600, 550], [600, 400]', /room.yaml:6.*go clockwise/],
  ['fov: 200', 'fov: 2000', /room.yaml:2.*degrees across the circle/],
  ['Große Tafel', '../tafel', /room.yaml:4.*letters, digits/],
  ['size:', 'format: 2\nsize:', /room.yaml:1.*update Tafelbild/],
])('names the line and the fix when %s becomes %s', (from, to, message) => {
  expect(() => read(TYPED.replace(from, to))).toThrow(message);
});

test('fits a room to stills of another size, but not of another shape', () => {
  const room = read(TYPED);
  expect(roomForSize(room, { width: 1000, height: 500 })).toMatchObject({
    lens: { circles: [{ centre: [250, 250], radius: 245 }] },
    surfaces: [{ corners: expect.arrayContaining([[150, 200]]) }],
  });
  expect(roomForSize(room, { width: 1000, height: 750 })).toBeUndefined();
});
