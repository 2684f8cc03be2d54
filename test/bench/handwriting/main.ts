import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { encodeJpeg } from '../../../capture/index.js';
import { runRecording } from '../../../cli/run-recording.js';
import { type Collector, startCollector } from '../../../collector/index.js';
import type { Lattice } from '../../../collector/notebooks/notebook.js';
import { Lattices } from '../../../collector/notebooks/text/lattices.js';
import { parseTerms } from '../../../collector/notebooks/text/query.js';
import { readPage } from '../../../collector/notebooks/text/read-page.js';
import { spotInLattices } from '../../../collector/notebooks/text/spotting.js';
import { packagePath } from '../../../common/index.js';
import { sum } from '../../../inference/image/statistics.js';
import { silent } from '../../support/lectures.js';
import { shared } from '../../support/needs.js';
import { askerOf, fill } from '../library.js';
import { need } from '../needs.js';
import { readJson } from '../survey/material.js';
import { printFigures, printTable } from '../tables.js';
import { interleaved } from '../timing.js';
import { ABSENT } from './absent.js';
import { printBoard } from './pages.js';

interface Board {
  words: string[];
  lattices: Lattice[];
}

const WORDS = readJson<Record<'tuned' | 'unseen' | 'french', Record<string, string>> & { lecture: string[] }>(
  packagePath('test/bench/handwriting/words.json'),
);
const [TERM_PAGES, BOARD_EVERY] = [10_000, 4];

async function readBoards(labels: Record<string, string>, fileOf: (name: string) => string): Promise<Board[]> {
  const boards: Board[] = [];
  for (const [name, words] of Object.entries(labels)) {
    const { lattices } = await readPage(await encodeJpeg(await printBoard(shared(fileOf(name)))), 'board');
    boards.push({ words: words.split(' '), lattices });
  }
  return boards;
}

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

/** Two terms with the same slides, in one of which every fourth page also has a real board's handwriting. */
async function timeSearch(boards: Board[]): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'tafelbild-handwriting-'));
  const collectors: Collector[] = [];
  async function openTerm(written: Board[]) {
    const config = { recogniseText: false };
    const collector = await startCollector({ data: join(folder, `${written.length}`), config, log: silent });
    collectors.push(collector);
    const { store } = collector;
    const lattices = new Lattices(store);
    store.tables.transaction(() => {
      fill(store, TERM_PAGES);
      const scenes = store.tables.all<{ id: number }>('SELECT id FROM scenes').filter((_, i) => i % BOARD_EVERY === 0);
      for (const [i, { id }] of scenes.entries()) lattices.keep(id, written[i % written.length]?.lattices ?? []);
    });
    return askerOf(collector, { mayFindNothing: true });
  }
  try {
    const terms = { without: await openTerm([]), written: await openTerm(boards) };
    const rows = [];
    for (const who of ['student', 'admin'] as const) {
      const asked = {
        'on no board': ABSENT.slice(0, 50),
        'on many': boards.flatMap(({ words }) => words).slice(0, 50),
      };
      for (const [name, words] of Object.entries(asked)) {
        const requests = words.map((word): [string, typeof who, string] => ['', who, `/api/search?q=${word}&limit=20`]);
        const { without, written } = await interleaved(terms, requests, { warmUps: 10 });
        rows.push([
          `${who === 'admin' ? 'everything' : 'a course'}, a word ${name}`,
          without,
          written,
          written / without,
        ]);
      }
    }
    printTable('Milliseconds of processor time for a search in 10,000 pages', [
      ['', 'no handwriting', 'with', 'ratio'],
      ...rows,
    ]);
  } finally {
    for (const { close } of collectors) await close();
    rmSync(folder, { recursive: true });
  }
}

export async function run(): Promise<void> {
  need('shared');
  const keyframe = (name: string): string => `data/accessmath/${name.replace('/', '/keyframes/')}.jpg`;
  const sets = {
    'accessmath, tuned on': await readBoards(WORDS.tuned, keyframe),
    accessmath: await readBoards(WORDS.unseen, keyframe),
    'whiteboard-lecture': await readLecture(),
    'data/boards, in French': await readBoards(WORDS.french, (name) => `data/boards/${name}.jpg`),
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
  await timeSearch(Object.values(sets).flat());
}
