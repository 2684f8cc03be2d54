import { opticsOf, type Quad } from '../../../capture/index.js';
import { areaOf, boundsIn, coverOf, jaccardOf, overlapOf } from '../quads.js';
import { measureLight } from './changes.js';
import { closeUpsOf } from './close-up.js';
import type { Finding } from './findings.js';
import type { Candidate, Look } from './look.js';
import { innermost, nearest, quadBetween, sidesOf } from './sides.js';
import { LEAST_ODDS, RIVALS } from './sightings.js';

// Boards slide and cameras shift, and the room must have each surface where it is when the trackers begin with it.

/** Shares of a side, or of an area, by which two outlines of one size may differ. */
const SLACK = 0.08;
/** The share of their tones by which two panels of one make may differ. */
const SAME_PAINT = 0.12;
/** A sum of shares of its sides. An outline with more gaps may be anywhere by chance. */
export const MOST_GAPS = 0.6;
/** An empty panel beside one in use needs no better odds. */
const PANEL_ODDS = -2.5;

type Shape = Pick<Candidate, 'quad' | 'cut'>;

/** Whether the one is the other moved up, down or aside, by up to its own size and a gap. */
export function isInLine(a: Shape, b: Shape): boolean {
  const [left, top, right, bottom] = boundsIn(a.quad, b.quad);
  const isCut = [...a.cut, ...b.cut].includes(true);
  const isSame = (from: number, to: number): boolean => Math.abs(from) < SLACK && Math.abs(to - 1) < SLACK;
  const isMoved = (from: number, to: number): boolean =>
    Math.abs(from) < 1.5 && (isCut || Math.abs(to - from - 1) < SLACK);
  return (isSame(left, right) && isMoved(top, bottom)) || (isSame(top, bottom) && isMoved(left, right));
}

/** The outline in a look that is most like the quad, if the camera has at most shifted. */
export function findAgain({ candidates }: Look, quad: Quad, kind: Finding['kind']): Candidate | undefined {
  const alike = candidates
    .filter(
      (one) =>
        Math.max(one.odds.board, one.odds.screen) > 2 * LEAST_ODDS &&
        Math.abs(areaOf(one.quad) / areaOf(quad) - 1) < SLACK,
    )
    .map((candidate) => ({ candidate, fit: jaccardOf(candidate.quad, quad) }))
    .filter(({ fit }) => fit > 0.75);
  const rate = ({ candidate, fit }: (typeof alike)[number]): number => fit + candidate.odds[kind] / 100;
  return alike.sort((a, b) => rate(b) - rate(a))[0]?.candidate;
}

/** Each board's panels as they hang in `start`, empty ones too. A board that has only slid is there once. */
function hangBoards(boards: readonly Finding[], screens: readonly Finding[], start: Look): Finding[] {
  const hung: Finding[] = [];
  const isFree = ({ quad }: Shape): boolean => hung.every((other) => overlapOf(quad, other.quad) < RIVALS);
  const places = boards.map((board) => ({ board, now: findAgain(start, board.quad, 'board') }));
  const isThere = ({ now }: (typeof places)[number]): boolean =>
    now !== undefined && (now.odds.board > LEAST_ODDS || now.features.gaps < MOST_GAPS);
  for (const { board, now } of places.filter(isThere)) {
    // The stills have voted on the corners, which one still overrules only if the camera has shifted.
    const hasShifted = now && jaccardOf(now.quad, board.quad) < 1 - SLACK;
    hung.push(hasShifted && now.odds.board > 0 ? { ...board, quad: now.quad, look: start } : { ...board, look: start });
  }
  const likely = start.candidates
    .filter(({ odds }) => odds.board > PANEL_ODDS)
    .sort((a, b) => b.odds.board - a.odds.board);
  for (const place of places) {
    const { board } = place;
    const paint = measureLight(board.look, board.quad);
    const isPanel = (one: Candidate): boolean =>
      isInLine(one, board) &&
      screens.every(({ quad }) => coverOf(quad, one.quad) < 0.5) &&
      one.cut.filter(Boolean).length <= board.cut.filter(Boolean).length + 1 &&
      Math.abs(measureLight(start, one.quad) / paint - 1) < SAME_PAINT;
    for (const panel of board.writing.length > 0 ? likely.filter(isPanel) : []) {
      if (isFree(panel))
        hung.push({ ...board, quad: panel.quad, cut: panel.cut, look: start, inUse: board.inUse && !isThere(place) });
    }
    const isSeenWith = ({ seen }: Finding): boolean =>
      seen !== board.seen && seen.some(({ look }) => board.seen.some((one) => one.look === look));
    const hasSlid = hung.some((other) => isInLine(other, board) && !isSeenWith(other));
    if (!isThere(place) && !hasSlid && isFree(board)) hung.push(board);
  }
  return hung;
}

/** The findings where they are in `start`, or else where they were first seen. */
export function placeAt(start: Look, findings: readonly Finding[]): Finding[] {
  const screens = findings
    .filter(({ kind }) => kind === 'screen')
    .map((screen) => {
      const isSameSize = ({ quad }: Shape): boolean =>
        jaccardOf(quad, screen.quad) > 0.75 && Math.abs(areaOf(quad) / areaOf(screen.quad) - 1) < SLACK / 2;
      const { quad, look } = screen.seen.find(isSameSize) ?? screen;
      return { ...screen, quad, look };
    });
  const boards = hangBoards(
    findings.filter(({ kind }) => kind === 'board'),
    screens,
    start,
  );
  const rank = ({ seen }: Finding): number => findings.findIndex((finding) => finding.seen === seen);
  return [...boards, ...screens].sort((a, b) => Number(b.inUse) - Number(a.inUse) || rank(a) - rank(b));
}

/** Moves each side to its edge in the still itself, which is finer than the overview. */
export async function sharpen<Item extends Pick<Finding, 'quad' | 'cut' | 'kind' | 'look'>>(item: Item): Promise<Item> {
  const { look, quad, cut, kind } = item;
  if (!cut.includes(false)) return item;
  const [closeUp] = await closeUpsOf(look.still, opticsOf(look.lens, look.still), [quad]);
  return { ...item, quad: quadBetween(closeUp, sidesOf(closeUp, cut), kind === 'board' ? innermost : nearest) };
}
