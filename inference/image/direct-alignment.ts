import { fitSize, type Picture, resize, type Size } from '../../capture/index.js';
import { bandPass, blur, type Field } from './field.js';
import { chain, type Homography, IDENTITY, scaleAndShift } from './homography.js';
import { solve, weighMiss } from './least-squares.js';

// Lays one picture over another by their edges (Lucas and Kanade, 1981; Bergen and others, 1992). Unlike keypoints, it
// makes do with the frame of a board on a bare wall, but it needs a start that is nearly right.

interface Level {
  /** Band-passed, and with the same contrast all over, so that the light does not matter. */
  field: Field;
  /** The pixels on edges, spread evenly, so that a page of print does not outvote the room. */
  edges: number[];
  /** Where each square's edges end in that list. */
  ends: number[];
}

type Stage = [level: number, free: 6 | 8];

export interface EdgePyramid {
  /** Of the picture that homographies refer to. */
  size: Size;
  levels: Level[];
}

const LONG_SIDES = [80, 160, 320, 640];
/** Levels: contrast up to this is noise, and is not raised. */
const NOISE = 2.5;
/** A level is cut into so many squares across, and each gives so many pixels that have at least this slope. */
const [SQUARES, EDGES_A_SQUARE, LEAST_SLOPE] = [24, 8, 0.3];
/** So many steps a level, or until one moves less than this many of its pixels. */
const [STEPS, SETTLED] = [10, 0.15];
/**
 * Levels, and how many terms are free. Perspective comes last: early on it would bend the picture to fit somebody's
 * outline, and leave a corner so far off that no finer level brings it back.
 */
const STAGES: Stage[] = [
  [0, 6],
  [1, 6],
  [2, 6],
  [2, 8],
];
const FINEST: Stage = [3, 8];
/** Parallel edges fit each other, so several shifts are followed up, until one agrees this well. */
const [STARTS, BEYOND_DOUBT, HOPELESS] = [4, 0.7, 0.2];
/** The share of a square's contrast that may stay unexplained. */
const MOST_MISSED = 0.3;
/** Pixels of the coarsest level: a seventh of the picture. */
const SEARCH = 11;
/** A pixel that misses by this much contrast has a quarter of the say. */
const TOLERANCE = 1.2;
/** Holds each term where the edges do not decide it, as a share of the evidence for a shift. */
const DAMPING = 0.001;
/** With less than this share of the edges in the other picture, nothing is known. */
const LEAST_OVERLAP = 0.15;

function buildLevel(grey: Picture, longSide: number): Level {
  const { width, height, data } = resize(grey, fitSize(grey, longSide));
  const field = bandPass({ width, height, values: new Float32Array(data) }, 1, 4);
  const { values } = field;
  const energies = blur({ width, height, values: values.map((value) => value * value) }, 4).values;
  for (let at = 0; at < values.length; at++) values[at] /= Math.sqrt(Math.abs(energies[at]) + NOISE ** 2);
  const [side, squares] = [longSide / SQUARES, new Map<number, number[]>()];
  for (let y = 3; y < height - 3; y++) {
    for (let x = 3, at = y * width + x; x < width - 3; x++, at++) {
      if (
        Math.abs(values[at + 1] - values[at - 1]) + Math.abs(values[at + width] - values[at - width]) <
        2 * LEAST_SLOPE
      )
        continue;
      const square = Math.floor(y / side) * SQUARES + Math.floor(x / side);
      squares.get(square)?.push(at) ?? squares.set(square, [at]);
    }
  }
  const thin = (all: number[]): number[] => all.filter((_, i) => i % Math.ceil(all.length / EDGES_A_SQUARE) === 0);
  const [edges, ends]: number[][] = [[], []];
  for (const square of squares.values()) if (square.length >= 3) ends.push(edges.push(...thin(square)));
  return { field, edges, ends };
}

/** `size` is that of the picture before it was reduced. */
export const buildEdgePyramid = (grey: Picture, { width, height }: Size): EdgePyramid => ({
  size: { width, height },
  levels: LONG_SIDES.map((longSide) => buildLevel(grey, longSide)),
});

function sample({ width, values }: Field, x: number, y: number): number {
  const [column, row] = [Math.floor(x), Math.floor(y)];
  const [at, east, south] = [row * width + column, x - column, y - row];
  const upper = values[at] + east * (values[at + 1] - values[at]);
  return upper + south * (values[at + width] + east * (values[at + width + 1] - values[at + width]) - upper);
}

/** Where the edges fall in the other level, in its pixels. Outside it they are NaN. `h` is in long sides. */
function placeEdges({ field, edges }: Level, other: Field, h: Homography): Float32Array {
  const [side, places] = [Math.max(field.width, field.height), new Float32Array(2 * edges.length)];
  for (let i = 0; i < edges.length; i++) {
    const x = ((edges[i] % field.width) + 0.5) / side;
    const y = (Math.floor(edges[i] / field.width) + 0.5) / side;
    const depth = h[6] * x + h[7] * y + h[8];
    const column = (side * (h[0] * x + h[1] * y + h[2])) / depth - 0.5;
    const row = (side * (h[3] * x + h[4] * y + h[5])) / depth - 0.5;
    const isInside = column > 2 && row > 2 && column < other.width - 3 && row < other.height - 3;
    places[2 * i] = isInside ? column : Number.NaN;
    places[2 * i + 1] = row;
  }
  return places;
}

