import type { Level } from 'pino';
import { startChild } from '../../common/threads.js';
import type { ScribeMethods } from './child.js';
import type { Pipeline, PipelineOptions } from './scribe.js';

/** A scribe in a process of its own, so that the button and the broker never wait. Calls are answered in order. */
export async function openPipelineProcess({ log, ...options }: PipelineOptions = {}): Promise<Pipeline> {
  const child = startChild<ScribeMethods>('inference/scribe/child', (line) => {
    const { level, msg, ...details } = JSON.parse(line) as { level: Level; msg: string };
    log?.[level](details, msg);
  });
  await child.call('open', options, log?.level ?? 'silent').catch(async (error: unknown) => {
    await child.end();
    throw error;
  });
  return {
    async preview(samples) {
      for await (const still of samples) await child.call('sample', still);
      await child.call('preview');
    },
    next: (still) => child.call('next', still),
    mark: (seconds) => child.call('mark', seconds),
    finish: () => child.call('finish'),
    checkpoint: () => child.call('checkpoint'),
    close: () => child.call('close').then(child.end, child.end),
  };
}
