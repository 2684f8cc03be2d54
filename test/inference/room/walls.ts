import {
  encodeJpeg,
  type Lens,
  mapBy,
  opticsOf,
  type Picture,
  type Point,
  remap,
  type Still,
} from '../../../capture/index.js';
import { rect, repeat, stroke, svgOf } from '../../../cli/demo/drawing.js';
import { hallFacets } from '../../../cli/demo/hall.js';
import { lecturer } from '../../../cli/demo/people.js';
import { chalk, print } from '../../../cli/demo/props.js';
import { type DemoCamera, Renderer } from '../../../cli/demo/renderer.js';
import { seededRandom } from '../../../common/index.js';
import type { Room } from '../../../inference/index.js';

// Front walls in centimetres, from the point that is level with the camera.

export type Place = readonly [left: number, top: number, width: number, height: number];

export const FLAT = { lens: { kind: 'flat', fov: 80 }, width: 1120, height: 630, distance: 380, yaw: -4 } as const;
export const PANORAMA = {
  lens: { kind: 'equirectangular' },
  width: 2048,
  height: 1024,
  distance: 260,
  yaw: 20,
} as const;
export const LEFT: Place = [-272, -88, 290, 125];
export const RIGHT: Place = [56, -118, 208, 117];

const PAINT = { green: ['#3a5647', '#eceee6'], black: ['#2b2d2c', '#eceee6'], white: ['#dfe1e0', '#27408b'] };
const NOTES = ['Merge sort splits', 'the list in halves', 'and joins them'];
/** Degrees. Nobody writes quite level. */
const SLANTS = [-4, 3, 6];

const at = ([left, top]: Place, svg: string) => `<g transform="translate(${left} ${top})">${svg}</g>`;
const framed = (place: Place, frame: string, fill: string, svg = '') =>
  at(place, rect(-3, -3, place[2] + 6, place[3] + 6, frame) + rect(0, 0, place[2], place[3], fill) + svg);

export function board(place: Place, colour: keyof typeof PAINT, lines = 0) {
  const [ground, ink] = PAINT[colour];
  const writing = repeat(
    lines,
    (i) => `<g transform="rotate(${SLANTS[i]})">${svgOf(chalk(NOTES[i], 10 + 4 * i, 28 + 31 * i, ink, 10))}</g>`,
  );
  return framed(place, '#8f9296', ground, writing);
}

export const cloth = (place: Place) => framed(place, '#1f2023', '#b5b4b0');

/** A slide as a projector throws it, with a title bar. */
export function projected(place: Place, title: string, colour = '#5f9fe8') {
  const lines = repeat(4, (i) => print(`${title} has a point ${i + 1}`, 14, 48 + 16 * i, 7, '#444'));
  const bar = rect(0, 0, place[2], 26, colour) + print(title, 12, 18, 9, '#fff');
  return at(place, rect(0, 0, place[2], place[3], '#f3f5f7') + bar + lines);
}

export const screen = (place: Place, title: string) => cloth(place) + projected(place, title);

export const poster = (place: Place) =>
  at(
    place,
    rect(0, 0, place[2], place[3], '#f0efe8') + repeat(3, (i) => print('Spring ball', 6, 14 + 13 * i, 7, '#a22')),
  );

export const mirrored = (svg: string) => `<g transform="scale(-1 1)">${svg}</g>`;

export const door = (left: number) => rect(left, -75, 95, 205, '#8a5f38') + rect(left + 8, 25, 12, 3, '#ddd');

export const window = (place: Place) =>
  framed(place, '#e8e8e8', '#fbfdff', stroke(`M${place[2] / 2} 0V${place[3]}`, '#999', 3));

export const person = (x: number) => `<g transform="translate(${x} 150) scale(1.1)">${lecturer({ sway: 0 })}</g>`;

interface Shot {
  camera?: DemoCamera;
  seconds?: number;
  wall?: string;
  /** Dims the whole picture. */
  light?: number;
}

const halls = new Map<DemoCamera, Uint8Array>();

export async function pictureOf(
  svg: string,
  { camera = FLAT, wall = '#bdb9b0', light = 1 }: Shot = {},
): Promise<Picture> {
  const renderer = new Renderer(camera);
  for (const facet of halls.has(camera) ? [] : hallFacets()) await renderer.draw(facet);
  halls.set(camera, halls.get(camera) ?? renderer.pixels.slice());
  renderer.pixels.set(halls.get(camera) ?? []);
  const front = `${rect(0, 0, 840, 340, wall)}<g transform="translate(420 210)">${svg}</g>`;
  await renderer.draw({ at: [-420, -210, 0], along: 'xy', width: 840, height: 360, svg: front });
  const random = seededRandom(1);
  const data = new Uint8Array(
    Uint8ClampedArray.from(renderer.pixels, (level) => light * level + 6 * (random() - 0.5)).buffer,
  );
  return { width: camera.width, height: camera.height, channels: 3, data };
}

export const stillFrom = async (picture: Picture, seconds = 0): Promise<Still> => ({
  name: `${seconds}.jpg`,
  seconds,
  width: picture.width,
  height: picture.height,
  bytes: await encodeJpeg(picture, 90),
});

export const stillOf = async (svg: string, shot: Shot = {}) => stillFrom(await pictureOf(svg, shot), shot.seconds);

/** A panorama as another lens would have seen it. */
export function through(lens: Lens, size: { width: number; height: number }, panorama: Picture): Picture {
  const [from, to] = [opticsOf(lens, size), opticsOf({ kind: 'equirectangular' }, panorama)];
  const locate = (point: Point) => {
    const direction = from.toDirection(point);
    const circles = lens.kind === 'dual-fisheye' ? lens.circles : lens.kind === 'fisheye' ? [lens] : [];
    const isLit = circles.some(({ centre, radius }) => Math.hypot(point[0] - centre[0], point[1] - centre[1]) < radius);
    return isLit ? to.toPoint(direction) : undefined;
  };
  const region = { left: 0, top: 0, width: panorama.width, height: panorama.height };
  return remap({ picture: panorama, region, halvings: 0 }, mapBy(locate, { size, source: panorama }));
}

/** A picture of the flat camera as a lens with a barrel would have seen it. */
export function bend(picture: Picture, lens: Lens): Picture {
  const [from, to] = [opticsOf(lens, picture), opticsOf(FLAT.lens, picture)];
  const map = mapBy((point) => to.toPoint(from.toDirection(point)), { size: picture, source: picture });
  return remap({ picture, region: { left: 0, top: 0, ...picture }, halvings: 0 }, map);
}

/** Each surface's name, with the place among those given that its corners lie on, to 5 cm; else with its corners. */
export function placed(room: Room, places: Place[], camera: DemoCamera = FLAT) {
  const optics = opticsOf(camera.lens, camera);
  const [sin, cos] = [Math.sin((camera.yaw * Math.PI) / 180), Math.cos((camera.yaw * Math.PI) / 180)];
  const onWall = (corner: Point) => {
    const [x, y, z] = optics.toDirection(corner);
    return [x * cos + z * sin, y].map((value) => Math.round((value * camera.distance) / (z * cos - x * sin)));
  };
  const entries = room.surfaces.map(({ name, corners }) => {
    const found = corners.flatMap(onWall);
    const fits = ([x, y, width, height]: Place) =>
      [x, y, x + width, y, x + width, y + height, x, y + height].every((value, i) => Math.abs(value - found[i]) <= 5);
    return [name, places.find(fits) ?? found];
  });
  return Object.fromEntries(entries);
}
