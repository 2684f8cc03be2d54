import type { Composition, Span } from '../../inference/index.js';
import type { NotebookScene } from './notebook.js';
import type { DeckPageId, DeckPageUse } from './outline.js';

type Scene = Pick<NotebookScene, 'id' | 'kind' | 'surface' | 'from' | 'to' | 'spans' | 'deckPage'>;

/** Shares of a board: about a short word, and more than the ink's measure wavers by. */
const [WRITTEN_INK, WIPED_INK] = [0.001, 0.005];

/** The moments at which ink came onto the board. A board that merely stays up was not written "meanwhile". */
function findWritingTimes(board: Scene, compositions: readonly Composition[]): number[] {
  const moments: number[] = [];
  let level: number | undefined;
  for (const { seconds, boards } of compositions) {
    if (seconds > board.to) break;
    const ink = boards.find(({ name }) => name === board.surface)?.ink;
    if (ink === undefined) continue;
    level ??= ink;
    const written = ink >= level + WRITTEN_INK;
    if (written && seconds >= board.from) moments.push(seconds);
    if (written || ink <= level - WIPED_INK) level = ink;
  }
  return moments;
}

/** Joins showings that no other slide came between, such as the steps of a build. */
function countVisits(spans: Span[], otherStarts: number[]): { seconds: number; visits: number } {
  let [seconds, visits, end] = [0, 0, Number.NEGATIVE_INFINITY];
  for (const [from, to] of spans.toSorted((a, b) => a[0] - b[0])) {
    if (visits === 0 || otherStarts.some((start) => start >= end && start < from)) visits += 1;
    seconds += Math.max(0, to - Math.max(from, end));
    end = Math.max(end, to);
  }
  return { seconds, visits };
}

/** For each page of the deck: time on it, revisits, whether it was skipped, and the boards written meanwhile. */
export function summariseDeck(
  pages: readonly DeckPageId[],
  scenes: readonly Scene[],
  compositions: readonly Composition[],
): DeckPageUse[] {
  const slides = scenes.filter(({ kind }) => kind === 'slide');
  const boards = scenes
    .filter(({ kind }) => kind === 'board')
    .map((board) => ({ id: board.id, writing: findWritingTimes(board, compositions) }));

  return pages.map((page) => {
    const own = slides.filter(({ deckPage }) => deckPage === page);
    const spans = own.flatMap((slide) => slide.spans);
    const otherStarts = slides.flatMap((slide) => (slide.deckPage === page ? [] : slide.spans.map(([from]) => from)));
    const { seconds, visits } = countVisits(spans, otherStarts);
    const isMeanwhile = (moment: number): boolean => spans.some(([from, to]) => moment >= from && moment <= to);
    return {
      page,
      seconds: Math.round(seconds * 10) / 10,
      revisits: Math.max(0, visits - 1),
      skipped: own.length === 0,
      scenes: own.map(({ id }) => id),
      boards: boards.filter(({ writing }) => writing.some(isMeanwhile)).map(({ id }) => id),
    };
  });
}

/** The places, from 1, of those scenes that this notebook holds. */
export const numbersOf = (ids: readonly string[], scenes: readonly { id: string }[]): number[] =>
  ids.map((id) => scenes.findIndex((scene) => scene.id === id) + 1).filter((number) => number > 0);
