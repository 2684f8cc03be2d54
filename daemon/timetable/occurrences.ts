import ICAL from 'ical.js';
import { findIana } from 'windows-iana';
import { DAY, SECOND } from '../setting-types.js';
import type { Period } from './slot.js';
import { type Zone, zoneNamed } from './zone.js';

type Component = InstanceType<typeof ICAL.Component>;
type Property = InstanceType<typeof ICAL.Property>;
type Time = InstanceType<typeof ICAL.Time>;

/** Ten years of every day. A rule that needs more steps to reach the present repeats by the second or minute. */
const MAX_STEPS = 4000;

const wallClockOf = ({ year, month, day, hour, minute, second }: Time): number =>
  Date.UTC(year, month - 1, day, hour, minute, second);
const isUtc = (time: Time): boolean => time.zone === ICAL.Timezone.utcTimezone;
const dayOf = (wallClock: number): number => Math.floor(wallClock / DAY);

/**
 * When the events of one calendar take place. ical.js steps through the rules; the zones are applied here, since it
 * takes a zone without a VTIMEZONE, and an UNTIL without a Z, to be UTC.
 */
export class Occurrences {
  readonly #zones = new Map<string, Zone | undefined>();

  constructor(
    private readonly calendar: Component,
    /** For times that name no zone. */
    private readonly local: Zone,
  ) {}

  /**
   * Those that begin before the period ends, less the dates that `changes` stand in for. An all-day event has none:
   * it is a holiday or a deadline.
   */
  of(event: Component, period: Period, changes: Component[]): { start: number; end: number }[] {
    const begin = event.getFirstProperty('dtstart');
    const first = begin?.getFirstValue();
    if (!begin || !(first instanceof ICAL.Time) || first.isDate) return [];
    const zone = this.#resolveZone(begin, first, this.local);
    const start = zone(wallClockOf(first));
    const end = event.getFirstProperty('dtend');
    const lasting = event.getFirstPropertyValue('duration');
    const length = end
      ? this.#resolveInstant(end, end.getFirstValue() as Time, zone) - start
      : (lasting instanceof ICAL.Duration ? lasting.toSeconds() : 0) * SECOND;

    const lengths = new Map([start, ...this.#repeats(event, first, zone, period)].map((each) => [each, length]));
    for (const [property, value] of valuesOf(event, 'rdate')) {
      const isPeriod = value instanceof ICAL.Period;
      const from = this.#resolveInstant(property, isPeriod ? value.start : (value as Time), zone);
      lengths.set(from, isPeriod ? value.getDuration().toSeconds() * SECOND : length);
    }
    const struck = [...valuesOf(event, 'exdate'), ...changes.flatMap((change) => valuesOf(change, 'recurrence-id'))];
    const exceptions = struck.map(([property, value]) => {
      const time = value as Time;
      const from = this.#resolveInstant(property, time, zone);
      // Some campus systems strike a day out by a time in UTC that has nothing to do with the lecture's.
      const isWholeDay = time.isDate || (isUtc(time) && !isUtc(first) && !lengths.has(from));
      const midnight = dayOf(wallClockOf(time)) * DAY;
      return isWholeDay ? { from: zone(midnight), to: zone(midnight + DAY) } : { from, to: from + 1 };
    });
    return [...lengths]
      .filter(([each]) => !exceptions.some(({ from, to }) => each >= from && each < to))
      .map(([each, milliseconds]) => ({ start: each, end: each + milliseconds }));
  }

  *#repeats(event: Component, first: Time, zone: Zone, period: Period): Generator<number> {
    for (const [, value] of valuesOf(event, 'rrule')) {
      const rule = (value as InstanceType<typeof ICAL.Recur>).clone();
      const { until } = rule;
      rule.until = null;
      const untilWallClock = until && wallClockOf(until) + (until.isDate ? DAY - SECOND : 0);
      const last = until && untilWallClock ? (isUtc(until) ? untilWallClock : zone(untilWallClock)) : period.to;
      const floating = first.clone();
      floating.zone = ICAL.Timezone.localTimezone;
      const iterator = rule.iterator(floating);
      for (let steps = 0, time = iterator.next(); time; time = iterator.next()) {
        const wallClock = wallClockOf(time);
        if (wallClock > Math.min(last, period.to) + DAY) break;
        if (++steps > MAX_STEPS) throw new Error('it repeats too often');
        if (wallClock > period.from - 2 * DAY && zone(wallClock) <= last) yield zone(wallClock);
      }
    }
  }

  #resolveInstant(property: Property, time: Time, fallback: Zone): number {
    return this.#resolveZone(property, time, fallback)(wallClockOf(time));
  }

  #resolveZone(property: Property, time: Time, fallback: Zone): Zone {
    if (isUtc(time)) return (wallClock) => wallClock;
    const name = property.getFirstParameter('tzid');
    if (!name) return fallback;
    if (!this.#zones.has(name)) this.#zones.set(name, this.#lookUp(name));
    const zone = this.#zones.get(name);
    if (!zone) throw new Error(`its time zone "${name}" is unknown`);
    return zone;
  }

  /** The system's rules are kept up to date, so they come before the calendar's own. */
  #lookUp(name: string): Zone | undefined {
    const names = [name, findIana(name, '001')[0], /[^/]+\/[^/]+$/.exec(name)?.[0]];
    const known = names.map((each) => each && zoneNamed(each)).find(Boolean);
    if (known) return known;
    const own = this.calendar.getTimeZoneByID(name);
    if (!own) return undefined;
    return (wallClock) => wallClock - own.utcOffset(ICAL.Time.fromJSDate(new Date(wallClock), true)) * SECOND;
  }
}

function valuesOf(event: Component, name: string): [Property, unknown][] {
  return event
    .getAllProperties(name)
    .flatMap((property) => property.getValues().map((value): [Property, unknown] => [property, value]));
}
