import { type HallAddress, type HallStatus, hallKey, type Presence } from '../../sync/index.js';
import type { News } from './news.js';
import type { Tables } from './tables.js';

export interface Hall extends HallAddress {
  id: number;
  key: string;
  presence: Presence | null;
  /** The last contact. */
  seenMs: number | null;
  /** What the technicians were last warned of, while it lasts. */
  alert: 'silent' | 'faulty' | null;
  status: HallStatus | null;
}

type Row = Omit<Hall, 'status'> & { status: string | null };

const SELECT = 'SELECT id, key, site, device, presence, seen_ms AS seenMs, alert, status FROM halls';
const hallOf = (row: Row): Hall => ({ ...row, status: row.status === null ? null : JSON.parse(row.status) });

/** Only admins see halls. */
export class Halls {
  constructor(
    private readonly tables: Tables,
    private readonly news: News,
  ) {}

  /** `after` is the last key of the page before. */
  list({ after = '', limit = -1 } = {}): Hall[] {
    return this.tables.all<Row>(`${SELECT} WHERE key > ? ORDER BY key LIMIT ?`, after, limit).map(hallOf);
  }

  /** By id or by key. */
  get(name: number | string): Hall | undefined {
    const row = this.tables.get<Row>(`${SELECT} WHERE ${typeof name === 'number' ? 'id' : 'key'} = ?`, name);
    return row && hallOf(row);
  }

  /** Gives the hall's id, and makes the hall if it is new. */
  ensure(address: HallAddress): number {
    const { tables } = this;
    const key = hallKey(address);
    return (
      tables.get<{ id: number }>('SELECT id FROM halls WHERE key = ?', key)?.id ??
      tables.transaction(() => {
        const id = tables.newEntity('hall');
        tables.run(
          'INSERT INTO halls (id, key, site, device) VALUES (?, ?, ?, ?)',
          id,
          key,
          address.site,
          address.device,
        );
        return id;
      })
    );
  }

  hear(address: HallAddress, news: { status?: HallStatus; presence?: Presence; retained: boolean }): void {
    const { status, presence = null, retained } = news;
    const isAlive = !retained && presence !== 'offline';
    this.tables.transactionWithoutSync(() => {
      const id = this.ensure(address);
      this.tables.run(
        `UPDATE halls SET status = coalesce(?, status), presence = coalesce(?, presence), seen_ms = coalesce(?, seen_ms)
         WHERE id = ?`,
        status ? JSON.stringify(status) : null,
        presence ?? (isAlive ? 'online' : null),
        isAlive ? Date.now() : null,
        id,
      );
      this.tables.announce('hall-status', { id });
    });
  }

  /** For a hall that is taken out of use, and so is not expected to be heard from. */
  stopWatching(key: string): void {
    this.tables.run('UPDATE halls SET presence = NULL, alert = NULL, status = NULL WHERE key = ?', key);
  }

  setAlert(id: number, alert: Hall['alert'], detail?: string): void {
    this.tables.transaction(() => {
      this.tables.run('UPDATE halls SET alert = ? WHERE id = ?', alert, id);
      this.news.add({ kind: `hall-${alert ?? 'recovered'}`, entity: id, detail });
      this.tables.announce('hall-status', { id });
    });
  }
}
