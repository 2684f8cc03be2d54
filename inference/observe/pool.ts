import type { Still } from '../../capture/index.js';
import { startThread } from '../../common/index.js';
import { Look, type Plan } from './look.js';
import type { Dewarper } from './pool-thread.js';

/** Threads that decode and dewarp ahead of the trackers, which must take the stills in turn. */
export interface Pool {
  /** How many stills to have under way, so that no thread waits. */
  depth: number;
  look(still: Still, plan: Plan): Promise<Look>;
  close(): Promise<void>;
}

export function openPool(size: number): Pool {
  const threads = Array.from({ length: size }, () => startThread<Dewarper>('inference/observe/pool-thread'));
  let turn = 0;
  return {
    depth: size + 1,
    async look(still, plan) {
      const idlest = threads[turn++ % size];
      // What failed is tried again in its turn, where the error can be put down to its still.
      const prepared = await idlest.remote.dewarp(still, plan).catch(() => undefined);
      return new Look(still, prepared && { ...prepared, plan });
    },
    async close() {
      // Ending a thread while sharp works for it would end the process.
      await Promise.all(threads.map((thread) => thread.remote.rest().then(thread.end, thread.end)));
    },
  };
}
