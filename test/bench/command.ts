import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { text } from 'node:stream/consumers';
import { packagePath } from '../../common/index.js';
import { sum } from '../../inference/image/statistics.js';
import { listFamily, numberIn, readProc } from './processes.js';

export const TIME = '/usr/bin/time';

/** Shared pages count once. */
const measureFamily = (pid: number): number =>
  (1024 * sum(listFamily(pid).map((each) => numberIn(readProc(each, 'smaps_rollup'), 'Pss') || 0))) / 1e6;

/**
 * Of a command and its children. `megabytes` is the peak of the largest. With `isWatched`, which costs some time,
 * `together` is that of all, as seen five times a second.
 */
export async function measure(command: string[], { isWatched = false } = {}) {
  const child = spawn(TIME, ['-f', '%e %U %S %M', ...command], { stdio: ['ignore', 'ignore', 'pipe'] });
  let together = 0;
  const watch = isWatched
    ? setInterval(() => (together = Math.max(together, measureFamily(child.pid ?? 0))), 200)
    : undefined;
  const [stderr, [status]] = await Promise.all([text(child.stderr), once(child, 'exit')]).finally(() =>
    clearInterval(watch),
  );
  if (status !== 0) throw new Error(`${command.join(' ')} has failed: ${stderr}`);
  const [wall, user, system, kilobytes] = stderr.trim().split(/\s/).slice(-4).map(Number);
  return { wall, cpu: user + system, megabytes: (1024 * kilobytes) / 1e6, together };
}

/** The command that makes a notebook in `.cache/notebooks`, and its folder there. */
export function prepareRun(name: string, source: string, ...flags: string[]) {
  const out = packagePath('.cache/notebooks', name);
  rmSync(out, { recursive: true, force: true });
  return { out, command: [process.execPath, packagePath('dist/cli/main.js'), 'run', source, '--out', out, ...flags] };
}
