import type { Store } from '../store/index.js';

export const FORMAT = [
  'CREATE TABLE notified (target TEXT PRIMARY KEY, position INTEGER NOT NULL) STRICT',
  `CREATE TABLE notified_notebooks (
     lecture INTEGER NOT NULL REFERENCES lectures ON DELETE CASCADE, target TEXT NOT NULL, PRIMARY KEY (lecture, target)
   ) STRICT;
   CREATE TABLE notices_under_way (target TEXT PRIMARY KEY, through INTEGER NOT NULL, is_summary INTEGER NOT NULL) STRICT`,
];

/** The news up to `through` was sent, and nobody knows whether it arrived. */
export interface Attempt {
  through: number;
  isSummary: boolean;
}

/** What one target has been told. It outlasts a restart. */
export class Bookmark {
  position: number;

  /** A new target begins with what happens next. */
  constructor(
    private readonly store: Store,
    private readonly target: string,
  ) {
    const { tables, news } = store;
    tables.run('INSERT OR IGNORE INTO notified VALUES (?, ?)', target, news.latestId());
    const select = 'SELECT position FROM notified WHERE target = ?';
    this.position = tables.get<{ position: number }>(select, target)?.position ?? 0;
  }

  get attempt(): Attempt | undefined {
    const select = 'SELECT through, is_summary AS isSummary FROM notices_under_way WHERE target = ? AND through > ?';
    const row = this.store.tables.get<{ through: number; isSummary: number }>(select, this.target, this.position);
    return row && { through: row.through, isSummary: row.isSummary === 1 };
  }

  /** Without one, the last is known not to have arrived. */
  noteAttempt({ through, isSummary }: Attempt = { through: 0, isSummary: false }): void {
    const { tables } = this.store;
    const replace = 'INSERT OR REPLACE INTO notices_under_way VALUES (?, ?, ?)';
    tables.transactionWithoutSync(() => tables.run(replace, this.target, through, Number(isSummary)));
  }

  knowsOfNotebook(lectureKey: string): boolean {
    const select = 'SELECT 1 FROM notified_notebooks JOIN lectures ON id = lecture WHERE target = ? AND key = ?';
    return this.store.tables.get(select, this.target, lectureKey) !== undefined;
  }

  /** `notebooks` are the keys of the lectures whose notebooks were announced on the way. */
  advance(position: number, notebooks: string[] = []): void {
    if (position <= this.position && notebooks.length === 0) return;
    const { tables } = this.store;
    const insert = 'INSERT OR IGNORE INTO notified_notebooks SELECT id, ? FROM lectures WHERE key = ?';
    this.position = Math.max(position, this.position);
    tables.transactionWithoutSync(() => {
      tables.run('UPDATE notified SET position = ? WHERE target = ?', this.position, this.target);
      for (const key of notebooks) tables.run(insert, this.target, key);
    });
  }
}
