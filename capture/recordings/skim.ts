import type { Box } from '../picture.js';
import type { Difference } from './key-frames.js';
import { type Burst, type Group, type Packet, SETTLING_SECONDS } from './packets.js';

// Most of a lecture is still. Key frames and the sizes of the other packets say where it is not, so only that is decoded.

/** A still: its time, and the packet whose frame stands for it. */
export interface Tick {
  seconds: number;
  packet: number;
  /** Where the frame on show at that time may differ from that one. */
  ignored: Box[];
  /** Whether nothing has happened since the tick before, but in a window that never rests. */
  hasRested: boolean;
}

export interface Skim {
  ticks: Tick[];
  /** The runs of packets that have to be decoded, both ends included. */
  runs: [first: number, last: number][];
}

export interface Video {
  packets: readonly Packet[];
  groups: readonly Group[];
  /** Of each group's key frame from the next one. */
  differences: readonly Difference[];
}

/** What is up for less than this gets no page, so the key frame that comes so soon may stand for it. */
const FLEETING_SECONDS = 2.5;
/** A webcam's window is only known by its moving, and a camera's noise is averaged out. There no frame stands for much longer. */
const LONGEST_HOLD_SECONDS = 10;
/** So many of the cells do not change within one group without a large packet, unless it is the next key frame. */
const CUT_SHARE = 0.02;
/** Times in a file are rounded. */
const TOLERANCE_SECONDS = 1e-4;

/** Whether something happens in a group that its bursts do not account for, such as writing by hand. */
function isBusy({ groups, differences }: Video, at: number): boolean {
  const difference = differences[at];
  if (!difference) return true;
  if (difference.share === 0) return false;
  const hasChanged = (other: number): boolean => differences[other]?.share > 0;
  const goesOn = [at - 2, at - 1, at].some((first) => [first, first + 1, first + 2].every(hasChanged));
  if (goesOn || !difference.isRendered) return true;
  if (groups[at].bursts.length > 0) return false;
  const isCreeping = [at - 1, at + 1].some((other) => hasChanged(other) && groups[other].bursts.length === 0);
  return isCreeping || difference.share < CUT_SHARE;
}

/** The times of the stills. A picture that only one of them would show gets more, so that it is not taken for a fade. */
function addTimes({ packets, groups, differences }: Video, times: readonly number[], interval: number): number[] {
  const changes = groups.flatMap(({ bursts, end }, at): Burst[] => {
    if (!differences[at]?.isRendered) return [];
    const { seconds } = packets[end];
    return [...bursts, ...(differences[at].share > 0 ? [{ from: seconds, to: seconds }] : [])];
  });
  const more = changes.flatMap((first, at) =>
    // A key frame that follows a burst need not have changed anything itself.
    changes.slice(at + 1, at + 3).flatMap((next) => {
      const tick = Math.ceil(first.to / interval) * interval;
      if (next.to - first.from < FLEETING_SECONDS || tick + interval < next.from) return [];
      const halves = [-1.5, -0.5, 0.5].map((steps) => tick + steps * interval);
      return halves.filter((time) => time >= first.from && time < next.to);
    }),
  );
  return [...new Set([...times, ...more])].sort((a, b) => a - b);
}

/** Chooses a frame for each of the times, with as little to decode as can be. */
export function planSkim({ packets, differences, ...given }: Video, times: readonly number[], interval: number): Skim {
  // The first frames after a key frame sharpen it, which is no change if the next key frame is the same.
  const groups = given.groups.map((group, at) => {
    const isSharpening = ({ from }: Burst): boolean => from < packets[group.first].seconds + SETTLING_SECONDS / 2;
    const isAtRest = differences[at]?.share === 0 && group.bursts.every(isSharpening);
    return isAtRest ? { ...group, bursts: [] } : group;
  });
  const video = { packets, groups, differences };
  const inTime = [...packets.keys()].sort((a, b) => packets[a].seconds - packets[b].seconds);
  const findShown = (seconds: number): number => {
    let [low, high] = [0, inTime.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (packets[inTime[middle]].seconds <= seconds + TOLERANCE_SECONDS) low = middle;
      else high = middle;
    }
    return inTime[low];
  };
  const findGroup = (packet: number): number =>
    Math.max(
      0,
      groups.findLastIndex(({ first }) => packets[first].seconds <= packets[packet].seconds),
    );

  const restsUntil = (held: number, at: number): boolean => {
    const since = findGroup(held);
    return groups.slice(since, at).every(({ bursts }, i) => !bursts[0] && differences[since + i].share === 0);
  };

  function choose(seconds: number, at: number, held?: number): number {
    if (isBusy(video, at)) return findShown(seconds);
    const { first, end, bursts } = groups[at];
    const burst = bursts.findLast(({ from }) => from <= seconds + TOLERANCE_SECONDS);
    if (burst) {
      const isLast = burst === bursts.at(-1) && seconds >= burst.to;
      if (isLast && packets[end].seconds - burst.to < FLEETING_SECONDS) return end;
      return findShown(Math.min(seconds, burst.to + SETTLING_SECONDS));
    }
    if (held === undefined) return first;
    const isFrozen = differences[at].isRendered && differences[at].ignored.length === 0;
    const mayHold = isFrozen || packets[first].seconds - packets[held].seconds < LONGEST_HOLD_SECONDS;
    return mayHold && restsUntil(held, at) ? held : first;
  }

  const [ticks, lasts]: [Tick[], Map<number, number>] = [[], new Map()];
  for (const seconds of addTimes(video, times, interval)) {
    const [at, held] = [findGroup(findShown(seconds)), ticks.at(-1)?.packet];
    const chosen = choose(seconds, at, held);
    const packet = held !== undefined && packets[held].seconds > packets[chosen].seconds ? held : chosen;
    const ignored = packet === findShown(seconds) ? [] : (differences[at]?.ignored ?? []);
    const hasRested = packet === held || (held !== undefined && packet === groups[at].first && restsUntil(held, at));
    ticks.push({ seconds, packet, ignored, hasRested });
    const { first } = groups[findGroup(packet)];
    lasts.set(first, Math.max(packet, lasts.get(first) ?? 0));
  }
  const runs: Skim['runs'] = [];
  for (const [first, last] of lasts) {
    const run = runs.at(-1);
    if (run && first <= run[1] + 1) run[1] = Math.max(run[1], last);
    else runs.push([first, last]);
  }
  return { ticks, runs };
}
