import type { Picture } from '../../capture/index.js';
import { resize } from '../../capture/index.js';
import type { Bounds } from '../image/components.js';
import { labelComponents } from '../image/components.js';
import type { Field } from '../image/field.js';
import { blur, meanProducts, scale, toLuma } from '../image/field.js';
import { CELL, Grid } from '../image/grid.js';
import { interpolateLight } from '../image/illumination.js';
import { areSame, count, intersect, invert, type Mask, unite } from '../image/mask.js';
import { removeStrokes } from '../image/morphology.js';
import { median, sum, takeEvery } from '../image/statistics.js';
import { COLUMNS, GRID, ROWS } from './grid.js';
import type { Thumbnail } from './thumbnail.js';
import { RIM_SHARE } from './thumbnail.js';
import type { Colour } from './tones.js';

/** The slide's background as the camera sees it, with the projector's hot spot and the room's light. */
export interface Background {
  /** Red, green and blue at a quarter of the thumbnail's size, carried on under whatever is printed. */
  shades: Field[];
  colour: Colour;
  /** How the print stands out from it. */
  ink: 'dark' | 'light';
  /** Spots of half a cell a side in which nothing but background is seen. */
  bare: Uint8Array;
  /** Whether a picture covers most of the slide, so that little can be said of its background. */
  pictorial: boolean;
  /** Cells that something other than background fills: a picture, a bar, a person. */
  covered: Mask;
  /** What is left without the bands along the sides: cloth, frame, title bar or footer. */
  inner: Bounds;
}

const SPOT = CELL / 2;
const SIZE = { width: 2 * COLUMNS, height: 2 * ROWS };
const SPOTS = new Grid({ width: CELL * SIZE.width, height: CELL * SIZE.height });
/** Light changes by no more than this from one spot to the next: a share of the level, and grey levels for noise. */
const GENTLE = { share: 0.035, levels: 2 };
/** A spot this far from the background is something else. */
const UNLIKE = { share: 0.14, levels: 9 };
const BARE_OVER_NOISE = 10;
/** Daylight can fall steeply across a screen, but it bends no more than this from spot to spot. An edge does. */
const SLOPE = { share: 0.025, levels: 4 };
const BEND = { share: 0.006, levels: 1.2 };
/** Pixels of the thumbnail at half its size. Print is no thicker than twice this. */
const STROKE_REACH = 2;
/** The background that is guessed between letters counts this much beside background that is seen bare. */
const BETWEEN_LETTERS = 0.15;
/** With less of the spots bare, or less of them in the background's colour, the slide is a picture. */
const [MIN_BARE_SHARE, MIN_BACKGROUND_SHARE] = [0.11, 0.44];
/** The background is as it was if this share of it is unchanged, and the rest is covered rather than lit otherwise. */
const [MIN_SAME_SHARE, MAX_DRIFTED_SHARE] = [0.55, 0.12];
/** Every so many spots are enough for a median. */
const SAMPLE_STEP = 7;
/** Each round carries the background some spots further, and this many cross the screen. */
const GROWTH_ROUNDS = 10;
/** The share of the height that a title bar may take, and how much it counts beside the rest. */
const [TITLE_SHARE, RIM_SAY] = [0.2, 0.05];
/** A band is covered along this share of its length. */
const BAND_SHARE = 0.75;

export function estimateBackground(small: Picture, thumbnail: Thumbnail): Background {
  const spots = resize(small, SIZE).data;
  const power = meanProducts(thumbnail.detail, thumbnail.detail, SPOT);
  const bare = SPOTS.where((at) => power[at] < BARE_OVER_NOISE * thumbnail.noise);
  const ink = findInkSide(thumbnail);
  const unprinted = removePrint(small, ink);
  const smooth = findSmooth(unprinted);
  const ground = takeBare(unprinted.data, spots, bare);

  const seed = findLargestExpanse(ground, unite(smooth, bare));
  // Rules and tables cut the background into pieces, so take in whatever else is bare and has its colour.
  const guess = interpolateLight(ground, weighSpots(seed, bare), SIZE);
  const members = SPOTS.where((at) => seed[at] || (bare[at] && isNear(spots, guess, at, GENTLE)));
  const shades = interpolateLight(ground, weighSpots(members, bare), SIZE);

  return describeBackground(shades, spots, { ink, bare: intersect(members, bare) });
}

