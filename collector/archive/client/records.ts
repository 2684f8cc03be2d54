import {
  type Draft,
  type Entity,
  isDefinition,
  isReference,
  type Property,
  type Scalar,
  type Value,
} from '../entity.js';

/** All about a record that is not a property's value. */
export interface Metadata
  extends Pick<Entity, 'role' | 'description' | 'datatype' | 'unit' | 'path' | 'size' | 'checksum'> {
  parents: string[];
  properties: Record<string, Partial<Pick<Property, 'datatype' | 'unit' | 'importance'>>>;
  /** Of a file, until it is saved. */
  content?: Blob;
}

/** An entity whose properties are plain fields. A reference is another such record, or `Unresolved`. */
export type ArchiveRecord<Fields = Record<string, unknown>> = Fields & { id?: number; name?: string; $: Metadata };

/** A reference that has not been followed. */
export class Unresolved {
  constructor(readonly id: number) {}
}

export const isRecord = (value: unknown): value is ArchiveRecord =>
  typeof value === 'object' && value !== null && '$' in value;

export const fieldsOf = ({ id: _id, name: _name, $: _, ...fields }: ArchiveRecord): [string, unknown][] =>
  Object.entries(fields);

export const mapValue = <Item>(value: unknown, map: (item: unknown) => Item): Item | Item[] =>
  Array.isArray(value) ? value.map(map) : map(value);

export function toRecord({ id, name, parents, properties, ...rest }: Entity): ArchiveRecord {
  const fieldOf = (property: Property): unknown =>
    mapValue(property.value, (item) => (item !== null && isReference(property) ? new Unresolved(Number(item)) : item));
  return {
    id,
    ...(name !== undefined && { name }),
    ...Object.fromEntries(properties.map((property) => [property.name, fieldOf(property)])),
    $: {
      ...rest,
      parents: parents.map((parent) => parent.name),
      properties: Object.fromEntries(properties.map(({ id: _id, name, value: _, ...about }) => [name, about])),
    },
  };
}

/** These, and all that they refer to however indirectly, each once. */
export function reachedFrom(records: ArchiveRecord[]): ArchiveRecord[] {
  const reached = new Set(records);
  for (const record of reached) {
    for (const item of fieldsOf(record).flatMap(([, value]) => value)) if (isRecord(item)) reached.add(item);
  }
  return [...reached];
}

/** Gives each record its id, and one that has none a negative one. */
export function idsFor(records: ArchiveRecord[]): (record: ArchiveRecord) => number {
  const places = new Map(records.map((record, at) => [record, at]));
  return (record) => record.id ?? -1 - (places.get(record) ?? 0);
}

export function toDraft(record: ArchiveRecord, idOf: (record: ArchiveRecord) => number): Draft {
  const { parents, properties, content, ...rest } = record.$;
  function toScalar(item: unknown, name: string): Scalar | null {
    if (item instanceof Unresolved) return item.id;
    if (item instanceof Date) return item.toISOString();
    if (isRecord(item)) return idOf(item);
    if (item === null || item === undefined) return null;
    if (typeof item === 'string' || typeof item === 'boolean' || Number.isFinite(item)) return item as Scalar;
    throw new TypeError(
      `${name} cannot be stored: use text, a finite number, a boolean, a Date, a record, or a list of them`,
    );
  }
  return {
    ...rest,
    ...(content && { upload: `file${idOf(record)}`, size: content.size, checksum: undefined }),
    id: idOf(record),
    name: record.name,
    parents: parents.map((name) => ({ name })),
    properties: fieldsOf(record).map(([name, value]) => {
      const { unit, datatype, importance } = properties[name] ?? {};
      return {
        name,
        unit,
        datatype,
        ...(isDefinition(rest) && { importance }),
        value: mapValue(value, (item) => toScalar(item, name)) as Value,
      };
    }),
  };
}
