import type { Still } from '../capture/index.js';
import { createChildLog, paceGarbageCollector, serve } from '../common/index.js';
import { openPipeline, type Pipeline, type PipelineOptions } from './open-pipeline.js';

paceGarbageCollector({ megabytes: 16 });

let pipeline: Pipeline;
const samples: Still[] = [];

const methods = {
  async open(options: Omit<PipelineOptions, 'log' | 'trace'>, level: string): Promise<void> {
    const log = createChildLog(level, parent.log.asEvent);
    pipeline = await openPipeline({ ...options, keepsMemory: false, log });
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
