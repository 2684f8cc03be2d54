import { isoOf, type Moment } from './moment.js';
import { DEFAULT_INTERVAL_SECONDS } from './recording.js';

export interface Entry {
  name: string;
  inExif?: Moment;
  inName?: Moment;
}

export interface Timeline {
  stills: { name: string; seconds: number }[];
  startedAt?: string;
  isUntimed: boolean;
}

/** No lecture pauses this long: the camera's clock was set in between. */
const CLOCK_JUMP_SECONDS = 12 * 3600;

const naturally = new Intl.Collator('en', { numeric: true }).compare;

/** A clock counts if most stills carry it and it runs. A stopped one gives many stills the same time. */
function runs(moments: (Moment | undefined)[]): boolean {
  const times = moments.flatMap((moment) => moment?.seconds ?? []);
  return times.length > moments.length / 2 && new Set(times).size > 1;
}

/** The usual time from one still to the next. */
function estimatePace(times: number[]): number {
  const gaps = times.slice(1).map((time, i) => time - times[i]);
  const credible = gaps.filter((gap) => gap > 0 && gap < CLOCK_JUMP_SECONDS).sort((a, b) => a - b);
  return credible[credible.length >> 1] ?? DEFAULT_INTERVAL_SECONDS;
}

/** Rising seconds from zero. Stills with the same time share the gap to the next, and a clock's jump is closed. */
function spreadSeconds(times: number[]): number[] {
  const distinct = [...new Set(times)];
  const pace = estimatePace(distinct);
  const counts = new Map<number, number>();
  for (const time of times) counts.set(time, (counts.get(time) ?? 0) + 1);
  let start = 0;
  return distinct.flatMap((time, i) => {
    const gap = distinct[i + 1] - time;
    const count = counts.get(time) ?? 1;
    const shared = Array.from({ length: count }, (_, k) => start + (k * Math.min(gap || pace, pace)) / count);
    start += gap < CLOCK_JUMP_SECONDS ? gap : pace;
    return shared;
  });
}

/** Puts stills in order and times them: by EXIF, else by their names, else evenly in the natural order of names. */
export function buildTimeline(entries: readonly Entry[], interval?: number): Timeline {
  const named = entries.toSorted((a, b) => naturally(a.name, b.name));
  const clocks = [named.map(({ inExif }) => inExif), named.map(({ inName }) => inName)];
  const clock = clocks.find(runs);

  // A still without the time stays behind its neighbour by name.
  let last = clock?.find((moment) => moment)?.seconds ?? 0;
  const ordered = named
    .map((entry, i) => {
      last = clock?.[i]?.seconds ?? last;
      return { ...entry, time: last, moment: clock?.[i] };
    })
    .sort((a, b) => a.time - b.time);

  const seconds =
    clock && interval === undefined
      ? spreadSeconds(ordered.map(({ time }) => time))
      : ordered.map((_, i) => i * (interval ?? DEFAULT_INTERVAL_SECONDS));
  const stills = ordered.map(({ name }, i) => ({ name, seconds: Math.round(seconds[i] * 1000) / 1000 }));

  const [start] = ordered.flatMap(({ moment, inExif, inName }, i) => {
    const dated = [moment, inExif, inName].find((candidate) => candidate?.dated);
    return dated ? { ...dated, seconds: dated.seconds - seconds[i] } : [];
  });
  return { stills, startedAt: start && isoOf(start), isUntimed: !clock && interval === undefined };
}
