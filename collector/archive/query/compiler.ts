import type { Tables } from '../../store/index.js';
import { fold } from '../entity.js';
import type { Definition, Model } from '../model/model.js';
import { type Base, type Field, OWN_SOURCE, on, SOURCES, type Source, valueSqlOf } from '../model/sources.js';
import type { Visibility } from '../visibility.js';
import { COMPARERS, matches, type Operand, piecesOf, storedAt } from './comparisons.js';
import { ALWAYS, all, among, amongIds, any, type Bind, NEVER, not, type Selection, selection, union } from './sql.js';
import { type Comparison, type Condition, QueryFault, type Subject, type Word } from './syntax.js';

/** A condition counts once for each table that it has to be tried on. */
const MAX_CONDITIONS = 400;

/** One use of a table in the statement. */
interface Row {
  source: Source;
  alias: string;
}

/** Where a row keeps the values of one property. `test` is given such a value, and gives a condition on it. */
interface Holder {
  definition: Definition;
  some(test: (operand: Operand) => string): string;
}

export interface Statement {
  ids: Selection;
  parameters: Record<string, string | number>;
}

const isReferring = (base: Base): base is 'REFERENCE' | 'FILE' => base === 'REFERENCE' || base === 'FILE';
const kindsOf = (source: Source): string => (source === OWN_SOURCE ? "('record', 'definition')" : `('${source.kind}')`);
const fromOf = ({ source, alias }: Row): string => `${source.table} AS ${alias}`;

/** The columns that every entity has, whatever its model. */
export const ATTRIBUTES = ['id', 'name', 'description', 'path', 'size', 'checksum', 'unit'] as const;

export function unknownProperty(model: Model, { text, offset }: Word): QueryFault {
  const start = fold(text).slice(0, 3);
  const near = model.all().find(({ name }) => fold(name).startsWith(start));
  return new QueryFault(
    offset,
    `there is no property "${text}": ${near ? `try ${near.name}, or ` : ''}see FIND PROPERTY`,
  );
}

/**
 * Compiles a query to SQL over the store's own tables, much as a person would write it: one SELECT for each table
 * that can hold an answer, and in it only the rows that the viewer sees. The user's words are bound, never spliced.
 */
export class Compiler {
  private readonly parameters: Statement['parameters'] = {};
  private aliases = 0;
  private conditions = 0;

  constructor(
    private readonly tables: Tables,
    private readonly model: Model,
    private readonly visibility: Visibility,
  ) {}

  compile(subject: Subject, within?: Definition): Statement {
    const ids = this.select(subject, within);
    return { ids: ids && this.visibility.statement(ids), parameters: this.parameters };
  }

  private readonly bind: Bind = (value) => {
    const name = `p${Object.keys(this.parameters).length}`;
    this.parameters[name] = value;
    return `:${name}`;
  };

  private select(subject: Subject, within?: Definition): Selection {
    return union(
      this.branches(subject, within).map(({ row, where }) => selection(`${row.alias}.id`, fromOf(row), where)),
    );
  }

  /** `within` is the property whose values the subject is looked for among. */
  private branches({ role, name, where }: Subject, within?: Definition): { row: Row; where: string }[] {
    const isBuiltInType = name !== undefined && this.model.typeNamed(name.text)?.isBuiltIn;
    return SOURCES.flatMap((source) => {
      // All that users' tables hold of a built-in type is its definition, and a condition is not meant for that.
      if (source === OWN_SOURCE && isBuiltInType && (where || within || role) && role !== 'RecordType') return [];
      const row = { source, alias: `t${this.aliases++}` };
      const { base, target } = within?.datatype ?? {};
      const isCandidate = all(
        role ? this.hasRole(row, role) : ALWAYS,
        base === 'FILE' ? this.hasRole(row, 'File') : ALWAYS,
        target === undefined ? ALWAYS : this.descendsFrom(row, [target]),
        name ? this.isCalled(row, name) : ALWAYS,
      );
      if (isCandidate === NEVER) return [];
      const condition = where ? this.condition(row, where) : ALWAYS;
      return [{ row, where: all(isCandidate, condition, this.visibility.row(source, row.alias)) }];
    });
  }

  private hasRole({ source, alias }: Row, role: NonNullable<Subject['role']>): string {
    if (!source.roles) return `${alias}.role = '${role}'`;
    return source.roles.includes(role) ? ALWAYS : NEVER;
  }

  private descendsFrom({ source, alias }: Row, ancestors: number[]): string {
    const types = this.model.below(ancestors);
    const isAmong = (name: string): boolean => types.has(this.model.builtIn(name).id);
    if (source.type && isAmong(source.type)) return ALWAYS;
    const subtypes = Object.entries(source.subtypes ?? {}).filter(([name]) => isAmong(name));
    const children = selection('entity', 'archive_parents', all(amongIds('parent', types), `kind = '${source.kind}'`));
    return any(
      ...subtypes.map(([, condition]) => on(alias, condition)),
      this.hasRows(children) ? among(`${alias}.id`, children) : NEVER,
    );
  }

