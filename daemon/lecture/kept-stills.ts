import { mkdir, readdir, rm, rmdir, stat, writeFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { decodeStill, encodeJpeg, type Still } from '../../capture/index.js';
import { type Log, messageOf } from '../../common/index.js';
import { blankAreas } from '../../inference/index.js';
import type { KnownRoom } from '../known-room.js';
import { MINUTE, SECOND } from '../setting-types.js';

interface KeptStillsOptions {
  folder: string;
  /** With 0, none is written, and any from before is removed. */
  keepMs: number;
  hasRoom(): boolean;
  knownRoom: Pick<KnownRoom, 'room'>;
  log: Log;
}

/** For a still that has to be encoded anew. Thin strokes survive it. */
const BLANKED_QUALITY = 93;

const namesIn = async (folder: string): Promise<string[]> => (await readdir(folder).catch(() => [])).sort();

/** The stills that the config keeps for a time, one folder a lecture. They are the first to go when room is short. */
export class KeptStills {
  readonly #timer: NodeJS.Timeout;
  #sweeping?: Promise<void>;

  constructor(private readonly options: KeptStillsOptions) {
    this.#timer = setInterval(() => this.#sweepOnce(), Math.min(MINUTE, Math.max(SECOND, options.keepMs || MINUTE)));
    void this.#sweepOnce();
  }

  /** Lectures' names must sort by their age. */
  async keep(lecture: string, taken: Still): Promise<void> {
    const { folder, keepMs, hasRoom, knownRoom, log } = this.options;
    if (keepMs === 0) return;
    if (!hasRoom()) await this.#sweepOnce();
    if (!hasRoom()) return;
    const file = join(folder, lecture, basename(taken.name));
    try {
      const still = blankAreas(taken, knownRoom.room);
      const bytes = still.blanked ? await encodeJpeg(await decodeStill(still), BLANKED_QUALITY) : still.bytes;
      await mkdir(join(folder, lecture), { recursive: true, mode: 0o700 });
      await writeFile(file, bytes, { mode: 0o600 });
    } catch (error) {
      log.warn({ cause: messageOf(error) }, 'a still cannot be kept');
      await rm(file, { force: true }).catch(() => undefined);
    }
  }

  close(): void {
    clearInterval(this.#timer);
  }

  #sweepOnce(): Promise<void> {
    this.#sweeping ??= this.#sweep()
      .catch((error) => this.options.log.warn({ cause: messageOf(error) }, 'kept stills cannot be removed'))
      .finally(() => (this.#sweeping = undefined));
    return this.#sweeping;
  }

  /** Removes those whose time is up, and then the oldest for as long as room is short. */
  async #sweep(): Promise<void> {
    const { folder, keepMs, hasRoom } = this.options;
    for (const lecture of (await namesIn(folder)).map((name) => join(folder, name))) {
      for (const file of (await namesIn(lecture)).map((name) => join(lecture, name))) {
        // A still from the future was written by a wrong clock, and must not stay until that day comes.
        const age = Math.abs(Date.now() - (await stat(file)).mtimeMs);
        if (age < keepMs && hasRoom()) break;
        await rm(file, { force: true });
      }
      await rmdir(lecture).catch(() => undefined);
    }
  }
}
