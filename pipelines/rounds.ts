// What the scripts of the learning loop leave for each other, in the run's `pipe` context.

import { existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import type { Card, Script } from 'tafelbild/script';

export interface Round {
  labelled: number;
  /** The share of this round's pictures whose proposals needed no correction. */
  accepted?: number;
  /** Missing while there are too few labels to train on. */
  model?: { file: string; figures: Card['figures']; testPictures: number };
}

const fileOf = (script: Script): string => script.getPath('rounds.json', 'pipe');

export function roundsSoFar(script: Script): Round[] {
  return existsSync(fileOf(script)) ? JSON.parse(readFileSync(fileOf(script), 'utf8')) : [];
}

/** A script that was cut off runs again, so this round may be there already. */
export function keepRound(script: Script, round: Round): void {
  // In the same folder, since the first version of Landlock moves no file to another.
  const draft = `${fileOf(script)}.part`;
  writeFileSync(draft, JSON.stringify([...roundsSoFar(script).slice(0, script.iteration), round]));
  renameSync(draft, fileOf(script));
}

export const latestModel = (rounds: Round[]): Round['model'] => rounds.findLast(({ model }) => model)?.model;
