import type { Language } from '../languages/language.js';
import type { DeckPageId, DeckPageUse, NotebookLecture, NotebookWarning, TimedScene } from './outline.js';

// The words around a page, the same in the PDF, the HTML, the Markdown and the web page.

const twoDigits = (value: number): string => String(value).padStart(2, '0');

/** Time into the lecture, as `4:05` or `1:04:05`. */
export function timeOf(seconds: number): string {
  const whole = Math.max(0, Math.round(seconds));
  const [hours, minutes] = [Math.floor(whole / 3600), Math.floor(whole / 60) % 60];
  return `${hours > 0 ? `${hours}:${twoDigits(minutes)}` : minutes}:${twoDigits(whole % 60)}`;
}

export function durationOf(t: Language, seconds: number): string {
  if (seconds < 90) return t('{seconds} s', { seconds: Math.round(seconds) });
  const minutes = Math.round(seconds / 60);
  if (minutes < 120) return t('{minutes} min', { minutes });
  return t('{hours} h {minutes} min', { hours: Math.floor(minutes / 60), minutes: minutes % 60 });
}

/** The date as the hall's clock showed it, wherever the reader is. */
export function dateOf(
  t: Language,
  startedAt: string,
  options: Intl.DateTimeFormatOptions = { dateStyle: 'full' },
): string {
  const day = new Date(`${startedAt.slice(0, 10)}T00:00:00Z`);
  return Number.isNaN(day.getTime()) ? startedAt : day.toLocaleDateString(t.locale, { ...options, timeZone: 'UTC' });
}

export const clockOf = (startedAt: string): string => startedAt.slice(11, 16);

export const joined = (...parts: (string | false | null | undefined)[]): string => parts.filter(Boolean).join(' · ');

export const occasionOf = (t: Language, { startedAt, room }: Pick<NotebookLecture, 'startedAt' | 'room'>): string =>
  joined(dateOf(t, startedAt), clockOf(startedAt), room);

export const kindOf = (t: Language, { kind }: Pick<TimedScene, 'kind'>): string =>
  kind === 'board' ? t('Board') : t('Slide');

export const periodOf = ({ from, to }: Pick<TimedScene, 'from' | 'to'>): string => `${timeOf(from)}–${timeOf(to)}`;

export const describeInterest = (t: Language, { interest }: Pick<TimedScene, 'interest'>): string =>
  t('interest {value}', { value: t.number(interest, 2) });

export function detailsOf(
  t: Language,
  scene: TimedScene & { deckPage: DeckPageId | null; parts: { marked?: number } },
): string {
  return joined(
    Boolean(scene.parts.marked) && t('★ marked by the lecturer'),
    periodOf(scene),
    scene.kind === 'slide' && scene.spans.length > 1 && t('shown {count} times', { count: scene.spans.length }),
    scene.deckPage !== null && t('deck page {page}', { page: scene.deckPage }),
  );
}

export const countsOf = (t: Language, { boards, slides }: { boards: number; slides: number }): string =>
  joined(
    boards > 0 && t('{count|# board|# boards}', { count: boards }),
    slides > 0 && t('{count|# slide|# slides}', { count: slides }),
  );

export function summaryOf(
  t: Language,
  scenes: readonly TimedScene[],
  warnings: readonly NotebookWarning[] = [],
): string {
  if (scenes.length === 0) {
    return warnings.length > 0 ? t('No pages') : t('No board was written on and no slide was shown.');
  }
  const boards = scenes.filter(({ kind }) => kind === 'board').length;
  return countsOf(t, { boards, slides: scenes.length - boards });
}

export const summariseWarnings = (t: Language, warnings: readonly NotebookWarning[]): string =>
  t('Something was held back or may be missing ({count|# warning|# warnings})', { count: warnings.length });

/** The message, after its time or period if it has one. */
export function describeWarning(t: Language, { message, from, to }: NotebookWarning): string {
  const text = t.relay(message);
  const [start, end] = [from, to].map((seconds) => (seconds === undefined ? undefined : timeOf(seconds)));
  if (start === undefined) return end === undefined ? text : `${t('Until {time}', { time: end })}: ${text}`;
  return `${end === undefined || end === start ? start : `${start}–${end}`}: ${text}`;
}

export function useOf(t: Language, { skipped, seconds, revisits }: DeckPageUse): string {
  if (skipped) return t('skipped');
  return joined(durationOf(t, seconds), revisits > 0 && t('{count|# revisit|# revisits}', { count: revisits }));
}

export function deckSummaryOf(t: Language, uses: readonly DeckPageUse[]): string {
  const skipped = uses.filter((use) => use.skipped).length;
  return joined(
    t('{count|# page|# pages}', { count: uses.length }),
    t('{count} shown', { count: uses.length - skipped }),
    t('{count} skipped', { count: skipped }),
  );
}

export const nameDeckColumns = (t: Language): string[] => [
  t('Page'),
  t('Heading'),
  t('Time'),
  t('Scene'),
  t('Boards meanwhile'),
];

export const explainInterest = (t: Language): string =>
  t(
    'Each bar is a page, for as long as it was up. It is taller the longer the lecturer stayed with it, came back to it or marked it.',
  );
