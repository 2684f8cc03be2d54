import { existsSync } from 'node:fs';
import { opticsOf, type Point, radians } from '../../../capture/index.js';
import { packagePath, seededRandom, writeAtomically } from '../../../common/index.js';
import { turned } from '../../../inference/room/stage.js';
import {
  board,
  cloth,
  door,
  FLAT,
  type Place,
  person,
  poster,
  projected,
  stillOf,
  window,
} from '../../inference/room/walls.js';
import type { Label, Sample } from './material.js';

// Walls drawn by lot. They supply what the photographs have too little of: a whiteboard on a dark wall, a bare cloth,
// a dark title bar, a poster, and a room with the lights off.

const COUNT = 72;
const CAMERAS = [FLAT, { ...FLAT, lens: { kind: 'flat', fov: 66 }, distance: 520, yaw: 5 }] as const;
const WALLS = ['#bdb9b0', '#bdb9b0', '#d6d5d0', '#8e8b84', '#6b5f55', '#a9b8c4', '#c9b48c'];
const TITLE_BARS = ['#5f9fe8', '#35507a', '#8a2f2f', '#f3f5f7', '#24324a'];
const THINGS = ['board', 'board', 'board', 'screen', 'screen', 'cloth', 'poster', 'window', 'door'] as const;
/** Centimetres: the part of the wall that both cameras see. */
const [LEFT_END, RIGHT_END] = [-290, 275];
/** Every so many walls are in the dark. */
const DARK_EVERY = 24;

function drawWall(seed: number): { svg: string; wall: string; places: [Label['kind'], Place][] } {
  const random = seededRandom(7919 * seed);
  const between = (from: number, to: number): number => Math.round(from + (to - from) * random());
  const pick = <Item>(items: readonly Item[]): Item => items[Math.floor(items.length * random())];
  const places: [Label['kind'], Place][] = [];
  let svg = '';
  for (let left = LEFT_END + between(0, 90); ; ) {
    const thing = pick(THINGS);
    const width = {
      board: between(160, 300),
      screen: between(180, 220),
      cloth: between(190, 240),
      poster: between(65, 140),
      window: between(90, 170),
      door: 95,
    }[thing];
    if (left + width > RIGHT_END) break;
    const height = thing === 'board' ? between(112, 130) : Math.round(width * pick([9 / 16, 10 / 16, 3 / 4]));
    const place: Place = [left, thing === 'board' ? between(-100, -75) : between(-130, -105), width, height];
    if (thing === 'board') svg += board(place, pick(['white', 'white', 'green', 'black']), pick([0, 1, 2, 3, 3]));
    else if (thing === 'screen')
      svg += pick([cloth(place), '']) + projected(place, pick(['Sorting', 'Graphs', 'Hashing']), pick(TITLE_BARS));
    else svg += thing === 'door' ? door(left) : { cloth, poster, window }[thing](place);
    if (thing === 'board' || thing === 'screen') places.push([thing, place]);
    left += width + between(12, 60);
  }
  return { svg: svg + (random() < 0.4 ? person(between(LEFT_END, RIGHT_END)) : ''), wall: pick(WALLS), places };
}

export async function listDrawn(): Promise<Sample[]> {
  const samples: Sample[] = [];
  for (let seed = 1; seed <= COUNT; seed++) {
    const [camera, isDark] = [CAMERAS[seed % CAMERAS.length], seed % DARK_EVERY === 0];
    const { svg, wall, places } = drawWall(seed);
    const path = packagePath('.cache/drawn-walls', `${seed}.jpg`);
    if (!existsSync(path)) {
      await writeAtomically(
        path,
        (await stillOf(svg, { camera, wall, light: isDark ? 0.02 : 1 - (seed % 5) / 12 })).bytes,
      );
    }
    const locate = (x: number, y: number): Point =>
      opticsOf(camera.lens, camera).toPoint(turned([x, y, camera.distance], radians(camera.yaw))) ?? [0, 0];
    const labels = places.map(
      ([kind, [x, y, width, height]]): Label => ({
        kind,
        outline: [locate(x, y), locate(x + width, y), locate(x + width, y + height), locate(x, y + height)],
      }),
    );
    samples.push({
      set: 'drawn',
      room: `drawn ${seed}`,
      name: `wall-${seed}`,
      stills: [{ path, labels: isDark ? [] : labels }],
    });
  }
  return samples;
}
