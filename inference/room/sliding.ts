import type { Box, Quad } from '../../capture/index.js';
import type { Follower } from './follower.js';
import { boundsIn, coverOf } from './quads.js';

/** Shares of a board. Surveyed corners may overlap by the first, and from the second on two quads are one place. */
const [APART, SAME_PLACE] = [0.12, 0.85];
/** Shares of a board's width and height: the frame and the tray of the one in front. */
const FRAME = [0.02, 0.05];

const overlap = (a: Quad, b: Quad): boolean => coverOf(a, b) > APART;

/**
 * Sorts out boards that have come to overlap. The one whose ink shows better is in front. The other one has taken its
 * place, or is behind it. Gives for each of those what is hidden of it, in its own coordinates.
 */
export function separateBoards(boards: readonly Follower[]): Map<Follower, Box[]> {
  const hidden = new Map<Follower, Box[]>();
  const ranked = boards.toSorted((a, b) => b.inkInPlace - a.inkInPlace || Number(a.hasMoved) - Number(b.hasMoved));
  const passing = new Set<Follower>();
  for (const [rank, front] of ranked.entries()) {
    for (const back of ranked.slice(rank + 1)) {
      if (!overlap(back.quad, front.quad) || overlap(back.home, front.home)) continue;
      const { quad: foundAt } = back;
      // Frames are alike, so one that is found on top of another board is that board's.
      if (back.inkInPlace === 0 || coverOf(back.quad, front.quad) > SAME_PLACE) back.putAt(back.home);
      if (coverOf(back.home, front.quad) > SAME_PLACE) back.tradePlacesWith(front);
      hidden.set(back, hidden.get(back) ?? []);
      if (!overlap(back.quad, front.quad)) continue;
      // If it was found elsewhere, though not surely, none of its home may show it.
      const isLost = coverOf(foundAt, back.quad) < SAME_PLACE;
      const [left, top, right, bottom] = isLost ? [0, 0, 1, 1] : boundsIn(front.quad, back.quad);
      const [width, height] = [right - left + 2 * FRAME[0], bottom - top + 2 * FRAME[1]];
      hidden.get(back)?.push({ left: left - FRAME[0], top: top - FRAME[1], width, height });
      back.keepEdges();
      passing.add(front).add(back);
    }
  }
  // All at once, so that no two homes ever overlap.
  if (passing.size === 0 && boards.every(({ hasMoved }) => !hasMoved))
    for (const board of boards) board.home = board.quad;
  return hidden;
}
