import type { Still } from '../still.js';

/** A lecture that was recorded earlier: a folder of stills, or a video. */
export interface Recording {
  /** How many stills to expect, for showing progress. */
  count?: number;
  /** ISO 8601 with an offset, if the recording knows the time of day. */
  startedAt?: string;
  /** Whether the stills carry no times, so that theirs are a guess. */
  isUntimed?: boolean;
  /** Of a video: the numbers of its video streams. */
  streams?: number[];
  /** The stills' width over their height, if that is known without decoding one. */
  aspect?: number;
  /** The video files that it is made of, and the second at which each begins. Exact once all stills are read. */
  videos?: { path: string; from: number }[];
  /** Of a folder whose stills differ in size: all of them, and not only those of the commonest size. */
  anySize?: Recording;
  /**
   * `after` names a still to go on behind. A name that is not there starts at the beginning. With `isSkimming`, a video
   * is decoded only where something happens. That may end in a `SkimError`.
   */
  stills(options?: { after?: string; isSkimming?: boolean }): AsyncIterable<Still>;
  /** At most `count` stills, evenly spread and in order. */
  sample(count: number): AsyncIterable<Still>;
}

export interface RecordingOptions {
  /** Seconds between stills. It overrides the times that they carry. */
  interval?: number;
  /** Of a video, as ffmpeg counts. Without it, the first. */
  stream?: number;
  /** Told once of each file that is left out, in a line that names the file and the cause. A stray file is no loss. */
  onSkip?(message: string, about: { isLoss: boolean }): void;
}

/** The decoder has not given the frames that were asked for. The stills so far may be wrong: read all again, in full. */
export class SkimError extends Error {}

export const DEFAULT_INTERVAL_SECONDS = 2;

/** At most `count` of the numbers below `total`, each from the middle of an equal share. */
export function spread(total: number, count: number): number[] {
  const length = Math.min(total, count);
  return Array.from({ length }, (_, i) => Math.floor(((i + 0.5) * total) / length));
}
