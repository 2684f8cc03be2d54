import { fork } from 'node:child_process';
import type { EventEmitter } from 'node:events';
import { parentPort, type ResourceLimits, Worker } from 'node:worker_threads';
import { InputError, messageOf } from './input-error.js';
import { packagePath } from './package-path.js';

type Methods = Record<string, (...values: never[]) => unknown>;

interface Call {
  id: number;
  method: string;
  values: never[];
}

type Message =
  | { is: 'result'; id: number; result: unknown }
  | { is: 'error'; id: number; message: string; stack?: string; isInput: boolean }
  | { is: 'notice'; notice: string };

export interface Thread<Served extends Methods> {
  call<Name extends keyof Served & string>(
    method: Name,
    ...values: Parameters<Served[Name]>
  ): Promise<Awaited<ReturnType<Served[Name]>>>;
  /** How many calls wait for their answer. */
  readonly backlog: number;
  end(): Promise<void>;
}

/** Pictures lie outside the heap, so a small nursery costs no time, and their memory is given back sooner. */
const LIMITS: ResourceLimits = { maxYoungGenerationSizeMb: 8 };

/** One heap for all threads, and large pictures straight from the kernel, so that freeing them gives memory back. */
const MALLOC = { MALLOC_ARENA_MAX: '1', MALLOC_MMAP_THRESHOLD_: String(2 ** 20) };

const moduleOf = (file: string): string => packagePath('dist', `${file}.js`);

/** Starts a module that calls `serve`. `file` is its path in the package, without an ending. */
export function startThread<Served extends Methods>(file: string): Thread<Served> {
  const worker = new Worker(moduleOf(file), { resourceLimits: LIMITS, execArgv: [] });
  return connect(worker, { post: (call) => worker.postMessage(call), end: () => worker.terminate() });
}

/**
 * The same in a child process, for a module that runs a network: ONNX Runtime's addon corrupts the heap when a thread
 * loads it after another has ended. A process also gives all its memory back, and can crash alone.
 */
export function startChild<Served extends Methods>(file: string, onNotice: (notice: string) => void): Thread<Served> {
  const child = fork(moduleOf(file), {
    execArgv: ['--max-semi-space-size=2', '--expose-gc'],
    env: { ...MALLOC, ...process.env },
    serialization: 'advanced',
    stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
  });
  const ended = new Promise((resolve) => child.on('exit', resolve).on('error', resolve));
  return connect(child, { post: (call) => child.send(call), end: () => child.kill('SIGKILL') && ended, onNotice });
}

function connect<Served extends Methods>(
  other: EventEmitter,
  { post, end, onNotice }: { post(call: Call): void; end(): unknown; onNotice?(notice: string): void },
): Thread<Served> {
  const waiting = new Map<number, { resolve(result: never): void; reject(error: unknown): void }>();
  let [count, failure]: [number, unknown] = [0, undefined];
  const fail = (error: unknown): void => {
    failure ??= error;
    for (const { reject } of waiting.values()) reject(failure);
    waiting.clear();
  };
  other
    .on('error', fail)
    .on('exit', (code, signal) => fail(new Error(`what reads the pictures has ended (${signal ?? code})`)));
  other.on('message', (message: Message) => {
    if (message.is === 'notice') return onNotice?.(message.notice);
    const caller = waiting.get(message.id);
    waiting.delete(message.id);
    if (message.is === 'result') return caller?.resolve(message.result as never);
    caller?.reject(
      Object.assign(new (message.isInput ? InputError : Error)(message.message), { stack: message.stack }),
    );
  });
  return {
    call: (method, ...values) =>
      new Promise((resolve, reject) => {
        if (failure) return reject(failure);
        post({ id: ++count, method, values });
        waiting.set(count, { resolve, reject });
      }),
    get backlog() {
      return waiting.size;
    },
    end: async () => void (await end()),
  };
}

const answer = (message: Message): void =>
  void (parentPort ? parentPort.postMessage(message) : process.send?.(message));

export const notify = (notice: string): void => answer({ is: 'notice', notice });

/** In a thread or a child: answers the calls, one after the other. */
export function serve(methods: Methods): void {
  let queue = Promise.resolve();
  if (!parentPort) {
    // Ctrl-C and systemd signal the whole group, and the parent still needs its last answers.
    process.on('SIGINT', () => {}).on('SIGTERM', () => {});
    process.on('disconnect', () => process.exit()).on('error', () => process.exit());
  }
  const parent: { on(event: 'message', listener: (call: Call) => void): unknown } = parentPort ?? process;
  parent.on('message', ({ id, method, values }) => {
    queue = queue.then(async () => {
      try {
        answer({ is: 'result', id, result: await methods[method](...values) });
      } catch (error) {
        const stack = error instanceof Error ? error.stack : undefined;
        answer({ is: 'error', id, message: messageOf(error), stack, isInput: error instanceof InputError });
      }
    });
  });
}
