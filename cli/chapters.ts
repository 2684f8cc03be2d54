import { statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { checkWritableFolder, InputError, readText, writeAtomically } from '../common/index.js';

const LARGEST_BYTES = 2 ** 22;

const loadHeader = async (): Promise<string> => (await import('../capture/index.js')).CHAPTERS_HEADER;

/** A slip of the hand must not cost the video or its subtitles. */
export async function checkChaptersFile(file: string): Promise<void> {
  checkWritableFolder(dirname(resolve(file)));
  const stats = statSync(file, { throwIfNoEntry: false });
  if (!stats || (stats.isFile() && stats.size === 0)) return;
  if (stats.isFile() && stats.size < LARGEST_BYTES && readText(file).startsWith(await loadHeader())) return;
  throw new InputError(`${file} exists, and holds no chapters from an earlier run: name another file for --chapters`);
}

export const writeChapters = async (file: string, cues: readonly string[]): Promise<void> =>
  writeAtomically(file, `${[await loadHeader(), ...cues].join('\n\n')}\n`);
