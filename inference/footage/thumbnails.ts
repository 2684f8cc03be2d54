import { appendFileSync, closeSync, mkdirSync, openSync, readSync } from 'node:fs';
import { join } from 'node:path';
import { LRUCache } from 'lru-cache';
import type { Picture } from '../../capture/index.js';

/** The plan goes through the frames in order, and looks at a few at a time. */
const MOST_IN_MEMORY = 16;

/** A long recording's thumbnails would take 150 MB an hour, so they wait in a file. Without a folder they stay in memory. */
export class Thumbnails {
  #file?: string;
  #length = 0;
  readonly #recent = new LRUCache<number, Uint8Array>({ max: MOST_IN_MEMORY });

  constructor(folder?: string) {
    if (!folder) return;
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    this.#file = join(folder, 'thumbnails');
  }

  /** The same picture, whose pixels are read again when they are asked for. */
  keep(picture: Picture): Picture {
    const [file, start] = [this.#file, this.#length];
    if (!file) return picture;
    try {
      appendFileSync(file, picture.data, { mode: 0o600 });
    } catch {
      // On a full disk, this one and all later ones stay in memory.
      this.#file = undefined;
      return picture;
    }
    this.#length += picture.data.length;
    this.#recent.set(start, picture.data);
    return this.#describe(file, start, { width: picture.width, height: picture.height, channels: picture.channels });
  }

  #describe(file: string, start: number, shape: Omit<Picture, 'data'>): Picture {
    const recent = this.#recent;
    return {
      ...shape,
      get data(): Uint8Array {
        const data = recent.get(start) ?? readPart(file, start, shape.width * shape.height * shape.channels);
        recent.set(start, data);
        return data;
      },
    };
  }
}

function readPart(file: string, start: number, length: number): Uint8Array {
  const [data, descriptor] = [new Uint8Array(length), openSync(file, 'r')];
  try {
    if (readSync(descriptor, data, 0, length, start) < length) throw new Error(`${file} has been cut short`);
    return data;
  } finally {
    closeSync(descriptor);
  }
}
