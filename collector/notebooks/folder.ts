import { existsSync, lstatSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { mkdir, rename, rm, utimes } from 'node:fs/promises';
import { basename, dirname, join, parse, resolve } from 'node:path';
import { z } from 'zod';
import { checkWritableFolder, decodeText, InputError, SYSTEM_FILES, writeAtomically } from '../../common/index.js';

export interface NotebookFile {
  /** Inside the notebook's folder, with forward slashes. */
  name: string;
  content: Uint8Array | string;
}

export const INDEX_FILE = 'notebook.json';
/** What has been read on the pages, for `search`. */
export const TEXT_FILE = 'text.json';
/** When each stroke of the boards appeared. */
export const GROWTH_FILE = 'growth.json';
/** Older notebooks are whole without these. */
const OPTIONAL_FILES = [TEXT_FILE, GROWTH_FILE];
const FIXED_FILES = ['sequence.jsonl', 'index.html', 'notebook.md', 'notebook.pdf', ...OPTIONAL_FILES];
const IMAGE_NAME = /^pages\/\d{3,}\.jpg$/;
/** A notebook under construction, and a whole one that waits to be moved into place. */
const [DRAFT, READY] = ['.tafelbild-draft', '.tafelbild-ready'];
/** The index is written last, so a file newer than it by more than FAT's time step has been edited since. */
const EDITED_AFTER_MS = 2000;

const indexSchema = z.object({
  format: z.literal(1),
  lecture: z.object({ id: z.string() }),
  scenes: z.array(z.object({ image: z.string().regex(IMAGE_NAME), kind: z.string().optional() })),
  edition: z.string().optional(),
});
type NotebookIndex = z.infer<typeof indexSchema>;

export const isNotebookFile = (name: string): boolean =>
  name === INDEX_FILE || FIXED_FILES.includes(name) || IMAGE_NAME.test(name);

/** The folder's `notebook.json`, or undefined if the folder is not a notebook. */
export function readNotebookIndex(folder: string): NotebookIndex | undefined {
  try {
    return indexSchema.parse(JSON.parse(decodeText(readFileSync(join(folder, INDEX_FILE)))));
  } catch {
    return undefined;
  }
}

function ownFilesOf(folder: string): string[] {
  const index = readNotebookIndex(folder);
  return index ? [...index.scenes.map(({ image }) => image), ...FIXED_FILES] : [];
}

/** Which lecture a folder holds, and in which edition. One that lacks a file, or was cut off, is of no edition. */
export function readHeldNotebook(folder: string): { id: string; edition?: string } | undefined {
  const waiting = readNotebookIndex(join(folder, READY));
  const index = waiting ?? readNotebookIndex(folder);
  const isWhole =
    !waiting && ownFilesOf(folder).every((name) => OPTIONAL_FILES.includes(name) || existsSync(join(folder, name)));
  return index && { id: index.lecture.id, edition: isWhole ? index.edition : undefined };
}

/** Throws unless a notebook may be written here: the folder is new, empty or a notebook already. */
export function checkNotebookFolder(folder: string): void {
  checkWritableFolder(folder);
  if (!existsSync(folder) || readNotebookIndex(folder) || readNotebookIndex(join(folder, READY))) return;
  const stranger = readdirSync(folder).find((name) => !SYSTEM_FILES.has(name) && name !== DRAFT);
  if (stranger === undefined) return;
  throw new InputError(`${folder} is not a notebook, and holds ${stranger}: name a new or empty folder`);
}

async function writeDraft(draft: string, files: AsyncIterable<NotebookFile> | Iterable<NotebookFile>): Promise<void> {
  await rm(draft, { recursive: true, force: true });
  try {
    await mkdir(join(draft, 'pages'), { recursive: true });
    for await (const { name, content } of files) await writeAtomically(join(draft, name), content);
    await utimes(join(draft, INDEX_FILE), new Date(), new Date());
  } catch (error) {
    await rm(draft, { recursive: true, force: true });
    throw error;
  }
}

/** Renames what is the user's and stands in the way: an annotated PDF, or their own file under a page's name. */
async function setUsersFilesAside(folder: string, incoming: string[]): Promise<void> {
  const own = new Set(ownFilesOf(folder));
  const writtenAt = statSync(join(folder, INDEX_FILE), { throwIfNoEntry: false })?.mtimeMs ?? 0;
  for (const name of new Set([...own, ...incoming])) {
    const file = join(folder, name);
    const found = lstatSync(file, { throwIfNoEntry: false });
    if (!found || (own.has(name) && found.mtimeMs <= writtenAt + EDITED_AFTER_MS)) continue;
    const { dir, name: stem, ext } = parse(file);
    const copyName = (copy: number): string => join(dir, `${stem} (your copy${copy > 1 ? ` ${copy}` : ''})${ext}`);
    let copy = 1;
    while (existsSync(copyName(copy))) copy += 1;
    await rename(file, copyName(copy));
  }
}

/** Safe to repeat: the next write finishes what a power cut left undone. */
async function moveIntoPlace(folder: string): Promise<void> {
  const ready = join(folder, READY);
  const incoming = ownFilesOf(ready);
  if (incoming.length > 0) {
    await mkdir(join(folder, 'pages'), { recursive: true });
    for (const name of ownFilesOf(folder)) {
      if (!incoming.includes(name)) await rm(join(folder, name), { force: true });
    }
    for (const name of [...incoming, INDEX_FILE]) {
      if (existsSync(join(ready, name))) await rename(join(ready, name), join(folder, name));
    }
  }
  await rm(ready, { recursive: true, force: true });
}

/**
 * A new folder appears whole or not at all. In an existing one, the notebook's own files are replaced once all the
 * new ones are on disk, and the user's files stay.
 */
export async function writeNotebookFolder(
  files: AsyncIterable<NotebookFile> | Iterable<NotebookFile>,
  out: string,
): Promise<void> {
  checkNotebookFolder(out);
  const folder = resolve(out);
  if (!existsSync(folder)) {
    const draft = join(dirname(folder), `.${basename(folder)}${DRAFT}`);
    await writeDraft(draft, files);
    return rename(draft, folder);
  }
  await moveIntoPlace(folder);
  const draft = join(folder, DRAFT);
  await writeDraft(draft, files);
  await setUsersFilesAside(folder, ownFilesOf(draft));
  await rename(draft, join(folder, READY));
  await moveIntoPlace(folder);
}
