import { type Deck, type DeckPage, matchDeck } from './decks/index.js';
import { CRISP_WIDTH, findHeading, type Notebook, type TextLine, THUMBNAIL_WIDTH } from './notebook.js';
import { withDeckOverview } from './stored.js';

/** Gives the slides their pages of the deck. Keep the deck open until the notebook is written. */
export async function withDeck(notebook: Notebook, deck: Deck): Promise<Notebook> {
  const slides = notebook.scenes.filter(({ kind }) => kind === 'slide');
  const ids = await matchDeck(deck, slides);
  const pages: (Omit<DeckPage, 'lines'> & { lines: TextLine[] })[] = [];
  for (const page of deck.pages) pages.push({ ...page, lines: await page.lines() });

  const matches = new Map(slides.map((slide, index) => [slide, pages.find(({ id }) => id === ids[index])]));
  const scenes = notebook.scenes.map((scene) => {
    const page = matches.get(scene);
    if (!page) return { ...scene, deckPage: null };
    const lines = page.lines.length > 0 ? page.lines : scene.lines;
    return { ...scene, deckPage: page.id, lines, crispPage: () => page.jpeg(CRISP_WIDTH) };
  });
  return withDeckOverview(
    { ...notebook, scenes },
    pages.map(({ id, lines, jpeg }) => ({ id, heading: findHeading(lines), thumbnail: () => jpeg(THUMBNAIL_WIDTH) })),
  );
}
