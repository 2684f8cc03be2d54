import { readdirSync } from 'node:fs';
import sharp from 'sharp';
import { type DeckPage, readDeck } from '../../collector/notebooks/decks/index.js';
import { parseTerms } from '../../collector/notebooks/text/query.js';
import { spotOnPage } from '../../collector/notebooks/text/spotting.js';
import { Worker } from '../../collector/notebooks/worker/worker.js';
import { shared } from '../support/needs.js';
import { need } from './needs.js';
import { printTable } from './tables.js';

/** In pixels: what a 360 camera sees of a screen, and what a flat one does. */
const WIDTHS = [760, 1280];
const EVERY_NTH_PAGE = 6;

const worker = new Worker();
const readPage = (jpeg: Buffer, kind: 'board' | 'slide') => worker.run((jobs) => jobs.readPage(jpeg, kind));

const wordsOf = (lines: readonly { text: string }[]) =>
  lines.flatMap(({ text }) => text.toLowerCase().match(/\p{L}{3,}/gu) ?? []);
const countIn = (words: string[], others: string[]) => words.filter((word) => others.includes(word)).length;

/** Soft, washed out and compressed. */
const photographOf = async (page: DeckPage, width: number) =>
  sharp(await page.jpeg(2048))
    .resize({ width })
    .blur(0.8)
    .linear(0.75, 45)
    .jpeg({ quality: 75 })
    .toBuffer();

async function scoreOf(pages: DeckPage[], width: number) {
  const sums = { words: 0, searched: 0, found: 0, read: 0, right: 0, byReader: 0 };
  for (const page of pages) {
    const jpeg = await photographOf(page, width);
    const [text, { lattices }] = [await readPage(jpeg, 'slide'), await readPage(jpeg, 'board')];
    const [truth, shown] = [wordsOf(await page.lines()), wordsOf(text.lines)];
    sums.words += truth.length;
    sums.searched += truth.filter((word) => spotOnPage(parseTerms(word)[0], text).length > 0).length;
    sums.found += countIn(truth, shown);
    sums.read += shown.length;
    sums.right += countIn(shown, truth);
    sums.byReader += countIn(truth, wordsOf(lattices));
  }
  const shares = [
    sums.searched / sums.words,
    sums.found / sums.words,
    sums.right / sums.read,
    sums.byReader / sums.words,
  ];
  return [sums.words, ...shares.map((share) => `${(100 * share).toFixed(0)}%`)];
}

/** Text recognition on real decks, against the text in their PDFs. */
export async function run(): Promise<void> {
  need('shared');
  const rows = [
    ['deck', 'pixels wide', 'words', 'found by search', 'shown', 'of those, right', 'by the line reader alone'],
  ];
  for (const name of readdirSync(shared('data/decks')).filter((file) => file.endsWith('.pdf'))) {
    const deck = await readDeck(shared('data/decks', name));
    const pages = deck.pages.filter((_, place) => place % EVERY_NTH_PAGE === 0);
    for (const width of WIDTHS) rows.push([name, width, ...(await scoreOf(pages, width))]);
    await deck.close();
  }
  await worker.close();
  printTable('Text recognition on slides', rows);
}
