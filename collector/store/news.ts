import type { Tables } from './tables.js';

export interface NewsItem {
  /** `release` is a finished notebook that was held until now. */
  kind: 'scene' | 'notebook' | 'release' | 'hall-silent' | 'hall-faulty' | 'hall-recovered' | 'hall-missed-lecture';
  entity: number;
  detail?: string | null;
}

/** One thing that happened, or all that a hall's backlog brought. */
export interface NewsEntry {
  id: number;
  atMs: number;
  items: NewsItem[];
}

type Row = { id: number; atMs: number } & (NewsItem | { kind: 'backlog'; detail: string });

/** What there is to tell. It is written in the commit of its cause, so a notification can be late but not lost. */
export class News {
  private catchingUp?: number;

  constructor(private readonly tables: Tables) {}

  add({ kind, entity, detail = null }: NewsItem): void {
    const { tables, catchingUp } = this;
    if (catchingUp === undefined) this.append(kind, entity, detail);
    else tables.run('INSERT INTO late_news VALUES (?, ?, ?, ?)', catchingUp, kind, entity, Date.now());
  }

  /** Runs the work for a hall's message. While the hall has a backlog, its news is gathered into one entry. */
  from(hall: number, backlog: number | undefined, work: () => void): void {
    if (backlog === undefined) this.closeBacklog(hall);
    else this.catchingUp = hall;
    try {
      work();
    } finally {
      this.catchingUp = undefined;
    }
    if (backlog === 1) this.closeBacklog(hall);
  }

  /** For halls that went away in the middle of catching up. */
  closeBacklogsQuietSince(timeMs: number): void {
    const select = 'SELECT hall FROM late_news GROUP BY hall HAVING max(at_ms) < ?';
    for (const { hall } of this.tables.all<{ hall: number }>(select, timeMs)) {
      this.tables.transaction(() => this.closeBacklog(hall));
    }
  }

  after(id: number): NewsEntry[] {
    const select = 'SELECT id, at_ms AS atMs, kind, entity, detail FROM news WHERE id > ? ORDER BY id';
    return this.tables.all<Row>(select, id).map(({ id, atMs, ...item }) => ({
      id,
      atMs,
      items: item.kind === 'backlog' ? JSON.parse(item.detail) : [item],
    }));
  }

  latestId(): number {
    return this.tables.get<{ seq: number }>("SELECT seq FROM sqlite_sequence WHERE name = 'news'")?.seq ?? 0;
  }

  forgetBefore(timeMs: number): void {
    this.tables.run('DELETE FROM news WHERE at_ms < ?', timeMs);
  }

  private closeBacklog(hall: number): void {
    const items = this.tables.all<NewsItem>('SELECT kind, entity FROM late_news WHERE hall = ? ORDER BY rowid', hall);
    if (items.length === 0) return;
    this.tables.run('DELETE FROM late_news WHERE hall = ?', hall);
    this.append('backlog', hall, JSON.stringify(items));
  }

  private append(kind: Row['kind'], entity: number, detail: string | null): void {
    this.tables.run(
      'INSERT INTO news (kind, entity, at_ms, detail) VALUES (?, ?, ?, ?)',
      kind,
      entity,
      Date.now(),
      detail,
    );
    this.tables.announce('news');
  }
}
