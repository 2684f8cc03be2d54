import { readFile } from 'node:fs/promises';
import runtime from 'onnxruntime-node';
import type { Picture } from '../../capture/index.js';
import { packagePath } from '../../common/index.js';
import { openSession } from './detector/network.js';
import { planesOf } from './detector/planes.js';

/** Pixels: what the network takes. */
export const LINE_HEIGHT = 48;

const FILE = packagePath('dist/assets/text-reader.onnx');
/** Blue, green and red, each from -1 to 1. */
const CHANNELS = [2, 1, 0].map((source) => ({ source, mean: 127.5, deviation: 127.5 }));
/** The class between letters, in connectionist temporal classification (Graves and others, 2006). */
const BLANK = 0;

function listLetters(chances: Float32Array, classes: number): number[] {
  const letters: number[] = [];
  for (let start = 0, before = BLANK; start < chances.length; start += classes) {
    let best = BLANK;
    for (let i = 1; i < classes; i++) if (chances[start + i] > chances[start + best]) best = i;
    if (best !== BLANK) letters.push(Math.max(chances[start + best], best === before ? (letters.pop() ?? 0) : 0));
    before = best;
  }
  return letters;
}

/**
 * For each picture of a line, how sure PP-OCRv4's line reader is of each letter that it reads there. The network is
 * needed once in a lecture, so it is not kept in memory.
 */
export async function rateLetters(lines: readonly Picture[]): Promise<number[][]> {
  const session = await openSession(await readFile(FILE), {});
  try {
    const rated: number[][] = [];
    for (const line of lines) {
      const { data, channels, width, height } = await planesOf(line, line, CHANNELS);
      const rows = new Float32Array(channels * LINE_HEIGHT * width);
      // The planes are padded to more rows than the network takes.
      for (let plane = 0; plane < channels; plane++) {
        const start = plane * height * width;
        rows.set(data.subarray(start, start + LINE_HEIGHT * width), plane * LINE_HEIGHT * width);
      }
      const results = await session.run({ x: new runtime.Tensor(rows, [1, channels, LINE_HEIGHT, width]) });
      const [chances] = Object.values(results);
      rated.push(listLetters(chances.data as Float32Array, chances.dims[2]));
    }
    return rated;
  } finally {
    await session.release();
  }
}
