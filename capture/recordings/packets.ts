/** One frame of a video, still encoded. Lists of them are in the order of decoding, which is not that of time. */
export interface Packet {
  /** From the video's start. */
  seconds: number;
  bytes: number;
  isKey: boolean;
}

/** Seconds in which the picture has changed by more than it usually does. */
export interface Burst {
  from: number;
  to: number;
}

/** A key frame, and the frames up to the next: a group of pictures. `first` and `end` are places in the list. */
export interface Group {
  first: number;
  end: number;
  bursts: Burst[];
}

/** A packet stands out if it has so many times the bytes that this share of its neighbours stay below, and some more. */
const LARGE = { times: 2, share: 0.9, more: 150 };
/** So many packets to each side say what is usual. */
const NEIGHBOURS = 300;
/** At most so many frames are decoded after one that they are shown before. */
const MOST_REORDERED = 16;
/** An encoder takes this long to sharpen a new picture. */
export const SETTLING_SECONDS = 0.5;

function findBursts(packets: readonly Packet[], first: number, end: number): Burst[] {
  const around = packets.slice(Math.max(0, first - NEIGHBOURS), end + NEIGHBOURS).filter(({ isKey }) => !isKey);
  const usual = Float64Array.from(around, ({ bytes }) => bytes).sort()[Math.floor(LARGE.share * around.length)];
  const bursts: Burst[] = [];
  for (let at = first + 1; at < end; at++) {
    if (packets[at].bytes <= LARGE.times * usual + LARGE.more) continue;
    // Earlier frames may take the new picture from this one, at no cost of their own.
    const from = Math.min(...packets.slice(at, at + MOST_REORDERED).map(({ seconds }) => seconds));
    const last = bursts.at(-1);
    if (last && from <= last.to + SETTLING_SECONDS) last.to = Math.max(last.to, packets[at].seconds);
    else bursts.push({ from, to: packets[at].seconds });
  }
  return bursts;
}

export function listGroups(packets: readonly Packet[]): Group[] {
  const keys = [...packets.keys()].filter((at) => packets[at].isKey);
  return keys.map((first, i) => {
    const end = keys[i + 1] ?? packets.length;
    return { first, end, bursts: findBursts(packets, first, end) };
  });
}
