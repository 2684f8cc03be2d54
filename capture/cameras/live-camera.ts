import { createHash } from 'node:crypto';
import { InputError, messageOf } from '../../common/index.js';
import { readStill } from '../header.js';
import { isoOf } from '../recordings/moment.js';
import type { Still } from '../still.js';
import { type Address, labelOf, withoutSecrets } from './address.js';
import { type Camera, type CameraOptions, type Session, sleepUntil } from './camera.js';
import type { Advice, Driver, Shutter } from './shutter.js';

const RETRY_SECONDS = [0.5, 1, 2, 5];
/** A sensor's noise makes every real still differ. This leaves room for snapshots that refresh only every 30 s. */
const DEFAULT_FROZEN_AFTER = 16;
const EXTENSIONS: Record<number, string> = { 137: 'png', 82: 'webp' };

/** What all real cameras have in common: the pace, the time limit, the checks on each picture, and trying again. */
export class LiveCamera implements Camera {
  readonly label: string;
  readonly keepsOwnPace?: boolean;
  advice: Advice[] = [];

  constructor(
    private readonly address: Address,
    private readonly driver: Driver,
    private readonly options: CameraOptions,
  ) {
    this.label = labelOf(address);
    this.keepsOwnPace = driver.keepsOwnPace;
  }

  async *stills({ signal, onFault, interval = () => this.options.interval }: Session = {}): AsyncGenerator<Still> {
    const { frozenAfter = DEFAULT_FROZEN_AFTER, log } = this.options;
    const report = (cause: string | undefined): void => {
      if (onFault) onFault(cause && this.#sentence(cause));
      else if (cause) throw new Error(this.#sentence(cause));
    };
    const shutter = this.driver.open();
    const countRepeats = repeatCounter();
    let origin: number | undefined;
    let failures = 0;
    try {
      while (!signal?.aborted) {
        const begun = performance.now();
        const taken = await this.#take(shutter, signal);
        if (signal?.aborted) return;
        if ('failure' in taken) {
          // One quick failure is everyday life on Wi-Fi.
          if (failures > 0 || taken.hung) report((await shutter.diagnose?.().catch(() => undefined)) ?? taken.failure);
          const retrySeconds = RETRY_SECONDS[Math.min(failures++, RETRY_SECONDS.length - 1)];
          await sleepUntil(performance.now() + 1000 * retrySeconds, signal);
          continue;
        }
        failures = 0;
        origin ??= performance.now();
        const isFrozen = frozenAfter > 0 && countRepeats(taken.still.bytes) >= frozenAfter;
        report(isFrozen ? 'gives the same picture again and again: restart it' : onFault && taken.trouble);
        if (!isFrozen) yield { ...taken.still, seconds: Math.round(performance.now() - origin) / 1000 };
        if (!this.keepsOwnPace) await sleepUntil(begun + 1000 * interval(), signal);
      }
    } finally {
      await shutter.close?.().catch((error) => log.debug(this.#sentence(messageOf(error))));
    }
  }

  async #take(
    shutter: Shutter,
    signal: AbortSignal | undefined,
  ): Promise<{ still: Still; trouble?: string } | { failure: string; hung: boolean }> {
    const seconds = this.options.timeout ?? this.driver.timeoutSeconds;
    // Not AbortSignal.any: Node 20 keeps every signal made that way alive for as long as the lecture's own.
    const limit = new AbortController();
    const abort = (): void => limit.abort();
    const timer = setTimeout(abort, 1000 * seconds);
    signal?.addEventListener('abort', abort);
    try {
      const { bytes, trouble, advice = [] } = await shutter.take(limit.signal);
      this.advice = advice.map(({ text, fix }) => ({ text: this.#sentence(text), fix }));
      return { still: await readStill({ name: nameStill(bytes), seconds: 0, bytes }), trouble };
    } catch (error) {
      const hung = limit.signal.aborted;
      if (hung) return { hung, failure: `gave no picture within ${seconds} s: check its power and its connection` };
      return {
        hung,
        failure: error instanceof InputError ? 'sends something that is no whole picture' : messageOf(error),
      };
    } finally {
      clearTimeout(timer);
      signal?.removeEventListener('abort', abort);
    }
  }

  #sentence(cause: string): string {
    return `The camera ${this.label} ${withoutSecrets(cause, this.address)}`;
  }
}

/** Tells how often in a row it has been given these same bytes. */
function repeatCounter(): (bytes: Uint8Array) => number {
  let last = { hash: '', count: 0 };
  return (bytes) => {
    const hash = createHash('sha1').update(bytes).digest('hex');
    last = { hash, count: hash === last.hash ? last.count + 1 : 1 };
    return last.count;
  };
}

/** As in `2026-10-19T09-45-00.250.jpg`, so that kept stills can be run as a recording. */
function nameStill(bytes: Uint8Array): string {
  const now = Date.now();
  const local = isoOf({ seconds: now / 1000, dated: true })
    .slice(0, 19)
    .replaceAll(':', '-');
  return `${local}.${String(now % 1000).padStart(3, '0')}.${EXTENSIONS[bytes[0]] ?? 'jpg'}`;
}
