import { type Entity, fold, isReference, itemsOf, type Scalar, type Value } from '../entity.js';
import type { Model } from '../model/model.js';
import type { Reader } from '../reading.js';
import { ATTRIBUTES, unknownProperty } from './compiler.js';
import { QueryFault, type Word } from './syntax.js';

export interface Table {
  columns: string[];
  rows: Value[][];
}

interface Cell {
  items: Scalar[];
  isList: boolean;
  unit?: string;
}

const TYPE = 'parent';
/** Stands for all columns. */
const ALL = '*';
const MAX_SELECTED = 50;
/** Lists that refer to lists multiply. */
const MAX_ITEMS = 1000;
/** Among all columns, these references show what people know them by, in place of an id. */
const KNOWN_BY = new Map(Object.entries({ Lecture: 'title', Course: 'name', Hall: 'name' }));

const propertyOf = ({ properties }: Entity, name: string) => properties.find((one) => fold(one.name) === fold(name));

export function checkColumns(model: Model, columns: Word[][]): void {
  const surplus = columns.flat()[MAX_SELECTED];
  if (surplus)
    throw new QueryFault(surplus.offset, `this is past the limit of ${MAX_SELECTED} selected names: select fewer`);
  const known: string[] = [...ATTRIBUTES, 'datatype', TYPE, ALL];
  const unknown = columns.flat().find(({ text }) => !known.includes(fold(text)) && model.named(text).length === 0);
  if (unknown) throw unknownProperty(model, unknown);
}

function cellOf(entity: Entity, name: string): Cell {
  const property = propertyOf(entity, name);
  if (property) return { items: itemsOf(property.value), isList: Array.isArray(property.value), unit: property.unit };
  if (fold(name) === TYPE) return { items: entity.parents.map((parent) => parent.name), isList: false };
  const attribute = [...ATTRIBUTES, 'datatype' as const].find((one) => one === fold(name));
  return { items: itemsOf(attribute && entity[attribute]), isList: false };
}

/** The cells of one column, which may lie some references away. */
function readColumn(reader: Reader, entities: Entity[], [name, ...rest]: string[]): Cell[] {
  const cells = entities.map((entity) => cellOf(entity, name));
  if (rest.length === 0) return cells;
  const targets = entities.map((entity) => {
    const property = propertyOf(entity, name);
    return property && isReference(property) ? itemsOf(property.value).map(Number) : [];
  });
  const next = reader.read([...new Set(targets.flat())]);
  const beyond = new Map(readColumn(reader, next, rest).map((cell, at) => [next[at].id, cell]));
  return targets.map((ids, at) => {
    const found = ids.flatMap((id) => beyond.get(id) ?? []);
    const units = new Set(found.map(({ unit }) => unit));
    return {
      items: [...new Set(found)].flatMap((cell) => (units.size > 1 ? withUnit(cell) : cell.items)).slice(0, MAX_ITEMS),
      isList: cells[at].isList || found.some(({ isList }) => isList),
      unit: units.size === 1 ? found[0].unit : undefined,
    };
  });
}

const withUnit = ({ items, unit }: Cell): Scalar[] => (unit ? items.map((item) => `${item} ${unit}`) : items);

/** All that any of the entities has. */
function listAllColumns(entities: Entity[]): string[][] {
  const attributes = (['name', 'description', 'datatype', 'unit', 'path', 'size'] as const).filter((name) =>
    entities.some((entity) => entity[name] !== undefined),
  );
  const names = new Set(['id', TYPE, ...attributes]);
  for (const { properties } of entities) for (const { name, value } of properties) if (value !== null) names.add(name);
  return [...names].map((name) => [name, ...itemsOf(KNOWN_BY.get(name))]);
}

/** A unit that a whole column shares goes into its heading, so that a spreadsheet can reckon with the numbers. */
export function buildTable(reader: Reader, entities: Entity[], selected?: Word[][]): Table {
  const paths = (selected?.map((path) => path.map(({ text }) => text)) ?? [[ALL]]).flatMap((path) =>
    path[0] === ALL ? listAllColumns(entities) : [path],
  );
  const columns = paths.map((path) => {
    const cells = readColumn(reader, entities, path);
    const units = new Set(cells.filter(({ items }) => items.length > 0).map(({ unit }) => unit));
    const [unit] = units.size === 1 ? units : [];
    const values = cells.map((cell): Value => {
      const items = unit ? cell.items : withUnit(cell);
      return cell.isList || items.length > 1 ? items : (items[0] ?? null);
    });
    return { heading: path.join('.') + (unit ? ` (${unit})` : ''), values };
  });
  return {
    columns: columns.map(({ heading }) => heading),
    rows: entities.map((_, at) => columns.map(({ values }) => values[at])),
  };
}
