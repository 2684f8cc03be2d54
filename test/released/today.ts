import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gunzipSync } from 'node:zlib';
import { onTestFinished } from 'vitest';
import { scratch } from '../support/scratch.js';
import { ADMIN_TOKEN, Build } from './build.js';
import { filesIn } from './folders.js';

export const FIXTURES = fileURLToPath(new URL('format-1', import.meta.url));
export const DAY_MINUTES = 24 * 60;

export const linesOf = (...path: string[]): string[] =>
  readFileSync(join(...path), 'utf8')
    .trim()
    .split('\n');
export const sequenceOf = (notebook: string) => linesOf(notebook, 'sequence.jsonl').map((line) => JSON.parse(line));

/** This tree's build, in a scratch folder with copies of these fixtures, two days after their lecture. */
export function today(...fixtures: string[]): Build {
  const build = new Build(fileURLToPath(new URL('../..', import.meta.url)), scratch());
  onTestFinished(() => build.close());
  for (const name of fixtures) cpSync(join(FIXTURES, name), join(build.cwd, name), { recursive: true });
  for (const name of filesIn(build.cwd).filter((each) => each.endsWith('.db.gz'))) {
    const file = join(build.cwd, name);
    writeFileSync(file.replace(/\.gz$/, ''), gunzipSync(readFileSync(file)));
    rmSync(file);
  }
  build.setClock({ minutesAfterStart: 2 * DAY_MINUTES });
  return build;
}

/** One that holds nothing yet. It reads no slides, which would only take time. */
export function newCollector(build: Build, { broker = '', settings = '' } = {}) {
  mkdirSync(join(build.cwd, 'new'));
  writeFileSync(join(build.cwd, 'new/admin-token'), ADMIN_TOKEN);
  writeFileSync(join(build.cwd, 'new/collector.yaml'), `${settings}\nrecogniseText: false\n`);
  return build.collector('new', { broker });
}
