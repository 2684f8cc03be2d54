import { constants, setPriority } from 'node:os';
import { startChild, type Thread } from '../../../common/index.js';
import type { Jobs } from './process.js';

/** An idle process is ended, which gives back the memory of the language models or of a large deck. */
const IDLE_MS = 60_000;
const JOB_MINUTES = 10;

type Job<Result> = (jobs: Thread<Jobs>['remote']) => Promise<Result>;

/**
 * Runs jobs one after the other in a process of its own, so that neither their work nor a file that hangs or crashes
 * them can hold up delivery or the web page.
 */
export class Worker {
  private child?: Thread<Jobs>;
  private deadline?: NodeJS.Timeout;
  private last: Promise<unknown> = Promise.resolve();
  private isClosed = false;

  /** In the background, it yields the processor to everything else. */
  constructor(private readonly options: { inBackground?: boolean } = {}) {}

  /** The queue is kept at this end, so that a crash fails only the job that caused it. */
  run<Result>(job: Job<Result>): Promise<Result> {
    const result = this.last.then(() => this.runNow(job));
    this.last = result.catch(() => {});
    return result;
  }

  /** Fails the job that is running and those that wait. */
  async close(): Promise<void> {
    this.isClosed = true;
    this.stop();
    await this.last;
  }

  private async runNow<Result>(job: Job<Result>): Promise<Result> {
    if (this.isClosed) throw new Error('the collector is stopping');
    if (!this.child || this.child.remote.$closed) this.child = this.start();
    const { remote } = this.child;
    this.stopAfter(JOB_MINUTES * 60_000);
    try {
      return await job(remote);
    } catch (error) {
      throw remote.$closed ? new Error(`the worker crashed, or took over ${JOB_MINUTES} minutes`) : error;
    } finally {
      this.stopAfter(IDLE_MS);
    }
  }

  private start(): Thread<Jobs> {
    const child = startChild<Jobs>('collector/notebooks/worker/process');
    try {
      if (child.pid && this.options.inBackground) setPriority(child.pid, constants.priority.PRIORITY_BELOW_NORMAL);
    } catch {
      // The collector runs lower still, and may not raise its child.
    }
    return child;
  }

  private stopAfter(ms: number): void {
    clearTimeout(this.deadline);
    this.deadline = setTimeout(() => this.stop(), ms).unref();
  }

  private stop(): void {
    void this.child?.end();
    this.child = undefined;
  }
}
