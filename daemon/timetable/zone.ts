import { DAY } from '../setting-types.js';

/** Turns what the clocks of a place show, written as if it were UTC, into the instant. Both are milliseconds. */
export type Zone = (wallClock: number) => number;

/** Nothing for a name that is not in the IANA database. */
export function zoneNamed(timeZone: string): Zone | undefined {
  let format: Intl.DateTimeFormat;
  try {
    format = new Intl.DateTimeFormat('en', { timeZone, timeZoneName: 'longOffset' });
  } catch {
    return undefined;
  }
  const offsetAt = (instant: number): number => {
    const [, sign = '+', hours = 0, minutes = 0] = /GMT([+-])(\d+):(\d+)/.exec(format.format(instant)) ?? [];
    return Number(`${sign}1`) * (60 * Number(hours) + Number(minutes)) * 60_000;
  };
  // As RFC 5545 has it: a time that comes twice is the first, and one that is skipped has the offset from before.
  return (wallClock) => {
    const offsets = [offsetAt(wallClock - DAY), offsetAt(wallClock + DAY)];
    return wallClock - (offsets.find((offset) => offsetAt(wallClock - offset) === offset) ?? offsets[0]);
  };
}

/** The named zone, or else the one of this machine. */
export const zoneOrLocal = (name: string | undefined): Zone =>
  zoneNamed(name ?? Intl.DateTimeFormat().resolvedOptions().timeZone) ?? ((wallClock) => wallClock);

/** The way back: what the zone's clocks show at an instant. The second round is for a change of offset in between. */
export function readWallClock(zone: Zone, instant: number): number {
  const guess = 2 * instant - zone(instant);
  return guess + instant - zone(guess);
}
