import exifr from 'exifr';

/** A time that a still carries. */
export interface Moment {
  /** Since 1970 if `dated`; otherwise since a start that only the recording knows. */
  seconds: number;
  dated: boolean;
  /** Minutes ahead of UTC, where the still says so. */
  offset?: number;
}

/** A camera whose clock was never set counts from 1970, 1980 or 2000. */
const FIRST_CREDIBLE_YEAR = 2001;

const DATE_AND_TIME =
  /(?<!\d)((?:19|20)\d\d)[-_.:]?(\d\d)[-_.:]?(\d\d)(?:[-_T ]| at | um |_-_)?(\d\d)[-_.:h]?(\d\d)[-_.:m]?(\d\d)(?:[.,](\d{1,9})|(\d{3}))?(?!\d)(Z(?![a-z])|\+\d\d:?\d\d|-\d\d:\d\d)?/;

/** As in the names of screenshots: `at 9.45.10 AM`. */
const TWELVE_HOURS = /(?<!\d)(\d\d?)([-.:]\d\d[-.:]\d\d)\s?([ap])m(?![a-z])/i;

/** Seconds since 1970 from 2001 to 2039, with a fraction or as milliseconds. */
const EPOCH = /(?<![\d.])((?:1\d|2[01])\d{8})(?:\.(\d{1,9})|(\d{3}))?(?!\d)/;

/** `t0019.9` or `19.9s`. A bare number is a counter, and no time. */
const ELAPSED = /(?<![a-z\d])(?:t[=_]?(\d+(?:\.\d+)?)s?|(\d+(?:\.\d+)?)(?:s|sec))(?![a-z\d])/i;

function parseOffset(zone: string | undefined): number | undefined {
  if (zone === 'Z') return 0;
  const [, sign, hours, minutes] = /^([+-])(\d\d):?(\d\d)$/.exec(zone ?? '') ?? [];
  return sign ? Number(`${sign}1`) * (60 * Number(hours) + Number(minutes)) : undefined;
}

function onFullClock(text: string): string {
  return text.replace(TWELVE_HOURS, (_, hour: string, rest: string, half: string) => {
    const fullHour = (Number(hour) % 12) + (/p/i.test(half) ? 12 : 0);
    return String(fullHour).padStart(2, '0') + rest;
  });
}

/** Without an offset, the time is taken to be this machine's local time. */
export function momentInDate(text: string): Moment | undefined {
  const match = DATE_AND_TIME.exec(onFullClock(text));
  if (!match) return undefined;
  const [year, month, day, hour, minute, second] = match.slice(1, 7).map(Number);
  if (month < 1 || month > 12 || day < 1 || day > 31 || hour > 23 || minute > 59 || second > 60) return undefined;
  const offset = parseOffset(match[9]);
  const milliseconds =
    offset === undefined
      ? new Date(year, month - 1, day, hour, minute, second).getTime()
      : Date.UTC(year, month - 1, day, hour, minute - offset, second);
  const fraction = Number(`0.${match[7] ?? match[8] ?? 0}`);
  return { seconds: milliseconds / 1000 + fraction, dated: year >= FIRST_CREDIBLE_YEAR, offset };
}

export function momentInName(name: string): Moment | undefined {
  const stem = name.replace(/\.[a-z]+$/i, '');
  const elapsed = ELAPSED.exec(stem);
  if (elapsed) return { seconds: Number(elapsed[1] ?? elapsed[2]), dated: false };
  const epoch = EPOCH.exec(stem);
  return (
    momentInDate(stem) ??
    (epoch ? { seconds: Number(`${epoch[1]}.${epoch[2] ?? epoch[3] ?? 0}`), dated: true } : undefined)
  );
}

/** When the picture was taken. `ModifyDate` is left alone: it says when someone edited it. */
export async function momentInExif(exif: Buffer | undefined): Promise<Moment | undefined> {
  if (!exif) return undefined;
  const tiff = exif.subarray(exif.toString('latin1', 0, 4) === 'Exif' ? 6 : 0);
  const tags: Record<string, unknown> =
    (await exifr.parse(tiff, { reviveValues: false, gps: false }).catch(() => undefined)) ?? {};
  const text = (tag: string): string => String(tags[tag] ?? '').trim();
  const read = (date: string, kind: string): Moment | undefined =>
    momentInDate(`${text(date)}.${text(`SubSecTime${kind}`) || 0}${text(`OffsetTime${kind}`) || text('OffsetTime')}`);
  return read('DateTimeOriginal', 'Original') ?? read('CreateDate', 'Digitized');
}

/** ISO 8601 to the second, with the offset. */
export function isoOf({ seconds, offset = -new Date(seconds * 1000).getTimezoneOffset() }: Moment): string {
  const clock = (minutes: number): string => new Date(minutes * 60_000).toISOString().slice(11, 16);
  const local = new Date((Math.floor(seconds) + offset * 60) * 1000).toISOString().slice(0, 19);
  return `${local}${offset < 0 ? '-' : '+'}${clock(Math.abs(offset))}`;
}
