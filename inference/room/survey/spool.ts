import { mkdirSync, readdirSync } from 'node:fs';
import { readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { Still } from '../../../capture/index.js';
import { writeAtomically } from '../../../common/index.js';

const ENDING = '.still';

const packed = ({ bytes, ...header }: Still): Buffer =>
  Buffer.concat([Buffer.from(`${JSON.stringify(header)}\n`), bytes]);

function unpacked(file: Buffer): Still {
  const end = file.indexOf('\n');
  return { ...(JSON.parse(file.toString('utf8', 0, end)) as Omit<Still, 'bytes'>), bytes: file.subarray(end + 1) };
}

/** Stills that wait for the survey, oldest first. In a folder they outlive the process; without one they are in memory. */
export class Spool {
  private readonly waiting: (Still | string)[] = [];
  private count = 0;

  constructor(private readonly folder?: string) {
    if (!folder) return;
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    const names = readdirSync(folder)
      .filter((name) => name.endsWith(ENDING))
      .sort();
    this.waiting = names.map((name) => join(folder, name));
    this.count = Number.parseInt(names.at(-1) ?? '0', 10);
  }

  get length(): number {
    return this.waiting.length;
  }

  async add(still: Still): Promise<void> {
    const file = this.folder && join(this.folder, `${String(++this.count).padStart(8, '0')}${ENDING}`);
    const isWritten =
      file &&
      (await writeAtomically(file, packed(still), { mode: 0o600 }).then(
        () => true,
        () => false,
      ));
    // On a full disk it waits in memory.
    this.waiting.push(isWritten ? file : still);
  }

  /** At most `count` of the stills, from the first to the last. */
  async *sample(count: number): AsyncGenerator<Still> {
    const taken = Math.min(count, this.length);
    for (let i = 0; i < taken; i++) yield await this.at(Math.round((i * (this.length - 1)) / Math.max(1, taken - 1)));
  }

  async at(index: number): Promise<Still> {
    const entry = this.waiting[index];
    return typeof entry === 'string' ? unpacked(await readFile(entry)) : entry;
  }

  /** A still is deleted only once the next is asked for, or its reader has given up on it. */
  async *drain(): AsyncGenerator<Still> {
    while (this.waiting.length > 0) {
      try {
        yield await this.at(0);
      } finally {
        const entry = this.waiting.shift();
        if (typeof entry === 'string') await rm(entry, { force: true });
      }
    }
  }
}
