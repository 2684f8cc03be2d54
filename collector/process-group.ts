import type { ChildProcess } from 'node:child_process';

// For users' programs, which the collector starts `detached`, as a process group of their own.

const PASSED_ON = /^(PATH|HOME|TZ|TMPDIR|LANG|LC_\w+)$/;

/** The collector's tokens and passwords stay out. */
export const plainEnvironment = (): NodeJS.ProcessEnv =>
  Object.fromEntries(Object.entries(process.env).filter(([name]) => PASSED_ON.test(name)));

/** Ends the child, and all that it started. */
export function endGroup({ pid }: ChildProcess): void {
  try {
    if (pid) process.kill(-pid, 'SIGKILL');
  } catch {
    // None of the group is left.
  }
}

/** Call it when the child has exited. A program that left the group would hold the pipes for ever. */
export function releasePipes({ stdio }: ChildProcess): void {
  setTimeout(() => stdio.map((stream) => stream?.destroy()), 1000).unref();
}
