import { existsSync, readdirSync } from 'node:fs';
import { copyFile, mkdir, readdir, readFile, rename, rm } from 'node:fs/promises';
import { basename, join, resolve, sep } from 'node:path';
import { codeOf, InputError, messageOf, openSqlite, writeAtomically } from '../common/index.js';
import { sha256Of } from '../sync/index.js';
import { DATABASE_FILE, pageFile } from './store/index.js';

/** Marks a folder as a backup, which may therefore be written over. */
const MARKER = 'backup.json';
/** Pages and the database are copied with more care, and the rest of these can be made again. */
const NOT_COPIED_AS_IS = new RegExp(`^(pages|cache|tmp|lost\\+found|${MARKER}|.*\\.lock|${DATABASE_FILE}.*)$`);
/** A page that is deleted while the backup runs calls for a newer snapshot. */
const MAX_SNAPSHOTS = 3;

export interface Copied {
  pages: number;
  /** Files of pages that are missing or do not match their hash. All else was copied. */
  damaged: string[];
}

function pagesIn(databaseFile: string): string[] {
  const database = openSqlite(databaseFile, { fileMustExist: true });
  try {
    const verdict = database.pragma('quick_check', { simple: true });
    if (verdict !== 'ok') throw new Error(String(verdict));
    return database.prepare<[], string>('SELECT sha256 FROM pages').pluck().all();
  } finally {
    database.close();
  }
}

async function snapshot(from: string, to: string): Promise<void> {
  const database = openSqlite(from, { fileMustExist: true });
  try {
    await rm(to, { force: true });
    // In one step: a backup in several starts again after each commit of the running collector.
    await database.backup(to, { progress: () => 2 ** 31 - 1 });
  } finally {
    database.close();
  }
}

/** Gives the hashes of the pages that could not be copied. A page is named by its hash, so one that is there stays. */
async function copyPages(pages: string[], from: string, to: string): Promise<string[]> {
  const damaged = [];
  for (const sha256 of pages.filter((sha256) => !existsSync(pageFile(to, sha256)))) {
    const bytes = await readFile(pageFile(from, sha256)).catch(() => undefined);
    if (bytes && sha256Of(bytes) === sha256) await writeAtomically(pageFile(to, sha256), bytes);
    else damaged.push(sha256);
  }
  return damaged;
}

/** Makes `to` like `from`. A file that vanishes meanwhile is no error, since the collector is at work. */
async function mirror(from: string, to: string, skipped?: RegExp): Promise<void> {
  const listed = async (folder: string) =>
    (await readdir(folder, { withFileTypes: true })).filter(({ name }) => !skipped?.test(name));
  await mkdir(to, { recursive: true });
  for (const { name } of await listed(to)) {
    if (!existsSync(join(from, name))) await rm(join(to, name), { recursive: true });
  }
  for (const entry of await listed(from)) {
    const [source, copy] = [join(from, entry.name), join(to, entry.name)];
    try {
      if (entry.isDirectory()) await mirror(source, copy);
      else if (entry.isFile()) await copyFile(source, copy);
    } catch (error) {
      if (codeOf(error) !== 'ENOENT') throw error;
    }
  }
}

async function removePagesExcept(pages: string[], folder: string): Promise<void> {
  const kept = new Set(pages);
  const root = join(folder, 'pages');
  for (const name of existsSync(root) ? await readdir(root, { recursive: true }) : []) {
    if (name.endsWith('.jpg') && !kept.has(basename(name, '.jpg'))) await rm(join(root, name));
  }
}

function isVacant(folder: string): boolean {
  try {
    return readdirSync(folder).every((name) => name === 'lost+found');
  } catch (error) {
    return codeOf(error) === 'ENOENT';
  }
}

/**
 * Copies a data folder while its collector runs. Over an earlier backup it copies only new pages, and the database
 * takes its place last, so an interrupted backup leaves the earlier one usable.
 */
export async function backUp(data: string, out: string): Promise<Copied> {
  const source = join(data, DATABASE_FILE);
  if (!existsSync(source)) throw new InputError(`${data} is not a collector's data folder: check --data`);
  if ((resolve(out) + sep).startsWith(resolve(data) + sep))
    throw new InputError(`${out} is inside ${data}: choose a folder outside`);
  if (!isVacant(out) && !existsSync(join(out, MARKER)))
    throw new InputError(`${out} is neither empty nor a backup: choose another`);
  await mkdir(out, { recursive: true, mode: 0o700 });
  await writeAtomically(join(out, MARKER), '{ "format": 1 }\n');

  const draft = join(out, `${DATABASE_FILE}.part`);
  for (let attempt = 1; ; attempt++) {
    await snapshot(source, draft);
    const pages = pagesIn(draft);
    const damaged = await copyPages(pages, data, out);
    if (damaged.length > 0 && attempt < MAX_SNAPSHOTS) continue;
    await mirror(data, out, NOT_COPIED_AS_IS);
    await rename(draft, join(out, DATABASE_FILE));
    await removePagesExcept(pages, out);
    return { pages: pages.length - damaged.length, damaged: damaged.map((sha256) => pageFile(data, sha256)) };
  }
}

/** Makes a new data folder from a backup, and checks the database and every page on the way. */
export async function restore(backup: string, data: string): Promise<Copied> {
  const source = join(backup, DATABASE_FILE);
  if (!existsSync(source) || !existsSync(join(backup, MARKER)))
    throw new InputError(`${backup} is not a finished backup: check the path`);
  if (!isVacant(data)) throw new InputError(`${data} is not empty: move it aside, or choose another folder`);
  await mkdir(data, { recursive: true, mode: 0o700 });

  const draft = join(data, `${DATABASE_FILE}.part`);
  await copyFile(source, draft);
  let pages: string[];
  try {
    pages = pagesIn(draft);
  } catch (error) {
    await rm(draft);
    throw new InputError(`${source} is damaged (${messageOf(error)}): use another backup`);
  }
  const damaged = await copyPages(pages, backup, data);
  await mirror(backup, data, NOT_COPIED_AS_IS);
  await rename(draft, join(data, DATABASE_FILE));
  return { pages: pages.length - damaged.length, damaged: damaged.map((sha256) => pageFile(backup, sha256)) };
}
