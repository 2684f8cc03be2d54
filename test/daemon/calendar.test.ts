import { expect, test } from 'vitest';
import { readCalendar } from '../../daemon/timetable/calendar.js';
import { fetchCalendar } from '../../daemon/timetable/feed.js';
import { weeklyEntry, weeklySlots } from '../../daemon/timetable/weekly.js';
import { zoneOrLocal } from '../../daemon/timetable/zone.js';
import { serve } from '../support/stand-in-camera.js';
import { calendarOf, eventOf } from './calendars.js';

const period = { from: Date.parse('2026-10-12'), to: Date.parse('2026-11-10') };
const filter = { room: ['HS 1'], skip: ['exam'], timeZone: 'Europe/Berlin' };
const NOON = Date.parse('2026-10-20T12:00Z');
const HOUR = 3_600_000;

const read = (text: string | Buffer, more = {}) => readCalendar(Buffer.from(text), { ...filter, ...more }, period);
const utc = (time: number) => new Date(time).toISOString().slice(5, 16);
const times = ({ slots }: { slots: { start: number; end: number }[] }) =>
  slots.map(({ start, end }) => `${utc(start)} ${(end - start) / 60_000}`);
const mondays = (zone: string, ...more: string[]) => [
  'UID:statistics',
  'SUMMARY:Statistics: Regression',
  'LOCATION:HS\u00a01',
  `DTSTART${zone}:20261019T101500`,
  `DTEND${zone}:20261019T114500`,
  'RRULE:FREQ=WEEKLY;UNTIL=20261102T101500',
  ...more,
];
const BERLIN = ';TZID=Europe/Berlin';

test.each([BERLIN, ';TZID=W. Europe Standard Time', ';TZID=/mozilla.org/20050126_1/Europe/Berlin', ''])(
  'a series keeps its time of day when daylight saving time ends, with the zone "%s"',
  (zone) => {
    expect(times(read(calendarOf(mondays(zone))))).toEqual(['10-19T08:15 90', '10-26T09:15 90', '11-02T09:15 90']);
  },
);

test('an event gives its title, and the course is what stands before the colon or what the pattern finds', () => {
  const calendar = calendarOf(mondays(BERLIN));
  expect(read(calendar).slots[0]).toMatchObject({ title: 'Statistics: Regression', course: 'Statistics' });
  expect(read(calendar, { coursePattern: ': (\\w+)' }).slots[0].course).toBe('Regression');
});

test('a date can be struck out, or moved by an event that comes before its series', () => {
  const moved = [
    'UID:statistics',
    `RECURRENCE-ID${BERLIN}:20261102T101500`,
    `DTSTART${BERLIN}:20261103T140000`,
    'DURATION:PT1H',
  ];
  const calendar = calendarOf(moved, mondays(BERLIN, `EXDATE${BERLIN}:20261026T101500`));
  expect(times(read(calendar))).toEqual(['10-19T08:15 90', '11-03T13:00 60']);
});

const from = (date: string, ...lines: string[]) => [
  'UID:statistics',
  `RECURRENCE-ID;RANGE=THISANDFUTURE${BERLIN}:${date}T101500`,
  ...lines,
];
const at = (start: string, duration = 'PT90M') => [`DTSTART${BERLIN}:${start}00`, `DURATION:${duration}`];
const only = (date: string, ...lines: string[]) => [
  'UID:statistics',
  `RECURRENCE-ID${BERLIN}:${date}T101500`,
  ...lines,
];
const TERM = mondays(BERLIN).map((line) => line.replace('20261019', '20260928').replace('20261102', '20261116'));

test.each([
  [
    'to another hour, from before the period and through the end of daylight saving time',
    [from('20261005', ...at('20261005T1400', 'PT1H'))],
    ['10-12T12:00 60', '10-19T12:00 60', '10-26T13:00 60', '11-02T13:00 60', '11-09T13:00 60'],
  ],
  [
    'to days so much earlier that one more date falls into the period',
    [from('20261102', `DTSTART${BERLIN}:20261023T101500`)],
    ['10-12T08:15 90', '10-19T08:15 90', '10-23T08:15 90', '10-26T09:15 90', '10-30T09:15 90', '11-06T09:15 90'],
  ],
  [
    'twice, around a date that is cancelled',
    [
      from('20261102', ...at('20261102T0800')),
      from('20261012', ...at('20261012T1400')),
      only('20261019', 'STATUS:CANCELLED'),
    ],
    ['10-12T12:00 90', '10-26T13:00 90', '11-02T07:00 90', '11-09T07:00 90'],
  ],
  ['by being cancelled', [from('20261026', 'STATUS:CANCELLED')], ['10-12T08:15 90', '10-19T08:15 90']],
  [
    'to another hall and back',
    [from('20261019', 'LOCATION:HS 2'), from('20261102', 'LOCATION:HS 1')],
    ['10-12T08:15 90', '11-02T09:15 90', '11-09T09:15 90'],
  ],
  [
    'to a rule of their own',
    [from('20261019', ...at('20261020T1400'), 'RRULE:FREQ=DAILY;COUNT=2')],
    ['10-12T08:15 90', '10-20T12:00 90', '10-21T12:00 90'],
  ],
])('this and all later dates change %s', (_, changes, expected) => {
  expect(times(read(calendarOf(TERM, ...changes)))).toEqual(expected);
});

test('a date that only gets another title keeps its time', () => {
  const { slots } = read(calendarOf(mondays(BERLIN), only('20261026', 'SUMMARY:Guest lecture')));
  expect([times({ slots })[1], slots[1].title, slots.length]).toEqual(['10-26T09:15 90', 'Guest lecture', 3]);
});

