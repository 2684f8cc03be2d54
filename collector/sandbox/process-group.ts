// For users' programs, which the collector starts `detached`, as a process group of their own.

import type { ChildProcess } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';

/** What is the process's own, and not a file that the kernel can drop. */
const OWN_MEMORY = /^(?:RssAnon|RssShmem|VmSwap):\s+(\d+) kB/gm;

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

/** A process or a thread may end while it is looked at. */
function unlessGone<Found>(look: () => Found[]): Found[] {
  try {
    return look();
  } catch {
    return [];
  }
}

/** The kilobytes that a process and all its descendants hold. It needs Linux. */
export function measureMemory(pid: number | string): number {
  const read = (file: string): string => readFileSync(`/proc/${pid}/${file}`, 'latin1');
  const own = unlessGone(() => [...read('status').matchAll(OWN_MEMORY)].map(([, kilobytes]) => Number(kilobytes)));
  const children = unlessGone(() => readdirSync(`/proc/${pid}/task`)).flatMap((thread) =>
    unlessGone(() => read(`task/${thread}/children`).match(/\d+/g) ?? []),
  );
  return [...own, ...children.map(measureMemory)].reduce((sum, kilobytes) => sum + kilobytes, 0);
}
