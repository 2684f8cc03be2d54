import { readdir, readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { z } from 'zod';
import { type Log, messageOf, writeAtomically } from '../../common/index.js';
import { sha256Of, type UnreadableFiles } from '../../sync/index.js';
import { StateFile } from '../state-file.js';

const progressSchema = z.object({
  /** Worked off, and left out for want of time. */
  stills: z.int(),
  dropped: z.int(),
  /** The last one that was worked off. */
  still: z.object({ name: z.string(), seconds: z.number() }).optional(),
  /** The lecture's age in milliseconds: at its first still, at the last sign of life in the room, and now. */
  firstAge: z.number().optional(),
  lifeAge: z.number(),
  age: z.number(),
  /** How many of the lecture's marks the pipeline has been told. */
  marks: z.int(),
  /** Put before the ids of scenes. A pipeline that had to start afresh must not take the ids of the one before. */
  prefix: z.string(),
});
export type Progress = z.infer<typeof progressSchema>;

const NO_PROGRESS: Progress = { stills: 0, dropped: 0, lifeAge: 0, age: 0, marks: 0, prefix: '' };
const INDEX_FILE = 'index.json';
const indexSchema = z.object({ progress: progressSchema, parts: z.record(z.string(), z.hash('sha256')) });
const INDEX_FORMAT = { schema: indexSchema, steps: [] };

/**
 * What a pipeline needs to go on after a power cut. Each part is a file named by its hash, written only when it changes;
 * replacing the index makes them all count at once. A database would write each part twice.
 */
export class Checkpoint {
  readonly #folder: string;
  readonly #index: StateFile<z.infer<typeof indexSchema>>;
  readonly #hashes: Map<string, string>;
  /** By hash: what the disk has not taken yet. */
  readonly #unwritten = new Map<string, Uint8Array>();
  #isFailing = false;

  constructor(
    lectureFolder: string,
    private readonly options: { unreadable: UnreadableFiles; log: Log },
  ) {
    this.#folder = join(lectureFolder, 'checkpoint');
    this.#index = new StateFile(join(this.#folder, INDEX_FILE), INDEX_FORMAT, options.log);
    const index = options.unreadable.readOrPutAside(this.#folder, () => this.#index.read());
    this.#hashes = new Map(Object.entries(index?.parts ?? {}));
  }

  get isEmpty(): boolean {
    return this.#hashes.size === 0;
  }

  get progress(): Progress {
    return { ...(this.#index.value?.progress ?? NO_PROGRESS) };
  }

  /** Nothing if there is none, or if it had to be put aside. */
  async load(): Promise<Map<string, Uint8Array> | undefined> {
    const parts = new Map<string, Uint8Array>();
    for (const [name, hash] of this.#hashes) {
      try {
        const bytes = await readFile(join(this.#folder, hash));
        if (sha256Of(bytes) !== hash) throw new Error('it does not have its hash');
        parts.set(name, bytes);
      } catch (error) {
        this.putAside(`the part ${name} is damaged: ${messageOf(error)}`);
        break;
      }
    }
    return this.isEmpty ? undefined : parts;
  }

  /** Only the progress stays, so that the lecture's time and counts go on. */
  putAside(cause: string): void {
    if (this.isEmpty) return;
    this.options.unreadable.putAside(this.#folder, `${this.#folder} cannot be read: ${cause}`);
    this.#hashes.clear();
    this.#index.set({ progress: this.progress, parts: {} });
  }

  /** Takes the parts that have changed, of which an empty one is deleted. Gives the bytes written, and never throws. */
  async save(changed: Map<string, Uint8Array>, progress: Progress): Promise<number> {
    const before = new Set(this.#hashes.values());
    for (const [name, bytes] of changed) {
      const hash = sha256Of(bytes);
      if (bytes.length === 0) this.#hashes.delete(name);
      else this.#hashes.set(name, hash);
      if (!before.has(hash)) this.#unwritten.set(hash, bytes);
    }
    const needed = new Set(this.#hashes.values());
    for (const hash of this.#unwritten.keys()) if (!needed.has(hash)) this.#unwritten.delete(hash);

    let written = 0;
    try {
      for (const [hash, bytes] of this.#unwritten) {
        await writeAtomically(join(this.#folder, hash), bytes);
        this.#unwritten.delete(hash);
        written += bytes.length;
      }
      this.#index.set({ progress, parts: Object.fromEntries(this.#hashes) });
      if (!this.#index.isUnsaved) await this.#removeAllBut(needed.add(INDEX_FILE));
      this.#isFailing = false;
    } catch (error) {
      if (!this.#isFailing) this.options.log.warn({ cause: messageOf(error) }, 'the checkpoint cannot be written');
      this.#isFailing = true;
    }
    return written;
  }

  async #removeAllBut(needed: Set<string>): Promise<void> {
    for (const name of await readdir(this.#folder)) {
      if (!needed.has(name)) await rm(join(this.#folder, name), { force: true });
    }
  }
}
