import { migrate } from '../../../../common/index.js';
import type { Store, Tables } from '../../../store/index.js';
import type { Platform } from '../settings.js';

/** A course of a platform. Its id is unique only within its deployment. */
export interface PlatformCourse {
  issuer: string;
  clientId: string;
  deployment: string;
  context: string;
  title: string;
}

/** Says that the people of a platform's course are those of one of ours. */
export interface Tie extends PlatformCourse {
  id: number;
  course: number;
  tiedMs: number;
}

// A tie goes with the lecturer's link that it was made by. Else a lecturer whose link is withdrawn could come back
// through the platform. An id is never used again, since cookies hold it.
const FORMAT = [
  `CREATE TABLE ties (
     id INTEGER PRIMARY KEY AUTOINCREMENT, issuer TEXT NOT NULL, client_id TEXT NOT NULL, deployment TEXT NOT NULL,
     context TEXT NOT NULL, title TEXT NOT NULL, course INTEGER NOT NULL REFERENCES courses ON DELETE CASCADE,
     pass INTEGER REFERENCES passes ON DELETE CASCADE, tied_ms INTEGER NOT NULL,
     UNIQUE (issuer, client_id, deployment, context)
   ) STRICT`,
];

const TIES =
  'SELECT id, issuer, client_id AS clientId, deployment, context, title, course, tied_ms AS tiedMs FROM ties';

export class Ties {
  private readonly tables: Tables;

  constructor(
    store: Store,
    private readonly platforms: Platform[],
  ) {
    migrate(store.database, 'lti', FORMAT);
    this.tables = store.tables;
  }

  /** `pass` is the lecturer's link that vouches for it. An admin needs none. */
  add({ issuer, clientId, deployment, context, title }: PlatformCourse, course: number, pass?: number): number {
    const row = this.tables.get<{ id: number }>(
      'INSERT INTO ties VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?) RETURNING id',
      ...[issuer, clientId, deployment, context, title, course, pass ?? null, Date.now()],
    );
    return Number(row?.id);
  }

  /** A tie lets no one in while the settings lack its deployment. */
  get(id: number): Tie | undefined {
    const tie = this.tables.get<Tie>(`${TIES} WHERE id = ?`, id);
    return tie && this.platformOf(tie) && tie;
  }

  find({ issuer, clientId, deployment, context }: PlatformCourse): Tie | undefined {
    const where = 'issuer = ? AND client_id = ? AND deployment = ? AND context = ?';
    return this.tables.get(`${TIES} WHERE ${where}`, issuer, clientId, deployment, context);
  }

  ofCourse(course: number): Tie[] {
    return this.tables.all(`${TIES} WHERE course = ? ORDER BY id`, course);
  }

  remove(id: number): void {
    this.tables.run('DELETE FROM ties WHERE id = ?', id);
  }

  /** The host that people know the platform by. */
  namePlatform(course: PlatformCourse): string {
    return new URL(this.platformOf(course)?.url[0] ?? course.issuer).host;
  }

  private platformOf({ issuer, clientId, deployment }: PlatformCourse): Platform | undefined {
    return this.platforms.find(
      (known) => known.issuer === issuer && known.clientId === clientId && known.deployments.includes(deployment),
    );
  }
}
