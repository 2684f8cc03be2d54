import { BLANK, decodeGuesses } from './lattice.js';

// Spotting a word in every line of a term would take seconds. So the index holds the runs of letters that each line
// may have, and a word is spotted only in the lines that have enough of its runs.

const LENGTH = 3;
/** Runs that cost more are not indexed. */
const MOST_COST = 5;
/** The share of a word's runs that a line must have. */
const SHARE = 0.5;

export function listGramsOfLine(guesses: string): string[] {
  const grams = new Set<string>();
  let begun = new Map<string, number>();
  for (const costs of decodeGuesses(guesses)) {
    const next = new Map<string, number>();
    const reach = (run: string, cost: number): void => {
      if (cost > MOST_COST) return;
      if (run.length === LENGTH) grams.add(run);
      else next.set(run, Math.min(cost, next.get(run) ?? cost));
    };
    for (const [run, before] of [['', 0] as const, ...begun]) {
      for (const [letter, cost] of costs) {
        if (letter !== BLANK) reach(run + letter, before + cost);
        if (run !== '' && (letter === BLANK || run.endsWith(letter))) reach(run, before + cost);
      }
    }
    begun = next;
  }
  return [...grams];
}

/** A word's runs, and how many of them a line needs. */
export function listGramsOfWord(word: string): { grams: string[]; needed: number } {
  const grams = new Set(Array.from({ length: word.length - LENGTH + 1 }, (_, at) => word.slice(at, at + LENGTH)));
  return { grams: [...grams], needed: Math.ceil(SHARE * grams.size) };
}
