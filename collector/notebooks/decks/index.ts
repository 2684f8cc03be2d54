export type { Deck, DeckPage } from './deck.js';
export { matchDeck } from './matching.js';
export { checkDeck, type DeckFile, readDeck } from './reading.js';
