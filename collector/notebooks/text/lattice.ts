import type { Column, ReadLine } from '../../../inference/index.js';
import type { Lattice, TextLine } from '../notebook.js';
import { foldLetters } from './query.js';

/** What has been read on a page. Only `lines` are sure enough to be shown. */
export interface PageText {
  lines: TextLine[];
  /** Of all the writing that is not in `lines`. */
  lattices: Lattice[];
}

export const BLANK = '_';
/** A cost is the logarithm of how much likelier the column's best letter is. It is stored in these steps. */
const COST_STEP = 1 / 3;
/** Dearer guesses are not kept, and nor are more than so many of a column. */
const [MOST_COST, MOST_GUESSES] = [9, 8];
/** The reader was made for Chinese too, and sees its signs in any scribble. */
const HAN = /\p{Script=Han}/u;

function encodeColumn(column: Column): string {
  const chances = new Map<string, number>();
  for (const [rank, { letter, chance }] of column.entries()) {
    if (rank > 0 && HAN.test(letter)) continue;
    const plain = foldLetters(letter)[0] ?? BLANK;
    chances.set(plain, (chances.get(plain) ?? 0) + chance);
  }
  const ranked = [...chances].sort((a, b) => b[1] - a[1]);
  return ranked
    .map(([letter, chance]) => ({ letter, cost: Math.log(ranked[0][1] / chance) }))
    .filter(({ letter, cost }, rank) => cost <= MOST_COST && (rank < MOST_GUESSES || letter === BLANK))
    .map(({ letter, cost }) => letter + Math.round(cost / COST_STEP).toString(36))
    .join('');
}

export const roundShare = (share: number): number => Number(share.toFixed(4));

export function encodeLattice({ corners, text, columns }: ReadLine): Lattice {
  const [xs, ys] = [0, 1].map((axis) => corners.map((corner) => Math.min(1, Math.max(0, corner[axis]))));
  const [x, y] = [Math.min(...xs), Math.min(...ys)];
  return {
    text: text.replace(new RegExp(HAN, 'gu'), '').trim(),
    box: [roundShare(x), roundShare(y), roundShare(Math.max(...xs) - x), roundShare(Math.max(...ys) - y)],
    guesses: columns.map(encodeColumn).join(' '),
  };
}

/** A line's guesses, column after column, and in each the likeliest first. Flat, as a search decodes thousands of lines. */
export interface Guesses {
  /** As UTF-16 codes. */
  letters: number[];
  costs: number[];
  /** Where each column's guesses begin, and where the last one's end. */
  edges: number[];
}

const [SPACE, ZERO, NINE, SMALL_A] = [...' 09a'].map((sign) => sign.charCodeAt(0));

export function decodeGuesses(guesses: string): Guesses {
  const most = guesses.length >> 1;
  const [letters, costs, edges] = [Array<number>(most), Array<number>(most), [0]];
  let count = 0;
  for (let at = 0; at < guesses.length; at++) {
    const letter = guesses.charCodeAt(at);
    if (letter === SPACE) edges.push(count);
    else {
      const digit = guesses.charCodeAt(++at);
      letters[count] = letter;
      costs[count++] = COST_STEP * (digit <= NINE ? digit - ZERO : 10 + digit - SMALL_A);
    }
  }
  edges.push(count);
  return { letters, costs, edges };
}
