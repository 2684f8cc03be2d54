import { readFileSync } from 'node:fs';

/** Empty for a process that has ended. */
export function readProc(pid: number | undefined, file: string): string {
  try {
    return readFileSync(`/proc/${pid}/${file}`, 'utf8');
  } catch {
    return '';
  }
}

/** A process, and then its children. */
export const listFamily = (pid: number): number[] => [
  pid,
  ...readProc(pid, `task/${pid}/children`).split(' ').filter(Boolean).map(Number),
];
