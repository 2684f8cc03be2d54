import type { Warning } from '../../inference/index.js';
import type { RevisedWarnings } from '../../sync/index.js';
import type { Tables } from './tables.js';

interface Row {
  code: string;
  message: string;
  from: number | null;
  to: number | null;
}

/** What a device has held back or skipped. Whoever may see a lecture may see its warnings. */
export class Warnings {
  constructor(private readonly tables: Tables) {}

  /** Those about the whole lecture first, and then by time. */
  ofLecture(lecture: number): Omit<Warning, 'id'>[] {
    const select = `SELECT code, message, from_seconds AS "from", to_seconds AS "to" FROM warnings
                    WHERE lecture = ? ORDER BY from_seconds, key`;
    return this.tables
      .all<Row>(select, lecture)
      .map(({ from, to, ...words }) => ({ ...words, ...(from !== null && { from }), ...(to !== null && { to }) }));
  }

  /** Within a transaction. One that comes late does not replace its successor. */
  put(lecture: number, { revision: [lectureRevision, revision], items }: RevisedWarnings): void {
    for (const { id, code, message, from = null, to = null } of items) {
      this.tables.run(
        `INSERT INTO warnings VALUES (:lecture, :id, :lectureRevision, :revision, :code, :message, :from, :to)
         ON CONFLICT DO UPDATE SET lecture_revision = :lectureRevision, revision = :revision,
           code = :code, message = :message, from_seconds = :from, to_seconds = :to
         WHERE (lecture_revision, revision) < (:lectureRevision, :revision)`,
        { lecture, id, lectureRevision, revision, code, message, from, to },
      );
    }
    this.tables.touchLecture(lecture);
  }
}