/** In place: where nothing is printed, the ground is as it is seen. */
function takeBare(ground: Uint8Array, spots: Uint8Array, bare: Mask): Uint8Array {
  for (let spot = 0; spot < bare.length; spot++)
    if (bare[spot]) for (let at = 3 * spot; at < 3 * spot + 3; at++) ground[at] = spots[at];
  return ground;
}

function weighSpots(members: Mask, bare: Mask): Float32Array {
  const weights = new Float32Array(members.length);
  for (let at = 0; at < weights.length; at++) weights[at] = members[at] * (bare[at] || BETWEEN_LETTERS);
  return weights;
}

function removePrint(small: Picture, ink: Background['ink']): Picture {
  const half = resize(small, { width: 2 * SIZE.width, height: 2 * SIZE.height });
  return resize(removeStrokes(half, ink, STROKE_REACH), SIZE);
}

/**
 * The shades, followed on into steep light that crowded print had cut off from the rest. Nothing is printed lighter than
 * a white background or darker than a black one, so on that side a far greater step is still taken for light.
 */
export function extendShades({ shades: known, bare, ink }: Background, small: Picture): Field[] {
  const ground = takeBare(removePrint(small, ink).data, resize(small, SIZE).data, bare);
  let shades = known;
  let before: Mask | undefined;
  for (let round = 0; round < GROWTH_ROUNDS; round++) {
    const members = SPOTS.where((at) => {
      const isBeyond = ground[3 * at + 1] > shades[1].values[at] === (ink === 'dark');
      return bare[at] || isNear(ground, shades, at, isBeyond ? UNLIKE : GENTLE);
    });
    if (!members.includes(1) || (before && areSame(before, members))) break;
    shades = interpolateLight(ground, weighSpots(members, bare), SIZE);
    before = members;
  }
  return shades;
}

/** The background of a moment ago with what covers it now, which is far quicker. Undefined if it has changed itself. */
export function updateBackground(before: Background, small: Picture, thumbnail: Thumbnail): Background | undefined {
  if (before.pictorial) return undefined;
  const spots = resize(small, SIZE).data;
  const samples: number[] = [];
  for (let at = 0; at < before.bare.length; at += SAMPLE_STEP) if (before.bare[at]) samples.push(at);
  const exposure = median(
    samples.map((at) => (spots[3 * at + 1] + 1) / (before.shades[1].values[at] + 1)),
    0,
  );
  const shades = before.shades.map((shade) => scale(shade, exposure));
  const [same, alike] = [GENTLE, UNLIKE].map(
    (tolerance) => samples.filter((at) => isNear(spots, shades, at, tolerance)).length,
  );
  if (same < MIN_SAME_SHARE * samples.length || alike - same > MAX_DRIFTED_SHARE * samples.length) return undefined;
  return describeBackground(shades, spots, { ink: findInkSide(thumbnail), bare: before.bare });
}

function describeBackground(
  shades: Field[],
  spots: Uint8Array,
  { ink, bare }: Pick<Background, 'ink' | 'bare'>,
): Background {
  const unlikeSpots = countUnlike(spots, shades);
  const covered = GRID.where((cell) => unlikeSpots[cell] >= 3);
  const [red, green, blue] = shades.map(({ values }) => median(takeEvery(values, SAMPLE_STEP), 0));
  const near = bare.length - sum(unlikeSpots);
  const pictorial = count(bare) < MIN_BARE_SHARE * bare.length || near < MIN_BACKGROUND_SHARE * bare.length;
  return { shades, colour: [red, green, blue], ink, bare, pictorial, covered, inner: findInner(covered, pictorial) };
}

/** For each cell, how many of its four spots show something else. */
function countUnlike(spots: Uint8Array, shades: Field[]): Uint8Array {
  const counts = GRID.none();
  for (let at = 0; at < SPOTS.count; at++)
    if (!isNear(spots, shades, at, UNLIKE)) counts[(SPOTS.row(at) >> 1) * COLUMNS + (SPOTS.column(at) >> 1)]++;
  return counts;
}

