import { codeOf, type Database, InputError, type Log, messageOf, migrate, openDatabase } from '../../common/index.js';
import type { UnreadableFiles } from './unreadable-files.js';

/** One message. A later one with the same lecture and key takes its place, unless its revision is lower. */
export interface Entry {
  lecture: string;
  key: string;
  revision: number;
  json: string;
}

const FORMAT = [
  `CREATE TABLE queue (
     position INTEGER PRIMARY KEY, lecture TEXT NOT NULL, key TEXT NOT NULL, revision INTEGER NOT NULL,
     refusal TEXT, json TEXT NOT NULL, UNIQUE (lecture, key)
   ) STRICT`,
];

/** A commit writes each page that it touches whole, and a message is smaller than one of the usual size. */
const PAGE_BYTES = 1024;

export const isDamage = (error: unknown): boolean => /^SQLITE_(CORRUPT|NOTADB|ERROR)/.test(codeOf(error) ?? '');

function openChecked(file: string): Database {
  const database = openDatabase(file, { pageBytes: PAGE_BYTES });
  try {
    migrate(database, 'outbox', FORMAT);
    if (database.pragma('quick_check', { simple: true }) !== 'ok') {
      throw Object.assign(new Error('it fails the integrity check'), { code: 'SQLITE_CORRUPT' });
    }
    // What was refused gets another chance: the collector may have been upgraded since.
    database.exec('UPDATE queue SET refusal = NULL WHERE refusal IS NOT NULL');
    return database;
  } catch (error) {
    database.close();
    throw error;
  }
}

function openOrReplace(file: string, unreadable: UnreadableFiles, log?: Log): Database {
  try {
    try {
      return openChecked(file);
    } catch (error) {
      if (!(isDamage(error) || error instanceof InputError)) throw error;
      unreadable.putAside(file, `${file} cannot be read: ${messageOf(error)}`, ['-wal', '-shm']);
      return openChecked(file);
    }
  } catch (error) {
    // On a full disk SQLite cannot even open. The notes beside the pages carry the queue until the next start.
    log?.warn({ cause: messageOf(error) }, "the outbox's database is unusable; going by the files");
    return openChecked(':memory:');
  }
}

/** The outbox's table. Opening it always succeeds: a file that cannot be read is put aside and an empty one begun. */
export class Queue {
  private readonly database: Database;

  constructor(file: string, unreadable: UnreadableFiles, log?: Log) {
    this.database = openOrReplace(file, unreadable, log);
  }

  revisionOf(lecture: string, key: string): number | undefined {
    const select = 'SELECT revision FROM queue WHERE lecture = ? AND key = ?';
    return this.database.prepare<[string, string], number>(select).pluck().get(lecture, key);
  }

  put(entries: Entry[]): void {
    const upsert = this.database.prepare<Entry>(
      `INSERT INTO queue (lecture, key, revision, json) VALUES (:lecture, :key, :revision, :json)
       ON CONFLICT DO UPDATE SET revision = :revision, json = :json, refusal = NULL WHERE revision < :revision`,
    );
    this.database.transaction(() => {
      for (const entry of entries) upsert.run(entry);
    })();
  }

  /** Oldest first, so a lecture's end waits for the rest of it: that is what makes a finished notebook whole. */
  first(wanted: (entry: Entry) => boolean): Entry | undefined {
    const waiting = this.database.prepare<[], Entry>(
      'SELECT lecture, key, revision, json FROM queue WHERE refusal IS NULL ORDER BY position',
    );
    for (const entry of waiting.iterate()) if (wanted(entry)) return entry;
    return undefined;
  }

  remove({ lecture, key, revision }: Entry): void {
    this.database
      .prepare('DELETE FROM queue WHERE lecture = ? AND key = ? AND revision <= ?')
      .run(lecture, key, revision);
  }

  setAside({ lecture, key, revision }: Entry, reason: string): void {
    const update = 'UPDATE queue SET refusal = ? WHERE lecture = ? AND key = ? AND revision = ?';
    this.database.prepare(update).run(reason, lecture, key, revision);
  }

  holds(lecture: string): boolean {
    return this.database.prepare('SELECT 1 FROM queue WHERE lecture = ?').get(lecture) !== undefined;
  }

  count(which: 'waiting' | 'set aside'): number {
    const select = `SELECT count(*) FROM queue WHERE refusal IS ${which === 'waiting' ? 'NULL' : 'NOT NULL'}`;
    return this.database.prepare<[], number>(select).pluck().get() ?? 0;
  }

  close(): void {
    this.database.close();
  }
}
