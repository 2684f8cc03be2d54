import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseTerms } from '../../../collector/notebooks/text/query.js';
import { spotOnPage } from '../../../collector/notebooks/text/spotting.js';
import { Worker } from '../../../collector/notebooks/worker/worker.js';
import { packagePath } from '../../../common/index.js';
import { Lacking } from '../needs.js';
import { readJson } from '../survey/material.js';
import { printTable } from '../tables.js';
import { ABSENT } from './absent.js';

/** Model-labelled, by lecture and the deck's page. */
const WORDS = readJson<Record<string, string>>(packagePath('test/bench/handwriting/czech.json'));

const removeAccents = (word: string): string => word.normalize('NFD').replace(/\p{M}/gu, '');

function loadPage(label: string): Buffer {
  const [lecture, page] = label.split('/');
  const folder = packagePath('.cache/notebooks', lecture);
  const index = join(folder, 'notebook.json');
  const scenes = existsSync(index) ? readJson<{ scenes: { image: string; deckPage: unknown }[] }>(index).scenes : [];
  const scene = scenes.find(({ deckPage }) => deckPage === page);
  if (!scene) throw new Lacking(`it needs the notebook of ${lecture}, which the topic hall-slides leaves`);
  return readFileSync(join(folder, scene.image));
}

/** Slides in a language that neither reader knows, as the halls' cameras saw them and without their deck. */
export async function run(): Promise<void> {
  const pages = Object.entries(WORDS).map(([label, words]) => ({
    label,
    words: words.split(' '),
    jpeg: loadPage(label),
  }));
  const worker = new Worker();
  const rows = [];
  for (const { label, words, jpeg } of pages) {
    const text = await worker.run((jobs) => jobs.readPage(jpeg, 'slide'));
    const count = (asked: string[]) => asked.filter((word) => spotOnPage(parseTerms(word)[0], text).length > 0).length;
    rows.push([label, words.length, count(words), count(words.map(removeAccents)), count(ABSENT)]);
  }
  await worker.close();
  printTable('Czech words on filmed slides', [
    ['', 'words', 'found', 'typed without accents', `false hits of ${ABSENT.length}`],
    ...rows,
  ]);
}
