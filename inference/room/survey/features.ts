import { dot, type Plane, type Point, planeOf } from '../../../capture/index.js';
import { labelComponents } from '../../image/components.js';
import { mean, median, ramp, sum } from '../../image/statistics.js';
import { areaOf, axesOf, besideSide, gridOf } from '../quads.js';
import { type Backdrop, UNSEEN } from './backdrop.js';
import { type Frame, listElsewhere, measureNesting } from './frames.js';
import type { Outline } from './outlines.js';
import { angleBetween } from './overview.js';
import { type Colour, countOf, differenceOf, lightOf } from './tones.js';
import { type Writing, writingIn } from './writing.js';

// What is measured of an outline. Each feature runs from about 0 to about 1, and `weights.ts` says what it is worth.

const [COLUMNS, ROWS] = [18, 12];
const CELLS = gridOf(COLUMNS, ROWS);
const ALONG_A_SIDE = gridOf(9, 1).map(([along]) => along);
/** Tones between neighbouring cells of one smooth area: more than uneven light, less than a wall's contrast. */
const SMOOTH_STEP = 8;
/** Tones: what differs by so much is another thing. */
const DISTINCT = 30;
/** The share of an outline that must be in the still, with nobody before it. */
const MIN_IN_SIGHT = 0.3;
/** Shares of an outline. A bar nearer to a side than the first is that side, and than the second a frame's other edge. */
const BAR = { same: 0.025, near: 0.12 };

/** Across and down, to tell how far the writing is spread. */
const PARTS = 4;

const most = (values: readonly number[]): number => Math.max(0, ...values);
const least = (values: readonly number[]): number => (values.length > 0 ? Math.min(...values) : 0);
const saturate = (tones: number): number => Math.tanh(tones / DISTINCT);

function measureLines({ support, cut, overrun, shortfall, bars, isHalf }: Outline) {
  const shown = support.filter((_, side) => !cut[side]);
  const strongestBar = (isUpright: boolean, from: number, to: number): number =>
    most(
      bars
        .filter((bar) => bar.isUpright === isUpright && Math.abs(bar.at - 0.5) < 0.5 - from)
        .filter(({ at }) => Math.abs(at - 0.5) >= 0.5 - to)
        .map(({ support }) => ramp(support, 0.5, 1)),
    );
  return {
    /** How much of its sides, and of the worst one, shows as no edge. */
    gaps: sum(shown.map((share) => 1 - share)),
    worstGap: most(shown.map((share) => 1 - share)),
    shortfall,
    /** Two sides run on past a third: it is a part of something. */
    overrun: most(overrun),
    cut: countOf(cut) / 4,
    partedAcross: strongestBar(false, BAR.near, 0.5),
    partedDown: strongestBar(true, BAR.near, 0.5),
    linedAcross: strongestBar(false, BAR.same, BAR.near),
    linedDown: strongestBar(true, BAR.same / 2, BAR.near),
    half: Number(isHalf),
  };
}

function measureShape({ quad, cut }: Outline, { aspect, toDirection }: Plane, { overview }: Backdrop) {
  const area = Math.log(areaOf(quad));
  const { across, down } = axesOf(quad);
  const isWhole = !cut.includes(true);
  return {
    /** By its solid angle: as a notice is, and as a whole wall is. */
    small: ramp(area, Math.log(0.5), Math.log(0.015)),
    vast: ramp(area, Math.log(0.9), Math.log(2.2)),
    /** Below the horizon, as chairs are. A flat lens may be aimed anywhere. */
    low: overview.flat ? 0 : ramp(toDirection([0.5, 0.5])[1], 0.1, 0.4),
    /** How far it is from the shapes that projectors throw, 5:4 to 16:9, to either side. */
    narrow: Math.min(1, Math.max(0, Math.log(1.25 / aspect))),
    wide: Math.min(1, Math.max(0, Math.log(aspect / 1.8))),
    skew: isWhole ? 4 * Math.abs(dot(across, down)) : 0,
  };
}

