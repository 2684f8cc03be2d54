import type { PLAIN_TYPES, Scalar } from '../entity.js';

export const NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?/i;
const DATETIME = /^(\d{4}(?:-\d\d(?:-\d\d)?)?)(?:[T ](\d\d(?::\d\d(?::\d\d(?:\.\d{1,9})?)?)?) ?(Z|[+-]\d\d:?\d\d)?)?$/i;
/** What a year, a month or a day begins with. */
export const START_OF_TIME = '0000-01-01T00:00:00';

export const padded = (datetime: string): string => datetime + START_OF_TIME.slice(datetime.length);
export const hasOffset = (datetime: string): boolean => /T.*[Z+-]/.test(datetime);

/** ISO 8601, from a year to a fraction of a second, in one spelling. */
export function parseDatetime(text: string): string | undefined {
  const [, day, time, offset] = DATETIME.exec(text.trim()) ?? [];
  if (!day) return undefined;
  const local = time ? `${day}T${time}` : day;
  const seconds = padded(local).slice(0, START_OF_TIME.length);
  // The parser takes 30 February for a day in March.
  if (new Date(`${seconds}Z`).toJSON()?.startsWith(seconds) !== true) return undefined;
  return offset ? padded(local) + offset.toUpperCase().replace(/(\d\d):?(\d\d)/, '$1:$2') : local;
}

function parseNumber(value: Scalar): number | undefined {
  const text = String(value).trim();
  return NUMBER.exec(text)?.[0] === text && Number.isFinite(Number(text)) ? Number(text) : undefined;
}

/** For each plain datatype: how to read a value, which gives undefined for a wrong one, and what to write instead. */
export const READERS: Record<
  (typeof PLAIN_TYPES)[number],
  { read(value: Scalar): Scalar | undefined; advice: string }
> = {
  TEXT: { read: String, advice: 'write text' },
  INTEGER: {
    read: (value) => (Number.isSafeInteger(parseNumber(value)) ? parseNumber(value) : undefined),
    advice: 'write a whole number of at most 15 digits',
  },
  DOUBLE: { read: parseNumber, advice: 'write a number, such as 2.5' },
  BOOLEAN: {
    read: (value) => [false, true].find((truth) => String(truth) === String(value).trim().toLowerCase()),
    advice: 'write TRUE or FALSE',
  },
  DATETIME: {
    read: (value) => parseDatetime(String(value)),
    advice: 'write a date like 2026-11, 2026-11-03 or 2026-11-03T09:45',
  },
};
