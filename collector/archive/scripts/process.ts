import { constants } from 'node:os';
import type { Grant, Sandbox } from '../../sandbox/sandbox.js';

interface Options {
  grant: Grant;
  cwd: string;
  env: NodeJS.ProcessEnv;
  signal: AbortSignal;
  timeoutSeconds: number;
  maxOutputKilobytes: number;
}

export interface Ended {
  code: number;
  stdout: string;
  stderr: string;
}

/** As shells report a program that cannot be started, and one that a signal ended. */
const [CANNOT_START, SIGNALLED] = [126, 128];

/** Runs a program without a shell. However it ends, whatever it started ends with it. */
export function runProgram(sandbox: Sandbox, command: string[], options: Options): Promise<Ended> {
  const { timeoutSeconds, maxOutputKilobytes, signal, ...place } = options;
  const { child, end } = sandbox.start(command, { ...place, onExcess: (why) => stop(why) });
  const printed = { stdout: [] as Buffer[], stderr: [] as Buffer[] };
  let room = maxOutputKilobytes * 1024;
  let cause: string | undefined;
  const stop = (why: string): void => {
    cause ??= why;
    end();
  };
  const abort = (): void => stop('the collector is stopping');
  const timer = setTimeout(() => stop(`it took longer than the limit of ${timeoutSeconds} s`), timeoutSeconds * 1000);
  signal.addEventListener('abort', abort);
  if (signal.aborted) abort();

  for (const stream of ['stdout', 'stderr'] as const) {
    child[stream]?.on('data', (chunk: Buffer) => {
      if (room > 0) printed[stream].push(chunk.subarray(0, room));
      room -= chunk.length;
      if (room < 0) stop(`it printed more than the limit of ${maxOutputKilobytes} KB`);
    });
  }
  child.on('error', ({ message }) =>
    stop(`it cannot be started, so check its first line (${message.replace(command[0], 'script')})`),
  );

  return new Promise((resolve) => {
    child.on('close', (exitCode, exitSignal) => {
      clearTimeout(timer);
      signal.removeEventListener('abort', abort);
      const endedBy = exitSignal ?? (cause && 'SIGKILL');
      const code = endedBy ? SIGNALLED + constants.signals[endedBy] : (exitCode ?? 0);
      resolve({
        code: child.pid === undefined ? CANNOT_START : code,
        stdout: Buffer.concat(printed.stdout).toString(),
        stderr: Buffer.concat(printed.stderr).toString() + (cause ? `\nThe script was stopped: ${cause}.\n` : ''),
      });
    });
  });
}
