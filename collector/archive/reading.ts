import type { Tables } from '../store/index.js';
import {
  type Entity,
  type Importance,
  isDefinition,
  isReference,
  itemsOf,
  type Property,
  type Scalar,
} from './entity.js';
import type { Definition, Model } from './model/model.js';
import { type Kind, OWN_SOURCE, on, type Source, sourceOf, valueSqlOf } from './model/sources.js';
import type { Visibility } from './visibility.js';

type Cell = string | number | null;
type Row = Record<string, Cell> & { id: number };

const AMONG = 'IN (SELECT value FROM json_each(?))';

const scalarOf = ({ datatype }: Definition, cell: string | number): Scalar =>
  datatype.base === 'BOOLEAN' ? cell === 1 : cell;

const withoutNulls = (row: object) => Object.fromEntries(Object.entries(row).filter(([, value]) => value !== null));

/** Reads entities as one viewer sees them. A reference to something that is hidden from them is left out. */
export class Reader {
  constructor(
    private readonly tables: Tables,
    readonly model: Model,
    readonly visibility: Visibility,
  ) {}

  /** The kinds of those that the viewer sees. */
  kindsOf(ids: number[]): Map<number, Kind> {
    const rows = this.tables.all<{ id: number; kind: Kind }>(
      this.visibility.statement(
        `SELECT id, kind FROM entities WHERE id ${AMONG} AND ${this.visibility.entity('entities.id')}`,
      ),
      JSON.stringify(ids),
    );
    return new Map(rows.map(({ id, kind }) => [id, kind]));
  }

  /** In the order asked for, without those that the viewer does not see. */
  read(ids: number[]): Entity[] {
    const kinds = this.kindsOf(ids);
    const seen = JSON.stringify([...kinds.keys()]);
    const sources = new Set([...new Set(kinds.values())].map(sourceOf));
    const entities = [...sources].flatMap((source) =>
      source === OWN_SOURCE ? this.own(seen) : this.stored(source, seen),
    );
    const byId = new Map(entities.map((entity) => [entity.id, entity]));
    this.addParents(byId, seen);
    this.addProperties(byId, seen);
    this.dropHiddenTargets(entities);
    return ids.flatMap((id) => byId.get(id) ?? []);
  }

  private property(
    definition: Definition,
    use: { isList?: boolean; unit?: Cell; importance?: Importance | null },
  ): Property {
    const { id, name, datatype } = definition;
    const { isList = false, unit, importance } = use;
    return {
      id,
      name,
      datatype: this.model.textOf({ ...datatype, isList }),
      ...(unit ? { unit: String(unit) } : {}),
      ...(importance && { importance }),
      value: null,
    };
  }

  private stored({ table, type = '', roles = [], name, path, subtypes = {}, fields }: Source, ids: string): Entity[] {
    const cases = Object.entries(subtypes).map(([subtype, condition]) => `iif(${condition}, '${subtype}', NULL), `);
    const columns = [
      `@.id, ${name} AS name, coalesce(${cases.join('')}'${type}', NULL) AS type`,
      ...(path ? [`${path} AS path, @.bytes AS size`] : []),
      ...fields.map((field, at) => `${valueSqlOf(field, 'row')} AS field${at}`),
    ];
    const select = `SELECT ${on('row', columns.join(', '))} FROM ${table} AS row WHERE row.id ${AMONG}`;
    const definitions = fields.map((field) => this.model.builtIn(field.name));
    return this.tables.all<Row>(select, ids).map((row) => ({
      id: row.id,
      role: roles[0],
      ...withoutNulls({ name: row.name, path: row.path ?? null, size: row.size ?? null }),
      parents: [{ id: this.model.builtIn(String(row.type)).id, name: String(row.type) }],
      properties: definitions.flatMap((definition, at) => {
        const cell = row[`field${at}`];
        return cell === null ? [] : { ...this.property(definition, definition), value: scalarOf(definition, cell) };
      }),
    }));
  }

  private own(ids: string): Entity[] {
    const select = `SELECT id, role, name, description, unit, path, size, checksum FROM archive_entities WHERE id ${AMONG}`;
    return this.tables.all<Row>(select, ids).map((row) => {
      const entity = { ...withoutNulls(row), parents: [], properties: [] } as unknown as Entity;
      const definition = this.model.find(row.id);
      if (!definition) return entity;
      return {
        ...entity,
        ...(definition.role === 'Property' && { datatype: this.model.textOf(definition.datatype) }),
        parents: definition.parents.map((parent) => ({ ...parent, name: this.model.get(parent.id).name })),
        properties: this.model.propertiesOf(row.id).map((use) => this.property(this.model.get(use.id), use)),
      };
    });
  }

  private addParents(entities: Map<number, Entity>, ids: string): void {
    const select = `SELECT entity, parent FROM archive_parents WHERE entity ${AMONG} AND kind <> 'definition' ORDER BY rowid`;
    for (const { entity, parent } of this.tables.all<{ entity: number; parent: number }>(select, ids)) {
      entities.get(entity)?.parents.push({ id: parent, name: this.model.get(parent).name });
    }
  }

  private addProperties(entities: Map<number, Entity>, ids: string): void {
    const select = `
      SELECT entity, property, importance, is_list, unit, value
      FROM archive_properties AS uses LEFT JOIN archive_values USING (entity, property)
      WHERE entity ${AMONG} ORDER BY uses.rowid, place`;
    type Use = {
      entity: number;
      property: number;
      importance: Importance | null;
      is_list: number;
      unit: Cell;
      value: Cell;
    };
    for (const row of this.tables.all<Use>(select, ids)) {
      const entity = entities.get(row.entity) as Entity;
      const definition = this.model.get(row.property);
      let property = entity.properties.find(({ id }) => id === row.property);
      if (!property) {
        property = this.property(definition, { ...row, isList: row.is_list === 1 });
        entity.properties.push(property);
      }
      if (row.is_list && !isDefinition(entity)) property.value ??= [];
      if (row.value === null) continue;
      const item = scalarOf(definition, row.value);
      if (Array.isArray(property.value)) property.value.push(item);
      else property.value = row.is_list ? [item] : item;
    }
  }

  private dropHiddenTargets(entities: Entity[]): void {
    const references = entities.flatMap(({ properties }) => properties.filter(isReference));
    const seen = this.kindsOf([...new Set(references.flatMap(({ value }) => itemsOf(value).map(Number)))]);
    for (const property of references) {
      const kept = itemsOf(property.value).filter((id) => seen.has(Number(id)));
      property.value = Array.isArray(property.value) ? kept : (kept[0] ?? null);
    }
  }
}
