import { readFileSync } from 'node:fs';

/** Empty for a process that has ended. */
export function readProc(pid: number | undefined, file: string): string {
  try {
    return readFileSync(`/proc/${pid}/${file}`, 'utf8');
  } catch {
    return '';
  }
}

export const numberIn = (lines: string, name: string): number =>
  Number(new RegExp(`^${name}:\\s*(\\d+)`, 'm').exec(lines)?.[1]);

/** A process, and then all that descend from it. */
export const listFamily = (pid: number): number[] => [
  pid,
  ...readProc(pid, `task/${pid}/children`)
    .split(' ')
    .filter(Boolean)
    .flatMap((child) => listFamily(Number(child))),
];
