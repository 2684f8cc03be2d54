import { isDeepStrictEqual } from 'node:util';
import { mayEdit } from '../../store/index.js';
import { elementOf, fold, type Importance, isDefinition, itemsOf, type Property, type Scalar } from '../entity.js';
import type { Definition } from '../model/model.js';
import { sourceOf } from '../model/sources.js';
import { convert } from '../model/units.js';
import { READERS } from '../model/values.js';
import { checkUnit } from './heads.js';
import { resolveReference } from './references.js';
import { Fault, labelOf } from './refusal.js';
import { writeField } from './store-fields.js';
import type { Entry, WriteContext } from './write-context.js';

/** A property of one entity, checked. */
interface Use {
  definition: Definition;
  importance?: Importance;
  isList: boolean;
  unit?: string;
  items: Scalar[];
}

function definitionFor(context: WriteContext, { kind }: Entry, given: Partial<Property>): Definition {
  const definition = context.definitionOf(given);
  if (!definition) {
    throw new Fault(
      'properties',
      `has the property "${given.name ?? given.id}", which does not exist: add it to the model first`,
    );
  }
  const field = sourceOf(kind).fields.find(({ name }) => fold(name) === fold(definition.name));
  return field ? context.model.builtIn(field.name) : definition;
}

function resolveItem(context: WriteContext, definition: Definition, given: Scalar): Scalar {
  const { base } = definition.datatype;
  if (base === 'REFERENCE' || base === 'FILE') return resolveReference(context, definition, given);
  const item = READERS[base].read(given);
  if (item !== undefined) return item;
  throw new Fault(
    'properties',
    `has ${definition.name} ${JSON.stringify(given).slice(0, 80)}: ${READERS[base].advice}`,
  );
}

function resolveUse(context: WriteContext, entry: Entry, given: Partial<Property>, types: number[]): Use {
  const { model } = context;
  const definition = definitionFor(context, entry, given);
  const { id, name, datatype } = definition;
  const declared = types.flatMap((type) => model.propertiesOf(type)).find((use) => use.id === id);
  const stated = given.datatype === undefined ? undefined : model.datatypeOf(given.datatype);
  const isNumber = (base?: string): boolean => base === 'INTEGER' || base === 'DOUBLE';
  const refers = (base?: string): boolean => base === 'REFERENCE' || base === 'FILE';
  const fits = stated?.base === datatype.base || [isNumber, refers].some((is) => is(stated?.base) && is(datatype.base));
  if (given.datatype !== undefined && !fits) {
    throw new Fault(
      'properties',
      `gives ${name} as ${given.datatype}, but it is ${elementOf(model.textOf(datatype))}: leave the datatype out`,
    );
  }
  const isList = stated?.isList || declared?.isList || datatype.isList;
  const values = itemsOf(given.value).filter((value) => value !== '' || datatype.base === 'TEXT');
  if (values.length > 1 && !isList)
    throw new Fault('properties', `has a list for ${name}, which takes one value: make its datatype a LIST`);

  const usual = declared?.unit ?? definition.unit;
  const unit = given.unit?.trim() || (isDefinition(entry) && values.length === 0 ? undefined : usual);
  checkUnit(unit);
  if (unit && usual && convert(1, unit, usual) === undefined) {
    throw new Fault('properties', `has ${name} in ${unit}: use a unit that converts to ${usual}`);
  }
  const importance = isDefinition(entry) ? (given.importance ?? 'RECOMMENDED') : undefined;
  return {
    definition,
    importance,
    isList,
    unit,
    items: values.map((value) => resolveItem(context, definition, value)),
  };
}

/** A property that is given several times is a list. */
function resolveUses(context: WriteContext, entry: Entry): Map<number, Use> {
  const types = isDefinition(entry) ? [] : typesOf(context, entry);
  const uses = new Map<number, Use>();
  for (const given of entry.about.properties ?? []) {
    const use = resolveUse(context, entry, given, types);
    const earlier = uses.get(use.definition.id);
    if (earlier && earlier.unit !== use.unit)
      throw new Fault('properties', `has ${use.definition.name} in two units: use one`);
    if (earlier) earlier.items.push(...use.items);
    if (earlier) earlier.isList ||= earlier.items.length > 1;
    else uses.set(use.definition.id, use);
  }
  return uses;
}

