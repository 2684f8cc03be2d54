import { type ChildProcess, fork } from 'node:child_process';
import { constants, setPriority } from 'node:os';
import { InputError, packagePath } from '../../../common/index.js';
import type { Answer, Jobs, Order } from './jobs.js';

/** An idle process is ended, which gives back the memory of the language models or of a large deck. */
const IDLE_MS = 60_000;
const JOB_MINUTES = 10;

type Result<Name extends keyof Jobs> = Awaited<ReturnType<Jobs[Name]>>;

/**
 * Runs jobs one after the other in a process of its own, so that neither their work nor a file that hangs or crashes
 * them can hold up delivery or the web page.
 */
export class Workshop {
  private child?: ChildProcess;
  private idle?: NodeJS.Timeout;
  private last: Promise<unknown> = Promise.resolve();
  private isClosed = false;

  /** In the background, it yields the processor to everything else. */
  constructor(private readonly options: { inBackground?: boolean } = {}) {}

  run<Name extends keyof Jobs>(job: Name, input: Parameters<Jobs[Name]>[0]): Promise<Result<Name>> {
    const result = this.last.then(() => this.send({ job, input }));
    this.last = result.catch(() => {});
    return result as Promise<Result<Name>>;
  }

  /** Fails the job that is running and those that wait. */
  async close(): Promise<void> {
    this.isClosed = true;
    this.stop();
    await this.last;
  }

  private send(order: Order): Promise<unknown> {
    if (this.isClosed) throw new Error('the collector is stopping');
    clearTimeout(this.idle);
    const child = this.child ?? this.start();
    const overdue = setTimeout(() => this.stop(), JOB_MINUTES * 60_000);
    return new Promise((resolve, reject) => {
      child.once('exit', () => reject(new Error(`${order.job} crashed, or took over ${JOB_MINUTES} minutes`)));
      child.once('message', (answer: Answer) => {
        if ('result' in answer) resolve(answer.result);
        else reject(answer.isBadInput ? new InputError(answer.error) : new Error(answer.error));
      });
      child.send(order, (error) => error && reject(error));
    }).finally(() => {
      clearTimeout(overdue);
      child.removeAllListeners('exit').removeAllListeners('message');
      this.idle = setTimeout(() => this.stop(), IDLE_MS).unref();
    });
  }

  private start(): ChildProcess {
    const child = fork(packagePath('dist/collector/notebooks/worker/process.js'), {
      serialization: 'advanced',
      execArgv: [],
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    });
    const forget = (): void => {
      if (this.child === child) this.child = undefined;
    };
    this.child = child.on('error', forget).on('disconnect', forget);
    if (child.pid && this.options.inBackground) lowerPriority(child.pid);
    return child;
  }

  private stop(): void {
    this.child?.kill('SIGKILL');
    this.child = undefined;
  }
}

function lowerPriority(pid: number): void {
  try {
    setPriority(pid, constants.priority.PRIORITY_BELOW_NORMAL);
  } catch {
    // The collector runs lower still, and may not raise its child.
  }
}
