import { packagePath } from '../../../../common/index.js';
import type { Grant, Sandbox } from '../../../sandbox/sandbox.js';
import type { Order, Report } from './job.js';

const HOST = packagePath('dist/collector/labelling/pipelines/script/host.js');

export interface ProcessOptions {
  sandbox: Sandbox;
  grant: Grant;
  timeoutSeconds: number;
  folder?: string;
  signal?: AbortSignal;
  onPrint?(text: Buffer): void;
  onProgress?(percent: number): void;
}

/** Runs an order in a process of its own. However that ends, whatever it started ends with it. */
export function inScriptProcess<Result>(order: Order, options: ProcessOptions): Promise<Result> {
  const { sandbox, grant, timeoutSeconds, folder, signal, onPrint, onProgress } = options;

  return new Promise((resolve, reject) => {
    const onExcess = (error: string): void => end({ error });
    const { child, end: endProcess } = sandbox.start([process.execPath, HOST], {
      grant,
      cwd: folder,
      ipc: true,
      onExcess,
    });
    let last: Exclude<Report, { progress: number }> | undefined;
    const end = (report: NonNullable<typeof last>): void => {
      last ??= report;
      endProcess();
    };
    const stop = (): void => end({ error: 'it was stopped' });
    const overdue = `it took longer than its limit of ${timeoutSeconds} s: raise its timeoutSeconds, or give it less to do`;
    const timer = setTimeout(() => end({ error: overdue }), timeoutSeconds * 1000);
    signal?.addEventListener('abort', stop);

    for (const stream of [child.stdout, child.stderr]) stream?.on('data', (text) => onPrint?.(text));
    child.on('message', (report: Report) => {
      if (typeof report !== 'object' || report === null) return;
      if ('progress' in report) onProgress?.(report.progress);
      else if ('result' in report || 'error' in report) last ??= report;
    });
    child.on('error', (error) => end({ error: error.message }));
    child.on('spawn', () => child.send(order));
    child.on('exit', () => {
      // Its last report may still be on the way.
      const early = { error: `it ended early (${child.signalCode ?? `exit code ${child.exitCode}`}): see its log` };
      if (child.connected) child.once('disconnect', () => end(early));
      else end(early);
    });
    child.on('close', () => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', stop);
      if (last && 'result' in last) resolve(last.result as Result);
      else reject(new Error(last?.error ?? 'it ended early: see its log'));
    });
  });
}
