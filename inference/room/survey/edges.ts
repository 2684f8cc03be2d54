import { boxBlur, type Picture, type Point, type Size } from '../../../capture/index.js';
import { withKernels } from '../../image/kernels.js';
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
  const count = width * height;
  return withKernels(({ colourGradient }, workspace) => {
    const [slopes, ways] = [workspace.zeros(2 * count), workspace.zeros(count)];
    const pixels = [workspace.put(data), width, top * width, Math.max(top, bottom) * width];
    colourGradient(...pixels, workspace.put(TONES), MIN_SLOPE, SLOPE_UNITS, slopes, ways);
    const slope = new Uint16Array(workspace.take(slopes, 2 * count).buffer);
    return { across: workspace.take(ways, count), slope, width };
  });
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

/** In eighths of a turn, straight on first. */
const TURNS = [0, 1, -1];

const continues = (way: number, next: number): boolean =>
  next > 0 && RIGHTWARDS[next] * RIGHTWARDS[way] + DOWNWARDS[next] * DOWNWARDS[way] > Math.cos(MAX_BEND);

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
    let tried = 0;
    while (tried < TURNS.length && !continues(way, unvisited[at + around[(ahead + TURNS[tried]) % 8]])) tried++;
    if (tried === TURNS.length) return path;
    at += around[(ahead + TURNS[tried]) % 8];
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
