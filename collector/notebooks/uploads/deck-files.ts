import { readFile } from 'node:fs/promises';
import { LRUCache } from 'lru-cache';
import sharp from 'sharp';
import { writeAtomically } from '../../../common/index.js';
import { type DeckFile, matchDeck, readDeck } from '../decks/index.js';
import { CRISP_WIDTH } from '../notebook.js';
import type { DeckPageId } from '../outline.js';
import { deckPageFile, type StoredDeckPage } from './decks.js';

// The heavy work on decks, which the worker does.

/** `matchDeck` remembers its work for a deck that it has seen, and a running lecture asks again with each slide. */
const recentDecks = new LRUCache<string, Parameters<typeof matchDeck>[0]>({ max: 8 });

/** Draws each page into the folder, and gives its id and text. */
export async function unpackDeck({ file, folder }: { file: DeckFile; folder: string }) {
  const deck = await readDeck(file);
  try {
    const pages: Pick<StoredDeckPage, 'id' | 'lines'>[] = [];
    for (const { id, lines, jpeg } of deck.pages) {
      pages.push({ id, lines: await lines() });
      await writeAtomically(deckPageFile(folder, pages.length), await jpeg(CRISP_WIDTH));
    }
    return pages;
  } finally {
    await deck.close();
  }
}

interface Matching {
  key: string;
  pages: Pick<StoredDeckPage, 'id' | 'file'>[];
  /** The files of the photographed slides, in the lecture's order. */
  slides: string[];
}

export function matchStoredDeck({ key, pages, slides }: Matching): Promise<(DeckPageId | null)[]> {
  const deck = recentDecks.get(key) ?? {
    pages: pages.map(({ id, file }) => ({
      id,
      jpeg: (width: number) => sharp(file).resize({ width, withoutEnlargement: true }).jpeg({ quality: 90 }).toBuffer(),
    })),
  };
  recentDecks.set(key, deck);
  return matchDeck(
    deck,
    slides.map((file) => ({ page: () => readFile(file) })),
  );
}
