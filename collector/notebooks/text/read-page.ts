import type { PageReader, SceneKind } from '../../../inference/index.js';
import type { Lattice, TextLine } from '../notebook.js';
import { decodeGuesses, encodeLattice, type PageText } from './lattice.js';
import { foldLetters } from './query.js';
import { spell } from './spotting.js';

/** The line reader agrees with a word that costs no more than this, and with any that is shorter. */
const AGREEMENT = { cost: 4, letters: 3 };
/** The share of a line's letters in words that both readers agree on, if it is to be shown. */
const SURE_SHARE = 0.85;
/** The line reader has no capital umlauts and no ö, and reads them as any round letter or none. */
const UNREADABLE = /[ÄÖÜöß]|[^\p{L}\p{N}]/u;

let reader: Promise<PageReader> | undefined;

/** The share of one line's length that lies within the other, if they are in one row. */
function measureOverlap({ box: [x, y, width, height] }: TextLine, { box: other }: TextLine): number {
  const isInRow = Math.abs(y + height / 2 - other[1] - other[3] / 2) < Math.max(height, other[3]) / 2;
  return isInRow ? Math.max(0, Math.min(x + width, other[0] + other[2]) - Math.max(x, other[0])) / width : 0;
}

/** Tesseract is as sure of garbage as of words. Two readers seldom make up the same. */
function isSure(line: TextLine, lattices: readonly Lattice[]): boolean {
  const there = lattices
    .filter((lattice) => measureOverlap(line, lattice) > 0)
    .map(({ guesses }) => decodeGuesses(guesses));
  const words = line.text.split(UNREADABLE).map(foldLetters);
  const long = words.filter(({ length }) => length >= AGREEMENT.letters);
  const agreed = long.filter((word) => there.some((guesses) => spell(word, guesses, AGREEMENT.cost)));
  return long.length > 0 && agreed.join('').length >= SURE_SHARE * long.join('').length;
}

/**
 * Reads a page for search, and a slide also for showing its text: the line reader drops spaces and lacks some German
 * letters, and Tesseract makes nothing of handwriting. A damaged picture has no text.
 */
export async function readPage(jpeg: Uint8Array, kind: SceneKind): Promise<PageText> {
  reader ??= import('../../../inference/index.js').then(({ openPageReader }) => openPageReader());
  const lattices = (await (await reader).read(jpeg)).map(encodeLattice);
  if (kind === 'board' || lattices.length === 0) return { lines: [], lattices };

  const { recognise } = await import('./recognise.js');
  const lines = (await recognise(jpeg)).filter((line) => isSure(line, lattices));
  const isShown = (lattice: Lattice): boolean =>
    lines.some(
      (line) => measureOverlap(lattice, line) > 0.7 && foldLetters(line.text).includes(foldLetters(lattice.text)),
    );
  return { lines, lattices: lattices.filter((lattice) => !isShown(lattice)) };
}