function measureGround(spots: readonly number[], ground: Colour, backdrop: Backdrop) {
  const seen = spots.filter((spot) => spot !== UNSEEN);
  const areas = labelComponents(
    Uint8Array.from(spots, (spot) => Number(spot !== UNSEEN)),
    COLUMNS,
    { joins: (a, b) => backdrop.differenceOf(spots[a], spots[b]) <= SMOOTH_STEP },
  );
  // A lecturer may part a board in two.
  const isGround = (cells: number[]): boolean =>
    cells.some((cell) => differenceOf(backdrop.colourOf(spots[cell]), ground) <= SMOOTH_STEP);
  const even = sum(areas.filter(({ members }) => isGround(members)).map(({ members }) => members.length));
  const [red, green, blue] = ground;
  return {
    uneven: Math.sqrt(1 - even / seen.length),
    /** The share that is much darker than the most of it: a projector leaves little so. */
    unlit: Math.sqrt(
      mean(seen.map((spot) => ramp(lightOf(ground) - lightOf(backdrop.colourOf(spot)), DISTINCT, 2 * DISTINCT))),
    ),
    /** Against the whole still. */
    glow: Math.tanh((lightOf(ground) - backdrop.usualLight) / (2 * DISTINCT)),
    glowInDark: ramp(lightOf(ground) - backdrop.usualLight, 0, 2 * DISTINCT) * ramp(backdrop.usualLight, 175, 125),
    /** Something as large is much brighter, as a lit screen is beside a bare cloth. */
    outshone: ramp(backdrop.highLight - lightOf(ground), SMOOTH_STEP, 2 * DISTINCT),
    /** Somebody stands before it. */
    reached: ramp(1 - seen.length / spots.length, 0, 0.04),
    black: ramp(lightOf(ground), 85, 60),
    bright: ramp(lightOf(ground), 225, 255),
    /** As chalkboards are. */
    green: ramp((green - red) / green, 0.02, 0.15) * ramp(lightOf(ground), 215, 185),
    /** As doors, cork and desks are. */
    brown: ramp((red - blue) / green, 0.05, 0.3),
  };
}

function measureSides({ quad, cut }: Outline, plane: Plane, ground: Colour, backdrop: Backdrop) {
  const [width, height] = [quad[1], quad[3]].map((corner) => angleBetween(quad[0], corner) / backdrop.overview.pixel);
  const colourBeside = (side: number, pixels: number): Colour | undefined =>
    backdrop.usualColourOf(
      ALONG_A_SIDE.map((along) =>
        backdrop.spotAt(plane.toDirection(besideSide(side, along, pixels / (side % 2 === 0 ? height : width)))),
      ),
    );
  const near = 2.5 + 0.005 * height;
  const sides = [0, 1, 2, 3].map((side) => {
    const [deep, inside, outside, wall] = [0.15 * height, near, -near, -near - 0.07 * height].map((pixels) =>
      colourBeside(side, pixels),
    );
    return { side, deep: deep ?? ground, inside: inside ?? ground, outside, wall: wall ?? outside };
  });
  const open = sides.flatMap(({ side, outside, wall, ...within }) =>
    outside && wall && !cut[side] ? { side, outside, wall, ...within } : [],
  );
  const rims = sides.map(({ deep, inside }) => saturate(differenceOf(deep, inside)));
  const rises = open.map(({ inside, outside }) => saturate(lightOf(inside) - lightOf(outside)));
  const walls = open.map(({ wall }) => lightOf(wall));
  return {
    /** Its rim has another colour than what lies further in: a frame, a wall, or at the top a slide's title bar. */
    topRim: rims[0],
    rim: most(rims.slice(1)),
    /** Its colour goes on beyond a side. */
    leak: most(open.map(({ inside, outside }) => 1 - saturate(2 * differenceOf(inside, outside)))),
    contrast: mean(open.map(({ deep, wall }) => saturate(differenceOf(deep, wall)))),
    /** A band that is darker than the wall runs around it, as around a screen's cloth. */
    bordered: mean(open.map(({ outside, wall }) => Math.max(0, saturate((lightOf(wall) - lightOf(outside)) / 2)))),
    /** Brighter inside than outside, as a projected picture is on every side. */
    rise: mean(rises),
    leastRise: least(rises),
    /** Beyond one side it is brighter than beyond the others: the picture goes on there. */
    spill: most(open.map(({ outside, wall }) => saturate(lightOf(outside) - Math.max(lightOf(wall), median(walls))))),
    /** The top is no brighter than the walls, though the rest is. */
    dullTop: open.length > 1 ? ramp(median(walls) - lightOf(sides[0].inside), -SMOOTH_STEP, SMOOTH_STEP) : 0,
  };
}

