import type { Lattice, TextLine } from '../notebook.js';
import { BLANK, decodeGuesses, type Guesses, type PageText, roundShare } from './lattice.js';
import { findTerms, foldLetters, type Term } from './query.js';

// Keyword spotting (Frinken and others, 2012): the cheapest way to spell the word through a line's columns.

export interface Spot {
  /** From 1 for a word that is plainly there, down to 0.5. */
  score: number;
  box: TextLine['box'];
}

/** From its first column to its last. */
interface Path {
  cost: number;
  from: number;
  to: number;
}

/** What a letter costs that is not among a column's guesses. */
const UNGUESSED = 11;
/** A word may cost so much for each letter past the first few: short words come about by chance. */
const BUDGET = { free: 3.5, perLetter: 3, least: 0.5 };
/** In a blur all letters are about as likely, so every word is cheap. A path pays this share of its columns' doubt. */
const DOUBT_WEIGHT = 0.5;
/** Shorter words are looked for only in text that is sure. */
const LEAST_LETTERS = 3;

const budgetFor = (word: string): number => Math.max(BUDGET.least, BUDGET.perLetter * (word.length - BUDGET.free));

function costOf(letter: number, { letters, costs, edges }: Guesses, column: number): number {
  for (let at = edges[column]; at < edges[column + 1]; at++) if (letters[at] === letter) return costs[at];
  return UNGUESSED;
}

/** The Viterbi path: each letter takes one column or more, with blanks between. Paths dearer than `most` are given up. */
export function spell(word: string, guesses: Guesses, most: number): Path | undefined {
  const [states, columns] = [2 * word.length - 1, guesses.edges.length - 1];
  const [costs, starts] = [Array<number>(states).fill(Number.POSITIVE_INFINITY), Array<number>(states).fill(0)];
  let best: Path | undefined;
  let furthest = 0;
  for (let at = 0; at < columns; at++) {
    const blank = costOf(BLANK.charCodeAt(0), guesses, at);
    furthest = Math.min(states - 1, furthest + 2);
    for (let state = furthest; state > 0; state--) {
      // A double letter needs no blank between its halves: the reader often runs them together.
      let before = costs[state - 1] < costs[state] ? state - 1 : state;
      if (state % 2 === 0 && costs[state - 2] < costs[before]) before = state - 2;
      costs[state] = costs[before] + (state % 2 === 0 ? costOf(word.charCodeAt(state / 2), guesses, at) : blank);
      starts[state] = starts[before];
    }
    costs[0] = costOf(word.charCodeAt(0), guesses, at);
    starts[0] = at;
    while (furthest > 0 && costs[furthest] > most) costs[furthest--] = Number.POSITIVE_INFINITY;
    const cost = costs[states - 1];
    if (cost <= most && !(best && best.cost <= cost)) best = { cost, from: starts[states - 1], to: at };
  }
  return best;
}

/** How unlikely even the best letters along a path are, as a cost. */
function measureDoubt({ costs, edges }: Guesses, { from, to }: Path): number {
  let doubt = 0;
  for (let at = from; at <= to; at++) {
    doubt += Math.log(costs.slice(edges[at], edges[at + 1]).reduce((odds, cost) => odds + Math.exp(-cost), 0));
  }
  return doubt;
}

/** The part of a line between two shares of its length, with a margin for the first and the last letter. */
function cutBox([x, y, width, height]: TextLine['box'], from: number, to: number, letters: number): Spot['box'] {
  const margin = (0.6 * (to - from)) / Math.max(1, letters - 1);
  const [left, right] = [Math.max(0, from - margin), Math.min(1, to + 1.5 * margin)];
  return [roundShare(x + left * width), y, roundShare((right - left) * width), height];
}

/** A term's spellings as the line reader would give them. */
export const listSpottable = (term: Term): string[] =>
  [...new Set(term.map(foldLetters))].filter(({ length }) => length >= LEAST_LETTERS);

export function spotInLattices(term: Term, lines: readonly Lattice[]): Spot[] {
  const words = listSpottable(term);
  return lines.flatMap(({ guesses, box }) => {
    const decoded = decodeGuesses(guesses);
    const paths = words.flatMap((word) => {
      const path = spell(word, decoded, budgetFor(word));
      if (!path) return [];
      const cost = path.cost + DOUBT_WEIGHT * measureDoubt(decoded, path);
      return cost <= budgetFor(word) ? { ...path, cost, word } : [];
    });
    const [path] = paths.sort((a, b) => a.cost - b.cost);
    if (!path) return [];
    const score = Number((1 - path.cost / budgetFor(path.word) / 2).toFixed(2));
    const columns = decoded.edges.length - 1;
    return { score, box: cutBox(box, path.from / columns, path.to / columns, path.word.length) };
  });
}

export const spotInLines = (term: Term, lines: readonly TextLine[]): Spot[] =>
  lines.flatMap(({ text, box }) =>
    findTerms(text, [term]).map(({ index, 0: { length } }) => ({
      score: 1,
      box: cutBox(box, (index + 0.5) / text.length, (index + length - 1) / text.length, length),
    })),
  );

export const byScore = (a: Spot, b: Spot): number => b.score - a.score;

/** Where a term stands on a page, the likeliest place first. */
export const spotOnPage = (term: Term, { lines, lattices }: PageText): Spot[] =>
  [...spotInLines(term, lines), ...spotInLattices(term, lattices)].sort(byScore);
