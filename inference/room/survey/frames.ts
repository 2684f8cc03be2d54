import type { Quad } from '../../../capture/index.js';
import { ramp } from '../../image/statistics.js';
import { areaOf, boundsIn } from '../quads.js';
import type { Outline } from './outlines.js';
import { type Writing, writingIn } from './writing.js';

// What is measured of an outline against the others of its still.

/** An outline whose sides all show, and the lines in it. */
export interface Frame {
  quad: Quad;
  area: number;
  writing: Writing[];
}

/** The share of a side that shows, if it is plainly there. */
const FIRM = 0.8;
/** Shares of a side: the cloth that shows around a projected picture. */
const MARGIN = { least: 0.012, most: 0.12 };

export function listFrames(outlines: readonly Outline[], writing: readonly Writing[]): Frame[] {
  return outlines
    .filter(({ support, cut }) => !cut.includes(true) && Math.min(...support) > FIRM)
    .map(({ quad }) => ({ quad, area: areaOf(quad), writing: writingIn(writing, quad) }));
}

/** The lines in frames that hold none of an outline's `own`. */
export const listElsewhere = (own: Set<Writing>, frames: readonly Frame[]): Set<Writing> =>
  new Set(frames.flatMap(({ writing }) => (writing.some((line) => own.has(line)) ? [] : writing)));

export function liesWithinMargin(inner: Quad, outer: Quad): boolean {
  const [left, top, right, bottom] = boundsIn(inner, outer);
  return [left, top, 1 - right, 1 - bottom].every((margin) => margin > MARGIN.least && margin < MARGIN.most);
}

export function measureNesting({ quad }: Outline, own: Set<Writing>, frames: readonly Frame[]) {
  const area = areaOf(quad);
  const inner = frames.filter((frame) => frame.area < area && frame.writing.every((line) => own.has(line)));
  const counts = inner.filter((frame) => frame.area < area / 2).map(({ writing }) => writing.length);
  const isWithinMargin = (frame: Frame): boolean =>
    frame.writing.length === own.size && frame.area >= area / 2 && liesWithinMargin(frame.quad, quad);
  return {
    /** Its writing is all in a far smaller frame: it is the wall around a surface. */
    surrounds: ramp(Math.max(0, ...counts) / (own.size + 1.5), 0.5, 0.9),
    /** A frame runs just within all its sides: it is the cloth around a picture. */
    margined: Number(inner.some(isWithinMargin)),
  };
}
