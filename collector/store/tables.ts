import { EventEmitter } from 'node:events';
import type { Statement } from 'better-sqlite3';
import type { Database } from '../../common/index.js';

/** Halls, courses, lectures, scenes and pages take their ids from `entities`, and go when their row there goes. */
const ENTITY = 'id INTEGER PRIMARY KEY REFERENCES entities ON DELETE CASCADE';

/** Columns that end in `_ms` are Unix time in milliseconds. */
export const FORMAT = [
  `CREATE TABLE entities (id INTEGER PRIMARY KEY AUTOINCREMENT, kind TEXT NOT NULL) STRICT;

   CREATE TABLE halls (
     ${ENTITY}, key TEXT NOT NULL UNIQUE, site TEXT NOT NULL, device TEXT NOT NULL,
     presence TEXT, seen_ms INTEGER, alert TEXT, status TEXT
   ) STRICT;

   CREATE TABLE courses (
     ${ENTITY}, key TEXT NOT NULL UNIQUE, name TEXT NOT NULL, folded_name TEXT NOT NULL UNIQUE, holds INTEGER NOT NULL
   ) STRICT;

   CREATE TABLE lectures (
     ${ENTITY}, key TEXT NOT NULL UNIQUE, hall INTEGER NOT NULL REFERENCES halls, course INTEGER REFERENCES courses,
     title TEXT NOT NULL, room TEXT NOT NULL, started_at TEXT NOT NULL, started_ms INTEGER NOT NULL,
     finished_ms INTEGER, changed_ms INTEGER NOT NULL, heard_ms INTEGER NOT NULL, released INTEGER NOT NULL, deck TEXT,
     revision INTEGER NOT NULL DEFAULT 0, title_edited INTEGER NOT NULL DEFAULT 0, course_edited INTEGER NOT NULL DEFAULT 0
   ) STRICT;
   CREATE INDEX lectures_by_time ON lectures (started_ms);
   CREATE INDEX lectures_by_course ON lectures (course, started_ms);
   CREATE INDEX lectures_by_hall ON lectures (hall, started_ms);

   CREATE TABLE pages (
     ${ENTITY}, sha256 TEXT NOT NULL UNIQUE, bytes INTEGER NOT NULL, width INTEGER NOT NULL, height INTEGER NOT NULL
   ) STRICT;

   CREATE TABLE scenes (
     ${ENTITY}, lecture INTEGER NOT NULL REFERENCES lectures, key TEXT NOT NULL, revision INTEGER NOT NULL,
     kind TEXT NOT NULL, surface TEXT NOT NULL, page INTEGER NOT NULL REFERENCES pages,
     from_seconds REAL NOT NULL, to_seconds REAL NOT NULL, shown_seconds REAL NOT NULL, interest REAL NOT NULL,
     hidden INTEGER NOT NULL DEFAULT 0, deck_page ANY, stored_ms INTEGER NOT NULL,
     parts TEXT NOT NULL, spans TEXT NOT NULL, text TEXT, stills TEXT NOT NULL,
     UNIQUE (lecture, key)
   ) STRICT;
   CREATE INDEX scenes_by_page ON scenes (page);
   CREATE INDEX scenes_unread ON scenes (id) WHERE text IS NULL;

   CREATE TABLE compositions (
     lecture INTEGER NOT NULL REFERENCES lectures ON DELETE CASCADE, seconds REAL NOT NULL, still TEXT NOT NULL,
     json TEXT NOT NULL, PRIMARY KEY (lecture, seconds, still)
   ) STRICT;

   -- What a person deleted, so that a device cannot bring it back. An empty scene stands for the whole lecture.
   CREATE TABLE deletions (lecture TEXT NOT NULL, scene TEXT NOT NULL, PRIMARY KEY (lecture, scene)) STRICT;
   CREATE TABLE retired_pages (sha256 TEXT PRIMARY KEY, due_ms INTEGER NOT NULL) STRICT;
   CREATE TABLE news (
     id INTEGER PRIMARY KEY AUTOINCREMENT, kind TEXT NOT NULL, entity INTEGER NOT NULL, at_ms INTEGER NOT NULL, detail TEXT
   ) STRICT;`,
  'CREATE TABLE late_news (hall INTEGER NOT NULL, kind TEXT NOT NULL, entity INTEGER NOT NULL, at_ms INTEGER NOT NULL) STRICT',
  `CREATE TABLE warnings (
     lecture INTEGER NOT NULL REFERENCES lectures ON DELETE CASCADE, key TEXT NOT NULL,
     lecture_revision INTEGER NOT NULL, revision INTEGER NOT NULL,
     code TEXT NOT NULL, message TEXT NOT NULL, from_seconds REAL, to_seconds REAL, PRIMARY KEY (lecture, key)
   ) STRICT`,
  'CREATE TABLE growths (scene INTEGER PRIMARY KEY REFERENCES scenes ON DELETE CASCADE, json TEXT NOT NULL) STRICT',
];