function isNear(spots: Uint8Array, shades: Field[], at: number, tolerance: typeof GENTLE): boolean {
  return isClose(spots, at, shades[0].values[at], shades[1].values[at], shades[2].values[at], tolerance);
}

/** Strokes are thinner than the gaps between them, so the detail leans to their side. A title on a bar has little say. */
function findInkSide({ detail: { values, width, height } }: Thumbnail): 'dark' | 'light' {
  const [top, bottom] = [TITLE_SHARE, 1 - RIM_SHARE / 2].map((share) => width * Math.round(share * height));
  let lean = 0;
  for (let at = 0; at < values.length; at++)
    lean += (at >= top && at < bottom ? 1 : RIM_SAY) * values[at] * Math.abs(values[at]);
  return lean > 0 ? 'light' : 'dark';
}

/** Spots with no edge in or next to them, so that a small gap in a picture's outline does not let the background in. */
function findSmooth(picture: Picture): Uint8Array {
  const luma = toLuma(picture);
  const around = blur(luma, 1).values;
  const edges = SPOTS.where((at) => Math.abs(luma.values[at] - around[at]) > BEND.share * around[at] + BEND.levels);
  return invert(SPOTS.dilate(edges));
}

function isClose(spots: Uint8Array, at: number, red: number, green: number, blue: number, tolerance: typeof GENTLE) {
  const distance = Math.max(
    Math.abs(spots[3 * at] - red),
    Math.abs(spots[3 * at + 1] - green),
    Math.abs(spots[3 * at + 2] - blue),
  );
  return distance <= tolerance.share * Math.max(red, green, blue) + tolerance.levels;
}

/** The largest area of bare spots without a step in colour. The rim counts for little, since it may be cloth. */
function findLargestExpanse(spots: Uint8Array, bare: Uint8Array): Uint8Array {
  const { width, height } = SIZE;
  const joins = (at: number, next: number): boolean =>
    (Math.abs(next - at) === 1 || Math.abs(next - at) === width) &&
    isClose(spots, next, spots[3 * at], spots[3 * at + 1], spots[3 * at + 2], SLOPE);
  const weigh = (at: number): number => {
    const u = (at % width) / width;
    const v = Math.floor(at / width) / height;
    return Math.min(u, 1 - u, v, 1 - v) > RIM_SHARE / 2 ? 1 : 0.1;
  };
  const expanses = labelComponents(bare, width, { joins });
  const weights = expanses.map(({ members }) => sum(members.map(weigh)));
  const largest = expanses[weights.indexOf(Math.max(...weights))];
  const expanse = new Uint8Array(bare.length).fill(largest ? 0 : 1);
  for (const at of largest?.members ?? []) expanse[at] = 1;
  return expanse;
}

function findInner(covered: Mask, pictorial: boolean): Bounds {
  const bandDepth = (lines: number, length: number, cellAt: (line: number, along: number) => number) => {
    let depth = 0;
    for (let line = 0; !pictorial && line < RIM_SHARE * lines; line++) {
      let filled = 0;
      for (let along = 0; along < length; along++) filled += covered[cellAt(line, along)];
      if (filled >= BAND_SHARE * length) depth = line + 1;
    }
    return depth;
  };
  // What goes on past the rim at a side is a picture or a person, and no cloth.
  const clothDepth = (cellAt: (line: number, along: number) => number) => {
    const depth = bandDepth(COLUMNS, ROWS, cellAt);
    return depth < RIM_SHARE * COLUMNS ? depth : 0;
  };
  return {
    left: clothDepth((x, y) => y * COLUMNS + x),
    right: COLUMNS - 1 - clothDepth((x, y) => y * COLUMNS + COLUMNS - 1 - x),
    top: bandDepth(ROWS, COLUMNS, (y, x) => y * COLUMNS + x),
    bottom: ROWS - 1 - bandDepth(ROWS, COLUMNS, (y, x) => (ROWS - 1 - y) * COLUMNS + x),
  };
}
