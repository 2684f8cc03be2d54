import { BLANK, decodeGuesses } from './lattice.js';

// Spotting a word in every line of a term would take seconds. So the index holds the runs of letters that each line
// may have, and a word is spotted only in the lines that have enough of its runs.

const LENGTH = 3;
/** Runs that cost more are not indexed. */
const MOST_COST = 5;
/** Of a longer word, the beginning is enough to pick the lines by. */
const MOST_LETTERS = 14;
/** Fewer of a word's runs are found in any scribble. */
const LEAST_RUNS = 3;

export function listGramsOfLine(guesses: string): string[] {
  const grams = new Set<string>();
  let begun = new Map<string, number>();
  const { letters, costs, edges } = decodeGuesses(guesses);
  for (const [column, first] of edges.slice(0, -1).entries()) {
    const likely = costs.slice(first, edges[column + 1]).filter((cost) => cost <= MOST_COST);
    const signs = String.fromCharCode(...letters.slice(first, first + likely.length));
    if (signs === BLANK) continue;
    const next = new Map<string, number>();
    const reach = (run: string, cost: number): void => {
      if (cost > MOST_COST) return;
      if (run.length === LENGTH) grams.add(run);
      else next.set(run, Math.min(cost, next.get(run) ?? cost));
    };
    for (const [run, before] of [['', 0] as const, ...begun]) {
      for (const [rank, cost] of likely.entries()) {
        const letter = signs[rank];
        if (letter !== BLANK) reach(run + letter, before + cost);
        if (run !== '' && (letter === BLANK || run.endsWith(letter))) reach(run, before + cost);
      }
    }
    begun = next;
  }
  return [...grams];
}

/** In the syntax of FTS5: the lines that have half of the word's runs in a row, or all that one misread letter leaves. */
export function matchGrams(word: string): string {
  const count = Math.min(word.length, MOST_LETTERS) - LENGTH + 1;
  const grams = Array.from({ length: count }, (_, at) => `"${word.slice(at, at + LENGTH)}"`);
  const needed = Math.min(count, Math.max(LEAST_RUNS, Math.ceil(count / 2)));
  const inARow = grams.map((_, at) => grams.slice(at, at + needed));
  const aroundALetter = grams
    .map((_, at) => [grams.slice(0, at), grams.slice(at + LENGTH)])
    .filter((sides) => sides.every(({ length }) => length < needed))
    .map((sides) => sides.flat());
  const choices = [...inARow, ...aroundALetter].filter(({ length }) => length >= needed);
  return choices.map((choice) => `(${choice.join(' AND ')})`).join(' OR ');
}
