import { randomBytes } from 'node:crypto';
import { migrate } from '../../../common/index.js';
import { sha256Of } from '../../../sync/index.js';
import type { Store, Tables } from '../../store/index.js';
import { hashForMosquitto } from './mosquitto-hash.js';

export type CourseRole = 'student' | 'lecturer';
export type BrokerRole = 'hall' | 'automation' | 'collector';

/** A course link or a lecturer's token. */
export interface Pass {
  id: number;
  role: CourseRole;
  course: number;
  /** Whom it was given to, as a reminder. */
  label: string;
  issuedMs: number;
  /** Only a student's is kept, so that a lecturer can look the course link up again. */
  token: string | null;
  hash: string;
}

export interface BrokerLogin {
  username: string;
  role: BrokerRole;
  hall: number | null;
  hash: string;
  mosquittoHash: string;
}

const FORMAT = [
  `CREATE TABLE passes (
     id INTEGER PRIMARY KEY AUTOINCREMENT, role TEXT NOT NULL, course INTEGER NOT NULL REFERENCES courses ON DELETE CASCADE,
     label TEXT NOT NULL, issued_ms INTEGER NOT NULL, token TEXT, hash TEXT NOT NULL UNIQUE
   ) STRICT;
   CREATE TABLE broker_logins (
     username TEXT PRIMARY KEY, role TEXT NOT NULL, hall INTEGER REFERENCES halls, hash TEXT NOT NULL,
     mosquitto_hash TEXT NOT NULL, revoked INTEGER NOT NULL DEFAULT 0
   ) STRICT;
   CREATE TABLE settings (name TEXT PRIMARY KEY, value TEXT NOT NULL) STRICT;`,
];

const PASSES = 'SELECT id, role, course, label, issued_ms AS issuedMs, token, hash FROM passes';
const LOGINS =
  'SELECT username, role, hall, hash, mosquitto_hash AS mosquittoHash FROM broker_logins WHERE NOT revoked';

/** 160 random bits, which is why a plain hash is enough to keep them. */
export const newSecret = (): string => randomBytes(20).toString('hex');

/** Who has been let in. Every question goes to the database, so a command takes effect on a collector that runs. */
export class Credentials {
  private readonly tables: Tables;

  constructor(store: Store) {
    migrate(store.database, 'access', FORMAT);
    this.tables = store.tables;
  }

  issuePass(role: CourseRole, course: number, label = ''): { id: number; token: string } {
    const token = newSecret();
    const row = this.tables.get<{ id: number }>(
      'INSERT INTO passes VALUES (NULL, ?, ?, ?, ?, ?, ?) RETURNING id',
      ...[role, course, label, Date.now(), role === 'student' ? token : null, sha256Of(token)],
    );
    return { id: Number(row?.id), token };
  }

  /** By id or by token. */
  pass(name: number | string): Pass | undefined {
    return typeof name === 'number'
      ? this.tables.get(`${PASSES} WHERE id = ?`, name)
      : this.tables.get(`${PASSES} WHERE hash = ?`, sha256Of(name));
  }

  passesOf(course: number): Pass[] {
    return this.tables.all(`${PASSES} WHERE course = ? ORDER BY id`, course);
  }

  withdrawPass(id: number): boolean {
    return this.tables.run('DELETE FROM passes WHERE id = ?', id) > 0;
  }

  /** Gives the password, which replaces any earlier one. */
  issueLogin(username: string, role: BrokerRole, hall: number | null = null): string {
    const password = newSecret();
    const insert = 'INSERT OR REPLACE INTO broker_logins VALUES (?, ?, ?, ?, ?, 0)';
    this.tables.run(insert, username, role, hall, sha256Of(password), hashForMosquitto(password));
    return password;
  }

  login(username: string): BrokerLogin | undefined {
    return this.tables.get(`${LOGINS} AND username = ?`, username);
  }

  logins(): BrokerLogin[] {
    return this.tables.all(`${LOGINS} ORDER BY username`);
  }

  revokeLogin(username: string): boolean {
    return this.tables.run('UPDATE broker_logins SET revoked = 1 WHERE username = ?', username) > 0;
  }

  isRevoked(username: string): boolean {
    return this.tables.get('SELECT 1 FROM broker_logins WHERE username = ? AND revoked', username) !== undefined;
  }

  /** Revoked halls count: revoking the last one must not open the broker to all. */
  hasEnrolledHalls(): boolean {
    return this.tables.get("SELECT 1 FROM broker_logins WHERE role = 'hall'") !== undefined;
  }

  recall(name: 'cookie-key' | 'url' | 'broker-url'): string | undefined {
    return this.tables.get<{ value: string }>('SELECT value FROM settings WHERE name = ?', name)?.value;
  }

  remember(name: Parameters<Credentials['recall']>[0], value: string): string {
    this.tables.run('INSERT OR REPLACE INTO settings VALUES (?, ?)', name, value);
    return value;
  }
}
