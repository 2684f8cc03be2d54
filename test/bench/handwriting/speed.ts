import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type Collector, type Store, startCollector } from '../../../collector/index.js';
import { Lattices } from '../../../collector/notebooks/text/lattices.js';
import { silent } from '../../support/lectures.js';
import { askerOf, fill } from '../library.js';
import { need } from '../needs.js';
import { printFigures, printTable } from '../tables.js';
import { interleaved, mean } from '../timing.js';
import { ABSENT } from './absent.js';
import { type Board, readBoards } from './pages.js';

const [TERM_PAGES, BOARD_EVERY] = [10_000, 4];
const WORDS_ASKED = 50;
const MAX_RATIO = 1.5;

type Writer = (store: Store) => (scene: number, board: Board) => void;

/** The peer: the same words on the same pages, but as sure text, which needs no spotting. */
const typeWords: Writer =
  ({ tables }) =>
  (scene, { words }) =>
    tables.run('UPDATE scenes SET text = ? WHERE id = ?', words.join(' '), scene);

const writeByHand: Writer = (store) => {
  const index = new Lattices(store);
  return (scene, { lattices }) => index.keep(scene, lattices);
};

function fillTerm(store: Store, boards: Board[], writer: Writer): void {
  const write = writer(store);
  store.tables.transaction(() => {
    fill(store, TERM_PAGES);
    const scenes = store.tables.all<{ id: number }>('SELECT id FROM scenes').filter((_, i) => i % BOARD_EVERY === 0);
    for (const [i, { id }] of scenes.entries()) write(id, boards[i % boards.length]);
  });
}

/** Two terms in which every fourth page is a real board: typed in the one, and handwritten in the other. */
export async function run(): Promise<void> {
  need('shared');
  const boards = await readBoards('unseen');
  const folder = mkdtempSync(join(tmpdir(), 'tafelbild-search-'));
  const collectors: Collector[] = [];
  async function openTerm(writer: Writer) {
    const config = { recogniseText: false };
    const collector = await startCollector({ data: join(folder, writer.name), config, log: silent });
    collectors.push(collector);
    fillTerm(collector.store, boards, writer);
    return askerOf(collector, { mayFindNothing: true });
  }
  try {
    const terms = { typed: await openTerm(typeWords), written: await openTerm(writeByHand) };
    const asked = { 'on no board': ABSENT, 'on many': boards.flatMap(({ words }) => words) };
    const rows = [];
    for (const who of ['student', 'admin'] as const) {
      for (const [where, words] of Object.entries(asked)) {
        const name = `${who === 'admin' ? 'everything' : 'a course'}, for a word ${where}`;
        const paths = words.slice(0, WORDS_ASKED).map((word) => `/api/search?q=${word}&limit=20`);
        const requests = [...paths, ...paths].map((path): [string, typeof who, string] => [name, who, path]);
        rows.push({ name, ...(await interleaved(terms, requests, { warmUps: paths.length })) });
      }
    }
    printTable('Milliseconds of processor time for a search in 10,000 pages, with the client that asks', [
      ['', 'typed', 'handwritten', 'ratio'],
      ...rows.map(({ name, typed, written }) => [name, typed, written, written / typed]),
    ]);
    const ratio = mean(rows.map(({ written }) => written)) / mean(rows.map(({ typed }) => typed));
    printFigures('Handwritten against typed', [{ name: 'over all four', value: ratio, unit: '×', atMost: MAX_RATIO }]);
  } finally {
    for (const { close } of collectors) await close();
    rmSync(folder, { recursive: true });
  }
}
