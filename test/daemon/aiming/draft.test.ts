import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Draft } from '../../../daemon/aiming/draft.js';
import { frameQuad, placeInWindow, takeFromWindow } from '../../../daemon/aiming/framing.js';
import { KnownRoom } from '../../../daemon/known-room.js';
import { formatRoom, parseRoom, readRoom } from '../../../inference/index.js';
import { UnreadableFiles } from '../../../sync/index.js';
import { silent } from '../../support/lectures.js';
import { scratch } from '../../support/scratch.js';

const LENSES = {
  flat: '{ kind: flat, fov: 70, distortion: 0.08 }',
  fisheye: '{ kind: fisheye, fov: 190, centre: [1000, 500], radius: 500 }',
  'dual fisheye':
    '{ kind: dual-fisheye, fov: 190, circles: [{ centre: [500, 500], radius: 500 }, { centre: [1500, 500], radius: 500 }] }',
};
const emptyRoom = (lens = LENSES.flat, mirror = false) =>
  parseRoom(`{ size: [2000, 1000], lens: ${lens}, mirror: ${mirror}, surfaces: [] }`, 'room.yaml');

test.each(Object.keys(LENSES).flatMap((lens) => [[lens, false] as const, [lens, true] as const]))(
  'with a %s lens, mirrored %s, a shape comes where it is tapped and its corners stay where they are dropped',
  (lens, mirror) => {
    const draft = new Draft(emptyRoom(LENSES[lens], mirror), true);
    // For the dual fisheye this is on the seam between its circles.
    const shape = draft.add('board', [lens === 'dual fisheye' ? 0.02 : 0.48, 0.5]);
    const [across] = shape.corners[0];
    if (lens === 'flat') expect(across).toBeCloseTo(mirror ? 810 : 730, -2);
    expect(draft.describe()?.shapes[0].outline.length > 1).toBe(lens === 'dual fisheye');

    const window = frameQuad(draft.quadOf(shape), 0);
    const [topLeft, ...others] = placeInWindow(window, draft.quadOf(shape), mirror);
    expect([topLeft[0] < 0.5, topLeft[1] < 0.5]).toEqual([true, true]);
    draft.move(shape, takeFromWindow(window, [[0.05, 0.1], ...others], mirror));
    expect(placeInWindow(window, draft.quadOf(shape), mirror)[0]).toEqual([expect.closeTo(0.05), expect.closeTo(0.1)]);
    expect(() => draft.move(shape, takeFromWindow(window, [[0.95, 0.9], ...others], mirror))).toThrow(
      'past the others',
    );
    expect(parseRoom(formatRoom(draft.room), 'room.yaml').surfaces).toHaveLength(1);
    expect(draft.isConfirmed).toBe(false);
  },
);

function aimed() {
  const data = scratch();
  const draft = new Draft(emptyRoom(), false);
  draft.add('board', [0.5, 0.5]);
  draft.add('blanked', [0.2, 0.5]);
  const known = new KnownRoom({ data, config: {}, unreadable: new UnreadableFiles(data, silent), log: silent });
  const surveyed = { ...draft.room, blanked: undefined, surfaces: [{ ...draft.room.surfaces[0], name: 'guess' }] };
  return { draft, known, surveyed, file: join(data, 'room.yaml') };
}

test('a confirmed room is given to each lecture as calibrated, and no survey replaces it', async () => {
  const { draft, known, surveyed, file } = aimed();
  await known.confirm(draft.room);
  const text = readFileSync(file, 'utf8');
  const { room } = known.readForLecture();
  expect([room?.confirmed, room?.blanked?.length]).toEqual([true, 1]);

  await known.keep(surveyed);
  expect(readFileSync(file, 'utf8')).toBe(text);
  expect(known).toMatchObject({ fault: expect.stringContaining('no longer shows'), report: { isConfirmed: false } });
  await known.keep(room);
  expect(known).toMatchObject({ fault: undefined, report: { isConfirmed: true } });
});

test('blanked areas outlast a new survey, on the page and in a room that nobody has confirmed', async () => {
  const { draft, known, surveyed, file } = aimed();
  writeFileSync(file, formatRoom(draft.room));
  expect(known.readForLecture().room).toBeUndefined();
  await known.keep(surveyed);
  draft.adopt(surveyed);
  for (const room of [readRoom(file), draft.room]) {
    expect(room).toMatchObject({ surfaces: [{ name: 'guess' }], blanked: [expect.any(Array)] });
  }
});
