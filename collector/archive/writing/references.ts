import type { Scalar } from '../entity.js';
import type { Definition } from '../model/model.js';
import { type Kind, on, STORE_SOURCES, sourceOf } from '../model/sources.js';
import { Compiler } from '../query/compiler.js';
import type { Condition } from '../query/syntax.js';
import { Fault, labelOf } from './refusal.js';
import type { WriteContext } from './write-context.js';

const MAX_NAMED = 5;

/** The ids of those that the property may refer to, and that have this id or name. */
function candidates(context: WriteContext, property: Definition, attribute: 'id' | 'name', text: string): number[] {
  const { store, model, reader } = context;
  const word = (text: string) => ({ text, isQuoted: true, offset: 0 });
  const where: Condition = { is: 'compare', property: word(attribute), operator: '=', value: word(text) };
  const { ids, parameters } = new Compiler(store.tables, model, reader.visibility).compile({ where }, property);
  return ids ? store.tables.all<{ id: number }>(`${ids} LIMIT 2`, parameters).map(({ id }) => id) : [];
}

/** The id of what a value refers to, which it may give by id or by name. */
export function resolveReference(context: WriteContext, property: Definition, given: Scalar): number {
  const text = String(given).trim();
  const found = /^-?\d{1,15}$/.test(text)
    ? candidates(context, property, 'id', String(context.realId(Number(text))))
    : candidates(context, property, 'name', text);
  if (found.length === 1) return found[0];
  const { base, target } = property.datatype;
  const type = target === undefined ? (base === 'FILE' ? 'file' : 'entity') : context.model.get(target).name;
  const cause = found.length > 1 ? `more than one ${type} has that name: use its id` : `there is no such ${type}`;
  throw new Fault('properties', `has ${property.name} ${JSON.stringify(given).slice(0, 80)}, but ${cause}`);
}

/** Refuses to delete what others still need, as a value, a parent, a property or a datatype, unless they go too. */
export function checkUnreferenced({ store, reader }: WriteContext, id: number, kind: Kind, going: Set<number>): void {
  const { type } = sourceOf(kind);
  const columns = STORE_SOURCES.flatMap(({ table, fields }) =>
    fields
      .filter(({ name, ofLecture }) => name === type && !ofLecture)
      .map(({ sql }) => `SELECT id FROM ${table} WHERE ${on(table, sql)} = :id`),
  );
  const selects = [
    'SELECT entity AS id FROM archive_values WHERE value = :id AND target_kind IS NOT NULL',
    'SELECT entity FROM archive_parents WHERE parent = :id',
    'SELECT entity FROM archive_properties WHERE property = :id',
    "SELECT id FROM archive_entities WHERE role = 'Property' AND target = :id",
    ...columns,
  ];
  const referrers = store.tables
    .all<{ id: number }>(selects.join(' UNION '), { id })
    .filter((row) => !going.has(row.id));
  if (referrers.length === 0) return;
  const named = reader.read(referrers.slice(0, MAX_NAMED).map((row) => row.id)).map(labelOf);
  const rest = referrers.length - named.length;
  const others = rest === 0 ? [] : [named.length > 0 ? `${rest} more` : 'something that you cannot see'];
  throw new Fault('other', `is still referred to by ${[...named, ...others].join(', ')}: change or delete that first`);
}
