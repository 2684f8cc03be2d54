import { existsSync } from 'node:fs';
import sharp from 'sharp';
import { mapBy, opticsOf, type Picture, type Point, planeOf, radians, remap } from '../../../capture/index.js';
import { ellipse, rect, repeat, stroke } from '../../../cli/demo/drawing.js';
import { print } from '../../../cli/demo/props.js';
import { packagePath, seededRandom, writeAtomically } from '../../../common/index.js';
import { eachCorner } from '../../../inference/room/room.js';
import { turned } from '../../../inference/room/stage.js';
import type { Place } from '../../inference/room/walls.js';
import type { Label, Sample } from './material.js';

// Large halls drawn by lot, as a video camera at the back sees them. The real halls are only three, so each has
// something that the others lack: a weak projector, a slide as dark as the wall, or two pictures that touch.

const COUNT = 112;
const SIZE = { width: 768, height: 576 };
/** Centimetres. It is painted at one pixel to each. */
const WALL = { width: 1400, height: 1000 };
const WORDS = 'the graph has every node and edge sorted by its weight so that paths grow shorter in time'.split(' ');

type Rgb = readonly number[];
type Lot = ReturnType<typeof drawLots>;
/** The colour of some paint under the lamps, and under a projector that throws `thrown`. */
type Shade = (paint: Rgb, thrown?: Rgb) => string;

const grey = (level: number): Rgb => [level, level, level];
const [BLACK, WHITE, CLOTH] = [grey(0.02), grey(1), grey(0.8)];
const [BLUE, NAVY, RED, SAND] = [
  [0.08, 0.25, 0.75],
  [0.02, 0.03, 0.22],
  [0.45, 0.04, 0.04],
  [0.85, 0.7, 0.35],
];
const PAINTS = [grey(0.7), grey(0.45), grey(0.15), [0.7, 0.6, 0.4], [0.35, 0.16, 0.06], [0.55, 0.6, 0.65]];

function drawLots(seed: number) {
  const random = seededRandom(104729 * seed);
  const between = (from: number, to: number): number => from + (to - from) * random();
  const pick = <Item>(items: readonly Item[]): Item => items[Math.floor(items.length * random())];
  return { random, between, pick };
}

/** The projector is from half as strong as the lamps to thirty times. The camera exposes for something between. */
function chooseLight({ between }: Lot): Shade {
  const beam = 0.5 * 60 ** between(0, 1);
  const [lamps, tint] = [
    [between(0.9, 1.3), 1, between(0.6, 1)],
    [between(0.6, 1), 1, between(0.8, 1.2)],
  ];
  const gain = between(0.3, 1.5) / (1 + beam);
  return (paint, thrown = grey(0)) => {
    const lights = paint.map((share, i) => gain * share * (lamps[i] + beam * tint[i] * thrown[i]));
    return `rgb(${lights.map((light) => Math.round(255 * Math.min(1, light) ** 0.55)).join()})`;
  };
}

