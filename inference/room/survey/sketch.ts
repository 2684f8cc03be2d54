import {
  decodeStill,
  dewarp,
  encodeJpeg,
  mapView,
  opticsOf,
  type Picture,
  type Point,
  planeOf,
  type Quad,
  type Still,
} from '../../../capture/index.js';
import { besideSide } from '../quads.js';
import { quadOf, type Room, viewSizeOf } from '../room.js';

const WIDTH = 1600;
const TALLEST_VIEW = 400;
const GAP = 12;
const PAPER = 32;
const COLOURS = { board: [0, 220, 90], screen: [255, 120, 0], stage: [70, 160, 255] };
/** Dots to a side: enough to leave no gap in the longest. */
const DOTS = 1200;

function dot({ width, height, data }: Picture, [x, y]: Point, colour: number[], radius: number): void {
  for (let row = Math.max(0, Math.round(y) - radius); row < Math.min(height, Math.round(y) + radius); row++) {
    for (let column = Math.max(0, Math.round(x) - radius); column < Math.min(width, Math.round(x) + radius); column++) {
      data.set(colour, 3 * (row * width + column));
    }
  }
}

function outline(picture: Picture, locate: (unit: Point) => Point | undefined, colour: number[], radius: number): void {
  for (let i = 0; i < 4 * DOTS; i++) {
    const point = locate(besideSide(i % 4, i / 4 / DOTS, 0));
    if (point) dot(picture, point, colour, radius);
  }
}

function paste(onto: Picture, { width, height, data }: Picture, left: number, top: number): void {
  for (let y = 0; y < height; y++) {
    onto.data.set(data.subarray(3 * y * width, 3 * (y + 1) * width), 3 * ((top + y) * onto.width + left));
  }
}

/** The surfaces square on, all of one height, and together no wider than the sketch. */
async function viewsOf(room: Room, still: Still): Promise<Picture[]> {
  const optics = opticsOf(room.lens, room.size);
  const aspects = room.surfaces.map((surface) => viewSizeOf(room, surface)).map(({ width, height }) => width / height);
  const free = WIDTH - GAP * (aspects.length + 1);
  const height = Math.max(
    1,
    Math.floor(Math.min(TALLEST_VIEW, free / aspects.reduce((sum, aspect) => sum + aspect, 0))),
  );
  const maps = room.surfaces.map(({ corners }, i) => {
    const size = { width: Math.max(1, Math.floor(height * aspects[i])), height };
    return mapView({ optics, quad: quadOf(optics, corners), size, mirror: room.mirror });
  });
  const views = await dewarp(still, maps);
  for (const [i, view] of views.entries()) {
    outline(view, ([u, v]) => [u * view.width, v * view.height], COLOURS[room.surfaces[i].kind], 3);
  }
  return views;
}

/** A JPEG of the still with the room drawn in, and under it the surfaces' views in the room's order. */
export async function sketchOf(room: Room, still: Still): Promise<Uint8Array> {
  const optics = opticsOf(room.lens, room.size);
  const whole = await decodeStill(still, { longSide: WIDTH });
  const scale = whole.width / room.size.width;
  const draw = (quad: Quad, colour: number[], radius: number): void => {
    const plane = planeOf(quad);
    const locate = (unit: Point): Point | undefined => {
      const point = optics.toPoint(plane.toDirection(unit));
      return point && [point[0] * scale, point[1] * scale];
    };
    outline(whole, locate, colour, radius);
  };
  draw(quadOf(optics, room.stage), COLOURS.stage, 1);
  for (const { kind, corners } of room.surfaces) draw(quadOf(optics, corners), COLOURS[kind], 2);

  const views = await viewsOf(room, still);
  const height = whole.height + (views.length > 0 ? views[0].height + 2 * GAP : 0);
  const sketch: Picture = { width: WIDTH, height, channels: 3, data: new Uint8Array(3 * WIDTH * height).fill(PAPER) };
  paste(sketch, whole, (WIDTH - whole.width) >> 1, 0);
  let left = (WIDTH - views.reduce((sum, { width }) => sum + width + GAP, -GAP)) >> 1;
  for (const view of views) {
    paste(sketch, view, left, whole.height + GAP);
    left += view.width + GAP;
  }
  return encodeJpeg(sketch);
}
