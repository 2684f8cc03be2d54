import type { Composition, InterestParts } from '../../inference/index.js';
import type { Growth } from '../../sync/index.js';
import type { DeckPageId, DeckPageUse, NotebookLecture, NotebookWarning, TimedScene } from './outline.js';

export interface TextLine {
  text: string;
  /** As shares of the page, from its top left. */
  box: readonly [x: number, y: number, width: number, height: number];
}

/**
 * A line with every letter that it may hold, since the best reading of handwriting is right for only half its words.
 * `text` is that reading, for the PDF's text layer, and is never shown.
 */
export interface Lattice extends TextLine {
  /**
   * Columns from left to right, parted by spaces. Each is a run of pairs: a small letter without accents, or `_` for
   * none, and its cost as a digit to base 36.
   */
  guesses: string;
}

export interface NotebookScene extends TimedScene {
  surface: string;
  parts: InterestParts;
  stills: string[];
  deckPage: DeckPageId | null;
  /** The text of the deck's page if there is one, or else what was recognised on the photographed page. */
  lines: TextLine[];
  /** Handwriting, and type that was not read for sure. Undefined until the page has been read. */
  lattices?: Lattice[];
  /** When each stroke of a board appeared. */
  growth?: () => Growth | undefined;
  /** Of a video's notebook: the address of this moment in it, from the notebook's folder. */
  video?: string;
  /** What was said meanwhile, from the video's subtitles. */
  said?: string;
  /** The photographed page, as JPEG. Pictures are read when they are needed, one at a time. */
  page: () => Promise<Uint8Array>;
  /** The deck's page, as JPEG. */
  crispPage?: () => Promise<Uint8Array>;
}

export interface NotebookDeckPage {
  id: DeckPageId;
  heading: string;
  thumbnail: () => Promise<Uint8Array>;
}

/** Everything that a notebook's files are made from. */
export interface Notebook {
  lecture: NotebookLecture;
  scenes: NotebookScene[];
  compositions: readonly Composition[];
  warnings: NotebookWarning[];
  deck?: (NotebookDeckPage & { use: DeckPageUse })[];
  /** Changes whenever the collector's copy does, so that `pull` knows what is new. */
  edition?: string;
}

/** In pixels: about 190 dpi across a sheet of A4, and what a deck overview shows on a dense screen. */
export const CRISP_WIDTH = 2048;
export const THUMBNAIL_WIDTH = 480;

/** Without where people stood, and without a trace of the slides that the notebook does not hold. */
export function withoutBackstage(notebook: Notebook): Notebook {
  const held = new Set(notebook.scenes.map(({ id }) => id));
  const compositions = notebook.compositions.map((composition) => ({
    ...composition,
    people: [],
    screens: composition.screens.map(({ name, slide }) => ({ name, slide: slide && held.has(slide) ? slide : null })),
  }));
  return { ...notebook, compositions };
}

export const imageNameOf = (index: number): string => `pages/${String(index + 1).padStart(3, '0')}.jpg`;

/** A slide's title stands in this upper share of the page. */
const HEADING_ZONE = 0.5;
/** Lines without descenders measure this much lower than others of the same type size. */
const SAME_SIZE = 0.75;
/** In line heights. The first bullet stands further below its title. */
const MAX_TITLE_GAP = 0.35;
const MAX_HEADING_LETTERS = 90;

/** Whether the line is the next one of a title that wraps. */
function continues({ box: [x, y, width, height] }: TextLine, { box: next }: TextLine): boolean {
  const isBelow = next[1] > y + height / 2 && next[1] - (y + height) < height * MAX_TITLE_GAP;
  return isBelow && next[0] < x + width && next[0] + next[2] > x;
}

/** The first of the largest lines near the top, or else anywhere, with those that it wraps into. */
export function findHeading(lines: readonly TextLine[]): string {
  const worded = lines.filter(({ text }) => /\p{L}.*\p{L}/u.test(text)).sort((a, b) => a.box[1] - b.box[1]);
  const upper = worded.filter(({ box }) => box[1] < HEADING_ZONE);
  const tallest = Math.max(...(upper.length > 0 ? upper : worded).map(({ box }) => box[3]));
  const title: TextLine[] = [];
  for (const line of worded.filter(({ box }) => box[3] >= tallest * SAME_SIZE)) {
    if (title.length === 0 || continues(title[title.length - 1], line)) title.push(line);
  }
  const letters = [...title.map(({ text }) => text.trim()).join(' ')];
  return letters.length > MAX_HEADING_LETTERS ? `${letters.slice(0, MAX_HEADING_LETTERS).join('')}…` : letters.join('');
}