export function typesOf({ store, model }: WriteContext, { id, kind, old }: Entry): number[] {
  const added = store.tables.all<{ parent: number }>('SELECT parent FROM archive_parents WHERE entity = ?', id);
  const builtIn = kind === 'record' ? [] : [old?.parents[0].id ?? model.builtIn('Course').id];
  return [...builtIn, ...added.map(({ parent }) => parent)];
}

const isUnchanged = ({ items, unit, importance, isList }: Use, old: Property): boolean =>
  isDeepStrictEqual(
    [items, unit, importance, isList],
    [itemsOf(old.value), old.unit, old.importance, elementOf(old.datatype) !== old.datatype],
  );

function keep(
  context: WriteContext,
  { id, kind, old }: Entry,
  { definition, importance, isList, unit, items }: Use,
): void {
  const { tables } = context.store;
  tables.run(
    `INSERT INTO archive_properties VALUES (:id, :property, :importance, :isList, :unit)
     ON CONFLICT DO UPDATE SET importance = :importance, is_list = :isList, unit = :unit`,
    { id, property: definition.id, importance: importance ?? null, isList: Number(isList), unit: unit ?? null },
  );
  if (old) tables.run('DELETE FROM archive_values WHERE entity = ? AND property = ?', id, definition.id);
  const { base } = definition.datatype;
  const refers = base === 'REFERENCE' || base === 'FILE';
  for (const [place, item] of items.entries()) {
    const target = refers
      ? tables.get<{ kind: string }>('SELECT kind FROM entities WHERE id = ?', Number(item))?.kind
      : undefined;
    // A reference to a lecture shows the record to that lecture's students.
    if (
      target &&
      !['record', 'definition'].includes(target) &&
      !mayEdit(context.viewer, context.courseOf(Number(item)))
    ) {
      throw new Fault(
        'forbidden',
        `refers to ${labelOf(context.reader.read([Number(item)])[0])}, in a course that you do not teach`,
      );
    }
    const value = typeof item === 'boolean' ? Number(item) : item;
    tables.run(
      'INSERT INTO archive_values VALUES (?, ?, ?, ?, ?, ?)',
      id,
      kind,
      definition.id,
      place,
      value,
      target ?? null,
    );
  }
}

/**
 * Writes what differs from the entity as the writer saw it. So what a type only inherits does not become its own, and
 * a reference that is hidden from the writer stays. The store's own properties stay when they are left out.
 */
export function writeProperties(context: WriteContext, entry: Entry): void {
  const { model, store } = context;
  const { id, kind, old } = entry;
  const uses = resolveUses(context, entry);
  const isField = ({ name, isBuiltIn }: Definition): boolean =>
    isBuiltIn && sourceOf(kind).fields.some((field) => field.name === name);
  for (const use of uses.values()) {
    const before = old?.properties.find((property) => property.id === use.definition.id);
    if (before && isUnchanged(use, before)) continue;
    if (isField(use.definition)) writeField(context, entry, use.definition.name, use.items[0] ?? null);
    else keep(context, entry, use);
  }
  for (const { id: property, value } of old?.properties ?? []) {
    if (uses.has(property) || isField(model.get(property))) continue;
    const mayBeHidden = context.viewer.role !== 'admin' && itemsOf(value).length === 0;
    if (!mayBeHidden)
      store.tables.run('DELETE FROM archive_properties WHERE entity = ? AND property = ?', id, property);
  }
}

/** Call it for each record and file, once all is written. */
export function checkObligatory(context: WriteContext, entry: Entry): void {
  const { model, store } = context;
  const held = store.tables.all<{ property: number }>(
    'SELECT DISTINCT property FROM archive_values WHERE entity = ?',
    entry.id,
  );
  const fields = sourceOf(entry.kind).fields.map(({ name }) => model.builtIn(name).id);
  const present = model.above([...fields, ...held.map(({ property }) => property)]);
  const lacking = typesOf(context, entry)
    .flatMap((type) => model.propertiesOf(type))
    .filter(({ id, importance }) => importance === 'OBLIGATORY' && !present.has(id));
  const names = [...new Set(lacking.map(({ id }) => model.get(id).name))];
  if (names.length === 0) return;
  throw new Fault(
    'properties',
    `lacks the obligatory ${names.length > 1 ? 'properties' : 'property'} ${names.join(', ')}: give each a value`,
  );
}
