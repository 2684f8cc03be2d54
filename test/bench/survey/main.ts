import { printFigures, printTable } from '../tables.js';
import { examineMaterial } from './evidence.js';
import type { Sample } from './material.js';
import { crossValidate, type Outcome, tally } from './scores.js';

/** The intersection over union that counts as found. The classrooms' labels are rough. */
const LEAST_FIT = {
  boards: 0.75,
  halls: 0.8,
  close: 0.8,
  classrooms: 0.7,
  campus: 0.9,
  photo: 0.7,
  drawn: 0.9,
  dim: 0.8,
};

function report(outcomes: readonly Outcome[]): void {
  const count = (set: Sample['set'], room?: string) => {
    const some = outcomes.filter(({ sample }) => sample.set === set && (!room || sample.room === room));
    // Only the halls' screens are labelled.
    return tally(some, LEAST_FIT[set], set === 'halls' || set === 'dim' ? 'screen' : undefined);
  };
  const halls = new Set(outcomes.flatMap(({ sample }) => (sample.set === 'halls' ? sample.room : [])));
  printTable('The survey in rooms that were left out of its fit', [
    ['material', 'labelled', 'reported', 'right', 'mean IoU'],
    ...(Object.keys(LEAST_FIT) as Sample['set'][]).map((set) => [set, ...Object.values(count(set))]),
    ...[...halls].map((hall) => [`hall ${hall}`, ...Object.values(count('halls', hall))]),
  ]);
  const [boards, screens] = [count('boards'), count('halls')];
  printFigures('Single stills', [
    { name: 'data/boards: found', value: boards.right / boards.labelled, unit: '%', atLeast: 0.9 },
    { name: 'data/halls: screens found', value: screens.right / screens.labelled, unit: '%', atLeast: 0.92 },
    { name: 'data/halls: precision', value: screens.right / screens.reported, unit: '%', atLeast: 0.95 },
    { name: 'surfaces in windows-only', value: count('classrooms', 'windows-only').reported, atMost: 0 },
  ]);
}

export const run = async (): Promise<void> => report(crossValidate(await examineMaterial()));
