import ICAL from 'ical.js';
import { findIana } from 'windows-iana';
import { DAY, SECOND } from '../setting-types.js';
import type { Period } from './slot.js';
import { readWallClock, type Zone, zoneNamed } from './zone.js';

type Component = InstanceType<typeof ICAL.Component>;
type Property = InstanceType<typeof ICAL.Property>;
type Time = InstanceType<typeof ICAL.Time>;

/** An event with its changed dates, which may come without it. */
export interface Series {
  series?: Component;
  changes: Component[];
}

interface Occurrence {
  start: number;
  end: number;
}

/** Of an event's first date. `start` and `length` are in milliseconds. */
interface Timing {
  first: Time;
  zone: Zone;
  start: number;
  length: number;
}

/** Ten years of every day. A rule that needs more steps to reach the present repeats by the second or minute. */
const MAX_STEPS = 4000;

const wallClockOf = ({ year, month, day, hour, minute, second }: Time): number =>
  Date.UTC(year, month - 1, day, hour, minute, second);
const isUtc = (time: Time): boolean => time.zone === ICAL.Timezone.utcTimezone;
const isForLaterDates = (change: Component): boolean =>
  /^thisandfuture$/i.test(change.getFirstProperty('recurrence-id')?.getFirstParameter('range') ?? '');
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
   * Those of a series or a single event that begin before the period ends, less the dates that `changes` stand in for.
   * An all-day event has none: it is a holiday or a deadline.
   */
  of(event: Component, period: Period, changes: Component[]): Occurrence[] {
    const timing = this.#readTiming(event);
    if (!timing) return [];
    const cut = Math.min(...changes.filter(isForLaterDates).map((change) => this.#resolveId(change, timing.zone)));
    return this.#expand(event, timing, period, changes).filter(({ start }) => start < cut);
  }

  /**
   * The date that a change stands in for. With `RANGE=THISANDFUTURE` also the later ones, up to the next such change:
   * they move by as much on the wall clock, and last as long (RFC 5545, 3.8.4.4).
   */
  ofChange(change: Component, period: Period, { series, changes }: Series): Occurrence[] {
    const usual = series && this.#readTiming(series);
    const others = changes.filter((other) => other !== change);
    const own = this.#readTiming(change, usual?.length);
    const isAllDay = change.hasProperty('dtstart') && !own;
    if (!series || !usual || isAllDay) return own ? this.#expand(change, own, period, []) : [];

    const { zone } = usual;
    const from = this.#resolveId(change, zone);
    const laterIds = others.filter(isForLaterDates).map((other) => this.#resolveId(other, zone));
    const to = Math.min(...laterIds.filter((id) => id > from));
    if (own && change.hasProperty('rrule'))
      return this.#expand(change, own, period, others).filter(({ start }) => start < to);

    // Dates that move forward come into the period from beyond its end.
    const reach = { from, to: Math.max(from, period.to + Math.max(0, from - (own?.start ?? from))) + DAY };
    const dates = this.#expand(series, usual, isForLaterDates(change) ? reach : { from, to: from + DAY }, others);
    const first = dates.find(({ start }) => start >= from && start < from + DAY)?.start ?? from;
    const { start, length } = own ?? { start: first, length: usual.length };
    const shift = readWallClock(zone, start) - readWallClock(zone, first);
    const later = isForLaterDates(change) ? dates.filter((date) => date.start > first && date.start < to) : [];
    const moved = later.map((date) => zone(readWallClock(zone, date.start) + shift));
    return [start, ...moved].map((each) => ({ start: each, end: each + length }));
  }

  #readTiming(event: Component, usualLength = 0): Timing | undefined {
    const begin = event.getFirstProperty('dtstart');
    const first = begin?.getFirstValue();
    if (!begin || !(first instanceof ICAL.Time) || first.isDate) return undefined;
    const zone = this.#resolveZone(begin, first, this.local);
    const start = zone(wallClockOf(first));
    const end = event.getFirstProperty('dtend');
    if (end)
      return { first, zone, start, length: this.#resolveInstant(end, end.getFirstValue() as Time, zone) - start };
    const lasting = event.getFirstPropertyValue('duration');
    return {
      first,
      zone,
      start,
      length: lasting instanceof ICAL.Duration ? lasting.toSeconds() * SECOND : usualLength,
    };
  }

  /** The start that a changed date had, or the midnight before it. */
  #resolveId(change: Component, zone: Zone): number {
    const [[property, time]] = valuesOf(change, 'recurrence-id');
    return this.#resolveInstant(property, time as Time, zone);
  }

  #expand(
    event: Component,
    { first, zone, start, length }: Timing,
    period: Period,
    changes: Component[],
  ): Occurrence[] {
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
