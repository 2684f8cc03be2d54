import { InputError } from '../../../common/index.js';
import type { TextLine } from '../notebook.js';
import type { DeckPageId } from '../outline.js';

export interface DeckPage {
  id: DeckPageId;
  /** None for a picture or a scanned page. */
  lines(): Promise<TextLine[]>;
  /** At most `width` pixels wide. Pages are drawn when they are asked for, so a long deck takes little memory. */
  jpeg(width: number): Promise<Uint8Array>;
}

/** The slides as the lecturer made them. */
export interface Deck {
  pages: DeckPage[];
  close(): Promise<void>;
}

/** A term's slides with every step of every build stay below these. */
export const MAX_DECK_PAGES = 2000;
export const MAX_DECK_BYTES = 256 * 2 ** 20;

/** A page is drawn no taller than this many times the width asked for. */
export const MAX_TALLNESS = 2;
export const JPEG_QUALITY = 88;

export function checkPageCount(name: string, count: number): void {
  if (count > MAX_DECK_PAGES)
    throw new InputError(`${name} has ${count} pages, and a deck may have ${MAX_DECK_PAGES}: give this lecture's only`);
}

export function checkDeckSize(name: string, bytes: number): void {
  if (bytes > MAX_DECK_BYTES)
    throw new InputError(`${name} holds more than ${MAX_DECK_BYTES / 2 ** 20} MB: export it with smaller pictures`);
}
