import type { DeckPageId, DeckPageUse, NotebookLecture, NotebookWarning, TimedScene } from './outline.js';

// The words around a page, the same in the PDF, the HTML, the Markdown and the web page.

const twoDigits = (value: number): string => String(value).padStart(2, '0');

export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

/** Time into the lecture, as `4:05` or `1:04:05`. */
export function timeOf(seconds: number): string {
  const whole = Math.max(0, Math.round(seconds));
  const [hours, minutes] = [Math.floor(whole / 3600), Math.floor(whole / 60) % 60];
  return `${hours > 0 ? `${hours}:${twoDigits(minutes)}` : minutes}:${twoDigits(whole % 60)}`;
}

export function durationOf(seconds: number): string {
  if (seconds < 90) return `${Math.round(seconds)} s`;
  const minutes = Math.round(seconds / 60);
  return minutes < 120 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** The date as the hall's clock showed it, wherever the reader is. */
export function dateOf(startedAt: string, options: Intl.DateTimeFormatOptions = { dateStyle: 'full' }): string {
  const day = new Date(`${startedAt.slice(0, 10)}T00:00:00Z`);
  return Number.isNaN(day.getTime()) ? startedAt : day.toLocaleDateString('en-GB', { ...options, timeZone: 'UTC' });
}

export const clockOf = (startedAt: string): string => startedAt.slice(11, 16);

export const joined = (...parts: (string | false | null | undefined)[]): string => parts.filter(Boolean).join(' · ');

export const occasionOf = ({ startedAt, room }: Pick<NotebookLecture, 'startedAt' | 'room'>): string =>
  joined(dateOf(startedAt), clockOf(startedAt), room);

export const kindOf = ({ kind }: Pick<TimedScene, 'kind'>): string => (kind === 'board' ? 'Board' : 'Slide');

export const periodOf = ({ from, to }: Pick<TimedScene, 'from' | 'to'>): string => `${timeOf(from)}–${timeOf(to)}`;

export function detailsOf(scene: TimedScene & { deckPage: DeckPageId | null; parts: { marked?: number } }): string {
  return joined(
    Boolean(scene.parts.marked) && '★ marked by the lecturer',
    periodOf(scene),
    scene.kind === 'slide' && scene.spans.length > 1 && `shown ${scene.spans.length} times`,
    scene.deckPage !== null && `deck page ${scene.deckPage}`,
  );
}

export const countsOf = ({ boards, slides }: { boards: number; slides: number }): string =>
  joined(boards > 0 && counted(boards, 'board'), slides > 0 && counted(slides, 'slide'));

export function summaryOf(scenes: readonly TimedScene[], warnings: readonly NotebookWarning[] = []): string {
  if (scenes.length === 0) return warnings.length > 0 ? 'No pages' : 'No board was written on and no slide was shown.';
  const boards = scenes.filter(({ kind }) => kind === 'board').length;
  return countsOf({ boards, slides: scenes.length - boards });
}

export const summariseWarnings = (warnings: readonly NotebookWarning[]): string =>
  `Something was held back or may be missing (${counted(warnings.length, 'warning')})`;

/** The message, after its time or period if it has one. */
export function describeWarning({ message, from, to }: NotebookWarning): string {
  const [start, end] = [from, to].map((seconds) => (seconds === undefined ? undefined : timeOf(seconds)));
  if (start === undefined) return end === undefined ? message : `Until ${end}: ${message}`;
  return `${end === undefined || end === start ? start : `${start}–${end}`}: ${message}`;
}

export const useOf = ({ skipped, seconds, revisits }: DeckPageUse): string =>
  skipped ? 'skipped' : joined(durationOf(seconds), revisits > 0 && counted(revisits, 'revisit'));

export function deckSummaryOf(uses: readonly DeckPageUse[]): string {
  const skipped = uses.filter((use) => use.skipped).length;
  return joined(counted(uses.length, 'page'), `${uses.length - skipped} shown`, `${skipped} skipped`);
}

export const INTEREST_EXPLAINED =
  'Each bar is a page, for as long as it was up. It is taller the longer the lecturer stayed with it, came back to it or marked it.';
