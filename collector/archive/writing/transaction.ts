import { ADMIN } from '../../store/index.js';
import { type Draft, type Entity, isDefinition, type Transaction } from '../entity.js';
import { MAX_NAME_LETTERS, writeDatatype, writeFile, writeName } from './heads.js';
import { checkAncestry, writeParents } from './parents.js';
import { checkObligatory, writeProperties } from './properties.js';
import { checkUnreferenced } from './references.js';
import { Fault, forEach, labelOf } from './refusal.js';
import type { Entry, WriteContext } from './write-context.js';

/** The store's own `ensure` would hand back a course that exists. */
function newCourse({ store, viewer }: WriteContext, name = ''): number {
  if (viewer.role !== 'admin') throw new Fault('forbidden', 'is for the admin to add');
  if (!name.trim() || name.length > MAX_NAME_LETTERS)
    throw new Fault('other', `needs a name of 1 to ${MAX_NAME_LETTERS} letters`);
  if (store.courses.get(ADMIN, name)) throw new Fault('nameTaken', 'exists already: update it');
  return store.courses.ensure(name).id;
}

function admitNew(context: WriteContext, about: Draft, label: string): Entry {
  const { store, model, viewer } = context;
  const { role = 'Record', id: given, parents = [] } = about;
  if (given !== undefined && (given >= 0 || context.newIds.has(given)))
    throw new Fault('other', 'needs a negative id of its own, or none');
  if (isDefinition({ role }) && viewer.role !== 'admin')
    throw new Fault('forbidden', 'is part of the model, which only the admin changes');
  const types = model.above(parents.flatMap((parent) => context.definitionOf(parent, 'RecordType')?.id ?? []));
  const isCourse = role === 'Record' && types.has(model.builtIn('Course').id);
  const ownKind = isDefinition({ role }) ? 'definition' : 'record';
  const id = isCourse ? newCourse(context, about.name) : store.tables.newEntity(ownKind);
  if (!isCourse)
    store.tables.run(
      'INSERT INTO archive_entities (id, role, owner) VALUES (?, ?, ?)',
      id,
      role,
      viewer.teaches[0] ?? null,
    );
  if (given !== undefined) context.newIds.set(given, id);
  return { about, label, id, role, kind: isCourse ? 'course' : ownKind };
}

function admit(context: WriteContext, { insert = [], update = [] }: Transaction): Entry[] {
  const ids = update.map(({ id = 0 }) => id);
  const kinds = context.reader.kindsOf(ids);
  const known = new Map(context.reader.read(ids).map((entity) => [entity.id, entity]));
  const labelled = (about: Draft) => ({ about, label: labelOf(known.get(about.id ?? 0) ?? about) });
  forEach(insert.map(labelled), ({ about, label }) => {
    const entry = admitNew(context, about, label);
    context.entries.set(entry.id, entry);
  });
  forEach(update.map(labelled), ({ about, label }) => {
    const [old, kind] = [known.get(about.id ?? 0), kinds.get(about.id ?? 0)];
    if (!old || !kind)
      throw new Fault('missing', about.id === undefined ? 'has no id: an update needs one' : 'does not exist');
    if (context.entries.has(old.id)) throw new Fault('other', 'is updated twice: join the two');
    if (about.role && about.role !== old.role)
      throw new Fault('other', `cannot become a ${about.role}: insert a new one`);
    context.checkMayChange(old.id);
    context.entries.set(old.id, { about, label, id: old.id, role: old.role, kind, old });
  });
  return [...context.entries.values()];
}

/** A lecturer's new record belongs to the course that it refers to, where it refers to one. */
function settleOwner(context: WriteContext, { id }: Entry): void {
  const { tables } = context.store;
  const ties = tables.all<{ value: number }>(
    'SELECT value FROM archive_values WHERE entity = ? AND target_kind IS NOT NULL',
    id,
  );
  const course = ties
    .map(({ value }) => context.courseOf(value))
    .find((one) => one !== null && context.viewer.teaches.includes(one));
  if (course) tables.run('UPDATE archive_entities SET owner = ? WHERE id = ?', course, id);
}

function remove(context: WriteContext, ids: number[]): Entity[] {
  const { store, model, reader, files } = context;
  const kinds = reader.kindsOf(ids);
  const entities = reader.read([...new Set(ids)]);
  const known = new Map(entities.map((entity) => [entity.id, entity]));
  const going = new Set(ids);
  forEach(
    [...going].map((id) => ({ about: id, label: labelOf(known.get(id) ?? { id }) })),
    ({ about: id }) => {
      const kind = kinds.get(id);
      if (!kind) throw new Fault('missing', 'does not exist');
      context.checkMayChange(id);
      checkUnreferenced(context, id, kind, going);
      if (model.find(id)?.isBuiltIn || ['hall', 'course', 'page'].includes(kind)) {
        throw new Fault('forbidden', 'is kept by the collector, and cannot be deleted');
      }
    },
  );
  for (const { id, checksum } of entities) {
    if (kinds.get(id) === 'lecture') store.lectures.delete(id);
    else if (kinds.get(id) === 'scene') store.scenes.delete(id);
    else store.tables.deleteEntity(id);
    if (checksum) files.release(checksum);
  }
  return entities;
}

export interface Written {
  /** The inserted, then the updated, each in the order given. */
  written: Entity[];
  deleted: Entity[];
}

/** Call it within a transaction. Each step is done for all entities before the next, so they may refer to one another. */
export function transact(context: WriteContext, transaction: Transaction): Written {
  const entries = admit(context, transaction);
  const definitions = entries.filter(isDefinition);
  const records = entries.filter((entry) => !isDefinition(entry));
  const inModel = (step: (context: WriteContext, entry: Entry) => void, chosen = definitions): void => {
    forEach(chosen, (entry) => step(context, entry));
    if (chosen.length > 0) context.rereadModel();
  };
  const inRecords = (step: (context: WriteContext, entry: Entry) => void, chosen = records): void =>
    forEach(chosen, (entry) => step(context, entry));
  const properties = definitions.filter(({ role }) => role === 'Property');

  inModel(writeName);
  inModel(
    writeDatatype,
    properties.filter(({ about }) => about.datatype),
  );
  inModel(
    writeDatatype,
    properties.filter(({ about }) => !about.datatype),
  );
  inModel(writeParents);
  inModel(checkAncestry);
  inRecords(writeName);
  inRecords(writeParents);
  inRecords(
    writeFile,
    records.filter(({ role, kind }) => role === 'File' && kind === 'record'),
  );
  inModel(writeProperties);
  inRecords(writeProperties);
  inRecords(checkObligatory);
  if (context.viewer.role !== 'admin')
    inRecords(
      settleOwner,
      records.filter(({ old }) => !old),
    );

  const written = context.reader.read(entries.map(({ id }) => id));
  const deleted = remove(context, transaction.delete ?? []);
  context.store.tables.run('UPDATE archive_revision SET revision = revision + 1');
  for (const upload of context.usedUploads) context.files.keep(upload);
  return { written, deleted };
}
