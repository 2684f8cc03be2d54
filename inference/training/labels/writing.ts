import { existsSync, statSync } from 'node:fs';
import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { InputError, writeAtomically } from '../../../common/index.js';
import { fitted } from './fitting.js';
import { type Content, Losses } from './format.js';
import { type FormatName, formats } from './formats.js';
import type { LabelSet } from './label-set.js';
import { SIDECAR } from './sidecar.js';

const isFolder = (path: string): boolean => existsSync(path) && statSync(path).isDirectory();

async function bytesOf(content: Content): Promise<Buffer> {
  return typeof content === 'object' && 'copyOf' in content ? readFile(content.copyOf) : Buffer.from(content);
}

function countTreeLosses({ tree }: LabelSet, format: FormatName, losses: Losses): void {
  if (format === 'lost-tree') return;
  losses.add('labels without their description or colour', tree.filter((l) => l.description ?? l.color).length);
  if (format !== 'coco') losses.add('labels without their parent', tree.filter(({ parent }) => parent).length);
}

/**
 * Writes a file, or a folder for VOC, YOLO and class folders, and says what the format could not hold.
 * Labels are hours of someone's work, so a file with other content is replaced only with `force`.
 */
export async function writeLabels(
  set: LabelSet,
  { format: name, out, force }: { format: FormatName; out: string; force?: boolean },
): Promise<{ path: string; written: LabelSet; losses: string[] }> {
  const format = formats[name];
  const losses = new Losses();
  const written = fitted(set, format, losses);
  countTreeLosses(set, name, losses);
  const result = await format.write(written, losses);

  const path = format.fileName && (out.endsWith('/') || isFolder(out)) ? join(out, format.fileName) : out;
  if (result instanceof Map && existsSync(out) && !isFolder(out)) {
    throw new InputError(`${out} is a file, and ${name} labels are a folder: name a folder`);
  }
  const files: [string, Content][] =
    result instanceof Map ? [...result].map(([file, content]) => [join(out, file), content]) : [[path, result]];
  for (const [file, content] of force ? [] : files) {
    if (existsSync(file) && !(await readFile(file)).equals(await bytesOf(content))) {
      const shown = basename(file) === SIDECAR ? `${out} holds other labels` : `${file} exists with other content`;
      throw new InputError(`${shown}: choose another --out, or replace with --force`);
    }
  }
  for (const [file, content] of files) {
    const bytes = await bytesOf(content);
    // Thousands of new files need no flush each: there is nothing old to lose.
    if (existsSync(file)) await writeAtomically(file, bytes);
    else await mkdir(dirname(file), { recursive: true }).then(() => writeFile(file, bytes));
  }
  return { path, written, losses: losses.lines() };
}
