import { count, subtract } from '../image/mask.js';
import { NO_WARP } from '../image/warp.js';
import type { Aligned } from './alignment.js';
import { SlidePlate } from './plate.js';
import type { Reading } from './reading.js';

/** One slide on one screen, from when it comes until it goes, through all the steps of its build. */
export interface Showing {
  readonly screen: string;
  readonly from: number;
  to: number;
  plate: SlidePlate;
  /** When the plate last got new content, and how often it has. */
  changedAt: number;
  version: number;
  /** It has to stay this long to count. */
  readonly minSeconds: number;
  /** A frame that stands for a stretch of video. */
  readonly isVideo: boolean;
  /** Only a digit or a colour tells it from the showing before. */
  readonly isAltered?: boolean;
}

/** A still with this much more contrast, as when a fade ends or the lights go down, makes a better page. */
export const CLEARER_GAIN = 1.25;
/** So does a view that is this much larger, as when an edited talk gives the slide the whole picture. */
export const LARGER = 1.15;

/** The plate has new content. */
export function renew(showing: Showing, reading: Reading): void {
  showing.changedAt = reading.seconds;
  showing.version++;
}

/** Starts the plate anew from a better reading, or from a further step of the build. */
export function replacePlate(showing: Showing, reading: Reading, { difference, warp }: Aligned): void {
  const earlier = showing.plate;
  showing.plate = new SlidePlate(reading, { plate: earlier, warp });
  if (difference.glares && warp === NO_WARP)
    showing.plate.keepDarker(earlier.picture, earlier.thumbnail, earlier.makeshift);
  showing.version++;
}

/** Takes in a reading of the same content. */
export function takeIn(showing: Showing, reading: Reading, aligned: Aligned): void {
  const { gain, glares, kept } = aligned.difference;
  // A view that is too dim to miss anything in counts as the same.
  if (!glares && 2 * count(kept) < count(subtract(showing.plate.thumbnail.inked, reading.thumbnail.unknown))) return;
  if (gain > CLEARER_GAIN || reading.view.width > LARGER * showing.plate.picture.width)
    replacePlate(showing, reading, aligned);
  else if (glares && !subtract(showing.plate.makeshift, reading.doubtful).includes(1)) {
    if (showing.plate.keepDarker(reading.view, reading.thumbnail, reading.doubtful)) showing.version++;
  } else if (gain > 1 / CLEARER_GAIN && showing.plate.merge(reading)) renew(showing, reading);
}