/** Each is emitted after its commit, with the entity's id. */
export interface StoreEvents {
  /** `newPage` is false when only times or interest were revised. */
  'scene-stored': [{ id: number; lecture: number; isNew: boolean; newPage: boolean }];
  /** Hidden, shown, read or matched to the deck. */
  'scene-edited': [{ id: number; lecture: number }];
  'scene-deleted': [{ id: number; lecture: number }];
  /** Begun, renamed, moved, released, held or given a deck. */
  'lecture-changed': [{ id: number }];
  /** All of its scenes are stored. Emitted once for a lecture. */
  'lecture-finished': [{ id: number }];
  'lecture-deleted': [{ id: number; key: string }];
  'hall-status': [{ id: number }];
  /** There is a new row in `news`. */
  news: [];
}

const MAX_STATEMENTS = 500;

type Bindings = (string | number | null | Record<string, unknown>)[];

/** What the parts of the store share: cached statements, ids, and events that wait for their commit. */
export class Tables {
  readonly events = new EventEmitter<StoreEvents>().setMaxListeners(0);
  private readonly statements = new Map<string, Statement>();
  private readonly afterCommit: (() => void)[] = [];
  private nextCommit?: { jobs: (() => void)[]; done: Promise<void> };

  constructor(
    readonly database: Database,
    private readonly onListenerError: (error: unknown) => void,
  ) {}

  get<Row>(sql: string, ...parameters: Bindings): Row | undefined {
    return this.prepared(sql).get(...parameters) as Row | undefined;
  }

  all<Row>(sql: string, ...parameters: Bindings): Row[] {
    return this.prepared(sql).all(...parameters) as Row[];
  }

  /** Row by row, for a reader who may stop early. Nothing can be written meanwhile. */
  each<Row>(sql: string, ...parameters: Bindings): IterableIterator<Row> {
    return this.prepared(sql).iterate(...parameters) as IterableIterator<Row>;
  }

  /** Gives the number of rows changed. */
  run(sql: string, ...parameters: Bindings): number {
    return this.prepared(sql).run(...parameters).changes;
  }

  /** May be nested. Events are emitted once the outermost has committed, and never for what was rolled back. */
  transaction<Result>(work: () => Result): Result {
    const earlier = this.afterCommit.length;
    try {
      return this.database.transaction(work).immediate();
    } catch (error) {
      // A full disk rolls back the outer transactions too.
      this.afterCommit.length = this.database.inTransaction ? earlier : 0;
      throw error;
    } finally {
      if (!this.database.inTransaction) this.runAfterCommit();
    }
  }

  /**
   * A transaction that shares its commit with all others of this turn of the event loop, and fails alone. The more
   * halls are waiting, the less each one costs.
   */
  async together(work: () => void): Promise<void> {
    let failure: { error: unknown } | undefined;
    this.nextCommit ??= this.planCommit();
    this.nextCommit.jobs.push(() => {
      try {
        this.transaction(work);
      } catch (error) {
        if (!this.database.inTransaction) throw error;
        failure = { error };
      }
    });
    await this.nextCommit.done;
    if (failure) throw failure.error;
  }

  /** A transaction that does not wait for the disk, for what comes often and may be lost in a power cut. */
  transactionWithoutSync(work: () => void): void {
    this.database.exec('PRAGMA synchronous = NORMAL');
    try {
      this.database.transaction(work).immediate();
    } catch (error) {
      this.afterCommit.length = 0;
      throw error;
    } finally {
      this.database.exec('PRAGMA synchronous = FULL');
    }
    this.runAfterCommit();
  }

  newEntity(kind: string): number {
    return Number(this.prepared('INSERT INTO entities (kind) VALUES (?)').run(kind).lastInsertRowid);
  }

  deleteEntity(id: number): void {
    this.run('DELETE FROM entities WHERE id = ?', id);
  }

  onCommit(action: () => void): void {
    this.afterCommit.push(action);
    if (!this.database.inTransaction) this.runAfterCommit();
  }

  announce<Name extends keyof StoreEvents>(name: Name, ...event: StoreEvents[Name]): void {
    this.onCommit(() => (this.events as EventEmitter).emit(name, ...event));
  }

  /** `changed_ms` rises with every change that shows in the notebook, whatever the clock does. */
  touchLecture(id: number): void {
    this.run('UPDATE lectures SET changed_ms = max(changed_ms + 1, ?) WHERE id = ?', Date.now(), id);
  }

  private planCommit() {
    const jobs: (() => void)[] = [];
    const done = new Promise(setImmediate).then(() => {
      this.nextCommit = undefined;
      this.transaction(() => {
        for (const job of jobs) job();
      });
    });
    return { jobs, done };
  }

  private runAfterCommit(): void {
    for (const action of this.afterCommit.splice(0)) {
      try {
        action();
      } catch (error) {
        this.onListenerError(error);
      }
    }
  }

  private prepared(sql: string): Statement {
    const statement = this.statements.get(sql) ?? this.database.prepare(sql);
    // A viewer's courses are part of the SQL, so there is no end to the statements.
    if (this.statements.size >= MAX_STATEMENTS) this.statements.clear();
    this.statements.set(sql, statement);
    return statement;
  }
}
