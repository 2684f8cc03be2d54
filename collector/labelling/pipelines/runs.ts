import { appendFileSync, mkdirSync, rmSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { type Database, migrate } from '../../../common/index.js';
import type { Element } from './graph.js';
import type { Output } from './script/job.js';

const FORMAT = [
  `CREATE TABLE pipeline_runs (
     id INTEGER PRIMARY KEY AUTOINCREMENT,
     title TEXT NOT NULL,
     pipeline TEXT NOT NULL,
     project TEXT NOT NULL,
     started_ms INTEGER NOT NULL,
     steps TEXT NOT NULL);
   CREATE TABLE pipeline_outputs (
     id INTEGER PRIMARY KEY AUTOINCREMENT,
     run INTEGER NOT NULL REFERENCES pipeline_runs ON DELETE CASCADE,
     element INTEGER NOT NULL,
     iteration INTEGER NOT NULL,
     kind TEXT NOT NULL,
     file TEXT NOT NULL);
   CREATE INDEX pipeline_outputs_by_run ON pipeline_outputs (run);`,
];

/** An element in a run. */
export type Step = Element & {
  state: 'pending' | 'running' | 'finished' | 'failed';
  /** How often a loop has sent it back. */
  iteration: number;
  error?: string;
  /** A datasource's picture folder. */
  folder?: string;
  /** An annoTask's labelling task, which gathers all rounds. */
  task?: number;
  /** A loop's finished rounds, and whether the one under way is its last. */
  rounds?: number;
  isBroken?: boolean;
};

export interface Run {
  id: number;
  title: string;
  pipeline: string;
  project: string;
  startedMs: number;
  steps: Step[];
}

export interface StoredOutput extends Output {
  id: number;
  element: number;
  iteration: number;
}

type RunRow = Omit<Run, 'steps'> & { steps: string };
const SELECT = 'SELECT id, title, pipeline, project, started_ms AS startedMs, steps FROM pipeline_runs';
const runOf = (row: RunRow): Run => ({ ...row, steps: JSON.parse(row.steps) });

/** Started pipelines: their state in the database, and their files in a folder each. */
export class Runs {
  constructor(
    private readonly database: Database,
    private readonly dataFolder: string,
  ) {
    migrate(database, 'pipelines', FORMAT);
  }

  create({ title, pipeline, project, steps }: Omit<Run, 'id' | 'startedMs'>): number {
    const { lastInsertRowid } = this.database
      .prepare('INSERT INTO pipeline_runs (title, pipeline, project, started_ms, steps) VALUES (?, ?, ?, ?, ?)')
      .run(title, pipeline, project, Date.now(), JSON.stringify(steps));
    return Number(lastInsertRowid);
  }

  get(id: number): Run | undefined {
    const row = this.database.prepare<[number], RunRow>(`${SELECT} WHERE id = ?`).get(id);
    return row && runOf(row);
  }

  /** Oldest first. */
  all(): Run[] {
    return this.database.prepare<[], RunRow>(`${SELECT} ORDER BY id`).all().map(runOf);
  }

  /** Saves what `change` does to the steps, in one transaction with all else that it stores. */
  update(id: number, change: (run: Run) => void): void {
    this.database.transaction(() => {
      const run = this.get(id);
      if (!run) return;
      change(run);
      this.database.prepare('UPDATE pipeline_runs SET steps = ? WHERE id = ?').run(JSON.stringify(run.steps), id);
    })();
  }

  remove(id: number): void {
    this.database.prepare('DELETE FROM pipeline_runs WHERE id = ?').run(id);
    rmSync(this.pathOf(id), { recursive: true, force: true });
  }

  pathOf(id: number, ...parts: (string | number)[]): string {
    return resolve(this.dataFolder, 'pipelines', 'runs', ...[id, ...parts].map(String));
  }

  addOutput(id: number, { element, iteration, kind, file }: Omit<StoredOutput, 'id'>): void {
    this.database
      .prepare('INSERT INTO pipeline_outputs (run, element, iteration, kind, file) VALUES (?, ?, ?, ?, ?)')
      .run(id, element, iteration, kind, relative(this.pathOf(id), file));
  }

  /** The latest round first. */
  outputsOf(id: number): StoredOutput[] {
    const select = 'SELECT id, element, iteration, kind, file FROM pipeline_outputs WHERE run = ?';
    return this.database
      .prepare<[number], StoredOutput>(`${select} ORDER BY iteration DESC, id`)
      .all(id)
      .map((output) => ({ ...output, file: join(this.pathOf(id), output.file) }));
  }

  logFile(id: number, { number }: Step): string {
    return this.pathOf(id, 'logs', `${number}.log`);
  }

  print(id: number, step: Step, text: string | Buffer): void {
    const file = this.logFile(id, step);
    try {
      mkdirSync(dirname(file), { recursive: true });
      appendFileSync(file, text);
    } catch {
      // A full disk must not take the collector down with the log; the script's own files will report it.
    }
  }

  /** Adds a line with the time to the step's log. */
  note(id: number, step: Step, line: string): void {
    this.print(id, step, `${new Date().toISOString().slice(0, 19).replace('T', ' ')} UTC  ${line}\n`);
  }
}
