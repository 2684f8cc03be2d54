import { expect, test } from 'vitest';
import { opticsOf, type Point, remap, toGrey, type ViewMap } from '../../../capture/index.js';
import { Follower } from '../../../inference/room/following/follower.js';
import { quadOf } from '../../../inference/room/room.js';
import { painted } from '../../capture/pictures.js';

const SIZE = { width: 640, height: 480 };
const PANEL = { left: 200, top: 220, width: 240, height: 120 };
const optics = opticsOf({ kind: 'flat', fov: 70 }, SIZE);
const nobody = () => false;

/** A framed panel with a few strokes, moved from its place by so many pixels. Something dark may stand in front. */
function eyeOn([right, down]: Point, { standingAt = Number.NaN } = {}) {
  const shade = (x: number, y: number) => {
    const [u, v] = [x - PANEL.left - right, y - PANEL.top - down];
    const inside = Math.min(u + 0.5, v + 0.5, PANEL.width - u - 0.5, PANEL.height - v - 0.5);
    if (Math.abs(x - standingAt) < 25 && y > 200) return 20;
    if (inside < 0) return inside < -3 ? 150 : 210;
    return u > 20 && u < 110 && Math.abs(((v + 8 * Math.sin(u / 4)) % 30) - 15) < 1.2 ? 190 : 60;
  };
  const picture = painted(SIZE.width, SIZE.height, shade);
  return async (map: ViewMap) => toGrey(remap({ picture, region: { ...SIZE, left: 0, top: 0 }, halvings: 0 }, map));
}

async function follower() {
  const { left, top, width, height } = PANEL;
  const quad = quadOf(optics, [
    [left, top],
    [left + width, top],
    [left + width, top + height],
    [left, top + height],
  ]);
  const following = new Follower({ optics, kind: 'board', size: { width, height }, quad, edges: [] });
  await following.follow(eyeOn([0, 0]), nobody);
  following.remember(0, nobody);
  return following;
}

test.each([
  ['up by more than its height', [0, -130]],
  ['down a little', [0, 9]],
  ['to the side', [-150, 0]],
] as const)('finds a panel that has slid %s, to half a pixel', async (_, way) => {
  const following = await follower();
  expect(await following.follow(eyeOn(way), nobody)).toBe(true);
  const [x, y] = optics.toPoint(following.quad[0]) ?? [];
  expect([x, y]).toEqual([expect.closeTo(PANEL.left + way[0], 0), expect.closeTo(PANEL.top + way[1], 0)]);
});

test('stays where it is when somebody steps in front', async () => {
  const following = await follower();
  expect(await following.follow(eyeOn([0, 0], { standingAt: 215 }), nobody)).toBe(false);
  expect(await following.isInPlace(eyeOn([0, 0], { standingAt: 320 }))).toBe(true);
  expect(await following.isInPlace(eyeOn([30, 0]))).toBe(false);
});
