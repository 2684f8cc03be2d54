import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { codeOf, InputError } from './input-error.js';
import { openSqlite } from './sqlite.js';

/** Keeps a second `holder` out of the folder. SQLite's lock ends with the process, however that ends. */
export function lockFolder(folder: string, holder: string): { release(): void } {
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  const database = openSqlite(join(folder, `${holder}.lock`), { timeout: 0 });
  try {
    database.exec('PRAGMA journal_mode = MEMORY; BEGIN EXCLUSIVE');
    return { release: () => void database.close() };
  } catch (error) {
    database.close();
    if (codeOf(error) !== 'SQLITE_BUSY') throw error;
    throw new InputError(`${folder} is in use by another ${holder}: stop that one, or choose another folder`);
  }
}
