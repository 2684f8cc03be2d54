import type { Quad } from '../../../capture/index.js';
import { sum } from '../../image/statistics.js';
import { boundsIn, coverOf, jaccardOf, overlapOf } from '../quads.js';
import type { SurfaceKind } from '../room.js';
import { liesWithinMargin } from './frames.js';
import type { Look } from './look.js';
import { type Writing, writingIn } from './writing.js';

/** The best candidate for a place in one still. */
export interface Sighting {
  look: Look;
  kind: SurfaceKind;
  quad: Quad;
  cut: boolean[];
  odds: number;
  /** The lines in it that belong to nothing else. */
  writing: Writing[];
  /** The best outline there for the other kind, if there is one. */
  otherwise?: Pick<Sighting, 'quad' | 'cut' | 'odds'>;
  /** Whether a trained head named it. */
  isTaught: boolean;
}

const KINDS = ['board', 'screen'] as const;
/** Writing that comes and goes can make up for odds as low as these. */
export const LEAST_ODDS = -5;
const LEAST_BARE_ODDS = -2.5;
/** Outlines with this intersection over union are alike, and one with so much lower odds adds nothing. */
export const [ALIKE, NEGLIGIBLE] = [0.6, 4];
/** An intersection over union: two outlines of one thing, in stills between which the camera may have shifted. */
export const SAME_OUTLINE = 0.8;
/** Shares of an outline: how far its parts may stray from its sides, and the gap between two surfaces. */
const PARTS = { slack: 0.08, gap: { least: 0.03, most: 0.15 } };
/** Fewer lines may be a label, or the detector's mistakes. */
export const SOME_LINES = 3;
/** The share of the smaller of two outlines that makes them rivals. */
export const RIVALS = 0.25;

export const isSurface = (label: string): label is SurfaceKind => label === 'board' || label === 'screen';

/** A network gives upright boxes, so the best outline that fits stands in for one. */
function listTaught(look: Look): Sighting[] {
  return look.taught.flatMap(({ label: kind, score, quad: box }) => {
    if (!isSurface(kind)) return [];
    const fitting = look.candidates.filter(({ quad }) => jaccardOf(quad, box) > 0.65);
    const [{ quad, cut } = { quad: box, cut: [false, false, false, false] }] = fitting.sort(
      (a, b) => b.odds[kind] - a.odds[kind],
    );
    const odds = Math.log((1.01 + score) / (1.01 - score));
    return { look, kind, quad, cut, odds, writing: writingIn(look.writing, quad), isTaught: true };
  });
}

function findOtherwise({ candidates }: Look, { kind, quad }: Pick<Sighting, 'kind' | 'quad'>): Sighting['otherwise'] {
  const other = kind === 'board' ? 'screen' : 'board';
  const [best] = candidates
    .filter((one) => jaccardOf(one.quad, quad) > SAME_OUTLINE)
    .sort((a, b) => b.odds[other] - a.odds[other]);
  return best && { quad: best.quad, cut: best.cut, odds: best.odds[other] };
}

/** The odds that it, or an outline much like it, is a surface of either kind: the readings share the odds between them. */
function poolOdds({ candidates }: Look, quad: Quad, best: number): number {
  const alike = candidates.filter(
    (one) => Math.max(one.odds.board, one.odds.screen) > best - NEGLIGIBLE && jaccardOf(one.quad, quad) > ALIKE,
  );
  return Math.log(sum(alike.map(({ odds }) => Math.exp(odds.board) + Math.exp(odds.screen))));
}

/** Whether it spans two surfaces and the wall between them. Panels that only a seam parts stay one. */
function spansTwo({ candidates }: Look, whole: Quad): boolean {
  const parts = candidates
    .map(({ quad, odds, features }) => ({ quad, odds: features.half ? LEAST_ODDS : Math.max(odds.board, odds.screen) }))
    .filter(({ odds }) => odds > LEAST_ODDS)
    .sort((a, b) => b.odds - a.odds)
    .map(({ quad }) => boundsIn(quad, whole))
    .filter(
      ([left, top, right, bottom]) =>
        Math.max(Math.abs(top), Math.abs(bottom - 1)) < PARTS.slack && Math.abs(right - left - 0.5) < 0.2,
    );
  const first = parts.find(([left]) => Math.abs(left) < PARTS.slack / 2);
  const second = parts.find(([, , right]) => Math.abs(right - 1) < PARTS.slack / 2);
  const gap = first && second ? second[0] - first[2] : 0;
  return gap > PARTS.gap.least && gap < PARTS.gap.most;
}

/** Whether a likely picture lies just within all its sides. The weights do not tell: the halls' labels take in the cloth. */
function isCloth({ candidates }: Look, { quad, odds }: Pick<Sighting, 'quad' | 'odds'>): boolean {
  return (
    candidates.some((one) => one.quad === quad && one.features.margined > 0) &&
    candidates.some(
      (one) =>
        one.odds.screen > Math.max(0, odds - NEGLIGIBLE) &&
        one.features.leastRise > 0 &&
        liesWithinMargin(one.quad, quad),
    )
  );
}

/** Non-maximum suppression. Of the `taughtKinds` there is nothing but what the trained head has named. */
export function sight(look: Look, taughtKinds: readonly string[] = []): Sighting[] {
  const options = KINDS.flatMap((kind) =>
    look.candidates
      .filter(({ odds, features }) => odds[kind] > (features.written > 0 ? LEAST_ODDS : LEAST_BARE_ODDS))
      .map(({ quad, cut, odds }) => ({ kind, quad, cut, odds: odds[kind] })),
  ).sort((a, b) => b.odds - a.odds);
  const chosen = listTaught(look);
  for (const option of options) {
    const { kind, quad } = option;
    const rivals = chosen.filter((other) => overlapOf(quad, other.quad) > RIVALS);
    const [board, screen] = kind === 'board' ? [option, rivals[0]] : [rivals[0], option];
    const isProjected = rivals.length === 1 && rivals[0].kind !== kind && coverOf(screen.quad, board.quad) < 0.8;
    if (rivals.length > 0 && !isProjected) continue;
    if (spansTwo(look, quad) || (kind === 'screen' && isCloth(look, option))) continue;
    const claimed = new Set(chosen.flatMap((other) => (isProjected && kind === 'screen' ? [] : other.writing)));
    const writing = writingIn(look.writing, quad).filter((line) => !claimed.has(line));
    if (writing.length === 0 && option.odds < LEAST_BARE_ODDS) continue;
    if (isProjected && (kind === 'board' ? writing.length < SOME_LINES : option.odds < 0)) continue;
    if (isProjected) rivals[0].writing = rivals[0].writing.filter((line) => !writing.includes(line));
    const odds = poolOdds(look, quad, option.odds);
    chosen.push({ ...option, look, odds, writing, otherwise: findOtherwise(look, option), isTaught: false });
  }
  return chosen.filter(({ kind, isTaught }) => isTaught || !taughtKinds.includes(kind));
}
