import { fold, isDefinition } from '../entity.js';
import { tidyPath } from '../files.js';
import { BASES } from '../model/model.js';
import { MAX_UNIT_LETTERS } from '../model/units.js';
import { Fault } from './refusal.js';
import type { Entry, WriteContext } from './write-context.js';

// What an entity is in itself: its name, a property's datatype, and a file's content.

export const MAX_NAME_LETTERS = 200;

export function checkUnit(unit: string | undefined): void {
  if (unit && unit.length > MAX_UNIT_LETTERS)
    throw new Fault('properties', `has a unit of more than ${MAX_UNIT_LETTERS} letters: shorten it`);
}

function checkDefinitionName({ store }: WriteContext, { id, role }: Entry, name: string | undefined): void {
  if (!name) throw new Fault('other', 'has no name: give it one');
  if (['id', 'name', '$'].includes(fold(name)) || (role === 'RecordType' && BASES.some((base) => base === name))) {
    throw new Fault('nameTaken', 'has a name that the archive keeps for itself: choose another');
  }
  const rival = store.tables.get<{ id: number; role: string }>(
    `SELECT id, role FROM archive_entities WHERE folded_name = :name AND id <> :id AND role IN ('RecordType', 'Property')
     AND (NOT built_in OR role = 'RecordType' AND :role = 'RecordType')`,
    { name: fold(name), id, role },
  );
  if (rival)
    throw new Fault('nameTaken', `has the name of the ${rival.role} ${rival.id}: update that, or choose another name`);
}

export function writeName(context: WriteContext, entry: Entry): void {
  const { id, kind, about, old } = entry;
  const name = about.name?.normalize().trim() || undefined;
  const description = about.description || undefined;
  if (name && name.length > MAX_NAME_LETTERS)
    throw new Fault('other', `has a name of more than ${MAX_NAME_LETTERS} letters: shorten it`);
  const isOwn = kind === 'record' || kind === 'definition';
  if (!isOwn && description) throw new Fault('other', 'cannot have a description: give it a property instead');
  if (!isOwn || context.model.find(id)?.isBuiltIn) {
    if (old && name && name !== old.name)
      throw new Fault('forbidden', 'is named by the collector: leave its name as it is');
    if (description)
      context.store.tables.run('UPDATE archive_entities SET description = ? WHERE id = ?', description, id);
    return;
  }
  if (isDefinition(entry)) checkDefinitionName(context, entry, name);
  context.store.tables.run(
    'UPDATE archive_entities SET name = ?, folded_name = ?, description = ? WHERE id = ?',
    ...[name ?? null, name ? fold(name) : null, description ?? null, id],
  );
}

export function writeDatatype(context: WriteContext, { id, about, old }: Entry): void {
  const { model, store } = context;
  const inherited = context.definitionOf(about.parents?.[0] ?? {}, 'Property');
  const text = about.datatype ?? old?.datatype;
  const datatype = text ? model.datatypeOf(text) : inherited?.datatype;
  if (!datatype) {
    const advice = `use ${BASES.join(', ')}, a record type, or LIST<…> of one`;
    throw new Fault(
      'noDatatype',
      text ? `has the unknown datatype "${text}": ${advice}` : `has no datatype: ${advice}`,
    );
  }
  const unit = about.unit?.trim() || (text ? undefined : inherited?.unit);
  checkUnit(unit);
  const before = model.get(id);
  const isRetyped = old && model.textOf(datatype) !== model.textOf(before.datatype);
  if (before.isBuiltIn && (isRetyped || unit !== before.unit))
    throw new Fault('forbidden', 'is built in: leave its datatype and unit as they are');
  const isWidened =
    datatype.base === 'DOUBLE' && before.datatype.base === 'INTEGER' && datatype.isList === before.datatype.isList;
  if (isRetyped && !isWidened && store.tables.get('SELECT 1 FROM archive_values WHERE property = ?', id)) {
    throw new Fault(
      'other',
      `has values of the datatype ${old.datatype}: remove them first, or add a property with another name`,
    );
  }
  const { base, target = null, isList } = datatype;
  const update = 'UPDATE archive_entities SET base = ?, target = ?, is_list = ?, unit = ? WHERE id = ?';
  store.tables.run(update, base, target, Number(isList), unit ?? null, id);
  if (old && isList !== before.datatype.isList)
    store.tables.run('UPDATE archive_properties SET is_list = ? WHERE property = ?', Number(isList), id);
}

export function writeFile(context: WriteContext, { id, about, old }: Entry): void {
  const { tables } = context.store;
  const path = tidyPath(about.path ?? old?.path ?? '');
  if (!path || path.startsWith('/pages/')) {
    throw new Fault('other', 'needs a path like /handouts/week-3.pdf, without ".." and outside /pages');
  }
  if (tables.get('SELECT 1 FROM archive_entities WHERE path = ? AND id <> ?', path, id)) {
    throw new Fault(
      'nameTaken',
      `cannot be stored at ${path}, where a file is already: update that, or choose another path`,
    );
  }
  const upload =
    context.uploads.find(({ name }) => name === about.upload) ??
    context.uploads.find(({ field }) => field === about.upload);
  const content = about.upload === undefined ? old : upload;
  if (!content)
    throw new Fault('other', 'has no content: send it as a part of the form that is named as its "upload" is');
  if (about.checksum && about.checksum.trim().toLowerCase() !== content.checksum) {
    throw new Fault('other', 'does not match its SHA-512 checksum: send it again');
  }
  if (about.size !== undefined && about.size !== content.size) {
    throw new Fault('other', `has ${content.size} bytes, and not the size of ${about.size}: send it again`);
  }
  tables.run(
    'UPDATE archive_entities SET path = ?, size = ?, checksum = ? WHERE id = ?',
    path,
    content.size ?? 0,
    content.checksum ?? '',
    id,
  );
  if (upload) context.usedUploads.add(upload);
  if (upload && old?.checksum) context.files.release(old.checksum);
}
