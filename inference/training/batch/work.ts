import { existsSync, readdirSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { openProgress } from '../../../cli/progress.js';
import { InputError } from '../../../common/index.js';
import { type Job, type Ledger, RULES } from './ledger.js';
import type { Lecture } from './plan.js';

/** What a killed run was writing. */
function sweepDrafts(jobs: Job[]): void {
  for (const folder of new Set(jobs.map(({ output }) => dirname(output)))) {
    const drafts = existsSync(folder) ? readdirSync(folder).filter((name) => /^\.[\da-f-]{36}\.part$/.test(name)) : [];
    for (const name of drafts) rmSync(join(folder, name));
  }
}

async function inParallel(jobs: Job[], cores: number, work: (job: Job) => Promise<void>): Promise<void> {
  const queue = jobs.values();
  async function takeTurns(): Promise<void> {
    for (const job of queue) await work(job);
  }
  const results = await Promise.allSettled(Array.from({ length: cores }, takeTurns));
  for (const result of results) if (result.status === 'rejected') throw result.reason;
}

/** Makes what is stale of one lecture, and says how many files that was. Bad input is added to its faults. */
export async function bringUpToDate(
  lecture: Lecture,
  ledger: Ledger,
  { cores, force }: { cores: number; force?: boolean },
): Promise<number> {
  let made = 0;
  sweepDrafts(lecture.jobs);
  for (const rule of RULES) {
    const stale = lecture.jobs.filter((job) => job.rule === rule && (force || ledger.statusOf(job) !== 'ok'));
    // The cause of a picture that is missing has been told already.
    const due = stale.filter(({ inputs }) => rule !== 'crop' || existsSync(inputs[0]));
    if (due.length === 0) continue;
    const progress = openProgress();
    progress.say(`${lecture.name}: ${rule}${due.length > 1 ? `, ${due.length} pictures` : ''}`);
    if (due.length > 1) progress.start(due.length);
    await inParallel(due, cores, async (job) => {
      try {
        await ledger.run(job);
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
