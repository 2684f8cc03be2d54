import { expect, test } from 'vitest';
import { opticsOf, type Point, remap, type ViewMap } from '../../../capture/index.js';
import { Follower } from '../../../inference/room/follower.js';
import { eachCorner, type SurfaceKind } from '../../../inference/room/room.js';
import { frameOf } from '../../../inference/room/stage.js';
import { painted } from '../../capture/pictures.js';

const SIZE = { width: 640, height: 480 };
const PANEL = { left: 200, top: 220, width: 240, height: 120 };
const lens = { kind: 'flat', fov: 70 } as const;
const optics = opticsOf(lens, SIZE);
const nobody = { boxes: [], wasHidden: () => false };

/** A framed panel with a few strokes, moved from its place by so many pixels. Something dark may stand in front. */
function stillWith([right, down]: Point, { standingAt = Number.NaN } = {}) {
  const shade = (x: number, y: number) => {
    const [u, v] = [x - PANEL.left - right, y - PANEL.top - down];
    const inside = Math.min(u + 0.5, v + 0.5, PANEL.width - u - 0.5, PANEL.height - v - 0.5);
    if (Math.abs(x - standingAt) < 25 && y > 200) return 20;
    if (inside < 0) return inside < -3 ? 150 : 210;
    return u > 20 && u < 110 && Math.abs(((v + 8 * Math.sin(u / 4)) % 30) - 15) < 1.2 ? 190 : 60;
  };
  const picture = painted(SIZE.width, SIZE.height, shade);
  const decoded = { picture, region: { ...SIZE, left: 0, top: 0 }, halvings: 0 };
  return { still: { seconds: 0 }, dewarp: async (maps: ViewMap[]) => maps.map((map) => remap(decoded, map)) };
}

async function follower(kind: SurfaceKind = 'board', first = stillWith([0, 0])) {
  const corners = eachCorner(frameOf(PANEL), ([x, y]): Point => [PANEL.left + x, PANEL.top + y]);
  const surface = { name: kind, kind, corners };
  const room = { size: SIZE, lens, mirror: false, surfaces: [surface], stage: frameOf(SIZE) };
  const following = new Follower({ room, surface });
  await following.follow(first, nobody);
  return following;
}

test.each([
  ['up by more than its height', [0, -130]],
  ['down a little', [0, 9]],
  ['to the side', [-150, 0]],
] as const)('finds a panel that has slid %s, to half a pixel', async (_, way) => {
  const following = await follower();
  await following.follow(stillWith(way), nobody);
  const [x, y] = optics.toPoint(following.quad[0]) ?? [];
  expect([x, y]).toEqual([expect.closeTo(PANEL.left + way[0], 0), expect.closeTo(PANEL.top + way[1], 0)]);
});

test('leaves a screen where it is when the projector goes off, though a corner of its frame is like one of the beam', async () => {
  const stillAt = (beam: number) => {
    const picture = painted(SIZE.width, SIZE.height, (x, y) => {
      const inside = Math.min(
        x - PANEL.left,
        y - PANEL.top,
        PANEL.left + PANEL.width - x,
        PANEL.top + PANEL.height - y,
      );
      return inside >= 0 ? beam : inside > -14 ? 150 : 40;
    });
    const decoded = { picture, region: { ...SIZE, left: 0, top: 0 }, halvings: 0 };
    return { still: { seconds: 0 }, dewarp: async (maps: ViewMap[]) => maps.map((map) => remap(decoded, map)) };
  };
  const following = await follower('screen', stillAt(240));
  const { quad } = following;
  await following.follow(stillAt(150), nobody);
  expect(following.quad).toBe(quad);
});

test('stays where it is when somebody steps in front', async () => {
  const following = await follower();
  const { quad } = following;
  await following.follow(stillWith([0, 0], { standingAt: 215 }), nobody);
  expect(following.quad).toBe(quad);
  expect(await following.isInPlace(stillWith([0, 0], { standingAt: 320 }))).toBe(true);
  expect(await following.isInPlace(stillWith([30, 0]))).toBe(false);
});
