import type { Still } from '../still.js';
import { DEFAULT_INTERVAL_SECONDS, type Recording, spread } from './recording.js';

/** One lecture that a camera has split into several files. Each goes on where the one before has ended. */
export function joinParts(parts: readonly Recording[], interval = DEFAULT_INTERVAL_SECONDS): Recording {
  const counts = parts.map(({ count }) => count ?? 1);
  const countBefore = (part: number): number => counts.slice(0, part).reduce((sum, count) => sum + count, 0);
  const starts = parts.map((_, part) => countBefore(part) * interval);

  async function* stills(isSkimming?: boolean): AsyncGenerator<Still> {
    let end: number | undefined;
    for (const [part, recording] of parts.entries()) {
      // A video's last still is at its very end, where the next begins. Stills are an interval apart.
      starts[part] = end === undefined ? 0 : end + (parts[part - 1].videos ? 0 : interval);
      for await (const still of recording.stills({ isSkimming })) {
        const seconds = Math.round(1000 * (starts[part] + still.seconds)) / 1000;
        if (seconds === end) continue;
        end = seconds;
        yield { ...still, seconds };
      }
    }
  }

  async function* sample(wanted: number): AsyncGenerator<Still> {
    const places = spread(countBefore(parts.length), wanted);
    for (const [part, recording] of parts.entries()) {
      const share = places.filter((place) => place >= countBefore(part) && place < countBefore(part + 1)).length;
      if (share === 0) continue;
      for await (const still of recording.sample(share)) yield { ...still, seconds: starts[part] + still.seconds };
    }
  }

  return {
    count: parts.every(({ count }) => count) ? countBefore(parts.length) : undefined,
    startedAt: parts[0].startedAt,
    isUntimed: parts.some(({ isUntimed }) => isUntimed),
    streams: parts[0].streams,
    anySize: parts.some(({ anySize }) => anySize)
      ? joinParts(
          parts.map((part) => part.anySize ?? part),
          interval,
        )
      : undefined,
    get videos() {
      return parts.flatMap(({ videos = [] }, part) => videos.map(({ path }) => ({ path, from: starts[part] })));
    },
    async *stills({ after, isSkimming } = {}) {
      let isBehind = after === undefined;
      for await (const still of stills(isSkimming)) {
        if (isBehind) yield still;
        isBehind ||= still.name === after;
      }
      if (!isBehind) yield* stills(isSkimming);
    },
    sample,
  };
}
