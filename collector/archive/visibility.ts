import { type Viewer, visibleTo } from '../store/index.js';
import { type Source, STORE_SOURCES, type StoreKind } from './model/sources.js';

/** What ties a record to a course. */
const TIES = "('course', 'lecture', 'scene', 'page')";

/**
 * What a viewer sees of the archive, as SQL. The store's own rule decides on its records, and everyone sees the model.
 * What users add shows along with what it is tied to: the courses, lectures, scenes and pages that it refers to, or
 * any visible record that refers to it. One hidden thing among those that it refers to hides it.
 */
export class Visibility {
  private readonly visible: ReturnType<typeof visibleTo>;

  constructor(readonly viewer: Viewer) {
    this.visible = visibleTo(viewer);
  }

  /** Puts before a statement what its conditions need. Most never come to users' own records, and need nothing. */
  statement(sql: string): string {
    return sql.includes('IN reached') ? this.reach() + sql : sql;
  }

  /** Whether the viewer sees a row of the source. */
  row({ kind }: Source, alias: string): string {
    if (this.viewer.role === 'admin') return '1';
    if (kind === 'record' || kind === 'definition') {
      return `(${alias}.role IN ('RecordType', 'Property') OR ${alias}.id IN reached)`;
    }
    return kind === 'scene' ? this.visible.scenes(alias) : this.stored(kind, alias);
  }

  /** Whether the entity with this id exists, and the viewer sees it. */
  entity(id: string): string {
    if (this.viewer.role === 'admin') return `EXISTS (SELECT 1 FROM entities AS seen WHERE seen.id = ${id})`;
    const isOwn = `EXISTS (SELECT 1 FROM archive_entities AS seen WHERE seen.id = ${id}
                           AND (seen.role IN ('RecordType', 'Property') OR seen.id IN reached))`;
    return `(${this.inStore(id)} OR ${isOwn})`;
  }

  private stored(kind: StoreKind, alias: string): string {
    return kind === 'hall' ? this.visible.hall() : this.visible[kind](alias);
  }

  private inStore(id: string): string {
    const tests = STORE_SOURCES.map(
      ({ kind, table }) =>
        `EXISTS (SELECT 1 FROM ${table} AS seen WHERE seen.id = ${id} AND ${this.stored(kind, 'seen')})`,
    );
    return `(${tests.join(' OR ')})`;
  }

  private reach(): string {
    const isTie = `link.kind = 'record' AND link.target_kind IN ${TIES}`;
    const isOpen = "link.target_kind = 'record' AND link.value NOT IN barred";
    return `WITH RECURSIVE
      barred (id) AS MATERIALIZED (
        SELECT entity FROM archive_values AS link WHERE ${isTie} AND NOT ${this.inStore('link.value')}),
      reached (id) AS MATERIALIZED (
        SELECT id FROM archive_entities WHERE owner IN (${this.viewer.teaches.map(Number).join(', ')})
        UNION SELECT entity FROM archive_values AS link WHERE ${isTie} AND entity NOT IN barred
        UNION SELECT value FROM archive_values AS link WHERE link.kind IN ${TIES} AND ${isOpen} AND ${this.inStore('link.entity')}
        UNION SELECT value FROM reached JOIN archive_values AS link ON link.entity = reached.id WHERE ${isOpen}) `;
  }
}
