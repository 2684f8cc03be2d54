import { EventEmitter, once } from 'node:events';
import type { Still } from '../../capture/index.js';

/** A minute of small stills, or a quarter of a minute from a 360 camera: enough to ride out the survey. */
const MAX_STILLS = 32;
const MAX_BYTES = 32 * 2 ** 20;

/** The stills that wait for the scribe, in memory and bounded. A lull says that no more are coming for now. */
export class Backlog {
  readonly #events = new EventEmitter();
  readonly #stills: Still[] = [];
  #hasLull = false;
  #isEnded = false;

  /** Gives the number of stills that had to go to make room. */
  add(still: Still): number {
    const stills = this.#stills;
    const count = stills.push(still);
    const bytes = (): number => stills.reduce((sum, each) => sum + each.bytes.length, 0);
    while (stills.length > MAX_STILLS || (stills.length > 1 && bytes() > MAX_BYTES)) this.#thin();
    this.#events.emit('news');
    return count - stills.length;
  }

  lull(): void {
    this.#hasLull = true;
    this.#events.emit('news');
  }

  end(): void {
    this.#isEnded = true;
    this.#events.emit('news');
  }

  get isEmpty(): boolean {
    return this.#stills.length === 0;
  }

  /** For a replay, which can wait. */
  async emptied(signal: AbortSignal): Promise<void> {
    while (!this.isEmpty && !signal.aborted) await once(this.#events, 'taken', { signal }).catch(() => undefined);
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Still | 'lull'> {
    while (!(this.#isEnded && this.isEmpty)) {
      const still = this.#stills.shift();
      if (still) {
        this.#events.emit('taken');
        yield still;
      } else if (this.#hasLull) {
        this.#hasLull = false;
        yield 'lull';
      } else {
        await once(this.#events, 'news');
      }
    }
  }

  /** Drops the still that leaves the shortest gap, so that no stretch of the lecture goes unseen. */
  #thin(): void {
    const stills = this.#stills;
    const gaps = stills.slice(2).map((after, i) => after.seconds - stills[i].seconds);
    stills.splice(gaps.indexOf(Math.min(...gaps)) + 1, 1);
  }
}
