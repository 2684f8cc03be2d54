// The main file of a script's process.

import { register } from 'node:module';
import { pathToFileURL } from 'node:url';
import { Worker } from 'node:worker_threads';
import type { Job, Order, Outcome, Report } from './job.js';
import { openScript, type Script } from './script.js';

register('./hooks.js', import.meta.url);
new Worker(new URL('watchdog.js', import.meta.url), { workerData: process.ppid }).unref();

const report = (news: Report): Promise<unknown> => new Promise((sent) => process.send?.(news, sent));

async function load(file: string): Promise<{ main: (script: Script) => unknown; declared: unknown }> {
  const loaded = await import(pathToFileURL(file).href);
  const main = [loaded.default, loaded.main, loaded.default?.main].find((found) => typeof found === 'function');
  if (!main) throw new Error('it exports no function: write "export default function (script)"');
  return { main, declared: loaded.ARGUMENTS ?? loaded.default?.ARGUMENTS };
}

async function run(job: Job): Promise<Outcome> {
  const { main } = await load(job.file);
  const { script, outcome } = openScript(job, (progress) => void report({ progress }));
  await main(script);
  return outcome;
}

async function describe(files: string[]): Promise<unknown[]> {
  const declared = [];
  for (const file of files) {
    const loaded = await load(file).catch((error) => {
      throw new Error(`${file} does not load: ${error?.message ?? error}`);
    });
    declared.push(loaded.declared);
  }
  return declared;
}

async function finish(news: Report): Promise<void> {
  for (const stream of [process.stdout, process.stderr]) await new Promise((flushed) => stream.write('', flushed));
  await report(news);
  process.exit();
}

function fail(error: unknown): Promise<void> {
  console.error(error);
  return finish({ error: error instanceof Error ? error.message : String(error) });
}

process.on('uncaughtException', fail);
process.once('message', (order: Order) => {
  ('run' in order ? run(order.run) : describe(order.describe)).then((result) => finish({ result }), fail);
});
