import { createHash } from 'node:crypto';
import { existsSync, statSync } from 'node:fs';
import { join, relative } from 'node:path';
import { type Database, migrate, openDatabase } from '../../../common/index.js';
import type { BatchConfig } from './config.js';

const FORMAT = [
  `CREATE TABLE made (
     output TEXT PRIMARY KEY,
     bytes INTEGER NOT NULL,
     companions TEXT NOT NULL,
     inputs TEXT NOT NULL,
     settings TEXT NOT NULL,
     finished_ms INTEGER NOT NULL,
     seconds REAL NOT NULL)`,
];

export const RULES = ['prepare', 'crop', 'states', 'notebook'] as const;

/** One file to make, and all that it depends on. */
export interface Job {
  rule: (typeof RULES)[number];
  output: string;
  inputs: string[];
  settings: unknown;
  /** May give further files that belong to the output. */
  make(): Promise<void> | Promise<string[]>;
}

export type Status = 'ok' | 'missing' | 'not made here' | 'changed output' | 'changed input' | 'changed settings';

interface Entry {
  bytes: number;
  companions: string;
  inputs: string;
  settings: string;
  finished_ms: number;
  seconds: number;
}

export const buildLogFolder = ({ pictures }: BatchConfig): string => join(pictures, '.tafelbild');

/** What each file was made from. A job is entered after its file is in place, so a kill costs at most that job. */
export class BuildLog {
  private readonly database: Database;

  /** A read-only one leaves no trace where nothing has been made. */
  constructor(
    private readonly config: BatchConfig,
    { readOnly }: { readOnly: boolean },
  ) {
    const file = join(buildLogFolder(config), 'batch.db');
    this.database = openDatabase(readOnly && !existsSync(file) ? ':memory:' : file);
    migrate(this.database, 'batch', FORMAT);
  }

  entryOf({ output }: Job): Entry | undefined {
    return this.database.prepare<[string], Entry>('SELECT * FROM made WHERE output = ?').get(this.nameOf(output));
  }

  check(job: Job): Status {
    const [entry, stats] = [this.entryOf(job), statSync(job.output, { throwIfNoEntry: false })];
    if (!stats) return 'missing';
    if (!entry) return 'not made here';
    const companions: string[] = JSON.parse(entry.companions);
    if (!companions.every((name) => existsSync(join(this.config.project, name)))) return 'missing';
    if (entry.bytes !== stats.size) return 'changed output';
    if (entry.settings !== JSON.stringify(job.settings)) return 'changed settings';
    return entry.inputs === this.fingerprint(job.inputs) ? 'ok' : 'changed input';
  }

  async run(job: Job): Promise<void> {
    // Before the work, so that an input which changes meanwhile counts as changed.
    const [inputs, began] = [this.fingerprint(job.inputs), performance.now()];
    const companions = (await job.make()) ?? [];
    this.database
      .prepare('INSERT OR REPLACE INTO made VALUES (?, ?, ?, ?, ?, ?, ?)')
      .run(
        this.nameOf(job.output),
        statSync(job.output).size,
        JSON.stringify(companions.map((file) => this.nameOf(file))),
        inputs,
        JSON.stringify(job.settings),
        Date.now(),
        (performance.now() - began) / 1000,
      );
  }

  close(): void {
    this.database.close();
  }

  /** Relative, so that the project can be moved. */
  private nameOf(file: string): string {
    return relative(this.config.project, file);
  }

  /** Any other time counts, also an earlier one: a restored file is a change too. */
  private fingerprint(files: string[]): string {
    const stamps = files.map((file) => {
      const stats = statSync(file, { throwIfNoEntry: false });
      return [this.nameOf(file), stats?.size, stats?.mtimeMs];
    });
    return createHash('sha256').update(JSON.stringify(stamps)).digest('hex');
  }
}
