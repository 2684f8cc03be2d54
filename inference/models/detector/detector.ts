import { readFile } from 'node:fs/promises';
import type { Picture } from '../../../capture/index.js';
import { fitSize } from '../../../capture/index.js';
import { packagePath } from '../../../common/index.js';
import { boxBetween, type Detection, sigmoid, withoutRepeats } from './boxes.js';
import { type NetworkOptions, openNetwork } from './network.js';
import { type Planes, planesOf } from './planes.js';

export interface Detector {
  /** Surest first, in the picture's pixels. The time taken grows with the square of `longSide`. */
  people(picture: Picture, options?: { longSide?: number; threshold?: number }): Promise<Detection[]>;
  close(): Promise<void>;
}

export const DETECTOR_FILE = packagePath('dist/assets/detector.onnx');

/** In pixels: enough to find a lecturer who is a tenth as tall as the picture is wide. */
const LONG_SIDE = 640;
const THRESHOLD = 0.35;
/** The network answers on three grids, whose cells are this many pixels wide. */
const STRIDES = [8, 16, 32];
const SIDES = [0, 1, 2, 3];

/** The distance from a cell's centre to one side of its box, in cells: the mean of a distribution over whole cells. */
function reachOf({ data, channels, width, height }: Planes, cell: number, side: number): number {
  const bins = channels / SIDES.length;
  let [total, weighted] = [0, 0];
  for (let bin = 0; bin < bins; bin++) {
    const weight = Math.exp(data[(side * bins + bin) * width * height + cell]);
    total += weight;
    weighted += weight * bin;
  }
  return weighted / total;
}

function* candidatesIn(results: Record<string, Planes>, threshold: number) {
  for (const stride of STRIDES) {
    const { data, width } = results[`person_${stride}`];
    for (let cell = 0; cell < data.length; cell++) {
      const score = sigmoid(data[cell]);
      if (score < threshold) continue;
      const [x, y] = [(cell % width) + 0.5, Math.floor(cell / width) + 0.5];
      const [left, top, right, bottom] = SIDES.map((side) => reachOf(results[`box_${stride}`], cell, side));
      yield { score, edges: [x - left, y - top, x + right, y + bottom].map((edge) => edge * stride) };
    }
  }
}

/** Finds people with the int8 NanoDet that is part of the package, or with the same network from another `file`. */
export async function openDetector(options: NetworkOptions & { file?: string } = {}): Promise<Detector> {
  const network = await openNetwork(await readFile(options.file ?? DETECTOR_FILE), options);
  return {
    async people(picture, { longSide = LONG_SIDE, threshold = THRESHOLD } = {}) {
      const size = fitSize(picture, longSide);
      const candidates = [...candidatesIn(await network.run(await planesOf(picture, size)), threshold)];
      return withoutRepeats(candidates.map(({ score, edges }) => ({ score, box: boxBetween(edges, size, picture) })));
    },
    close: () => network.close(),
  };
}
