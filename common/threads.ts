import { fork } from 'node:child_process';
import { parentPort, Worker } from 'node:worker_threads';
import { type BirpcReturn, createBirpc } from 'birpc';
import { InputError } from './input-error.js';
import { packagePath } from './package-path.js';

export interface Thread<Served extends object> {
  /** The functions that the other end serves. Calls are answered in order, and fail once that end has gone. */
  remote: BirpcReturn<Served, object>;
  end(): Promise<void>;
}

interface Port {
  on(event: string, listener: (...values: unknown[]) => void): Port;
}

/** Pictures lie outside the heap, so a small nursery costs no time, and their memory is given back sooner. */
const LIMITS = { maxYoungGenerationSizeMb: 8 };

/** glibc would give each thread a heap of its own, and none could use what another has freed. That takes 100 MB more. */
const ONE_HEAP = { MALLOC_ARENA_MAX: '1' };

/** A small child takes its pictures straight from the kernel, so that freeing them gives memory back. That costs time. */
const BUILDS = {
  small: { execArgv: ['--max-semi-space-size=4'], env: { ...ONE_HEAP, MALLOC_MMAP_THRESHOLD_: String(2 ** 17) } },
  quick: {
    execArgv: ['--max-semi-space-size=8'],
    env: { ...ONE_HEAP, MALLOC_TRIM_THRESHOLD_: String(2 ** 27), MALLOC_MMAP_THRESHOLD_: String(2 ** 25) },
  },
};

const moduleAt = (file: string): string => packagePath('dist', `${file}.js`);

/** An error loses its class on the way, and the exit code depends on it. */
const KEEPING_INPUT_ERRORS = {
  serialize: (message: { e?: unknown }) => ({ ...message, isBadInput: message.e instanceof InputError }),
  deserialize: (message: { e: Error; isBadInput: boolean }) =>
    message.isBadInput ? { ...message, e: new InputError(message.e.message) } : message,
};

function connect<Served extends object>(other: Port, post: (message: object) => unknown, own: object) {
  const on = (listener: (message: unknown) => void): unknown => other.on('message', listener);
  return createBirpc<Served, object>(own, { post, on, timeout: -1, ...KEEPING_INPUT_ERRORS });
}

function connectUntilExit<Served extends object>(...ends: Parameters<typeof connect>) {
  const remote = connect<Served>(...ends);
  ends[0]
    .on('error', (error) => remote.$close(error as Error))
    .on('exit', (code, signal) => remote.$close(new Error(`a worker has ended (${signal ?? code})`)));
  return remote;
}

/** Starts a module that calls `serve`. `file` is its path in the package, without an ending. */
export function startThread<Served extends object>(file: string): Thread<Served> {
  const worker = new Worker(moduleAt(file), { resourceLimits: LIMITS, execArgv: [] });
  const remote = connectUntilExit<Served>(worker, (message) => worker.postMessage(message), {});
  return { remote, end: async () => void (await worker.terminate()) };
}

/**
 * The same in a child process, which may call `own` in return. It is for a module that runs a network: ONNX Runtime's
 * addon corrupts the heap when a thread loads it after another has ended. A process also gives all its memory back,
 * and can crash alone.
 */
export function startChild<Served extends object>(
  file: string,
  own: object = {},
  build: keyof typeof BUILDS = 'small',
): Thread<Served> & { pid?: number } {
  const child = fork(moduleAt(file), {
    execArgv: BUILDS[build].execArgv,
    env: { ...BUILDS[build].env, ...process.env },
    serialization: 'advanced',
    stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
  });
  const ended = new Promise((resolve) => child.on('exit', resolve).on('error', resolve));
  const remote = connectUntilExit<Served>(child, (message) => child.send(message), own);
  return { remote, pid: child.pid, end: async () => void (await (child.kill('SIGKILL') && ended)) };
}

/** In a thread or a child: answers the calls one after the other, and gives the functions of the other end. */
export function serve<Parent extends object>(
  methods: Record<string, (...values: never[]) => unknown>,
): BirpcReturn<Parent, object> {
  let last: Promise<unknown> = Promise.resolve();
  const inTurn = Object.entries(methods).map(([name, method]) => [
    name,
    (...values: never[]) => {
      const result = last.then(() => method(...values));
      last = result.catch(() => undefined);
      return result;
    },
  ]);
  const [port, own] = [parentPort, Object.fromEntries(inTurn)];
  if (port) return connect(port, (message) => port.postMessage(message), own);
  // Ctrl-C and systemd signal the whole group, and the parent still needs its last answers.
  process.on('SIGINT', () => {}).on('SIGTERM', () => {});
  process.on('disconnect', () => process.exit()).on('error', () => process.exit());
  return connect(process, (message) => process.send?.(message), own);
}
