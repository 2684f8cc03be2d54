import { readdirSync, readFileSync, utimesSync } from 'node:fs';
import { join, relative } from 'node:path';
import { sha256 } from './packets.js';

export const filesIn = (folder: string): string[] =>
  readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => relative(folder, join(entry.parentPath, entry.name)))
    .sort();

/** Git keeps no times, and both a batch and a notebook tell by them what has changed. This gives all files one. */
export function backdate(folder: string): void {
  const time = new Date('2026-10-20T00:00:00Z');
  for (const file of filesIn(folder)) utimesSync(join(folder, file), time, time);
}

/** As `sha256sum` writes them. */
export const checksumsOf = (folder: string): string =>
  filesIn(folder)
    .filter((file) => file !== 'SHA256SUMS')
    .map((file) => `${sha256(readFileSync(join(folder, file)))}  ${file}\n`)
    .join('');
