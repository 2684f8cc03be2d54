import type { Box, Size } from '../../../capture/index.js';

export interface Detection {
  box: Box;
  score: number;
}

/** Two boxes that share more than this are taken for the same thing. */
const SAME_THING_OVERLAP = 0.5;

/** The area that two boxes share. */
export function measureIntersection(a: Box, b: Box): number {
  const width = Math.min(a.left + a.width, b.left + b.width) - Math.max(a.left, b.left);
  const height = Math.min(a.top + a.height, b.top + b.height) - Math.max(a.top, b.top);
  return width > 0 && height > 0 ? width * height : 0;
}

/** Intersection over union. */
export function overlapOf(a: Box, b: Box): number {
  const shared = measureIntersection(a, b);
  return shared > 0 ? shared / (a.width * a.height + b.width * b.height - shared) : 0;
}

/** The best detection of each thing, surest first. */
export function withoutRepeats<Found extends Detection>(detections: readonly Found[]): Found[] {
  const kept: Found[] = [];
  for (const found of detections.toSorted((a, b) => b.score - a.score)) {
    if (found.box.width <= 0 || found.box.height <= 0) continue;
    if (kept.every(({ box }) => overlapOf(box, found.box) <= SAME_THING_OVERLAP)) kept.push(found);
  }
  return kept;
}

/** Edges found in a picture of one size, as a box inside the same picture at another. */
export function boxBetween([left, top, right, bottom]: readonly number[], from: Size, to: Size): Box {
  const x = (at: number): number => Math.min(Math.max(at / from.width, 0), 1) * to.width;
  const y = (at: number): number => Math.min(Math.max(at / from.height, 0), 1) * to.height;
  return { left: x(left), top: y(top), width: x(right) - x(left), height: y(bottom) - y(top) };
}

export const sigmoid = (logit: number): number => 1 / (1 + Math.exp(-logit));
