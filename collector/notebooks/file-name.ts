import { clockOf } from './captions.js';
import type { NotebookLecture } from './outline.js';

/** With the date before it, it stays below the 255 bytes of a file name in any alphabet. */
const MAX_TITLE_LETTERS = 48;

/** Such as `2026-10-19-0945-lineare-regression`: sorts by time, and is safe in any shell and on any file system. */
export function fileNameOf({ startedAt, title }: Pick<NotebookLecture, 'startedAt' | 'title'>): string {
  const wordsOf = (text: string): string[] => text.match(/[\p{L}\p{M}\p{N}]+/gu) ?? [];
  const start = [...title.normalize().toLowerCase()].slice(0, MAX_TITLE_LETTERS).join('');
  return [startedAt.slice(0, 10), clockOf(startedAt).replace(':', ''), start].flatMap(wordsOf).join('-');
}
