import type { Crop } from '../capture/index.js';
import { startThread, type Thread } from '../common/index.js';
import type { ThreadMethods } from './other-cores-thread.js';
import type { Candidate, Evidence } from './room/survey/look.js';

/** Steps that have no state, done on other cores. sharp has threads of its own. */
export interface OtherCores {
  crop: Crop;
  findCandidates(evidence: Evidence): Promise<Candidate[]>;
  close(): Promise<void>;
}

/** More would only wait for the trackers. */
const MOST_THREADS = 2;

/** Undefined for a single core. */
export function startOtherCores(cores: number): OtherCores | undefined {
  if (cores < 2) return undefined;
  const length = Math.min(MOST_THREADS, cores - 1);
  const threads = Array.from({ length }, () => startThread<ThreadMethods>('inference/other-cores-thread'));
  let turn = 0;
  const next = (): Thread<ThreadMethods>['remote'] => threads[turn++ % length].remote;
  return {
    crop: (bytes, box) => next().crop(bytes, box),
    findCandidates: (evidence) => next().findCandidates({ ...evidence, tiles: [] }),
    // Ending a thread while it loads sharp could end the process.
    close: async () => void (await Promise.all(threads.map(({ remote, end }) => remote.rest().then(end, end)))),
  };
}
