import { access, constants, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError } from '../../common/index.js';
import { readHeader } from '../header.js';
import { type Size, sizeText } from '../picture.js';
import type { Still } from '../still.js';
import { commonestSize, readEntries, readStillFile, unreadable } from './folder.js';
import { spread } from './recording.js';

export interface StillFile extends Size {
  path: string;
}

async function filesAt(path: string): Promise<{ files: StillFile[]; refusals: string[] }> {
  const stats = await access(path, constants.R_OK)
    .then(() => stat(path))
    .catch((error: unknown) => Promise.reject(unreadable(path, error)));
  if (stats.isDirectory()) {
    const { entries, refusals } = await readEntries(path);
    return { files: entries.map(({ name, width, height }) => ({ path: join(path, name), width, height })), refusals };
  }
  const { width, height } = await readHeader(path, path);
  return { files: [{ path, width, height }], refusals: [] };
}

/**
 * The stills that a command line names, where a folder stands for those in it. What is no still goes to `onSkip`,
 * unless nothing is left: then the first cause is thrown as an InputError.
 */
export async function findStills(paths: readonly string[], onSkip: (message: string) => void): Promise<StillFile[]> {
  const found: Awaited<ReturnType<typeof filesAt>>[] = [];
  for (const path of new Set(paths)) {
    try {
      found.push(await filesAt(path));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      found.push({ files: [], refusals: [error.message] });
    }
  }
  const [files, refusals] = [found.flatMap(({ files }) => files), found.flatMap(({ refusals }) => refusals)];
  if (files.length === 0) throw new InputError(refusals[0]);
  for (const refusal of refusals) onSkip(refusal);
  return files;
}

/** At most `count` intact stills of the commonest size, evenly spread. Throws the first cause if there is none. */
export async function samplesOf(files: readonly StillFile[], count: number): Promise<Still[]> {
  const usual = commonestSize(files);
  const alike = files.filter((file) => sizeText(file) === usual);
  const results = await Promise.allSettled(spread(alike.length, count).map((i) => readStillFile(alike[i].path)));
  const stills = results.flatMap((result) => (result.status === 'fulfilled' ? result.value : []));
  if (stills.length === 0 && results[0].status === 'rejected') throw results[0].reason;
  return stills;
}
