import { mayEdit, type Store, type Viewer } from '../../store/index.js';
import type { Draft, Entity, Role } from '../entity.js';
import type { Files, Upload } from '../files.js';
import { type Definition, Model } from '../model/model.js';
import type { Kind } from '../model/sources.js';
import { Reader } from '../reading.js';
import { Visibility } from '../visibility.js';
import { Fault } from './refusal.js';

/** One entity on its way into the archive. */
export interface Entry {
  about: Draft;
  label: string;
  id: number;
  role: Role;
  kind: Kind;
  /** As the writer saw it before, unless it is new. */
  old?: Entity;
}

/** Gives the course of an entity, or for one of the users' own the course whose lecturers may change it. */
const COURSE_OF = `
  SELECT id AS course FROM courses WHERE id = :id
  UNION ALL SELECT course FROM lectures WHERE id = :id
  UNION ALL SELECT course FROM scenes JOIN lectures ON lectures.id = lecture WHERE scenes.id = :id OR page = :id
  UNION ALL SELECT owner FROM archive_entities WHERE id = :id`;

/** What the steps of one transaction share. */
export class WriteContext {
  /** From the negative ids of new entities to their real ones. */
  readonly newIds = new Map<number, number>();
  readonly entries = new Map<number, Entry>();
  readonly usedUploads = new Set<Upload>();
  reader: Reader;

  constructor(
    readonly store: Store,
    readonly files: Files,
    readonly viewer: Viewer,
    readonly uploads: Upload[],
  ) {
    this.reader = new Reader(store.tables, new Model(store.tables), new Visibility(viewer));
  }

  get model(): Model {
    return this.reader.model;
  }

  rereadModel(): void {
    this.reader = new Reader(this.store.tables, new Model(this.store.tables), this.reader.visibility);
  }

  realId(id: number): number {
    return this.newIds.get(id) ?? id;
  }

  definitionOf({ id, name }: { id?: number; name?: string }, role?: Role): Definition | undefined {
    const named = this.model.named(name ?? '').find((definition) => !role || definition.role === role);
    // Clients give negative ids to what they name, too.
    return id === undefined || (id < 0 && !this.newIds.has(id)) ? named : this.model.find(this.realId(id));
  }

  courseOf(id: number): number | null {
    return this.store.tables.get<{ course: number | null }>(COURSE_OF, { id })?.course ?? null;
  }

  checkMayChange(id: number): void {
    if (!mayEdit(this.viewer, this.courseOf(id))) throw new Fault('forbidden', 'is not yours to change: ask the admin');
  }
}
