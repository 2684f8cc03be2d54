import { boxBlur, type Picture, type Point, type Size } from '../../../capture/index.js';
import { TONES } from './tones.js';

export interface Edges extends Size {
  /** For each pixel on an edge, the way across it in 255ths of a turn, from 1 on; 0 elsewhere. */
  across: Uint8Array;
  /** For each pixel, in 64ths of a tone a pixel. */
  slope: Uint16Array;
  /** Edges followed from pixel to pixel for as long as they bend gently. */
  chains: Point[][];
}

/** In tones a pixel: a step of about 4% in a bright place, and above a camera's noise in a dark one. */
const MIN_SLOPE = 1.4;
const SLOPE_UNITS = 64;
const MIN_CHAIN_PIXELS = 10;
/** Radians between neighbouring pixels of one chain. More is a corner. */
const MAX_BEND = 0.4;
const BORDER = 3;

const WAYS = 255;
/** For each way across an edge, its parts to the right and downwards. */
export const RIGHTWARDS = Float32Array.from({ length: WAYS + 1 }, (_, way) => Math.cos((2 * Math.PI * way) / WAYS));
export const DOWNWARDS = Float32Array.from({ length: WAYS + 1 }, (_, way) => Math.sin((2 * Math.PI * way) / WAYS));

type Gradient = Pick<Edges, 'across' | 'slope' | 'width'>;

/** At each pixel, the gradient of the channel that changes most: a green board may be as bright as its wall. */
function gradientOf(picture: Picture, [top, bottom]: readonly number[]): Gradient {
  const { width, height, data } = boxBlur(picture, 1);
  const across = new Uint8Array(width * height);
  const slope = new Uint16Array(width * height);
  const row = 3 * width;
  for (let i = top * width; i < bottom * width; i++) {
    let at = -1;
    // Most pixels lie on no edge, which their four nearest neighbours tell.
    let steepest = MIN_SLOPE;
    for (let j = 3 * i; j < 3 * i + 3; j++) {
      const rough =
        Math.abs(TONES[data[j + 3]] - TONES[data[j - 3]]) + Math.abs(TONES[data[j + row]] - TONES[data[j - row]]);
      if (rough <= steepest) continue;
      steepest = rough;
      at = j;
    }
    if (at < 0) continue;
    const falling = TONES[data[at + row + 3]] - TONES[data[at - row - 3]];
    const rising = TONES[data[at - row + 3]] - TONES[data[at + row - 3]];
    const x = (falling + rising + 2 * (TONES[data[at + 3]] - TONES[data[at - 3]])) / 8;
    const y = (falling - rising + 2 * (TONES[data[at + row]] - TONES[data[at - row]])) / 8;
    const steepness = Math.sqrt(x * x + y * y);
    slope[i] = SLOPE_UNITS * steepness;
    if (steepness >= MIN_SLOPE)
      across[i] = ((Math.round((WAYS * Math.atan2(y, x)) / (2 * Math.PI)) + WAYS - 1) % WAYS) + 1;
  }
  return { across, slope, width };
}

const stepAcross = (way: number, width: number): number => (Math.abs(RIGHTWARDS[way]) > Math.SQRT1_2 ? 1 : width);

/** Leaves of each edge only its steepest pixels. */
function thin({ across, slope, width }: Gradient): void {
  for (let i = 0; i < across.length; i++) {
    if (across[i] === 0) continue;
    const step = stepAcross(across[i], width);
    const isInside = i % width >= BORDER && i % width < width - BORDER;
    if (!isInside || slope[i] <= slope[i - step] || slope[i] < slope[i + step]) across[i] = 0;
  }
}

/** Where the edge lies within its pixel: the top of a parabola through three slopes. */
function exactPoint({ across, slope, width }: Gradient, i: number): Point {
  const step = stepAcross(across[i], width);
  const shift = (slope[i - step] - slope[i + step]) / (2 * (slope[i - step] - 2 * slope[i] + slope[i + step]));
  const x = (i % width) + 0.5;
  const y = Math.floor(i / width) + 0.5;
  return step === 1 ? [x + shift, y] : [x, y + shift];
}

/** Takes the pixels of `unvisited` that continue the edge from `start`, to its left or right. */
function follow(
  start: number,
  heading: number,
  side: 1 | -1,
  unvisited: Uint8Array,
  around: readonly number[],
): number[] {
  const path: number[] = [];
  for (let at = start, way = heading; ; ) {
    const ahead = Math.round((8 * way) / WAYS) + 2 * side + 8;
    const continues = (turn: number): boolean => {
      const next = unvisited[at + around[(ahead + turn) % 8]];
      return next > 0 && RIGHTWARDS[next] * RIGHTWARDS[way] + DOWNWARDS[next] * DOWNWARDS[way] > Math.cos(MAX_BEND);
    };
    const turn = continues(0) ? 0 : continues(1) ? 1 : -1;
    if (!continues(turn)) return path;
    at += around[(ahead + turn) % 8];
    way = unvisited[at];
    unvisited[at] = 0;
    path.push(at);
  }
}

/** `margin` is the share of the height to leave out, at the top and at the bottom. */
export function edgesOf(picture: Picture, margin = 0): Edges {
  const { width, height } = picture;
  const top = Math.max(BORDER, Math.floor(margin * height));
  const gradient = gradientOf(picture, [top, height - top]);
  thin(gradient);
  const around = [1, width + 1, width, width - 1, -1, -width - 1, -width, 1 - width];
  const unvisited = gradient.across.slice();
  const chains: Point[][] = [];
  for (let start = 0; start < unvisited.length; start++) {
    const heading = unvisited[start];
    if (heading === 0) continue;
    unvisited[start] = 0;
    const before = follow(start, heading, -1, unvisited, around);
    const after = follow(start, heading, 1, unvisited, around);
    if (before.length + after.length < MIN_CHAIN_PIXELS) continue;
    chains.push([...before.reverse(), start, ...after].map((i) => exactPoint(gradient, i)));
  }
  return { ...gradient, height, chains };
}
