import type { Tables } from './tables.js';
import { type Viewer, visibleTo } from './viewer.js';

export interface Course {
  id: number;
  /** For addresses, such as `statistik-2`. */
  key: string;
  name: string;
  /** Whether its notebooks wait for the lecturer to release them. */
  holds: boolean;
}

type Row = Omit<Course, 'holds'> & { holds: number };

const SELECT = 'SELECT id, key, name, holds FROM courses';
const courseOf = (row: Row): Course => ({ ...row, holds: row.holds === 1 });

const tidy = (name: string): string => name.normalize().replace(/\s+/g, ' ').trim();
/** Calendars and people spell one course with other case and spacing. */
const fold = (name: string): string => tidy(name).toLowerCase();

function slugify(name: string): string {
  const plain = fold(name).replaceAll('ß', 'ss').normalize('NFKD').replace(/\p{M}/gu, '');
  return (
    plain
      .match(/[a-z0-9]+/g)
      ?.join('-')
      .slice(0, 60) ?? 'course'
  );
}

export class Courses {
  constructor(
    private readonly tables: Tables,
    private readonly holdsByDefault: boolean,
  ) {}

  list(viewer: Viewer): Course[] {
    return this.tables.all<Row>(`${SELECT} WHERE ${visibleTo(viewer).course()} ORDER BY folded_name`).map(courseOf);
  }

  /** By id, key or name. */
  get(viewer: Viewer, name: number | string): Course | undefined {
    const visible = `${SELECT} WHERE ${visibleTo(viewer).course()}`;
    const row =
      typeof name === 'number'
        ? this.tables.get<Row>(`${visible} AND id = ?`, name)
        : (this.tables.get<Row>(`${visible} AND key = ?`, name) ??
          this.tables.get<Row>(`${visible} AND folded_name = ?`, fold(name)));
    return row && courseOf(row);
  }

  /** The course of this name, made if it is new. */
  ensure(name: string): Course {
    const { tables } = this;
    return tables.transaction(() => {
      const known = tables.get<Row>(`${SELECT} WHERE folded_name = ?`, fold(name));
      if (known) return courseOf(known);
      const id = tables.newEntity('course');
      let key = slugify(name);
      while (tables.get('SELECT 1 FROM courses WHERE key = ?', key)) key = `${key}-${id}`;
      const holds = this.holdsByDefault;
      tables.run('INSERT INTO courses VALUES (?, ?, ?, ?, ?)', id, key, tidy(name), fold(name), Number(holds));
      return { id, key, name: tidy(name), holds };
    });
  }

  /** Applies to lectures to come. Holding also takes back a lecture that is still running. */
  setHolds(id: number, holds: boolean): void {
    const { tables } = this;
    tables.transaction(() => {
      tables.run('UPDATE courses SET holds = ? WHERE id = ?', Number(holds), id);
      if (!holds) return;
      const running = 'UPDATE lectures SET released = 0 WHERE course = ? AND finished_ms IS NULL RETURNING id';
      for (const lecture of tables.all<{ id: number }>(running, id)) tables.announce('lecture-changed', lecture);
    });
  }
}
