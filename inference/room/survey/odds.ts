import { ramp } from '../../image/statistics.js';
import type { SurfaceKind } from '../room.js';
import type { Measures } from './features.js';
import { WEIGHTS } from './weights.js';

/** What is measured, and the products that a sum cannot make: a whiteboard is told by other signs than a chalkboard. */
export function deriveFeatures(measures: Measures) {
  const {
    glow,
    written,
    contrast,
    uneven,
    worstGap,
    leak,
    small,
    cut,
    longLines,
    slanting,
    leastRise,
    outshone,
    half,
  } = measures;
  const pale = ramp(glow, -0.3, 0);
  /** Its sides all show, around one even colour. */
  const plain = (1 - uneven) * (1 - worstGap) ** 2 * (1 - cut) ** 2;
  return {
    ...measures,
    pale,
    paleWritten: pale * written,
    paleUneven: pale * uneven,
    paleContrast: pale * contrast,
    paleLeak: pale * leak,
    paleSmall: pale * small,
    plain,
    plainWritten: plain * Math.min(1, 2 * written),
    /** Nothing is brighter, and every side is a step up: a lit screen, also where its writing is too faint to find. */
    shining: Math.max(0, leastRise) * (1 - outshone) * Math.max(0, glow),
    /** Two pictures side by side fill the still, so its border cuts them more often. */
    halfCut: half * 4 * cut,
    /** Long lines that are all parallel. */
    typeset: longLines * ramp(slanting, 0.25, 0),
  };
}

export type Features = ReturnType<typeof deriveFeatures>;
export type Weights = Record<SurfaceKind, Partial<Features>>;

/** The logarithm of the odds that an outline is exactly a board, or exactly a lit screen, rather than nothing. */
export type Odds = Record<SurfaceKind, number>;

export function weigh(features: Features, weights: Weights = WEIGHTS): Odds {
  const odds = { board: 0, screen: 0 };
  for (const name of Object.keys(features) as (keyof Features)[]) {
    odds.board += (weights.board[name] ?? 0) * features[name];
    odds.screen += (weights.screen[name] ?? 0) * features[name];
  }
  return odds;
}
