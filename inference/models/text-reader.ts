import { readFile } from 'node:fs/promises';
import type { Picture } from '../../capture/index.js';
import { packagePath } from '../../common/index.js';
import { loadRuntime, openSession } from './detector/network.js';
import { planesOf } from './detector/planes.js';

/** Pixels: what the network takes. */
export const LINE_HEIGHT = 48;

/** The empty string is the blank between letters, in connectionist temporal classification (Graves and others, 2006). */
interface Guess {
  letter: string;
  chance: number;
}

/** What a narrow slice of a line may show, the likeliest first. */
export type Column = Guess[];

export interface TextReader {
  /** The picture is `LINE_HEIGHT` high. */
  read(line: Picture): Promise<Column[]>;
  close(): Promise<void>;
}

/** Blue, green and red, each from -1 to 1. */
const CHANNELS = [2, 1, 0].map((source) => ({ source, mean: 127.5, deviation: 127.5 }));
/** Pixels to a column. */
const COLUMN_WIDTH = 8;
const LEAST_CHANCE = 2e-5;

/** The likeliest letter of each column, without blanks and repeats. */
export function readBest(columns: readonly Column[]): (Guess & { column: number })[] {
  const letters: (Guess & { column: number })[] = [];
  for (const [column, [{ letter, chance }]] of columns.entries()) {
    const repeated = letter === columns[column - 1]?.[0].letter ? letters.at(-1) : undefined;
    if (letter !== '' && repeated) repeated.chance = Math.max(repeated.chance, chance);
    else if (letter !== '') letters.push({ letter, chance, column });
  }
  return letters;
}

/** PP-OCRv4's line reader. */
export async function openTextReader(): Promise<TextReader> {
  const listed = await readFile(packagePath('dist/assets/text-reader.letters.txt'), 'utf8');
  const letters = ['', ...listed.split(/\r?\n/).filter(Boolean), ' '];
  const runtime = loadRuntime();
  const session = await openSession(await readFile(packagePath('dist/assets/text-reader.onnx')), { keepsMemory: true });
  return {
    async read(line) {
      const { data, channels, width, height } = await planesOf(line, line, CHANNELS);
      const rows = new Float32Array(channels * LINE_HEIGHT * width);
      // The planes are padded to more rows than the network takes.
      for (let plane = 0; plane < channels; plane++) {
        const start = plane * height * width;
        rows.set(data.subarray(start, start + LINE_HEIGHT * width), plane * LINE_HEIGHT * width);
      }
      const results = await session.run({ picture: new runtime.Tensor(rows, [1, channels, LINE_HEIGHT, width]) });
      const chances = Object.values(results)[0].data as Float32Array;
      return Array.from({ length: Math.ceil(line.width / COLUMN_WIDTH) }, (_, column) => {
        const guesses: Column = [];
        for (let i = 0, at = column * letters.length; i < letters.length; i++, at++) {
          if (chances[at] > LEAST_CHANCE) guesses.push({ letter: letters[i], chance: chances[at] });
        }
        return guesses.sort((a, b) => b.chance - a.chance);
      });
    },
    close: () => session.release(),
  };
}
