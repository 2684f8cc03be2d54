import { runRecording } from '../../../cli/run-recording.js';
import { parseTerms } from '../../../collector/notebooks/text/query.js';
import { spotInLattices } from '../../../collector/notebooks/text/spotting.js';
import { packagePath } from '../../../common/index.js';
import { sum } from '../../../inference/image/statistics.js';
import { shared } from '../../support/needs.js';
import { need } from '../needs.js';
import { printFigures, printTable } from '../tables.js';
import { ABSENT } from './absent.js';
import { type Board, readBoards, WORDS } from './pages.js';

async function readLecture(): Promise<Board[]> {
  const out = packagePath('.cache/whiteboard-lecture');
  const { scenes } = await runRecording({ source: shared('data/whiteboard-lecture/board'), out });
  return WORDS.lecture.map((words, place) => ({ words: words.split(' '), lattices: scenes[place]?.lattices ?? [] }));
}

function score(boards: Board[]) {
  const count = ({ lattices }: Board, words: string[]): number =>
    words.filter((word) => spotInLattices(parseTerms(word)[0], lattices).length > 0).length;
  return {
    words: sum(boards.map(({ words }) => words.length)),
    found: sum(boards.map((board) => count(board, board.words))),
    absent: boards.length * ABSENT.length,
    falseHits: sum(boards.map((board) => count(board, ABSENT))),
  };
}

export async function run(): Promise<void> {
  need('shared');
  const sets = {
    'accessmath, tuned on': await readBoards('tuned'),
    accessmath: await readBoards('unseen'),
    'whiteboard-lecture': await readLecture(),
    'data/boards, in French': await readBoards('french'),
  };
  printTable('Words of five letters or more in handwriting', [
    ['', 'words', 'found', 'absent words', 'false hits'],
    ...Object.entries(sets).map(([name, boards]) => [name, ...Object.values(score(boards))]),
  ]);
  const { words, found, absent, falseHits } = score([...sets.accessmath, ...sets['whiteboard-lecture']]);
  printFigures('English boards that were not tuned on', [
    { name: 'found', value: found / words, unit: '%', atLeast: 0.9 },
    { name: 'false hits', value: falseHits / absent, unit: '%', atMost: 0.01 },
  ]);
}