function drawSlide({ random, between, pick }: Lot, [left, top, width, height]: Place, shade: Shade): string {
  const ground = pick([WHITE, WHITE, WHITE, WHITE, grey(0.85), BLUE]);
  // Thin type all but vanishes in a lit hall.
  const ink = ground === BLUE ? WHITE : pick([BLACK, BLACK, BLACK, ground.map((level) => 0.85 * level)]);
  const [bar, barHeight] = [pick([ground, ground, ground, BLUE, NAVY, RED, SAND]), height * between(0.1, 0.22)];
  const band = (from: number, tall: number, colour: Rgb, inset = 0): string =>
    rect(inset, from, width - 2 * inset, tall, shade(CLOTH, colour));
  const write = (y: number, size: number, colour: Rgb, share: number): string => {
    const text = Array.from({ length: 12 }, () => pick(WORDS)).join(' ');
    return print(text.slice(0, (share * width) / (0.85 * size)), 0.07 * width, y, size, shade(CLOTH, colour));
  };
  const [size, lines] = [height * between(0.028, 0.05), pick([0, 1, 2, 4, 6, 8, 10])];
  const rows = Math.min(lines, Math.floor((0.9 * height - barHeight) / (2 * size)) - 1);
  const maybe = (chance: number, svg: string): string => (random() < chance ? svg : '');
  const svg = [
    band(0, height, ground),
    band(0, barHeight, bar),
    maybe(bar === ground ? 0 : 0.4, band(0, 0.3 * barHeight, BLACK)),
    maybe(bar === ground ? 0.3 : 0, band(barHeight, 1.5, ink, 0.04 * width)),
    maybe(0.3, band(0.96 * height, 0.04 * height, pick([bar, NAVY, BLACK]))),
    maybe(0.25, band(height * between(0.35, 0.7), height * between(0.05, 0.2), pick([grey(0.6), BLUE]), 0.05 * width)),
    maybe(
      0.15,
      band(0, 0.14 * height, grey(0.55)) + rect(0.86 * width, 0, 0.14 * width, height, shade(CLOTH, grey(0.55))),
    ),
    write(0.8 * barHeight, 0.06 * height, [ground, SAND].includes(bar) ? ink : WHITE, between(0.3, 0.7)),
    repeat(rows, (row) => write(barHeight + 2 * size * (row + 1.3), size, ink, between(0.35, 0.8))),
    maybe(0.25, rect(0.55 * width, 0.4 * height, 0.35 * width, 0.45 * height, shade(CLOTH, pick([grey(0.3), RED])))),
  ];
  return `<g transform="translate(${left} ${top})">${svg.join('')}</g>`;
}

/** One cloth, two apart, or one wide cloth for two pictures. Of two, one may be unlit. */
function drawScreens(lot: Lot, shade: Shade): { svg: string; lit: Place[]; all: Place } {
  const { random, between, pick } = lot;
  const [layout, width] = [
    pick(['single', 'single', 'apart', 'apart', 'apart', 'touching', 'touching']),
    between(270, 330),
  ];
  const height = width * pick([3 / 4, 3 / 4, 10 / 16, 9 / 16]);
  const [margin, border] = [pick([0, 0, between(2, 9)]), pick([0, between(3, 9)])];
  const step = width + (layout === 'apart' ? 2 * margin + between(25, 70) : between(0, 3));
  const span = layout === 'single' ? width : width + step;
  const all: Place = [(WALL.width - span) / 2, 230, span, height];
  const places = (layout === 'single' ? [0] : [0, step]).map((x): Place => [all[0] + x, all[1], width, height]);
  const grow = ([x, y, w, h]: Place, by: number, paint: Rgb): string =>
    rect(x - by, y - by, w + 2 * by, h + 2 * by, shade(paint));
  const cloths = (layout === 'apart' ? places : [all]).map(
    (place) => grow(place, margin + border, BLACK) + grow(place, margin, CLOTH),
  );
  const lit = places.length > 1 && random() < 0.2 ? [pick(places)] : places;
  const slides = lit.map((place) => {
    const strength = between(0.65, 1);
    return drawSlide(lot, place, (paint, thrown) =>
      shade(
        paint,
        thrown?.map((level) => strength * level),
      ),
    );
  });
  return { svg: [...cloths, ...slides].join(''), lit, all };
}

function drawHall(lot: Lot) {
  const { random, between, pick } = lot;
  const shade = chooseLight(lot);
  const screens = drawScreens(lot, shade);
  const below = screens.all[1] + screens.all[3] + between(-60, 50);
  const board: Place = [between(250, 600), below, between(350, 600), 120];
  const svg = [
    rect(0, 0, WALL.width, WALL.height, shade(pick(PAINTS))),
    rect(0, 0, WALL.width, between(150, 260), shade(pick(PAINTS))),
    repeat(pick([0, 12]), (i) => stroke(`M${120 * i} 0V${below}`, shade(grey(0.08)), 2)),
    rect(0, below + 200, WALL.width, WALL.height, shade(grey(between(0.05, 0.3)))),
    rect(...board, shade([0.04, 0.09, 0.06]), `stroke="${shade(grey(0.5))}" stroke-width="5"`),
    rect(pick([250, 1080]), below, 95, 200, shade(pick(PAINTS))),
    rect(between(300, 800), below + 150, between(150, 300), 80, shade(pick(PAINTS))),
    random() < 0.3 ? ellipse(between(300, 1100), below + 60, 35, 8, '#fff') : '',
    screens.svg,
  ].join('');
  return { ...screens, svg, board };
}

