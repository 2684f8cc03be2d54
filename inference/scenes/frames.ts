import { type Box, crop, fitSize, type Picture, resize, scaleBox, toGrey } from '../../capture/index.js';
import { countChanges } from '../image/change.js';
import { bandPass, correlate } from '../image/field.js';
import { sum } from '../image/statistics.js';
import { measureIntersection } from '../models/detector/boxes.js';
import type { SurfaceView } from '../tracker.js';

/** The gate's own record of one view of a screen. Boxes are in shares of the view, from 0 to 1. */
export interface Frame {
  seconds: number;
  grey: Picture;
  people: Box[];
  /** Whether the next still showed no change at all. */
  hasStood: boolean;
}

export const WHOLE: Box = { left: 0, top: 0, width: 1, height: 1 };

/** Pixels: enough to tell one word from another, and a head that turns. */
const LONG_SIDE = 256;
/** Levels, and the share of a region's pixels that may be so far off while nothing in it has moved. */
const MOVEMENT = { levels: 14, share: 0.01 };
/** Stills further apart than this say nothing about movement. */
export const MOMENT_SECONDS = 10;

export const reduce = (picture: Picture): Picture => toGrey(resize(picture, fitSize(picture, LONG_SIDE)));

export function recordFrame(view: Picture, people: SurfaceView['people'], seconds: number): Frame {
  const inShares = people.map((box) => scaleBox(box, 1 / view.width, 1 / view.height));
  return { seconds, grey: reduce(view), people: inShares, hasStood: false };
}

export const cutOut = (picture: Picture, box: Box): Picture =>
  crop(picture, scaleBox(box, picture.width, picture.height));

/** The share of the first box that lies in the second. */
export function measureCover(a: Box, b: Box): number {
  const shared = measureIntersection(a, b);
  return shared > 0 ? shared / (a.width * a.height) : 0;
}

/** The share of a region's pixels that have changed, by more than its exposure has. */
export function measureChange(before: Frame, after: Frame, region: Box): number {
  const [first, second] = [before.grey, resize(after.grey, before.grey)].map((grey) => cutOut(grey, region));
  const gain = (1 + sum(second.data)) / (1 + sum(first.data));
  return sum(countChanges(first, second, { ...MOVEMENT, gain })) / first.data.length;
}

export const hasMoved = (before: Frame, after: Frame, region: Box): boolean =>
  measureChange(before, after, region) > MOVEMENT.share;

/** Whether two grey pictures show the same in any light: 1 if so, and about 0 if they are unrelated. */
export function correlateDetail(a: Picture, b: Picture, { radius }: { radius: number }): number {
  return correlate(bandPass(a, 1, radius), bandPass(resize(b, a), 1, radius));
}