  /** By its id, its own name, or the name of one of its ancestors. */
  private isCalled(row: Row, { text, isQuoted }: Word): string {
    const { source, alias } = row;
    if (!isQuoted && /^\d+$/.test(text)) return `${alias}.id = ${this.bind(Number(text))}`;
    const pieces = isQuoted ? [text] : piecesOf(text);
    const named = pieces.length > 1 ? this.definitionsLike(pieces) : this.model.named(text).map(({ id }) => id);
    const descends = this.descendsFrom(row, named);
    if (source === OWN_SOURCE) {
      const hasName =
        pieces.length > 1
          ? matches(`${alias}.name`, pieces, this.bind)
          : `${alias}.folded_name = ${this.bind(fold(text))}`;
      return any(descends, amongIds(`${alias}.id`, this.model.below(named)), hasName);
    }
    const meansType = pieces.length === 1 && named.length > 0;
    return meansType || source.name === 'NULL'
      ? descends
      : any(descends, matches(on(alias, source.name), pieces, this.bind));
  }

  private definitionsLike(pieces: string[]): number[] {
    const patterns: (string | number)[] = [];
    const fits = matches('name', pieces, (pattern) => {
      patterns.push(pattern);
      return '?';
    });
    const select = `SELECT id FROM archive_entities WHERE role IN ('RecordType', 'Property') AND ${fits}`;
    return this.tables.all<{ id: number }>(select, ...patterns).map(({ id }) => id);
  }

  private condition(row: Row, condition: Condition): string {
    if (++this.conditions > MAX_CONDITIONS) {
      throw new QueryFault(
        0,
        `this query is past the limit of ${MAX_CONDITIONS} conditions: name the types that it is about`,
      );
    }
    switch (condition.is) {
      case 'and':
      case 'or':
        return (condition.is === 'and' ? all : any)(...condition.parts.map((part) => this.condition(row, part)));
      case 'not':
        return not(this.condition(row, condition.part));
      case 'has':
        return this.has(row, condition);
      case 'compare':
        return this.compare(row, condition);
      case 'references':
        return this.refersTo(
          condition.as ? this.holders(row, condition.as) : this.referringHolders(row),
          condition.subject,
        );
      case 'referenced':
        return this.isReferredToBy(row, condition.subject, condition.as);
      case 'stored':
        return row.source.path
          ? storedAt(`(${on(row.alias, row.source.path)})`, condition.path.text, this.bind)
          : NEVER;
    }
  }

  private has(row: Row, { property, needsValue, where }: Extract<Condition, { is: 'has' }>): string {
    const attribute = this.attribute(row, property);
    if (attribute) return `${attribute.sql} IS NOT NULL`;
    const holders = this.holders(row, property);
    if (where) {
      const definitions = this.model.named(property.text);
      if (definitions.some(({ datatype }) => isReferring(datatype.base))) return this.refersTo(holders, { where });
      throw new QueryFault(
        property.offset,
        `${property.text} refers to nothing: compare it, or join the next condition with AND`,
      );
    }
    const hasValue = holders.map(({ definition, some }) =>
      some(({ sql }) => (isReferring(definition.datatype.base) ? this.visibility.entity(sql) : `${sql} IS NOT NULL`)),
    );
    return any(...hasValue, needsValue || row.source !== OWN_SOURCE ? NEVER : this.declares(row, property));
  }

  private declares({ alias }: Row, property: Word): string {
    const wanted = this.model.below(this.model.named(property.text).map(({ id }) => id));
    const types = this.model.all().filter(({ id }) => this.model.propertiesOf(id).some((use) => wanted.has(use.id)));
    return amongIds(
      `${alias}.id`,
      types.map(({ id }) => id),
    );
  }

  private compare(row: Row, comparison: Comparison): string {
    const attribute = this.attribute(row, comparison.property);
    if (attribute) return COMPARERS[attribute.base](attribute, comparison, this.bind);
    const tests = this.holders(row, comparison.property).map((holder) => {
      const { base } = holder.definition.datatype;
      if (!isReferring(base)) return holder.some((operand) => COMPARERS[base](operand, comparison, this.bind));
      const { property, value } = comparison;
      const byId = !value.isQuoted && /^\d+$/.test(value.text);
      const where = { ...comparison, property: { ...property, text: byId ? 'id' : 'name' } };
      return this.refersTo([holder], { where });
    });
    return any(...tests);
  }

