import { type Point, planeOf } from '../../../capture/index.js';
import { mean, quantile, ramp } from '../../image/statistics.js';
import { areaOf, gridOf } from '../quads.js';
import { type Backdrop, UNSEEN } from './backdrop.js';
import type { Outline } from './outlines.js';
import { angleBetween } from './overview.js';
import { type Colour, countOf, differenceOf, lightOf } from './tones.js';

/** An outline, and how it looks from afar. */
export interface Candidate extends Outline {
  aspect: number;
  /** The solid angle. */
  area: number;
  /** What most of it is coloured. */
  ground: Colour;
  /** From 0 to 1: how much it is one smooth area from side to side, writing aside. */
  plainness: number;
  /** Tones by which it is brighter than what lies around it. */
  glow: number;
  /** The share of it that is brighter than what lies around it. */
  litShare: number;
  /** Tones by which its colour differs from what lies around it. */
  contrast: number;
  /** For each side in sight, the tones by which it is brighter just inside than just outside. */
  steps: number[];
  /** The same, past a border line that the outline may lie on either side of. */
  rises: number[];
}

const [COLUMNS, ROWS] = [24, 14];
const CELLS = gridOf(COLUMNS, ROWS);
const ALONG_A_SIDE = gridOf(9, 1).map(([along]) => along);
/** The cells along the top, right, bottom and left. */
const RIMS = [
  (i: number) => i < COLUMNS,
  (i: number) => i % COLUMNS === COLUMNS - 1,
  (i: number) => i >= COLUMNS * (ROWS - 1),
  (i: number) => i % COLUMNS === 0,
].map((isOn) => [...CELLS.keys()].filter(isOn));
/** Tones between neighbouring cells of one smooth area: more than uneven light, less than a wall's contrast. */
const SMOOTH_STEP = 8;
/** Tones by which a projector's light falls off towards the corners. */
const MAX_FALLOFF = 45;
/** The share of a candidate that nobody may stand before. */
const MIN_IN_SIGHT = 0.3;

/** A point by its side, its way along that side, and how far inside it lies. */
export function besideSide(side: number, along: number, inward: number): Point {
  const depth = side === 0 || side === 3 ? inward : 1 - inward;
  return side % 2 === 0 ? [along, depth] : [depth, along];
}

/** The sets of cells that join by small steps, largest first. */
function smoothAreasOf(spots: readonly number[], backdrop: Backdrop): number[][] {
  const taken = new Uint8Array(spots.length);
  const areas: number[][] = [];
  let area: number[] = [];
  const join = (from: number, to: number): void => {
    if (taken[to] || spots[to] === UNSEEN || backdrop.differenceOf(spots[from], spots[to]) > SMOOTH_STEP) return;
    taken[to] = 1;
    area.push(to);
  };
  for (let start = 0; start < spots.length; start++) {
    if (taken[start] || spots[start] === UNSEEN) continue;
    area = [];
    join(start, start);
    for (const cell of area) {
      if (cell >= COLUMNS) join(cell, cell - COLUMNS);
      if (cell < spots.length - COLUMNS) join(cell, cell + COLUMNS);
      if (cell % COLUMNS > 0) join(cell, cell - 1);
      if (cell % COLUMNS < COLUMNS - 1) join(cell, cell + 1);
    }
    if (area.length > ROWS) areas.push(area);
  }
  return areas.sort((a, b) => b.length - a.length);
}

function plainnessOf(spots: readonly number[], seen: number, backdrop: Backdrop): number {
  const areas = smoothAreasOf(spots, backdrop);
  const colours = areas.map((area) => backdrop.usualColourOf(area.map((cell) => spots[cell])));
  const isSmooth = new Uint8Array(spots.length);
  let count = 0;
  for (const [i, area] of areas.entries()) {
    // A lecturer, or a line that is drawn across it, may part a board in two.
    const [first, own] = [colours[0], colours[i]];
    if (first && own && differenceOf(first, own) > 2 * SMOOTH_STEP) continue;
    for (const cell of area) isSmooth[cell] = 1;
    count += area.length;
  }
  const reaches = RIMS.map(
    (rim) =>
      (rim.filter((cell) => isSmooth[cell]).length + 1) / (rim.filter((cell) => spots[cell] !== UNSEEN).length + 1),
  );
  return ramp(count / seen, 0.55, 0.88) * ramp(Math.min(...reaches), 0.1, 0.6);
}

