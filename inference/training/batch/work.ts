import { existsSync, readdirSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { InputError } from '../../../common/index.js';
import { type BuildLog, type Job, RULES } from './build-log.js';
import type { Lecture } from './plan.js';

export interface Progress {
  start(total: number): void;
  step(): void;
  say(line: string): void;
  stop(): void;
}

/** What a killed run was writing. */
function sweepDrafts(jobs: Job[]): void {
  for (const folder of new Set(jobs.map(({ output }) => dirname(output)))) {
    const drafts = existsSync(folder) ? readdirSync(folder).filter((name) => /^\.[\da-f-]{36}\.part$/.test(name)) : [];
    for (const name of drafts) rmSync(join(folder, name));
  }
}

async function inParallel(jobs: Job[], cores: number, work: (job: Job) => Promise<void>): Promise<void> {
  const queue = jobs.values();
  async function drainQueue(): Promise<void> {
    for (const job of queue) await work(job);
  }
  const results = await Promise.allSettled(Array.from({ length: cores }, drainQueue));
  for (const result of results) if (result.status === 'rejected') throw result.reason;
}

/** Makes what is stale of one lecture, and says how many files that was. Bad input is added to its faults. */
export async function bringUpToDate(
  lecture: Lecture,
  { buildLog, progress, cores, force }: { buildLog: BuildLog; progress: Progress; cores: number; force?: boolean },
): Promise<number> {
  let made = 0;
  sweepDrafts(lecture.jobs);
  for (const rule of RULES) {
    const stale = lecture.jobs.filter((job) => job.rule === rule && (force || buildLog.check(job) !== 'ok'));
    // The cause of a picture that is missing has been told already.
    const due = stale.filter(({ inputs }) => rule !== 'crop' || existsSync(inputs[0]));
    if (due.length === 0) continue;
    progress.say(`${lecture.name}: ${rule}${due.length > 1 ? `, ${due.length} pictures` : ''}`);
    if (due.length > 1) progress.start(due.length);
    await inParallel(due, cores, async (job) => {
      try {
        await buildLog.run(job);
        made++;
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        lecture.faults.push(error.message);
      }
      progress.step();
    }).finally(progress.stop);
  }
  return made;
}
