import { migrate } from '../../../common/index.js';
import { type Store, type Viewer, visibleTo } from '../../store/index.js';
import type { TextLine } from '../notebook.js';
import { matchOf, type Term } from './query.js';

/** With a space on each side, every word has something before and after it. */
const indexed = (column: string): string => `' ' || replace(${column}, char(10), ' ') || ' '`;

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
];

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
  search(viewer: Viewer, terms: Term[], filter: { course?: number; before?: number; limit: number }): number[] {
    if (terms.length === 0) return [];
    const { course = null, before = Number.MAX_SAFE_INTEGER, limit } = filter;
    const visible = visibleTo(viewer);
    // A course has few scenes and a common word has many, so those few are listed once and each match is looked up
    // among them. The plus keeps SQLite from asking the index anew for each.
    const within = `AND +rowid IN (SELECT scenes.id FROM lectures JOIN scenes ON lecture = lectures.id
                    WHERE ${visible.lecture()} AND ${visible.scene()} ${course === null ? '' : 'AND course = :course'})`;
    const select = `SELECT rowid AS id FROM scene_texts WHERE scene_texts MATCH :match AND rowid < CAST(:before AS INT)
                    ${viewer.role === 'admin' && course === null ? '' : within} ORDER BY rowid DESC LIMIT :limit`;
    const rows = this.store.tables.all<{ id: number }>(select, { match: matchOf(terms), before, course, limit });
    return rows.map(({ id }) => id);
  }
}