/** A spot is lit if it is nearly as bright as the rest, or brighter than the wall and of a colour that the wall has not. */
function litShareOf(
  spots: readonly number[],
  { ground, glow, walls }: { ground: Colour; glow: number; walls: readonly number[] },
  backdrop: Backdrop,
): number {
  const lit = spots.filter((spot) => {
    const falloff = lightOf(ground) - lightOf(backdrop.colourOf(spot));
    if (falloff < Math.min(0.6 * glow, MAX_FALLOFF)) return true;
    return falloff < 0.85 * glow && walls.every((wall) => backdrop.differenceOf(wall, spot) > 1.5 * SMOOTH_STEP);
  });
  return lit.length / spots.length;
}

/** Undefined if too little of it is in sight. */
export function measureCandidate(outline: Outline, backdrop: Backdrop): Candidate | undefined {
  const { quad, cut } = outline;
  const plane = planeOf(quad);
  const spotAt = (unit: Point): number => backdrop.spotAt(plane.toDirection(unit));
  const spots = CELLS.map(spotAt);
  const seen = spots.filter((spot) => spot !== UNSEEN);
  const ground = backdrop.usualColourOf(seen);
  if (!ground || seen.length < MIN_IN_SIGHT * spots.length) return undefined;

  const [width, height] = [quad[1], quad[3]].map((corner) => angleBetween(quad[0], corner) / backdrop.overview.pixel);
  const spotsBeside = (side: number, pixels: number): number[] =>
    ALONG_A_SIDE.map((along) => spotAt(besideSide(side, along, pixels / (side % 2 === 0 ? height : width))));
  const lightBeside = (side: number, pixels: number): number => {
    const colour = backdrop.usualColourOf(spotsBeside(side, pixels));
    return colour ? lightOf(colour) : Number.NaN;
  };
  const sides = [0, 1, 2, 3].filter((side) => !cut[side]);
  const bands = sides.map((side) => [3, -3, 7, -7].map((pixels) => lightBeside(side, pixels)));
  const walls = sides.map((side) => spotsBeside(side, -4 - 0.12 * height).filter((spot) => spot !== UNSEEN));
  const around = walls.map((wall) => backdrop.usualColourOf(wall)).filter((colour) => colour !== undefined);
  // The darker of two middle ones, since another screen may be next to it.
  const glow = around.length > 1 ? lightOf(ground) - quantile(around.map(lightOf), 0.4) : 0;
  return {
    ...outline,
    aspect: plane.aspect,
    area: areaOf(quad),
    ground,
    plainness: plainnessOf(spots, seen.length, backdrop),
    glow,
    litShare: glow > 0 ? litShareOf(seen, { ground, glow, walls: walls.flat() }, backdrop) : 0,
    contrast: mean(around.map((colour) => differenceOf(colour, ground))),
    steps: bands.map(([inside, outside]) => inside - outside).filter(Number.isFinite),
    rises: bands
      .map(
        ([inside, outside, deeper, further]) => Math.max(inside, deeper || 0) - Math.min(outside, further || outside),
      )
      .filter(Number.isFinite),
  };
}

/** From 0 to 1: whether a projector could throw this shape. They go from 5:4 to 16:9, and the lens is a guess. */
export const slideShaped = (aspect: number): number => ramp(aspect, 0.95, 1.12) * ramp(aspect, 2.15, 1.9);

/** Two projectors may throw their pictures side by side. */
export const screenShaped = ({ aspect }: Candidate): number =>
  Math.max(slideShaped(aspect), 0.8 * slideShaped(aspect / 2));

/** From 0 to 1: how much it is brighter than the wall all over, and up to every side. */
export const litnessOf = ({ glow, litShare, rises, cut }: Candidate): number =>
  ramp(glow, 0, 25) * ramp(litShare, 0.55, 0.97) * ramp(Math.min(...rises), -20, 4) * ramp(countOf(cut), 3, 1);