/** Aims a camera from aside and above or below. Gives where it sees each point of the wall, and the reverse. */
function aim({ between }: Lot, [left, top, width, height]: Place) {
  const seen = Math.max(width * between(0.97, 1.25), between(480, 800));
  const lens = { kind: 'flat', fov: between(35, 60) } as const;
  const distance = seen / 2 / Math.tan(radians(lens.fov) / 2);
  const middle = [left + width / 2 + between(-0.55, 0.55) * (seen - width), top + between(height / 2, 0.385 * seen)];
  const [yaw, lean, roll] = [radians(between(-22, 22)), between(-0.2, 0.2), between(-0.05, 0.05)];
  const directionOf = ([x, y]: Point) => {
    const [across, down] = [x - middle[0], y - middle[1]];
    const [right, , ahead] = turned([across, 0, 0], yaw);
    return [right + roll * down, down - roll * right, distance + ahead + lean * down] as const;
  };
  const optics = opticsOf(lens, SIZE);
  const frame = [
    [0, 0],
    [WALL.width, 0],
    [WALL.width, WALL.height],
    [0, WALL.height],
  ] as const;
  const wall = planeOf(eachCorner(frame, directionOf));
  const locate = (point: Point): Point | undefined => {
    const unit = wall.toUnit(optics.toDirection(point));
    return unit && [unit[0] * WALL.width, unit[1] * WALL.height];
  };
  return { project: (point: Point): Point => optics.toPoint(directionOf(point)) ?? [0, 0], locate };
}

async function film(svg: string, locate: (point: Point) => Point | undefined, { between }: Lot): Promise<Uint8Array> {
  const painted = sharp(Buffer.from(`<svg width="${WALL.width}" height="${WALL.height}">${svg}</svg>`));
  const wall: Picture = { ...WALL, channels: 3, data: await painted.removeAlpha().raw().toBuffer() };
  const region = { left: 0, top: 0, ...WALL };
  const { data } = remap({ picture: wall, region, halvings: 0 }, mapBy(locate, { size: SIZE, source: WALL }));
  const [vignette, noise] = [between(0, 1.2), between(3, 12)];
  const levels = Uint8ClampedArray.from(data, (level, at) => {
    const [x, y] = [((at / 3) % SIZE.width) / SIZE.width - 0.5, at / 3 / SIZE.width / SIZE.height - 0.5];
    return level * (1 - vignette * (x * x + y * y)) + between(-noise, noise);
  });
  return sharp(levels, { raw: { ...SIZE, channels: 3 } })
    .blur(between(0.5, 1.3))
    .jpeg({ quality: 80 })
    .toBuffer();
}

export async function listDimHalls(): Promise<Sample[]> {
  const samples: Sample[] = [];
  for (let seed = 1; seed <= COUNT; seed++) {
    const lot = drawLots(seed);
    const { svg, lit, all, board } = drawHall(lot);
    const { project, locate } = aim(lot, all);
    const path = packagePath('.cache/dim-halls', `${seed}.jpg`);
    if (!existsSync(path)) await writeAtomically(path, await film(svg, locate, lot));
    const outline = ([x, y, width, height]: Place): Point[] =>
      [[x, y] as const, [x + width, y] as const, [x + width, y + height] as const, [x, y + height] as const].map(
        project,
      );
    const labels: Label[] = lit.map((place) => ({ kind: 'screen', outline: outline(place) }));
    labels.push({ kind: 'board', outline: outline(board), isOptional: true });
    samples.push({ set: 'dim', room: `dim ${seed}`, name: `hall-${seed}`, stills: [{ path, labels }] });
  }
  return samples;
}
