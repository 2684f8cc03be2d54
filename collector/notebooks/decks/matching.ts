import type { DeckMatcher } from '../../../inference/index.js';
import type { DeckPageId } from '../outline.js';
import type { DeckPage } from './deck.js';

interface Pictured {
  pages: readonly Pick<DeckPage, 'id' | 'jpeg'>[];
}

/** Twice the size at which slides are compared, so that small print comes out as grey as a camera sees it. */
const MATCHING_WIDTH = 640;

const matchers = new WeakMap<Pictured, Promise<DeckMatcher>>();

/**
 * The deck's page for each photographed slide, or null for one that the deck lacks. The slides are in the lecture's
 * order. A deck's pages are drawn only at its first use, so a running lecture can ask again for each new slide.
 */
export async function matchDeck(
  deck: Pictured,
  slides: readonly { page(): Promise<Uint8Array> }[],
): Promise<(DeckPageId | null)[]> {
  if (slides.length === 0) return [];
  const opening = matchers.get(deck) ?? createMatcher(deck);
  matchers.set(deck, opening);
  opening.catch(() => matchers.delete(deck));
  const places = await (await opening).match(slides.map((slide) => () => slide.page()));
  return places.map((place) => (place === undefined ? null : deck.pages[place].id));
}

async function createMatcher({ pages }: Pictured): Promise<DeckMatcher> {
  // Only now, or every command that touches the collector would load the image code.
  const { DeckMatcher } = await import('../../../inference/index.js');
  const matcher = new DeckMatcher();
  for (const page of pages) await matcher.add(await page.jpeg(MATCHING_WIDTH));
  return matcher;
}
