import { existsSync, readdirSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { checkWritableFolder, InputError, lockFolder, messageOf } from '../../../common/index.js';
import { sha256Of } from '../../../sync/index.js';
import { fileNameOf } from '../file-name.js';
import { readHeldNotebook, writeNotebookFolder } from '../folder.js';
import { type LectureChoice, type Listed, Remote } from './remote.js';

export interface PullOptions extends LectureChoice {
  /** The collector's address, or a course link. */
  url: string;
  out: string;
  token?: string;
  /** Also fetches lectures that have not finished. */
  running?: boolean;
  signal?: AbortSignal;
}

export type Pulled =
  { is: 'fetched' | 'current'; folder: string } | { is: 'running' } | { is: 'failed'; cause: string };

/** By lecture, so that a folder may be renamed. Of two copies, the first by name is kept up to date. */
function notebooksIn(out: string): Map<string, { folder: string; edition?: string }> {
  const names = existsSync(out) ? readdirSync(out).filter((name) => !name.startsWith('.')) : [];
  const held = names.sort().map((name) => ({ folder: join(out, name), ...readHeldNotebook(join(out, name)) }));
  return new Map(held.reverse().flatMap(({ id, ...notebook }) => (id ? [[id, notebook]] : [])));
}

function freeFolderFor(lecture: Listed, out: string): string {
  const folderOf = (copy: number): string => join(out, fileNameOf(lecture) + (copy > 1 ? `-${copy}` : ''));
  let copy = 1;
  while (existsSync(folderOf(copy))) copy += 1;
  return folderOf(copy);
}

/** The lock lies elsewhere, so that the user's folder holds nothing but notebooks. */
function lock(out: string): { release(): void } {
  try {
    return lockFolder(
      join(tmpdir(), `tafelbild-${process.getuid?.() ?? 'locks'}`),
      `pull-${sha256Of(resolve(out)).slice(0, 16)}`,
    );
  } catch (error) {
    throw error instanceof InputError ? new Error(`another pull is writing to ${out}: wait for it to finish`) : error;
  }
}

/**
 * Brings a folder of notebooks up to date, the oldest lecture first, and says what became of each. It deletes none,
 * and one that fails does not stop the rest.
 */
export async function* pull({ url, out, running, ...options }: PullOptions): AsyncGenerator<Pulled> {
  const remote = new Remote(url, options);
  checkWritableFolder(out);
  const lectures = await remote.lectures(options);
  const { release } = lock(out);
  try {
    const held = notebooksIn(out);
    for (const lecture of lectures.reverse()) {
      const { folder = freeFolderFor(lecture, out), edition } = held.get(lecture.id) ?? {};
      if (edition === lecture.edition) yield { is: 'current', folder };
      else if (lecture.state === 'running' && !running) yield { is: 'running' };
      else {
        try {
          const files = await remote.fetchFiles(lecture.id);
          if (!files) continue;
          await writeNotebookFolder(files, folder);
          yield { is: 'fetched', folder };
        } catch (error) {
          if (error instanceof InputError || options.signal?.aborted) throw error;
          yield { is: 'failed', cause: `${folder} was not fetched: ${messageOf(error)}` };
        }
      }
    }
  } finally {
    release();
  }
}
