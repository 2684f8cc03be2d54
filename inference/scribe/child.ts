import { getHeapStatistics } from 'node:v8';
import { pino } from 'pino';
import type { Still } from '../../capture/index.js';
import { notify, serve } from '../../common/threads.js';
import { openPipeline, type Pipeline, type PipelineOptions } from './scribe.js';

let scribe: Pipeline;
const samples: Still[] = [];

/** V8 lets 64 MB of pictures pile up before it looks at them. A collection takes a few milliseconds. */
const MAX_GARBAGE_BYTES = 24 * 2 ** 20;
let liveBytes = 0;

setInterval(() => {
  if (getHeapStatistics().external_memory - liveBytes < MAX_GARBAGE_BYTES) return;
  globalThis.gc?.();
  setImmediate(() => (liveBytes = getHeapStatistics().external_memory));
}, 100).unref();

const methods = {
  async open(options: Omit<PipelineOptions, 'log'>, level: string): Promise<void> {
    const formatters = { level: (label: string) => ({ level: label }) };
    const log = pino({ level, base: null, timestamp: false, formatters }, { write: notify });
    scribe = await openPipeline({ ...options, log });
  },
  sample: (still: Still) => void samples.push(still),
  preview: () => scribe.preview(samples.splice(0)),
  next: (still: Still) => scribe.next(still),
  mark: (seconds: number) => scribe.mark(seconds),
  finish: () => scribe.finish(),
  checkpoint: () => scribe.checkpoint(),
  close: () => scribe.close(),
};

export type ScribeMethods = typeof methods;

serve(methods);