test("an alarm's duration and a line without a colon change nothing", () => {
  const alarm = ['BEGIN:VALARM', 'TRIGGER:-PT5M', 'DURATION:PT5M', 'END:VALARM', 'bring your laptops'];
  expect(read(calendarOf(mondays(BERLIN, ...alarm)))).toEqual(read(calendarOf(mondays(BERLIN))));
});

test('only lectures in this hall count', () => {
  const at = (title: string, room?: string, ...more: string[]) => [...eventOf(title, NOON, NOON + HOUR, room), ...more];
  const calendar = calendarOf(
    ...['hs1', 'HS-1\\, Main Building', 'HS 10', 'HS 1a', 'HS 1.2', 'BHS 1'].map((room) => at(room, room)),
    at('Final Exam'),
    at('Called off', undefined, 'STATUS:CANCELLED'),
    at('Interviews', undefined, 'CLASS:PRIVATE'),
    eventOf('Conference', NOON, NOON + 48 * HOUR),
    ['UID:holiday', 'LOCATION:HS 1', 'DTSTART;VALUE=DATE:20261020'],
  );
  expect(read(calendar).slots.map(({ title }) => title)).toEqual(['hs1', 'HS-1, Main Building']);
});

test('an event that cannot be read is named, and the others stay', () => {
  const endless = [...eventOf('Endless', NOON - 9000 * HOUR, NOON - 8999 * HOUR), 'RRULE:FREQ=SECONDLY'];
  const { slots, warnings } = read(calendarOf(mondays(';TZID=Atlantis'), endless, eventOf('Logic', NOON, NOON + HOUR)));
  expect(slots).toHaveLength(1);
  expect(warnings).toEqual([expect.stringContaining('"Atlantis" is unknown'), expect.stringContaining('too often')]);
});

test.each([
  [['EXDATE:', `EXDATE${BERLIN}:20261026T101500,`]],
  [['EXDATE:20261026']],
  [['EXDATE:20261026T140000Z,']],
  [['EXDATE:20261026T091500Z', 'ORGANIZER;CN="Dr. X:mailto:x@example.edu', 'Begin: 10:15']],
  [['END:VEVENT', 'BEGIN:VEVENT', 'UID:statistics', 'RECURRENCE-ID:20261026T101500', 'STATUS:CANCELLED']],
  [['END:VEVENT', 'BEGIN:VEVENT', 'UID:statistics', 'RECURRENCE-ID;VALUE=DATE:20261026', 'STATUS:CANCELLED']],
])('a date is struck out as campus systems write it: %j', (lines) => {
  const { slots, warnings } = read(calendarOf(mondays(BERLIN, ...lines)), { timeZone: 'Asia/Tokyo' });
  expect([times({ slots }), warnings]).toEqual([['10-19T08:15 90', '11-02T09:15 90'], []]);
});

test('a broken rule costs only its own event, and a carelessly written one is understood', () => {
  const repeating = (title: string, rule: string, room?: string) => [...eventOf(title, NOON, NOON + HOUR, room), rule];
  const { slots, warnings } = read(
    calendarOf(
      repeating('Elsewhere', 'RRULE:FREQ=WEEKLY;BYDAY=', 'HS 2'),
      repeating('Broken', 'RRULE:FREQ=SOMETIMES'),
      repeating('Logic', 'RRULE:freq=weekly;count=2;byday=Tu, We'),
    ),
  );
  expect(times({ slots })).toEqual(['10-20T12:00 60', '10-21T12:00 60']);
  expect(warnings).toEqual(['The event "Broken" is left out: its RRULE cannot be read']);
});

test('a line that is folded in the middle of an umlaut still names its hall', () => {
  const bytes = Buffer.from(calendarOf(eventOf('Logic', NOON, NOON + HOUR, 'Hörsaal 1')));
  const middle = bytes.indexOf('ö') + 1;
  const folded = Buffer.concat([bytes.subarray(0, middle), Buffer.from('\r\n '), bytes.subarray(middle)]);
  expect(read(folded, { room: ['Hörsaal 1'] }).slots).toHaveLength(1);
});

test('a login page and a calendar that is cut off are errors, and not an empty timetable', () => {
  expect(() => read('<html>Sign in</html>')).toThrow('not a web page');
  expect(() => read(calendarOf(mondays(BERLIN)).slice(0, 120))).toThrow('cut off');
});

test('a calendar in UTF-16 reads like a clean one', () => {
  const calendar = calendarOf(eventOf('Übung', NOON, NOON + HOUR));
  expect(read(Buffer.from(`\ufeff${calendar}`, 'utf16le')).slots[0].title).toBe('Übung');
});

test("a feed is fetched with its login, and an error gives away neither that nor the feed's path", async () => {
  const host = await serve(({ headers }, response) => {
    if (headers.authorization === `Basic ${btoa('hall:p@ss')}`) response.end(calendarOf(mondays(BERLIN)));
    else response.writeHead(401).end();
  });
  expect((await fetchCalendar(`http://hall:p%40ss@${host}/secret.ics`, { filter, period })).slots).toHaveLength(3);
  await expect(fetchCalendar(`http://hall:wrong@${host}/secret.ics`, { filter, period })).rejects.toThrow(
    new Error(`The calendar at ${host} answers with status 401: check its address and its login`),
  );
});

test('weekly entries follow the zone, the term and its exceptions', () => {
  const term = { first: '2026-10-19', last: '2026-11-01', except: '2026-10-22' };
  const entry = weeklyEntry.parse({ day: ['mon', 'Thursday'], from: '10:15', to: '11:45', course: 'Logic', ...term });
  expect(times({ slots: weeklySlots([entry], zoneOrLocal('Europe/Berlin'), period) })).toEqual([
    '10-19T08:15 90',
    '10-26T09:15 90',
    '10-29T09:15 90',
  ]);
});
