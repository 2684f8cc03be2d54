import { getHeapStatistics } from 'node:v8';
import { pino } from 'pino';
import type { Still } from '../capture/index.js';
import { serve } from '../common/index.js';
import { openPipeline, type Pipeline, type PipelineOptions } from './open-pipeline.js';

/** V8 lets 64 MB of pictures pile up before it looks at them. A collection takes a few milliseconds. */
const MAX_GARBAGE_BYTES = 24 * 2 ** 20;
let liveBytes = 0;

setInterval(() => {
  if (getHeapStatistics().external_memory - liveBytes < MAX_GARBAGE_BYTES) return;
  globalThis.gc?.();
  setImmediate(() => (liveBytes = getHeapStatistics().external_memory));
}, 100).unref();

let pipeline: Pipeline;
const samples: Still[] = [];

const methods = {
  async open(options: Omit<PipelineOptions, 'log' | 'trace'>, level: string): Promise<void> {
    const formatters = { level: (label: string) => ({ level: label }) };
    const log = pino({ level, base: null, timestamp: false, formatters }, { write: parent.log.asEvent });
    pipeline = await openPipeline({ ...options, log });
  },
  sample: (still: Still) => void samples.push(still),
  preview: () => pipeline.preview(samples.splice(0)),
  next: (still: Still) => pipeline.next(still),
  mark: (seconds: number) => pipeline.mark(seconds),
  draftLive: (shown: ReadonlyMap<string, string>) => pipeline.draftLive(shown),
  finish: () => pipeline.finish(),
  checkpoint: () => pipeline.checkpoint(),
  close: () => pipeline.close(),
};

export type ChildMethods = typeof methods;

const parent = serve<{ log(line: string): void }>(methods);