  /** A property of the same name comes first, except for `id` and `name`. */
  private attribute(
    { source, alias }: Row,
    { text }: Word,
  ): { sql: string; base: 'TEXT' | 'INTEGER'; unit?: string } | undefined {
    const name = ATTRIBUTES.find((attribute) => attribute === fold(text));
    if (name === 'id') return { sql: `${alias}.id`, base: 'INTEGER' };
    if (name === 'name') return { sql: on(alias, source.name), base: 'TEXT' };
    if (!name || this.model.named(name).length > 0) return undefined;
    const inStore: Partial<Record<string, string>> = source.path ? { path: `(${source.path})`, size: '@.bytes' } : {};
    const sql = on(alias, source === OWN_SOURCE ? `@.${name}` : (inStore[name] ?? 'NULL'));
    return name === 'size' ? { sql, base: 'INTEGER', unit: 'B' } : { sql, base: 'TEXT' };
  }

  private refersTo(holders: Holder[], subject: Subject): string {
    const referring = holders.filter(({ definition }) => isReferring(definition.datatype.base));
    return any(
      ...referring.map(({ definition, some }) => some(({ sql }) => among(sql, this.select(subject, definition)))),
    );
  }

  private isReferredToBy({ source, alias }: Row, subject: Subject, as?: Word): string {
    const wanted = as && this.propertiesCalled(as);
    const targets = this.branches(subject).flatMap(({ row, where }) => {
      const fields = row.source.fields.filter(
        ({ name }) => name === source.type && (wanted?.has(this.model.builtIn(name).id) ?? true),
      );
      const links = all(
        `kind IN ${kindsOf(row.source)} AND target_kind IN ${kindsOf(source)}`,
        wanted ? amongIds('property', wanted) : ALWAYS,
      );
      const referrers = this.hasRows(selection('1', 'archive_values', links))
        ? selection(`${row.alias}.id`, fromOf(row), where)
        : undefined;
      return [
        ...fields.map((field) => selection(valueSqlOf(field, row.alias), fromOf(row), where)),
        selection('value', 'archive_values', all(links, among('entity', referrers))),
      ];
    });
    return among(`${alias}.id`, union(targets));
  }

  /** With its subtypes. A record type also stands for the properties that refer to it. */
  private propertiesCalled(property: Word): Set<number> {
    const named = this.model.named(property.text).map(({ id }) => id);
    if (named.length === 0) throw unknownProperty(this.model, property);
    const ids = this.model.below(named);
    const referring = this.model.all().filter(({ datatype }) => ids.has(datatype.target ?? 0));
    return new Set([...ids, ...referring.map(({ id }) => id)]);
  }

  private holders(row: Row, property: Word): Holder[] {
    const field = row.source.fields.find(({ name }) => fold(name) === fold(property.text));
    return field
      ? [this.column(row, field)]
      : this.added(
          row,
          [...this.propertiesCalled(property)].map((id) => this.model.get(id)),
        );
  }

  private referringHolders(row: Row): Holder[] {
    const fields = row.source.fields.filter(({ base }) => isReferring(base));
    const definitions = this.model.all().filter(({ datatype }) => isReferring(datatype.base));
    return [...fields.map((field) => this.column(row, field)), ...this.added(row, definitions)];
  }

  private column({ alias }: Row, { name, sql, unit, ofLecture }: Field): Holder {
    const definition = this.model.builtIn(name);
    if (!ofLecture) return { definition, some: (test) => test({ sql: on(alias, sql), unit }) };
    const lecture = `t${this.aliases++}`;
    return {
      definition,
      some: (test) =>
        among(
          `${alias}.lecture`,
          selection(`${lecture}.id`, `lectures AS ${lecture}`, test({ sql: on(lecture, sql), unit })),
        ),
    };
  }

  /** Those of the properties that users have given to any row of this source. */
  private added({ source, alias }: Row, definitions: Definition[]): Holder[] {
    const isUsed = ({ id }: Definition): boolean =>
      this.tables.get(`SELECT 1 FROM archive_values WHERE property = ? AND kind IN ${kindsOf(source)}`, id) !==
      undefined;
    return definitions.filter(isUsed).map((definition) => {
      const held = `v${this.aliases++}`;
      const select = 'SELECT DISTINCT unit FROM archive_properties WHERE property = ?';
      const used = this.tables.all<{ unit: string | null }>(select, definition.id);
      const storedUnit = `(SELECT unit FROM archive_properties WHERE entity = ${held}.entity AND property = ${held}.property)`;
      const units = used.map(({ unit }) => ({
        unit,
        condition: used.length === 1 ? ALWAYS : `${storedUnit} IS ${unit === null ? 'NULL' : this.bind(unit)}`,
      }));
      const isHeld = `${held}.property = ${definition.id} AND ${held}.kind IN ${kindsOf(source)}`;
      const operand = { sql: `${held}.value`, unit: definition.unit, units };
      return {
        definition,
        some: (test) =>
          among(`${alias}.id`, selection(`${held}.entity`, `archive_values AS ${held}`, all(isHeld, test(operand)))),
      };
    });
  }

  private hasRows(selected: Selection): boolean {
    return selected !== undefined && this.tables.get(`${selected} LIMIT 1`) !== undefined;
  }
}
