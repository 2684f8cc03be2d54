import { seededRandom } from '../../common/index.js';
import { ellipse, gradient, rect, repeat, shape, stroke } from './drawing.js';
import { listener } from './people.js';
import type { Facet } from './renderer.js';

export const FLOOR = 130;
const [LEFT, CEILING, BACK] = [-420, -210, -820];
const [WIDTH, HEIGHT, DEPTH] = [-2 * LEFT, FLOOR - CEILING, -BACK];

export const BOARD = { left: -272, top: -88, width: 290, height: 125 };
export const SCREEN = { left: 56, top: -118, width: 208, height: 117 };

const DETAIL = 0.5;
const WOOD = ['#b98c5a', '#b0834f', '#c29763', '#aa7c4b'];
const plaster = (width: number): string =>
  gradient('plaster', 'down', ['#b9b5ac', '#d6d2c8', '#d2cdc2', '#bdb7ab']) +
  rect(0, 0, width, HEIGHT, 'url(#plaster)');
const skirting = (width: number): string => rect(0, HEIGHT - 9, width, 9, '#5b4a3a');
const slats = (x: number, count: number): string =>
  rect(x, 0, count * 12, HEIGHT, '#4d3a28') + repeat(count, (at) => rect(x + at * 12 + 1, 0, 10, HEIGHT, WOOD[at % 4]));

function frontWall(): string {
  const around = ({ left, top, width, height }: typeof BOARD, margin: number, fill: string, drop = 0): string =>
    rect(left - margin, top - margin + drop, width + 2 * margin, height + 2 * margin, fill);
  const ledge = BOARD.top + BOARD.height + 3;
  const clock =
    ellipse(-127, -140, 17, 17, '#2d2d30') +
    ellipse(-127, -140, 15, 15, '#f4f2ec') +
    stroke('M-135-143L-127-140H-139', '#2d2d30', 1.3);
  const fittings = [
    around(BOARD, 4, '#00000022', 3) + around(BOARD, 3, '#b4b7ba'),
    rect(BOARD.left - 3, ledge, BOARD.width + 6, 3, '#8b8e92'),
    around(SCREEN, 5, '#00000022', 3) + around(SCREEN, 4, '#1f2023'),
    clock,
  ];
  const walls = plaster(WIDTH) + slats(0, 7) + slats(WIDTH - 84, 7) + skirting(WIDTH);
  return `${walls}<g transform="translate(${-LEFT} ${-CEILING})">${fittings.join('')}</g>`;
}

function windowWall(): string {
  const pane = (at: number): string => {
    const x = 70 + at * 180;
    const trees = repeat(4, (tree) =>
      shape(`M${x + tree * 29} 200a22 ${26 + ((tree + at) % 3) * 13} 0 0 1 43 0`, '#a9c79a'),
    );
    const sill = rect(x - 6, 200, 142, 5, '#f1efe9');
    return (
      rect(x, 45, 130, 155, 'url(#sky)') +
      trees +
      stroke(`M${x} 45h130v155h-130zm65 0v155M${x} 90h130`, '#f1efe9', 5) +
      sill
    );
  };
  return plaster(DEPTH) + gradient('sky', 'down', ['#b5d6f5', '#f4f9ff']) + repeat(4, pane) + skirting(DEPTH);
}

function doorWall(): string {
  const door =
    rect(596, 126, 108, 214, '#4f5256') + rect(602, 132, 96, 208, '#7c95a3') + stroke('M610 238h14', '#e5e5e5', 3);
  const sign = rect(632, 100, 36, 15, '#2f9e5b') + stroke('M641 107.500h18l-5-4m5 4l-5 4', '#fff', 1.8);
  return plaster(DEPTH) + slats(0, 44) + skirting(DEPTH) + door + sign;
}

function ceiling(): string {
  const joints = repeat(14, (at) => stroke(`M${at * 60 + 30} 0V${DEPTH}M0 ${at * 60}H${WIDTH}`, '#c2c0ba', 1.2));
  const lamps = repeat(12, (at) => {
    const [x, y] = [120 + (at % 3) * 240, 120 + Math.floor(at / 3) * 180];
    return ellipse(x + 60, y + 10, 110, 60, 'url(#glow)') + rect(x, y, 120, 20, '#fffef8');
  });
  return rect(0, 0, WIDTH, DEPTH, '#d3d1cb') + gradient('glow', 'outward', ['#ffffff90', '#ffffff00']) + joints + lamps;
}

function floor(): string {
  const random = seededRandom(1);
  const plank = (column: number, row: number): string =>
    rect(column * 14, row * 110 - ((column * 37) % 110), 13.6, 109.6, WOOD[Math.floor(random() * WOOD.length)]);
  const planks = repeat(WIDTH / 14, (column) => repeat(9, (row) => plank(column, row)));
  const gloom = gradient('gloom', 'down', ['#20140ab0', '#20140a70', '#20140a30', '#20140a58']);
  return rect(0, 0, WIDTH, DEPTH, '#7a5a38') + planks + gloom + rect(0, 0, WIDTH, DEPTH, 'url(#gloom)');
}

/** Each row of seats stands a step higher than the one before. */
function seats(row: number): Facet {
  const random = seededRandom(row + 7);
  const [width, desk] = [660, 70];
  const height = desk + 76 + row * 32;
  const seat = (at: number): string => {
    const back = shape('M-24 0V-30Q-24-36-18-36H18Q24-36 24-30V0Z', '#35506b');
    return `<g transform="translate(${33 + at * 66} ${desk})">${back}${random() < 0.72 ? listener(random) : ''}</g>`;
  };
  const front = repeat(5, (at) => rect(at * 132 + 0.5, desk + 4, 131, height, WOOD[(at + row) % 4]));
  const svg = repeat(10, seat) + rect(0, desk, width, height, '#5b4a3a') + front + rect(0, desk, width, 3, '#e0cfb2');
  return { at: [-width / 2, FLOOR - height, -440 - row * 95], along: 'xy', width, height, svg, detail: 1 };
}

/** Everything that never changes, from far to near. */
export function hallFacets(): Facet[] {
  const across = { along: 'xy', width: WIDTH, height: HEIGHT } as const;
  const side = { along: 'zy', width: DEPTH, height: HEIGHT, detail: DETAIL } as const;
  const level = { along: 'xz', width: WIDTH, height: DEPTH, detail: DETAIL } as const;
  return [
    { ...level, at: [LEFT, CEILING, BACK], svg: ceiling() },
    { ...level, at: [LEFT, FLOOR, BACK], svg: floor() },
    { ...side, at: [LEFT, CEILING, BACK], svg: windowWall() },
    { ...side, at: [-LEFT, CEILING, BACK], svg: doorWall() },
    { ...across, at: [LEFT, CEILING, BACK], svg: plaster(WIDTH), detail: DETAIL },
    { ...across, at: [LEFT, CEILING, 0], svg: frontWall() },
    ...[3, 2, 1, 0].map(seats),
  ];
}
