import { readdir, readFile, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { codeOf, messageOf } from '../../common/index.js';
import { type Address, pathOf } from './address.js';
import { type Driver, MAX_STILL_BYTES, type Shot, type Shutter } from './shutter.js';

/** Polled, because network file systems report no changes. */
const POLL_MILLISECONDS = 200;
/** A file that has not changed for this long is taken to be complete. */
const SETTLE_MILLISECONDS = 1000;
const PICTURE_NAME = /^[^.].*\.(jpe?g|png|webp|insp)$/i;

/** A folder that something else puts pictures into. Each is deleted once read, unless the URL ends in `?keep`. */
export function watchDriver(address: Address): Driver {
  const folder = pathOf({ ...address, rest: address.rest.replace(/\?keep$/, '') });
  const keeps = address.rest.endsWith('?keep');
  return { timeoutSeconds: 60, keepsOwnPace: true, open: () => new WatchedFolder(folder, keeps) };
}

interface Arrival {
  /** Size and time of change: a file that is overwritten counts as a new picture. */
  stamp: string;
  seenAt: number;
  isSpent: boolean;
}

class WatchedFolder implements Shutter {
  #arrivals: Map<string, Arrival> | undefined;

  constructor(
    private readonly folder: string,
    private readonly keeps: boolean,
  ) {}

  async take(signal: AbortSignal): Promise<Shot> {
    for (;;) {
      const [name, arrival] = [...(await this.#scan())].find(([, { isSpent }]) => !isSpent) ?? [];
      if (name && arrival && performance.now() - arrival.seenAt >= SETTLE_MILLISECONDS) {
        arrival.isSpent = true;
        return this.#collect(join(this.folder, name));
      }
      await sleep(POLL_MILLISECONDS, undefined, { signal });
    }
  }

  async #collect(file: string): Promise<Shot> {
    const bytes = await readFile(file);
    try {
      if (!this.keeps) await rm(file, { force: true });
      return { bytes };
    } catch (error) {
      return { bytes, trouble: `keeps its pictures (${messageOf(error)}): allow deleting, or end the URL in ?keep` };
    }
  }

  /** What lies there at the first scan was not taken during this recording, and is never touched. */
  async #scan(): Promise<Map<string, Arrival>> {
    const names = await readdir(this.folder).catch((error) => {
      throw codeOf(error) === 'ENOENT' ? new Error('does not exist: check the path') : error;
    });
    const arrivals = new Map<string, Arrival>();
    for (const name of names.filter((each) => PICTURE_NAME.test(each)).sort(byNumbers)) {
      const file = await stat(join(this.folder, name)).catch(() => undefined);
      if (!file?.isFile() || file.size > MAX_STILL_BYTES) continue;
      const stamp = `${file.size} ${file.mtimeMs}`;
      const known = this.#arrivals?.get(name);
      arrivals.set(
        name,
        known?.stamp === stamp ? known : { stamp, seenAt: performance.now(), isSpent: !this.#arrivals },
      );
    }
    this.#arrivals = arrivals;
    return arrivals;
  }
}

const byNumbers = new Intl.Collator('en', { numeric: true }).compare;