function measureWriting(
  { cut }: Outline,
  plane: Plane,
  { writing, elsewhere }: { writing: readonly Writing[]; elsewhere: Set<Writing> },
  ground: Colour,
  backdrop: Backdrop,
) {
  const beyond = ([u, v]: Point): number => Math.max(-u * plane.aspect, (u - 1) * plane.aspect, -v, v - 1);
  const inside: { slant: number; length: number; lightness: number; cells: number[] }[] = [];
  let [sliced, stranded, above] = [0, 0, 0];
  for (const line of writing) {
    const { quad, middle, lightness } = line;
    const at = plane.toUnit(middle);
    if (!at || beyond(at) > 0.3) continue;
    const [a, b, , d] = quad.map((corner) => plane.toUnit(corner) ?? at);
    const [run, fall, high] = [(b[0] - a[0]) * plane.aspect, b[1] - a[1], d[1] - a[1]];
    const ends = [-1, 1].map((way) => beyond([at[0] + (way * (b[0] - a[0])) / 2, at[1] + (way * fall) / 2]));
    if (Math.max(...ends) > high && Math.min(...ends) < -high) sliced++;
    const cells = [a[0], at[0], b[0]].map(
      (u) => Math.floor(PARTS * 0.999 * ramp(u, 0, 1)) + PARTS * Math.floor(PARTS * at[1]),
    );
    if (beyond(at) < 0)
      inside.push({ slant: Math.atan2(fall, run), length: Math.abs(run / high) || 1, lightness, cells });
    else if (at[1] < 0 && at[0] > 0 && at[0] < 1 && elsewhere.has(line)) above++;
    else if (backdrop.spotAt(middle) !== UNSEEN && !elsewhere.has(line)) {
      stranded += Number(at[1] < 0 || differenceOf(backdrop.colourOf(backdrop.spotAt(middle)), ground) < DISTINCT);
    }
  }
  const long = inside.filter(({ length }) => length > 3);
  const usualSlant = median(
    long.map(({ slant }) => slant),
    0,
  );
  const sureness = inside.length / (inside.length + 2);
  const filled = new Set(inside.flatMap(({ cells }) => cells)).size / PARTS ** 2;
  return {
    written: sureness,
    /** The share of it that has writing. That makes up for sides which the still cuts off. */
    filled,
    filledToBorder: (Math.sqrt(filled) * countOf(cut)) / 4,
    /** Its sides cut through lines, or leave lines just outside. */
    sliced: Math.sqrt(sliced / (inside.length + 2)),
    stranded: Math.sqrt(stranded / (stranded + inside.length + 2)),
    /** Lines just above it have a frame of their own: a title bar, or a notice. */
    headed: Math.sqrt(above / (above + inside.length + 2)),
    chalk: sureness * mean(inside.map(({ lightness }) => lightness)),
    /** Type comes in long lines that are all parallel, and handwriting does not. */
    longLines: sureness * mean(inside.map(({ length }) => ramp(length, 2, 7))),
    slanting:
      (long.length / (long.length + 2)) *
      mean(long.map(({ slant }) => ramp(Math.abs(slant - usualSlant), 0.005, 0.035))),
  };
}

/** Undefined if too little of it is in sight. */
export function measureOutline(
  outline: Outline,
  backdrop: Backdrop,
  writing: readonly Writing[],
  frames: readonly Frame[],
) {
  const plane = planeOf(outline.quad);
  const spots = CELLS.map((cell) => backdrop.spotAt(plane.toDirection(cell)));
  const ground = backdrop.usualColourOf(spots);
  if (!ground || spots.filter((spot) => spot !== UNSEEN).length < MIN_IN_SIGHT * spots.length) return undefined;
  const own = new Set(writingIn(writing, outline.quad));
  return {
    bias: 1,
    ...measureLines(outline),
    ...measureShape(outline, plane, backdrop),
    ...measureGround(spots, ground, backdrop),
    ...measureSides(outline, plane, ground, backdrop),
    ...measureWriting(outline, plane, { writing, elsewhere: listElsewhere(own, frames) }, ground, backdrop),
    ...measureNesting(outline, own, frames),
  };
}

export type Measures = NonNullable<ReturnType<typeof measureOutline>>;
