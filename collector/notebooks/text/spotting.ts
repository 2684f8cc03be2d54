import type { Lattice, TextLine } from '../notebook.js';
import { BLANK, COST_STEP, type PageText, roundShare } from './lattice.js';
import { findTerms, foldLetters, type Term } from './query.js';

// Keyword spotting (Frinken and others, 2012): the cheapest way to spell the word through a line's columns.

export interface Spot {
  /** From 1 for a word that is plainly there, down to 0.5. */
  score: number;
  box: TextLine['box'];
}

/** What a letter costs that is not among a column's guesses. */
const UNGUESSED = 11;
/** A word may cost so much for each letter past the first few: short words come about by chance. */
const BUDGET = { free: 3.5, perLetter: 3, least: 0.5 };
/** Shorter words are looked for only in text that is sure. */
const LEAST_LETTERS = 3;

const budgetFor = (word: string): number => Math.max(BUDGET.least, BUDGET.perLetter * (word.length - BUDGET.free));

/** The Viterbi path: each letter takes one column or more, with blanks between. */
export function spell(word: string, guesses: string): { cost: number; from: number; to: number } {
  const states = 2 * word.length - 1;
  const [costs, starts] = [new Float64Array(states).fill(Number.POSITIVE_INFINITY), new Uint16Array(states)];
  const best = { cost: Number.POSITIVE_INFINITY, from: 0, to: 0 };
  const columns = guesses.split(' ');
  for (const [at, column] of columns.entries()) {
    const costOf = (letter: string): number => {
      for (let i = 0; i < column.length; i += 2) {
        if (column[i] === letter) return COST_STEP * Number.parseInt(column[i + 1], 36);
      }
      return UNGUESSED;
    };
    const blank = costOf(BLANK);
    for (let state = states - 1; state > 0; state--) {
      // A double letter needs no blank between its halves: the reader often runs them together.
      let before = costs[state - 1] < costs[state] ? state - 1 : state;
      if (state % 2 === 0 && costs[state - 2] < costs[before]) before = state - 2;
      costs[state] = costs[before] + (state % 2 === 0 ? costOf(word[state / 2]) : blank);
      starts[state] = starts[before];
    }
    [costs[0], starts[0]] = [costOf(word[0]), at];
    if (costs[states - 1] < best.cost) {
      Object.assign(best, {
        cost: costs[states - 1],
        from: starts[states - 1] / columns.length,
        to: at / columns.length,
      });
    }
  }
  return best;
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
    const paths = words.map((word) => ({ ...spell(word, guesses), word }));
    const [path] = paths.filter(({ cost, word }) => cost <= budgetFor(word)).sort((a, b) => a.cost - b.cost);
    if (!path) return [];
    const score = Number((1 - path.cost / budgetFor(path.word) / 2).toFixed(2));
    return { score, box: cutBox(box, path.from, path.to, path.word.length) };
  });
}

const spotInLines = (term: Term, lines: readonly TextLine[]): Spot[] =>
  lines.flatMap(({ text, box }) =>
    findTerms(text, [term]).map(({ index, 0: { length } }) => ({
      score: 1,
      box: cutBox(box, (index + 0.5) / text.length, (index + length - 1) / text.length, length),
    })),
  );

/** Where a term stands on a page, the likeliest place first. */
export const spotOnPage = (term: Term, { lines, lattices }: PageText): Spot[] =>
  [...spotInLines(term, lines), ...spotInLattices(term, lattices)].sort((a, b) => b.score - a.score);
