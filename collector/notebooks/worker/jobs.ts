import { recognise } from '../text/recognise.js';
import { matchStoredDeck, unpackDeck } from '../uploads/deck-files.js';

export const jobs = { recognise, unpackDeck, matchStoredDeck };
export type Jobs = typeof jobs;

export interface Order {
  job: keyof Jobs;
  input: unknown;
}

export type Answer = { result: unknown } | { error: string; isBadInput: boolean };
