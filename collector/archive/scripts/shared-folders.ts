import { mkdir, readdir, readFile, rm, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { newSecret } from '../../server/access/credentials.js';
import type { Viewer } from '../../store/index.js';
import { fileWithin, namesWithin } from './folders.js';

const LIFE_MS = 7 * 86_400_000;
const MAX_LINKS = 200;

/** Whether the reader sees all that the caller saw. */
function covers(reader: Viewer, caller: Viewer): boolean {
  if (reader.role === 'admin' || caller.role === 'admin') return reader.role === 'admin';
  const sees = [...reader.teaches, ...reader.attends];
  return caller.teaches.every((id) => reader.teaches.includes(id)) && caller.attends.every((id) => sees.includes(id));
}

/** What scripts leave to be downloaded, for a week, by those who could have asked for it themselves. */
export class SharedFolders {
  constructor(private readonly root: string) {}

  async open(caller: Viewer): Promise<{ run: string; folder: string }> {
    const run = newSecret();
    await mkdir(this.folderOf(run), { recursive: true });
    await writeFile(join(this.root, run, 'caller.json'), JSON.stringify(caller));
    return { run, folder: this.folderOf(run) };
  }

  /** Gives the names of the files. A folder without any goes at once. */
  async close(run: string): Promise<string[]> {
    const names = await namesWithin(this.folderOf(run));
    if (names.length === 0) await rm(join(this.root, run), { recursive: true, force: true });
    return names.slice(0, MAX_LINKS);
  }

  async fileFor(reader: Viewer, run: string, name: string): Promise<string | undefined> {
    if (!/^\w+$/.test(run)) return undefined;
    const caller = await readFile(join(this.root, run, 'caller.json'), 'utf8').catch(() => undefined);
    return caller && covers(reader, JSON.parse(caller)) ? fileWithin(this.folderOf(run), name) : undefined;
  }

  async sweep(): Promise<void> {
    for (const run of await readdir(this.root).catch(() => [])) {
      const made = await stat(join(this.root, run)).catch(() => undefined);
      if (made && made.mtimeMs < Date.now() - LIFE_MS) await rm(join(this.root, run), { recursive: true, force: true });
    }
  }

  private folderOf(run: string): string {
    return join(this.root, run, 'files');
  }
}
