import { EventEmitter, once } from 'node:events';
import { setImmediate, setTimeout as sleep } from 'node:timers/promises';
import { type Log, messageOf } from '../common/index.js';

const PAUSE_AFTER_FAILURE_MS = 5000;
const POSTPONE_MS = 10 * 60_000;

export interface Duty {
  /** For the log, such as "read a page". */
  name: string;
  /** The id of something that is still to do, in this lecture or in any. `except` is a JSON array of ids. */
  next(among: { lecture?: number; except: string }): number | undefined;
  work(id: number): Promise<void>;
  log: Log;
}

/** Works off what the database says is still to do, so that a restart loses nothing. What fails is tried later. */
export class Chore {
  private readonly progress = new EventEmitter<{ step: [] }>().setMaxListeners(0);
  private readonly closing = new AbortController();
  private readonly postponed = new Set<number>();
  /** Lectures that someone is waiting for. They go first. */
  private readonly awaited: number[] = [];
  private working?: Promise<void>;

  constructor(private readonly duty: Duty) {}

  wake(): void {
    this.working ??= this.workOff().catch((error: unknown) => {
      this.working = undefined;
      if (!this.closing.signal.aborted) this.report(error);
    });
  }

  /** Resolves when nothing is left to do for the lecture, or when patience runs out. */
  async caughtUpWith(lecture: number, patience: AbortSignal): Promise<void> {
    const signal = AbortSignal.any([patience, this.closing.signal]);
    this.awaited.push(lecture);
    while (!signal.aborted && this.next(lecture) !== undefined) {
      this.wake();
      await once(this.progress, 'step', { signal }).catch(() => {});
    }
    this.awaited.splice(this.awaited.indexOf(lecture), 1);
  }

  async close(): Promise<void> {
    this.closing.abort();
    await this.working;
  }

  private next(lecture?: number): number | undefined {
    return this.duty.next({ lecture, except: JSON.stringify([...this.postponed]) });
  }

  private async workOff(): Promise<void> {
    const { signal } = this.closing;
    for (;;) {
      await setImmediate(undefined, { signal });
      const id = this.next(this.awaited[0]) ?? this.next();
      if (id === undefined) break;
      await this.duty.work(id).catch((error: unknown) => this.postpone(id, error));
      this.progress.emit('step');
    }
    this.working = undefined;
  }

  private async postpone(id: number, error: unknown): Promise<void> {
    const { signal } = this.closing;
    signal.throwIfAborted();
    this.report(error);
    this.postponed.add(id);
    setTimeout(() => this.postponed.delete(id) && this.wake(), POSTPONE_MS).unref();
    this.progress.emit('step');
    await sleep(PAUSE_AFTER_FAILURE_MS, undefined, { signal });
  }

  private report(error: unknown): void {
    this.duty.log.error({ cause: messageOf(error) }, `could not ${this.duty.name}, and will try again`);
  }
}
