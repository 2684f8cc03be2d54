import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import type Sqlite from 'better-sqlite3';
import { InputError } from './input-error.js';
import { openSqlite } from './sqlite.js';

export type Database = Sqlite.Database;

/** A commit is on disk when it returns: both ends of the delivery promise rest on that. `pageBytes` holds for a new file. */
export function openDatabase(file: string, { pageBytes = 4096 } = {}): Database {
  mkdirSync(dirname(file), { recursive: true });
  const database = openSqlite(file);
  try {
    database.pragma(`page_size = ${pageBytes}`);
    database.pragma('journal_mode = WAL');
    database.pragma('synchronous = FULL');
    database.pragma('foreign_keys = ON');
  } catch (error) {
    database.close();
    throw error;
  }
  return database;
}

/**
 * Brings one part's tables up to date, so that several parts can share a database.
 * Released steps never change: a new format is a new step at the end.
 */
export function migrate(database: Database, part: string, steps: readonly string[]): void {
  const upgrade = database.transaction(() => {
    database.exec('CREATE TABLE IF NOT EXISTS formats (part TEXT PRIMARY KEY, version INTEGER NOT NULL)');
    const version = database.prepare<[string], number>('SELECT version FROM formats WHERE part = ?').pluck().get(part);
    if (version === steps.length) return;
    if (version !== undefined && version > steps.length) {
      throw new InputError(`${database.name} was written by a newer Tafelbild (${part} format ${version}): upgrade`);
    }
    for (const step of steps.slice(version)) database.exec(step);
    database.prepare('INSERT OR REPLACE INTO formats VALUES (?, ?)').run(part, steps.length);
  });
  upgrade.immediate();
}
