import { randomUUID } from 'node:crypto';
import { cpSync, existsSync, mkdirSync, renameSync } from 'node:fs';
import { basename, join } from 'node:path';
import { type Log, messageOf } from '../../common/index.js';

/** Stored state that cannot be read is moved to the folder `unreadable`, which only a person empties. No method throws. */
export class UnreadableFiles {
  readonly #folder: string;
  readonly #faults: { place: string; message: string }[] = [];

  constructor(
    data: string,
    private readonly log?: Log,
  ) {
    this.#folder = join(data, 'unreadable');
    // Made beforehand, as lost+found is: a full disk can still rename a file, but has no room for a new folder.
    this.#attempt(() => mkdirSync(this.#folder, { recursive: true, mode: 0o700 }));
  }

  /** The latest of this run's errors, for as long as its file is there. */
  get fault(): string | undefined {
    const [latest, ...earlier] = this.#faults.filter(({ place }) => existsSync(place)).reverse();
    return latest && latest.message + (earlier.length > 0 ? ` (and ${earlier.length} more)` : '');
  }

  /** What `read` gives. If that throws, the file or folder is put aside. */
  readOrPutAside<Value>(path: string, read: () => Value): Value | undefined {
    try {
      return read();
    } catch (error) {
      this.putAside(path, messageOf(error));
      return undefined;
    }
  }

  /** `endings` name the files that belong to it, such as a database's `-wal`. */
  putAside(path: string, cause: string, endings: string[] = []): void {
    const kept = this.#placeFor(path);
    const isMoved = this.#attempt(() => {
      mkdirSync(this.#folder, { recursive: true, mode: 0o700 });
      renameSync(path, kept);
      for (const ending of endings) if (existsSync(path + ending)) renameSync(path + ending, kept + ending);
    });
    const message = `${cause}. ${isMoved ? `It is kept as ${kept}` : 'It cannot be put aside'}`;
    this.#faults.push({ place: isMoved ? kept : path, message });
    this.log?.error({ file: path }, message);
  }

  /** For files that are still in use, and that something unreadable may refer to. */
  keepCopy(path: string): void {
    this.#attempt(() => cpSync(path, this.#placeFor(path), { recursive: true }));
  }

  /** The random part is for a clock that shows the same time at each boot. */
  #placeFor(path: string): string {
    return join(this.#folder, `${new Date().toISOString().slice(0, 10)}-${randomUUID().slice(0, 8)}-${basename(path)}`);
  }

  #attempt(write: () => unknown): boolean {
    try {
      write();
      return true;
    } catch (error) {
      this.log?.warn({ folder: this.#folder, cause: messageOf(error) }, 'a folder cannot be written');
      return false;
    }
  }
}
