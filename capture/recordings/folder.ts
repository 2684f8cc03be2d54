import { readdir, readFile, stat } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { codeOf, InputError, messageOf } from '../../common/index.js';
import { readHeader, readMetadata, readStill } from '../header.js';
import { type Size, sizeText } from '../picture.js';
import type { Still } from '../still.js';
import { checkHeicDecoder, toPlainStill } from './conversion.js';
import { momentInExif, momentInName } from './moment.js';
import { type Recording, type RecordingOptions, spread } from './recording.js';
import { buildTimeline, type Entry, type Timeline } from './timeline.js';

const STILL_NAME = /^[^.].*\.(jpe?g|jfif|png|webp|insp|hei[cf])$/is;

export function unreadable(path: string, error: unknown): InputError {
  const causes: Record<string, string> = {
    ENOENT: 'does not exist: check the path',
    ENOTDIR: 'does not exist: check the path',
    EISDIR: 'is a folder: name the stills in it',
    EACCES: 'may not be read by this user: check its permissions',
  };
  return new InputError(`${path} ${causes[codeOf(error) ?? ''] ?? `cannot be read: ${messageOf(error)}`}`);
}

/** One still from a file. Errors name the path; the still has the file's name. */
export async function readStillFile(path: string, seconds = 0): Promise<Still> {
  const bytes = await readFile(path).catch((error: unknown) => Promise.reject(unreadable(path, error)));
  const metadata = await readMetadata(bytes);
  const plain = await toPlainStill(path, bytes, metadata);
  const still = await readStill({ name: path, seconds, bytes: plain }, plain === bytes ? metadata : undefined);
  return { ...still, name: basename(path) };
}

async function readEntry(folder: string, name: string, checkDecoder: typeof checkHeicDecoder): Promise<Entry & Size> {
  const path = join(folder, name);
  const stats = await stat(path).catch((error: unknown) => Promise.reject(unreadable(path, error)));
  if (stats.isDirectory()) throw new InputError(`${path} is a folder, and only the stills beside it are read`);
  if (!stats.isFile() || !STILL_NAME.test(name)) throw new InputError(`${path} is not a still`);
  const { width, height, format, exif } = await readHeader(path, path);
  if (format === 'heif') await checkDecoder(path);
  return { name, width, height, inExif: await momentInExif(exif), inName: momentInName(name) };
}

export function commonestSize(sizes: readonly Size[]): string {
  const counts = new Map<string, number>();
  for (const size of sizes.map(sizeText)) counts.set(size, (counts.get(size) ?? 0) + 1);
  return [...counts].reduce((best, next) => (next[1] > best[1] ? next : best))[0];
}

const noStills = (folder: string, cause?: string): InputError =>
  new InputError(
    `${folder} has no usable stills: name a folder of JPEG, PNG, WebP, HEIC or .insp pictures${cause ? ` (${cause})` : ''}`,
  );

/** The stills in a folder, and a line for each other file. Throws an InputError if there is no still. */
export async function readEntries(
  folder: string,
): Promise<{ entries: (Entry & Size)[]; refusals: string[]; strays: Set<string> }> {
  const names = await readdir(folder).catch((error: unknown) => Promise.reject(unreadable(folder, error)));
  const entries: (Entry & Size)[] = [];
  const [refusals, strays]: [string[], Set<string>] = [[], new Set()];
  let decoder: Promise<void> | undefined;
  const checkDecoder = (path: string): Promise<void> => {
    decoder ??= checkHeicDecoder(path);
    return decoder;
  };
  for (const name of names.sort()) {
    try {
      entries.push(await readEntry(folder, name, checkDecoder));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      refusals.push(error.message);
      if (!STILL_NAME.test(name)) strays.add(error.message);
    }
  }
  if (entries.length === 0) throw noStills(folder, refusals.find((cause) => !strays.has(cause)) ?? refusals[0]);
  return { entries, refusals, strays };
}

/** Reads every header first, so that the lecture's size is that of most stills, whichever comes first. */
export async function openFolder(folder: string, { interval, onSkip }: RecordingOptions): Promise<Recording> {
  const { entries, refusals, strays } = await readEntries(folder);
  const usual = commonestSize(entries);
  const reported = new Set<string>();
  const skip = (message: string): void => {
    if (!reported.has(message)) onSkip?.(message, { isLoss: !strays.has(message) });
    reported.add(message);
  };
  refusals.forEach(skip);

  async function* read(list: Timeline['stills']): AsyncGenerator<Still, number> {
    let usable = 0;
    for (const { name, seconds } of list) {
      const still = await readStillFile(join(folder, name), seconds).catch((error: unknown) => skip(messageOf(error)));
      if (!still) continue;
      usable++;
      yield still;
    }
    return usable;
  }

  function select(isTaken: (entry: Entry & Size) => boolean): Recording {
    const { stills, startedAt, isUntimed } = buildTimeline(entries.filter(isTaken), interval);
    return {
      count: stills.length,
      startedAt,
      isUntimed,
      async *stills({ after } = {}) {
        for (const entry of entries.filter((one) => !isTaken(one)))
          skip(`${join(folder, entry.name)} has ${sizeText(entry)} pixels, but the lecture's stills have ${usual}`);
        const first = stills.findIndex(({ name }) => name === after) + 1;
        if ((yield* read(stills.slice(first))) === 0 && first === 0) throw noStills(folder);
      },
      sample: (count) => read(spread(stills.length, count).map((i) => stills[i])),
    };
  }

  const isUsual = (entry: Size): boolean => sizeText(entry) === usual;
  return { ...select(isUsual), anySize: entries.every(isUsual) ? undefined : select(() => true) };
}
