import { expect, test } from 'vitest';
import { opticsOf } from '../../../capture/index.js';
import { middleOf } from '../../../inference/room/quads.js';
import { quadOf } from '../../../inference/room/room.js';
import { frameOf } from '../../../inference/room/stage.js';
import { amend } from '../../../inference/room/survey/amendment.js';

const camera = { lens: { kind: 'flat', fov: 80 }, size: { width: 1600, height: 900 } } as const;
const cornersAt = (left, top, width, height) => frameOf({ width, height }).map(([x, y]) => [left + x, top + y]);
const quadAt = (...place) => quadOf(opticsOf(camera.lens, camera.size), cornersAt(...place));

/** The surfaces after a look has found a larger outline around a board in use, with more writing in it. */
function namesAfter(outline: number[]) {
  const surfaces = [{ name: 'board-1', kind: 'board', corners: cornersAt(300, 300, 500, 250) }];
  const room = { ...camera, mirror: false, surfaces, stage: frameOf(camera.size) };
  const writing = [330, 380, 430]
    .map((top) => quadAt(1000, top, 150, 30))
    .map((quad) => ({ quad, middle: middleOf(quad) }));
  const finding = {
    kind: 'board',
    quad: quadAt(...outline),
    cut: [false, false, false, false],
    odds: 2,
    inUse: true,
    writing,
    seen: [],
  };
  const after = amend({ room, names: ['board-1'], unused: [] }, [finding], { look: camera, watchedSeconds: 300 });
  return after.room.surfaces.map(({ name }) => name);
}

test('a panel gives way to its whole board, but a board not to its wall with a notice on it', () => {
  expect(namesAfter([300, 300, 1000, 250])).toEqual(['board-2']);
  expect(namesAfter([100, 100, 1400, 700])).toEqual(['board-1']);
});
