import { existsSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { migrate } from '../../../common/index.js';
import type { Lecture, Store, Tables } from '../../store/index.js';
import type { TextLine } from '../notebook.js';
import type { DeckPageId } from '../outline.js';

export interface StoredDeck {
  key: string;
  name: string;
  pages: number;
  uploadedMs: number;
}

export interface StoredDeckPage {
  id: DeckPageId;
  /** In the deck, from 1. */
  place: number;
  lines: TextLine[];
  file: string;
}

const FORMAT = [
  `-- A deck with a course is there for any of its lectures to take. One without belongs to a single lecture.
   CREATE TABLE decks (
     key TEXT PRIMARY KEY, name TEXT NOT NULL, course INTEGER REFERENCES courses ON DELETE SET NULL,
     uploaded_ms INTEGER NOT NULL
   ) STRICT;
   CREATE TABLE deck_pages (
     deck TEXT NOT NULL REFERENCES decks ON DELETE CASCADE, place INTEGER NOT NULL, id ANY NOT NULL, lines TEXT NOT NULL,
     PRIMARY KEY (deck, place)
   ) STRICT;
   CREATE INDEX lectures_by_deck ON lectures (deck) WHERE deck IS NOT NULL;

   -- "due" counts the changes since the slides were last matched. "chosen" is set once a person has decided.
   CREATE TABLE deck_matching (
     lecture INTEGER PRIMARY KEY REFERENCES lectures ON DELETE CASCADE,
     due INTEGER NOT NULL DEFAULT 0, chosen INTEGER NOT NULL DEFAULT 0
   ) STRICT;
   CREATE INDEX deck_matching_due ON deck_matching (lecture) WHERE due > 0;`,
  `-- The pages that deleted slides showed, which would otherwise pass for skipped and be shown to students.
   CREATE TABLE deleted_deck_pages (
     lecture INTEGER NOT NULL REFERENCES lectures ON DELETE CASCADE, deck TEXT NOT NULL, id ANY NOT NULL
   ) STRICT;
   CREATE INDEX deleted_deck_pages_by_lecture ON deleted_deck_pages (lecture);
   CREATE TRIGGER matched_slide_deleted AFTER DELETE ON scenes WHEN old.deck_page IS NOT NULL BEGIN
     INSERT INTO deleted_deck_pages
       SELECT id, deck, old.deck_page FROM lectures WHERE id = old.lecture AND deck IS NOT NULL;
   END;`,
];

const SELECT = `SELECT key, name, uploaded_ms AS uploadedMs, (SELECT count(*) FROM deck_pages WHERE deck = key) AS pages
                FROM decks`;

export const deckPageFile = (folder: string, place: number): string => join(folder, `${place}.jpg`);

/** The decks that lecturers uploaded: each page as a picture with its text. The uploaded file itself is not kept. */
export class Decks {
  private readonly tables: Tables;
  private readonly folder: string;

  constructor(store: Store) {
    migrate(store.database, 'decks', FORMAT);
    this.tables = store.tables;
    this.folder = join(store.folder, 'decks');
  }

  folderOf(key: string): string {
    return join(this.folder, key);
  }

  get(key: string | null): StoredDeck | undefined {
    return this.tables.get<StoredDeck>(`${SELECT} WHERE key = ?`, key);
  }

  /** The latest first. */
  ofCourse(course: number | null): StoredDeck[] {
    return this.tables.all<StoredDeck>(`${SELECT} WHERE course = ? ORDER BY rowid DESC`, course);
  }

  /** All of the deck's pages, or the one with this id. */
  pagesOf(key: string | null, id: DeckPageId | null = null): StoredDeckPage[] {
    if (key === null) return [];
    const select = 'SELECT id, place, lines FROM deck_pages WHERE deck = ? AND id = coalesce(?, id) ORDER BY place';
    return this.tables.all<{ id: DeckPageId; place: number; lines: string }>(select, key, id).map((row) => ({
      ...row,
      lines: JSON.parse(row.lines),
      file: deckPageFile(this.folderOf(key), row.place),
    }));
  }

  /** Whether the lecture's slides are still to be matched. */
  isDue(lecture: number): boolean {
    return this.tables.get('SELECT 1 FROM deck_matching WHERE lecture = ? AND due > 0', lecture) !== undefined;
  }

  /** Whether a slide that showed this page of the lecture's deck was deleted. */
  wasDeleted({ id: lecture, deck }: Pick<Lecture, 'id' | 'deck'>, id: DeckPageId): boolean {
    const select = 'SELECT 1 FROM deleted_deck_pages WHERE lecture = ? AND deck = ? AND id = ?';
    return this.tables.get(select, lecture, deck, id) !== undefined;
  }

  /** The pictures must be in the deck's folder already. */
  add(deck: { key: string; name: string; course: number | null }, pages: Pick<StoredDeckPage, 'id' | 'lines'>[]) {
    const { tables } = this;
    const uploadedMs = Date.now();
    tables.transaction(() => {
      tables.run('INSERT INTO decks VALUES (:key, :name, :course, :uploadedMs)', { ...deck, uploadedMs });
      for (const [index, { id, lines }] of pages.entries()) {
        tables.run('INSERT INTO deck_pages VALUES (?, ?, ?, ?)', deck.key, index + 1, id, JSON.stringify(lines));
      }
    });
    return { ...deck, pages: pages.length, uploadedMs } satisfies StoredDeck;
  }

  /** Deletes the decks that no lecture has and no course keeps. A course keeps those uploaded since `keptSinceMs`. */
  sweep(keptSinceMs: number): void {
    const unused = `DELETE FROM decks WHERE (course IS NULL OR uploaded_ms < ?)
                    AND NOT EXISTS (SELECT 1 FROM lectures WHERE deck = decks.key) RETURNING key`;
    for (const { key } of this.tables.all<{ key: string }>(unused, keptSinceMs)) {
      this.tables.onCommit(() => this.removeFiles(key));
    }
  }

  /** Deletes what uploads left that were cut off. Call it before the first one begins. */
  sweepUnfinished(): void {
    for (const key of existsSync(this.folder) ? readdirSync(this.folder) : []) {
      if (!this.get(key)) this.removeFiles(key);
    }
  }

  removeFiles(key: string): void {
    rmSync(this.folderOf(key), { recursive: true, force: true });
  }
}
