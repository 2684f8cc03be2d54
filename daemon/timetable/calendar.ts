import ICAL from 'ical.js';
import { messageOf } from '../../common/index.js';
import { HOUR } from '../setting-types.js';
import { mendedCalendar, UNREADABLE } from './lines.js';
import { Occurrences, type Series } from './occurrences.js';
import { overlaps, type Period, type Slot } from './slot.js';
import { zoneNamed, zoneOrLocal } from './zone.js';

type Component = InstanceType<typeof ICAL.Component>;

export interface CalendarFilter {
  /** Names of this hall in the events' LOCATION. With none, every event counts. */
  room: string[];
  /** Events with one of these words in their title are not recorded. */
  skip: string[];
  /** Finds the course in a title: its first group, or else all that it matches. */
  coursePattern?: string;
  timeZone?: string;
}

export interface CalendarReading {
  slots: Slot[];
  /** One line for each event of this hall that could not be read. */
  warnings: string[];
}

/** Longer than this, an event books the hall and is no lecture. */
const MAX_SLOT_MS = 14 * HOUR;
/** "Statistics: Regression" and "Statistics - Week 3" both belong to Statistics. */
const BEFORE_SEPARATOR = /^(.+?)(?::\s|\s[-–—]\s|$)/;

const textOf = (component: Component, name: string): string =>
  String(component.getFirstPropertyValue(name) ?? '')
    .replace(/\s+/g, ' ')
    .trim();

/** "HS 1" is also "hs1" and "HS-1, Main Building", but neither "HS 10", "HS 1a" nor "HS 1.2". */
function patternOfName(name: string): RegExp {
  const parts = name.normalize('NFKC').match(/\p{L}+|\p{N}+/gu) ?? [];
  const gap = (i: number): string => (/\p{N} \p{N}/u.test(`${parts[i - 1]} ${parts[i]}`) ? '+' : '*');
  const body = parts.map((part, i) => (i === 0 ? part : `[^\\p{L}\\p{N}]${gap(i)}${part}`)).join('');
  return new RegExp(`(?<![\\p{L}\\p{N}]|\\p{N}\\.)${body}(?![\\p{L}\\p{N}]|\\.\\p{N})`, 'iu');
}

function calendarsIn(bytes: Uint8Array): Component[] {
  const text = mendedCalendar(bytes);
  if (!/^BEGIN:VCALENDAR/m.test(text))
    throw new Error('is not in iCalendar form: name its .ics export, not a web page');
  if (!/END:VCALENDAR$/.test(text)) throw new Error('is cut off before END:VCALENDAR: export it again');
  try {
    const parsed = ICAL.parse(text);
    return (parsed[0] === 'vcalendar' ? [parsed] : parsed).map((data: unknown[]) => new ICAL.Component(data));
  } catch (error) {
    throw new Error(`cannot be read (${messageOf(error).slice(0, 200)}): export it again`);
  }
}

/** This hall's lectures in an iCalendar file. An error's message goes on from "The calendar". */
export function readCalendar(bytes: Uint8Array, filter: CalendarFilter, period: Period): CalendarReading {
  const rooms = filter.room.map(patternOfName);
  const coursePattern = filter.coursePattern ? new RegExp(filter.coursePattern, 'u') : BEFORE_SEPARATOR;
  const reading: CalendarReading = { slots: [], warnings: [] };

  for (const calendar of calendarsIn(bytes)) {
    const local = zoneNamed(textOf(calendar, 'x-wr-timezone')) ?? zoneOrLocal(filter.timeZone);
    const occurrences = new Occurrences(calendar, local);
    for (const { series, changes } of seriesIn(calendar)) {
      for (const event of series ? [series, ...changes] : changes) {
        // A changed date may name only what has changed.
        const field = (name: string): string => textOf(series && !event.hasProperty(name) ? series : event, name);
        const title = field('summary') || 'Lecture';
        const isWanted =
          (rooms.length === 0 || rooms.some((room) => room.test(field('location').normalize('NFKC')))) &&
          !/^cancelled$/i.test(field('status')) &&
          !/^(private|confidential)$/i.test(field('class')) &&
          !filter.skip.some((word) => title.toLowerCase().includes(word.toLowerCase()));
        if (!isWanted) continue;
        const name = textOf(series ?? event, 'summary') || title;
        const [whole = name, course = whole] = coursePattern.exec(name) ?? [];
        try {
          if (event.hasProperty(UNREADABLE)) throw new Error(`its ${textOf(event, UNREADABLE)} cannot be read`);
          const dates =
            event === series
              ? occurrences.of(series, period, changes)
              : occurrences.ofChange(event, period, { series, changes });
          for (const { start, end } of dates) {
            const slot = { start, end, title, course };
            const isLecture = end > start && end - start <= MAX_SLOT_MS;
            if (isLecture && overlaps(slot, period)) reading.slots.push(slot);
          }
        } catch (error) {
          reading.warnings.push(`The event "${title}" is left out: ${messageOf(error)}`);
        }
      }
    }
  }
  reading.slots.sort((a, b) => a.start - b.start);
  return reading;
}

/** A changed date may come before its event. */
function seriesIn(calendar: Component): Series[] {
  const events = calendar.getAllSubcomponents('vevent');
  const changes = new Map<string, Component[]>();
  for (const event of events.filter((each) => each.hasProperty('recurrence-id'))) {
    changes.set(textOf(event, 'uid'), [...(changes.get(textOf(event, 'uid')) ?? []), event]);
  }
  const whole = events
    .filter((each) => !each.hasProperty('recurrence-id'))
    .map((series) => {
      const own = changes.get(textOf(series, 'uid')) ?? [];
      changes.delete(textOf(series, 'uid'));
      return { series, changes: own };
    });
  return [...whole, ...[...changes.values()].map((orphans) => ({ changes: orphans }))];
}
