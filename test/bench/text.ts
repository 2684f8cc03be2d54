import { readdirSync, writeFileSync } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import sharp from 'sharp';
import { type DeckPage, readDeck } from '../../collector/notebooks/decks/index.js';
import { Worker } from '../../collector/notebooks/worker/worker.js';
import { shared } from '../support/needs.js';
import { need } from './needs.js';
import { printTable } from './tables.js';

/** In pixels: what a 360 camera sees of a screen, and what a flat one does. */
const WIDTHS = [760, 1280];
const EVERY_NTH_PAGE = 2;

const wordsOf = (lines) => lines.flatMap(({ text }) => text.toLowerCase().match(/\p{L}{3,}/gu) ?? []);
const countIn = (words: string[], others: string[]) => words.filter((word) => others.includes(word)).length;

/** Soft, washed out and compressed. */
const photographOf = async (page: DeckPage, width: number) =>
  sharp(await page.jpeg(2048))
    .resize({ width })
    .blur(0.8)
    .linear(0.75, 45)
    .jpeg({ quality: 75 })
    .toBuffer();

async function scoreOf(pages: DeckPage[], width: number, read) {
  const sums = { words: 0, found: 0, read: 0, right: 0 };
  for (const page of pages) {
    const [truth, recognised] = [wordsOf(await page.lines()), wordsOf(await read(await photographOf(page, width)))];
    sums.words += truth.length;
    sums.found += countIn(truth, recognised);
    sums.read += recognised.length;
    sums.right += countIn(recognised, truth);
  }
  const percent = (share: number) => `${(100 * share).toFixed(0)}%`;
  return [sums.words, percent(sums.found / sums.words), percent(sums.right / sums.read)];
}

/** Text recognition on real decks, against the text in their PDFs. */
export async function run(): Promise<void> {
  need('shared');
  const folder = await mkdtemp(join(tmpdir(), 'tafelbild-'));
  const worker = new Worker();
  const read = (jpeg: Buffer) => {
    writeFileSync(join(folder, 'page.jpg'), jpeg);
    return worker.run((jobs) => jobs.recognise(join(folder, 'page.jpg')));
  };
  const rows = [['deck', 'pixels wide', 'words', 'found', 'right']];
  try {
    for (const name of readdirSync(shared('data/decks')).filter((file) => file.endsWith('.pdf'))) {
      const deck = await readDeck(shared('data/decks', name));
      const pages = deck.pages.filter((_, place) => place % EVERY_NTH_PAGE === 0);
      for (const width of WIDTHS) rows.push([name, width, ...(await scoreOf(pages, width, read))]);
      await deck.close();
    }
  } finally {
    await worker.close();
    await rm(folder, { recursive: true });
  }
  printTable('Text recognition on slides', rows);
}
