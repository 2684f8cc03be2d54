import { spawnSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { packagePath } from '../../common/index.js';
import { shared } from '../support/needs.js';
import { PYTHON } from './needs.js';

export const HEADER = [
  '',
  'words',
  'slides',
  'pages',
  'needed',
  'blotted',
  'stray ink',
  'loose',
  'unknown',
  'audience',
  'scorer',
];
const FIGURES =
  /words (\S+) of .*slides (\S+), pages (\d+) for (\d+), blotted (\d+), with stray ink (\d+), loosely framed (\d+), showing nothing known (\d+), showing audience (\d+)/;

/** Has a notebook written, and gives the scorer's figures for it as a row. It stays in `.cache/notebooks`, to be looked at. */
export async function scored(
  label: string,
  rehearsal: string,
  write: (out: string) => Promise<unknown>,
): Promise<string[]> {
  const out = packagePath('.cache/notebooks', label.trim().replace(/\W+/g, '-'));
  rmSync(out, { recursive: true, force: true });
  await write(out);
  const { stdout, stderr, status } = spawnSync(PYTHON, ['-B', shared('rehearsal/score.py'), rehearsal, out], {
    encoding: 'utf8',
  });
  const figures = FIGURES.exec(stdout);
  if (!figures) throw new Error(`the scorer failed on ${label}: ${stderr}`);
  const row = [label, ...figures.slice(1), status === 0 ? 'passes' : 'fails'];
  console.error(row.join('  '));
  return row;
}
