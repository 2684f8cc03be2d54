import { EventEmitter, once } from 'node:events';
import { setImmediate, setTimeout as sleep } from 'node:timers/promises';
import { type Log, messageOf } from '../../../common/index.js';

const PAUSE_AFTER_FAILURE_MS = 5000;
const POSTPONE_MS = 10 * 60_000;

export interface JobSource {
  /** For the log, such as "read a page". */
  name: string;
  /** The id of something that is still to do, in this lecture or in any. `except` is a JSON array of ids. */
  next(among: { lecture?: number; except: string }): number | undefined;
  work(id: number): Promise<void>;
  log: Log;
}

/** Works off what the database says is still to do, so that a restart loses nothing. What fails is tried later. */
export class JobQueue {
  private readonly progress = new EventEmitter<{ step: [] }>().setMaxListeners(0);
  private readonly closing = new AbortController();
  private readonly postponed = new Set<number>();
  /** Lectures that someone is waiting for. They go first. */
  private readonly awaited: number[] = [];
  private working?: Promise<void>;

  constructor(private readonly source: JobSource) {}

  wake(): void {
    this.working ??= this.drain().catch((error: unknown) => {
      this.working = undefined;
      if (!this.closing.signal.aborted) this.report(error);
    });
  }

  /** Resolves when nothing is left to do for the lecture, or at the deadline. */
  async caughtUpWith(lecture: number, deadline: AbortSignal): Promise<void> {
    const signal = AbortSignal.any([deadline, this.closing.signal]);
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
    return this.source.next({ lecture, except: JSON.stringify([...this.postponed]) });
  }

  private async drain(): Promise<void> {
    const { signal } = this.closing;
    for (;;) {
      await setImmediate(undefined, { signal });
      const id = this.next(this.awaited[0]) ?? this.next();
      if (id === undefined) break;
      await this.source.work(id).catch((error: unknown) => this.postpone(id, error));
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
    this.source.log.error({ cause: messageOf(error) }, `could not ${this.source.name}, and will try again`);
  }
}
