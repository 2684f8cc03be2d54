import { logChildLine, startChild } from '../common/index.js';
import type { Pipeline, PipelineOptions } from './open-pipeline.js';
import type { ChildMethods } from './pipeline-child.js';

/** A pipeline in a process of its own, so that the button and the broker never wait. */
export async function openPipelineProcess({ log, ...options }: Omit<PipelineOptions, 'trace'> = {}): Promise<Pipeline> {
  const { remote, end } = startChild<ChildMethods>('inference/pipeline-child', {
    log: (line: string) => logChildLine(log, line),
  });
  await remote.open(options, log?.level ?? 'silent').catch(async (error: unknown) => {
    await end();
    throw error;
  });
  return {
    async preview(samples) {
      for await (const still of samples) await remote.sample(still);
      await remote.preview();
    },
    next: remote.next,
    mark: remote.mark,
    draftLive: remote.draftLive,
    finish: remote.finish,
    checkpoint: remote.checkpoint,
    close: () => remote.close().then(end, end),
  };
}
