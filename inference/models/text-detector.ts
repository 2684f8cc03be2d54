import { readFile } from 'node:fs/promises';
import { type Box, type Corners, fitSize, type Picture, type Point, type Size } from '../../capture/index.js';
import { packagePath } from '../../common/index.js';
import { labelComponents } from '../image/components.js';
import type { Mask } from '../image/mask.js';
import { mean } from '../image/statistics.js';
import { sigmoid } from './detector/boxes.js';
import { type NetworkOptions, openNetwork } from './detector/network.js';
import { type Planes, planesOf, SIDE_MULTIPLE } from './detector/planes.js';

/** A word or a line, written by hand or typeset. */
export interface TextLine {
  score: number;
  /** Along its slant, clockwise from the top left. */
  corners: Corners;
  /** Upright, and within the picture. */
  box: Box;
}

export interface TextDetector {
  /** In the picture's pixels. Letters must be some 8 pixels high at `longSide`, and the time grows with its square. */
  lines(picture: Picture, options?: { longSide?: number }): Promise<TextLine[]>;
  close(): Promise<void>;
}

export const TEXT_DETECTOR_FILE = packagePath('dist/assets/text-detector.onnx');

/** PP-OCR was trained on blue, green and red, in this order and normalised like this. */
export const TEXT_CHANNELS = [
  { source: 2, mean: 123.675, deviation: 58.395 },
  { source: 1, mean: 116.28, deviation: 57.12 },
  { source: 0, mean: 103.53, deviation: 57.375 },
];

/** Pixels: enough for a board or a slide that fills the picture. */
const LONG_SIDE = 960;
/** Pixels. The network gives a channel for each quarter of such a cell. */
const CELL = 4;
/** The map is read at half the picture's size, which still keeps two lines apart. */
const STEP = 2;
/** PP-OCR's own: the probability at a line's edge, its least mean, and how much its core is widened. */
const [EDGE, MIN_SCORE, WIDENING] = [0.3, 0.5, 1.5];
const EDGE_LOGIT = Math.log(EDGE / (1 - EDGE));
/** Of the map's pixels. Less is a speck. */
const MIN_CORE = 6;

/** The probability of writing wherever that is past a line's edge, and 0 elsewhere. */
function readMap({ data, width, height }: Planes): { map: Float32Array; cores: Mask } {
  const cells = width * height;
  const map = new Float32Array(4 * cells);
  const cores = new Uint8Array(4 * cells);
  for (let quarter = 0; quarter < 4; quarter++) {
    for (let cell = 0, at = quarter * cells; cell < cells; cell++, at++) {
      if (data[at] <= EDGE_LOGIT) continue;
      const y = 2 * Math.floor(cell / width) + (quarter >> 1);
      const pixel = 2 * width * y + 2 * (cell % width) + (quarter & 1);
      map[pixel] = sigmoid(data[at]);
      cores[pixel] = 1;
    }
  }
  return { map, cores };
}

/** The rectangle with the same second moments, widened as by Liao and others (2020). */
function fitRectangle(points: readonly Point[]): Point[] {
  const [x, y] = [0, 1].map((axis) => mean(points.map((point) => point[axis])));
  const xx = mean(points.map((point) => (point[0] - x) ** 2));
  const yy = mean(points.map((point) => (point[1] - y) ** 2));
  const xy = mean(points.map((point) => (point[0] - x) * (point[1] - y)));
  // A single letter has no slant to speak of.
  const slant = xx > 2 * yy ? Math.atan2(2 * xy, xx - yy) / 2 : 0;
  const [cos, sin] = [Math.cos(slant), Math.sin(slant)];
  const length = Math.sqrt(12 * (xx * cos * cos + 2 * xy * cos * sin + yy * sin * sin) + 1);
  const height = Math.sqrt(12 * (xx * sin * sin - 2 * xy * cos * sin + yy * cos * cos) + 1);
  const margin = (WIDENING * length * height) / (2 * (length + height));
  const [u, v] = [length / 2 + margin, height / 2 + margin];
  const corner = (along: number, down: number): Point => [x + along * cos - down * sin, y + along * sin + down * cos];
  return [corner(-u, -v), corner(u, -v), corner(u, v), corner(-u, v)];
}

function encloseCorners(corners: Corners, { width, height }: Size): Box {
  const [xs, ys] = [0, 1].map((axis) => corners.map((corner) => corner[axis]));
  const [left, top] = [Math.max(0, Math.min(...xs)), Math.max(0, Math.min(...ys))];
  return { left, top, width: Math.min(width, Math.max(...xs)) - left, height: Math.min(height, Math.max(...ys)) - top };
}

function traceLines(writing: Planes, picture: Size): TextLine[] {
  const { map, cores } = readMap(writing);
  const [width, height] = [writing.width, writing.height].map((cells) => (cells * CELL) / STEP);
  return labelComponents(cores, width).flatMap(({ members }) => {
    const score = mean(members.map((at) => map[at]));
    if (members.length < MIN_CORE || score < MIN_SCORE) return [];
    const [a, b, c, d] = fitRectangle(members.map((at) => [(at % width) + 0.5, Math.floor(at / width) + 0.5])).map(
      ([x, y]): Point => [(x * picture.width) / width, (y * picture.height) / height],
    );
    return { score, corners: [a, b, c, d], box: encloseCorners([a, b, c, d], picture) };
  });
}

/** Finds writing with the DBNet of PP-OCRv4 that is part of the package, or with the same network from another `file`. */
export async function openTextDetector(options: NetworkOptions & { file?: string } = {}): Promise<TextDetector> {
  const network = await openNetwork(await readFile(options.file ?? TEXT_DETECTOR_FILE), {
    keepsMemory: true,
    ...options,
  });
  // Stretched, not padded: the padding's edge would pass for a line.
  const fit = (side: number): number => Math.max(1, Math.round(side / SIDE_MULTIPLE)) * SIDE_MULTIPLE;
  return {
    async lines(picture, { longSide = LONG_SIDE } = {}) {
      const { width, height } = fitSize(picture, longSide);
      const planes = await planesOf(picture, { width: fit(width), height: fit(height) }, TEXT_CHANNELS);
      return traceLines((await network.run(planes)).writing, picture);
    },
    close: () => network.close(),
  };
}
