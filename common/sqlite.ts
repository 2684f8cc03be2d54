import { createRequire } from 'node:module';
import type Sqlite from 'better-sqlite3';

const require = createRequire(import.meta.url);
/** better-sqlite3 13 comes built, so it needs no install script, which npm 12 blocks. It crashes on an earlier Node. */
const FIRST_NODE_FOR_13 = 22;

export const needsCompiledSqlite = Number.parseInt(process.versions.node, 10) < FIRST_NODE_FOR_13;

/** Loads the library at its first use, so that a command without a database runs without it. */
export function openSqlite(file: string, options?: Sqlite.Options): Sqlite.Database {
  const Database: typeof Sqlite = require(needsCompiledSqlite ? 'better-sqlite3' : 'better-sqlite3-13');
  return new Database(file, options);
}