/** The share of the squares whose edges are found in place. Lines of other print, laid over each other, do not count. */
function measureAgreement(level: Level, { field }: Level, h: Homography): number {
  const [places, { edges, ends }] = [placeEdges(level, field, h), level];
  let [seen, agreed] = [0, 0];
  for (const [square, end] of ends.entries()) {
    let [own, misses] = [0, 0];
    for (let i = ends[square - 1] ?? 0; i < end; i++) {
      if (Number.isNaN(places[2 * i])) continue;
      const value = level.field.values[edges[i]];
      own += value * value;
      misses += (value - sample(field, places[2 * i], places[2 * i + 1])) ** 2;
    }
    if (own > 0) seen++;
    if (misses < MOST_MISSED * own) agreed++;
  }
  return seen > LEAST_OVERLAP * ends.length ? agreed / seen : 0;
}

export const measureInPlace = (a: EdgePyramid, b: EdgePyramid): number =>
  measureAgreement(a.levels[2], b.levels[2], IDENTITY);

/** One step of Gauss and Newton. With 6 terms, the perspective stays as it is. */
function improve(level: Level, { field }: Level, h: Homography, free: 6 | 8): number[] {
  const [system, terms] = [Array.from({ length: 8 }, () => new Float64Array(9)), new Float64Array(9)];
  const [places, side, { width, values }] = [
    placeEdges(level, field, h),
    Math.max(field.width, field.height),
    level.field,
  ];
  for (let edge = 0; edge < level.edges.length; edge++) {
    const at = level.edges[edge];
    const column = places[2 * edge];
    const row = places[2 * edge + 1];
    if (Number.isNaN(column)) continue;
    const near = Math.round(row) * field.width + Math.round(column);
    const across = (side * (field.values[near + 1] - field.values[near - 1])) / 2;
    const down = (side * (field.values[near + field.width] - field.values[near - field.width])) / 2;
    for (let axis = 0; axis < 3; axis++) {
      const slope = axis === 0 ? across : axis === 1 ? down : -(across * column + down * row) / side;
      terms[3 * axis] = (slope * (at % width)) / side;
      terms[3 * axis + 1] = (slope * Math.floor(at / width)) / side;
      terms[3 * axis + 2] = slope;
    }
    terms[8] = values[at] - sample(field, column, row);
    const weight = weighMiss(terms[8], TOLERANCE);
    for (let i = 0; i < 8; i++) for (let j = i; j < 9; j++) system[i][j] += weight * terms[i] * terms[j];
  }
  const hold = DAMPING * (system[2][2] + system[5][5]);
  for (let i = 0; i < 8; i++) {
    system[i][i] += hold;
    for (let j = 0; j < i; j++) system[i][j] = system[j][i];
  }
  return solve(system.slice(0, free).map((row) => Float64Array.of(...row.subarray(0, free), row[8])));
}

/** The likeliest shifts at the coarsest level. */
function searchShifts(own: Level, { field }: Level, h: Homography): Homography[] {
  const [places, side] = [placeEdges(own, field, h), 2 * SEARCH + 1];
  const scores = new Float32Array(side * side);
  for (const [i, at] of own.edges.entries()) {
    const [column, row, value] = [Math.round(places[2 * i]), Math.round(places[2 * i + 1]), own.field.values[at]];
    for (let y = Math.max(0, row - SEARCH); y <= Math.min(field.height - 1, row + SEARCH); y++) {
      for (let x = Math.max(0, column - SEARCH); x <= Math.min(field.width - 1, column + SEARCH); x++)
        scores[(y - row + SEARCH) * side + x - column + SEARCH] += value * field.values[y * field.width + x];
    }
  }
  const isPeak = (at: number): boolean => [-side, -1, 1, side].every((step) => !(scores[at + step] > scores[at]));
  const peaks = [...scores.keys()].filter(isPeak).sort((a, b) => scores[b] - scores[a]);
  return peaks.slice(0, STARTS).map((at) => {
    const [x, y] = [at % side, Math.floor(at / side)].map((pixels) => (pixels - SEARCH) / LONG_SIDES[0]);
    return chain(h, scaleAndShift(1, [x, y]));
  });
}

/**
 * Improves `start`, which is off by a pixel or two, by some more, or by up to a seventh of the picture. The agreement is
 * about 1 for the same view, and falls with all that has changed in it.
 */
export function alignEdges(from: EdgePyramid, to: EdgePyramid, start: Homography, off: 'a little' | 'some' | 'far') {
  const [own, other] = [from, to].map(({ size }) => Math.max(size.width, size.height));
  const refine = (first: Homography, stages: readonly Stage[]) => {
    let h = first.map((value) => value / first[8]);
    for (const [level, free] of stages) {
      for (let step = 0; step < STEPS; step++) {
        const change = improve(from.levels[level], to.levels[level], h, free);
        h = h.map((value, term) => value + (change[term] ?? 0));
        if (Math.hypot(...change) * LONG_SIDES[level] < SETTLED) break;
      }
    }
    return { h, agreement: measureAgreement(from.levels[2], to.levels[2], h) };
  };
  const inUnits = chain(chain(scaleAndShift(own), start), scaleAndShift(1 / other));
  let best = { h: inUnits, agreement: -1 };
  for (const first of off === 'far' ? searchShifts(from.levels[0], to.levels[0], inUnits) : [inUnits]) {
    const tried = refine(first, STAGES.slice({ far: 0, some: 1, 'a little': -1 }[off]));
    if (tried.agreement > best.agreement) best = tried;
    if (best.agreement > BEYOND_DOUBT) break;
  }
  const { h, agreement } = best.agreement > HOPELESS ? refine(best.h, [FINEST]) : best;
  return { homography: chain(chain(scaleAndShift(1 / own), h), scaleAndShift(other)), agreement };
}
