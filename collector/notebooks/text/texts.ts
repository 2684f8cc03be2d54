import { migrate } from '../../../common/index.js';
import { type Store, type Viewer, visibleTo } from '../../store/index.js';
import type { TextLine } from '../notebook.js';
import { matchOf, type Term } from './query.js';

/** With a space on each side, every word has something before and after it. */
const indexed = (column: string): string => `' ' || replace(${column}, char(10), ' ') || ' '`;

/** Lectures and courses take their ids from one series, so one index holds both. */
const indexTitles = (table: string, column: string): string =>
  `INSERT INTO titles (rowid, text) SELECT id, ${indexed(column)} FROM ${table};
   CREATE TRIGGER ${table}_titled AFTER INSERT ON ${table} BEGIN
     INSERT INTO titles (rowid, text) VALUES (new.id, ${indexed(`new.${column}`)});
   END;
   CREATE TRIGGER ${table}_retitled AFTER UPDATE OF ${column} ON ${table} WHEN new.${column} <> old.${column} BEGIN
     DELETE FROM titles WHERE rowid = old.id;
     INSERT INTO titles (rowid, text) VALUES (new.id, ${indexed(`new.${column}`)});
   END;
   CREATE TRIGGER ${table}_untitled AFTER DELETE ON ${table} BEGIN
     DELETE FROM titles WHERE rowid = old.id;
   END;`;

const FORMAT = [
  `CREATE TABLE recognised_pages (page INTEGER PRIMARY KEY REFERENCES pages ON DELETE CASCADE, lines TEXT NOT NULL) STRICT;

   CREATE VIRTUAL TABLE scene_texts
     USING fts5(text, content = '', contentless_delete = 1, tokenize = 'trigram remove_diacritics 1');
   INSERT INTO scene_texts (rowid, text) SELECT id, ${indexed('text')} FROM scenes WHERE text <> '';
   CREATE TRIGGER scene_text_changed AFTER UPDATE OF text ON scenes WHEN new.text IS NOT old.text BEGIN
     DELETE FROM scene_texts WHERE rowid = old.id;
     INSERT INTO scene_texts (rowid, text) SELECT new.id, ${indexed('new.text')} WHERE new.text <> '';
   END;
   CREATE TRIGGER scene_text_deleted AFTER DELETE ON scenes BEGIN
     DELETE FROM scene_texts WHERE rowid = old.id;
   END;`,

  // Scenes from before this step were read by rules that let garbage through, and their handwriting not at all.
  `CREATE TABLE misread_scenes (scene INTEGER PRIMARY KEY REFERENCES scenes ON DELETE CASCADE) STRICT;
   INSERT INTO misread_scenes SELECT id FROM scenes WHERE text IS NOT NULL;

   CREATE VIRTUAL TABLE titles
     USING fts5(text, content = '', contentless_delete = 1, tokenize = 'trigram remove_diacritics 1');
   ${indexTitles('lectures', 'title')}
   ${indexTitles('courses', 'name')}`,
];

export interface SearchFilter {
  course?: number;
  /** A scene's id. */
  before?: number;
  limit: number;
}

/**
 * A condition on a scene's id, with the parameter `course`. A course has few scenes and a common word has many, so
 * those few are listed once and each match is looked up among them. The plus keeps SQLite from asking the index anew
 * for each.
 */
export function listedFor(viewer: Viewer, { course }: SearchFilter, id: string): string {
  if (viewer.role === 'admin' && course === undefined) return '1';
  const inCourse = course === undefined ? '' : 'AND lecture IN (SELECT id FROM lectures WHERE course = :course)';
  return `+${id} IN (SELECT id FROM scenes WHERE ${visibleTo(viewer).scenes()} ${inCourse})`;
}

export const textOf = (lines: readonly TextLine[]): string => lines.map(({ text }) => text).join('\n');

/** What was recognised on each page, and the index over the scenes' text, which triggers keep in step. */
export class Texts {
  constructor(private readonly store: Store) {
    migrate(store.database, 'texts', FORMAT);
  }

  /** Undefined until the page has been read. */
  recognisedOn(page: number): TextLine[] | undefined {
    const row = this.store.tables.get<{ lines: string }>('SELECT lines FROM recognised_pages WHERE page = ?', page);
    return row && JSON.parse(row.lines);
  }

  /** Harmless for a page that has gone meanwhile. */
  keep(page: number, lines: TextLine[]): void {
    const insert = 'INSERT OR REPLACE INTO recognised_pages SELECT id, ? FROM pages WHERE id = ?';
    this.store.tables.run(insert, JSON.stringify(lines), page);
  }

  /** The ids of the scenes that have all the terms, the highest first. */
  search(viewer: Viewer, terms: Term[], filter: SearchFilter): number[] {
    const { course = null, before = Number.MAX_SAFE_INTEGER, limit } = filter;
    const select = `SELECT rowid AS id FROM scene_texts WHERE scene_texts MATCH :match AND rowid < CAST(:before AS INT)
                    AND ${listedFor(viewer, filter, 'rowid')} ORDER BY rowid DESC LIMIT :limit`;
    const rows = this.store.tables.all<{ id: number }>(select, { match: matchOf(terms), before, course, limit });
    return rows.map(({ id }) => id);
  }

  /** The same for the lectures or the courses, by their titles. */
  searchTitles(
    viewer: Viewer,
    terms: Term[],
    table: 'lectures' | 'courses',
    { course, limit }: SearchFilter,
  ): number[] {
    const visible = visibleTo(viewer);
    const [isVisible, courseId] = table === 'lectures' ? [visible.lecture(), 'course'] : [visible.course(), 'id'];
    const select = `SELECT id FROM titles CROSS JOIN ${table} ON id = titles.rowid WHERE titles MATCH :match AND ${isVisible}
                    AND (:course IS NULL OR ${courseId} = :course) ORDER BY titles.rowid DESC LIMIT :limit`;
    const rows = this.store.tables.all<{ id: number }>(select, {
      match: matchOf(terms),
      course: course ?? null,
      limit,
    });
    return rows.map(({ id }) => id);
  }
}
