import { writeFile } from 'node:fs/promises';
import {
  type Draft,
  type Entity,
  filePathOf,
  IMPORTANCES,
  type Importance,
  quoted,
  type Transaction,
} from '../entity.js';
import type { Table } from '../query/table.js';
import { isChanged, withChanges } from './changes.js';
import {
  type ArchiveRecord,
  fieldsOf,
  idsFor,
  mapValue,
  reachedFrom,
  toDraft,
  toRecord,
  Unresolved,
} from './records.js';

const PAGE = 5000;

/** The collector refused, for the reason in the message. */
export class ArchiveError extends Error {
  override readonly name = 'ArchiveError';
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

type AnyRecord = ArchiveRecord<object>;
type Plain = Record<string, unknown>;

/** A collector's archive, as far as the token may see and change it. */
export class ArchiveClient {
  /** Each record as it was last read or saved. */
  private readonly originals = new WeakMap<ArchiveRecord, Draft>();

  constructor(private readonly options: { url: string; token: string }) {}

  /** With `resolve: false`, references stay `Unresolved`. */
  async query<Fields = Plain>(query: string, { resolve = true } = {}): Promise<ArchiveRecord<Fields>[]> {
    const records: ArchiveRecord[] = [];
    for (let [start, count] = [0, 1]; start < count; start += PAGE) {
      const asked = new URLSearchParams({ q: query, start: `${start}`, limit: `${PAGE}` });
      const page = await this.ask<{ count: number; entities: Entity[] }>(`entities?${asked}`);
      records.push(...page.entities.map((entity) => this.adopt(entity)));
      count = page.count;
    }
    if (resolve) await this.resolve(records);
    return records as ArchiveRecord<Fields>[];
  }

  /** The number of results, of any kind of query. */
  async count(query: string): Promise<number> {
    return (await this.ask<{ count: number }>(`entities?${new URLSearchParams({ q: query, limit: '1' })}`)).count;
  }

  /** The first 10,000 rows of a `SELECT`. */
  async table(query: string): Promise<Table> {
    const { columns, rows } = await this.ask<Table>(`query?${new URLSearchParams({ q: query, limit: '10000' })}`);
    return { columns, rows };
  }

  async export(
    query: string,
    format: 'csv' | 'pdf',
    headings: { title?: string; subtitle?: string } = {},
  ): Promise<Uint8Array> {
    return this.bytesAt(`/api/archive/query.${format}?${new URLSearchParams({ q: query, ...headings })}`);
  }

  /** By id, or by a name that only one entity has. */
  async load<Fields = Plain>(
    name: number | string,
    options: { resolve?: boolean } = {},
  ): Promise<ArchiveRecord<Fields>> {
    const condition = typeof name === 'number' ? `id = ${name}` : `name = ${quoted(name)}`;
    const found = await this.query<Fields>(`FIND ENTITY WITH ${condition}`, options);
    if (found.length === 1) return found[0];
    throw new ArchiveError(404, `${found.length} entities have the ${condition}`);
  }

  /** Puts records in the place of references, with one request for each step away. An entity becomes one object. */
  async resolve(records: AnyRecord[], { deep = true } = {}): Promise<void> {
    const given = records as ArchiveRecord[];
    const known = new Map(reachedFrom(given).map((record) => [record.id, record]));
    for (let step = deep ? reachedFrom(given) : given; step.length > 0; ) {
      const items = step.flatMap((record) => fieldsOf(record).flatMap(([, value]) => value));
      const wanted = items.flatMap((item) => (item instanceof Unresolved && !known.has(item.id) ? item.id : []));
      const fetched = (await this.retrieve([...new Set(wanted)])).map((entity) => this.adopt(entity));
      for (const record of fetched) known.set(record.id, record);
      const resolved = (item: unknown): unknown => (item instanceof Unresolved && known.get(item.id)) || item;
      for (const record of step) for (const [name, value] of fieldsOf(record)) record[name] = mapValue(value, resolved);
      step = deep ? fetched : [];
    }
  }

  /** A new record, which `save` stores. `name` among the fields is its name. */
  create<Fields extends object>(type: string | string[], fields: Fields): ArchiveRecord<Fields> {
    return { ...fields, $: { role: 'Record', parents: [type].flat(), properties: {} } };
  }

  createFile(path: string, content: Blob | Uint8Array | string): ArchiveRecord {
    return { $: { role: 'File', parents: [], properties: {}, path, content: new Blob([content]) } };
  }

  /** A new record with an empty field for each property that its type asks for, down to this importance. */
  async blank(type: string, least: Importance = 'RECOMMENDED'): Promise<ArchiveRecord> {
    const types = await this.query(`FIND RECORDTYPE WITH name = ${quoted(type)}`, { resolve: false });
    if (types.length === 0) throw new ArchiveError(404, `there is no record type ${type}`);
    const wanted = IMPORTANCES.slice(0, IMPORTANCES.indexOf(least) + 1);
    const properties = Object.entries(types[0].$.properties).filter(([, { importance = 'FIX' }]) =>
      wanted.includes(importance),
    );
    const record: ArchiveRecord = this.create(type, Object.fromEntries(properties.map(([name]) => [name, null])));
    record.$.properties = Object.fromEntries(properties);
    return record;
  }

  /** Stores what is new or changed, in these records and in all that they refer to, as one transaction. */
  async save(...records: AnyRecord[]): Promise<void> {
    const all = reachedFrom(records as ArchiveRecord[]);
    const idOf = idsFor(all);
    const added = all.filter(({ id }) => id === undefined);
    const suspects = all.filter((record) => {
      const original = this.originals.get(record);
      return record.id !== undefined && (!original || isChanged(original, toDraft(record, idOf)));
    });
    const current = new Map((await this.retrieve(suspects.map(idOf))).map((entity) => [entity.id, entity]));
    const updates = suspects.flatMap((record) => {
      const entity = current.get(idOf(record));
      if (!entity) throw new ArchiveError(404, `entity ${record.id} does not exist`);
      const [before, after] = [this.originals.get(record) ?? toDraft(toRecord(entity), idOf), toDraft(record, idOf)];
      return isChanged(before, after) ? { record, draft: withChanges(entity, before, after) } : [];
    });
    const changed = [...added, ...updates.map(({ record }) => record)];
    if (changed.length === 0) return;

    const form = new FormData();
    const transaction: Transaction = {
      insert: added.map((record) => toDraft(record, idOf)),
      update: updates.map(({ draft }) => draft),
    };
    form.set('transaction', JSON.stringify(transaction));
    for (const record of changed) if (record.$.content) form.append('file', record.$.content, `file${idOf(record)}`);
    const { written } = await this.ask<{ written: Entity[] }>('transactions', form);
    for (const [at, record] of changed.entries())
      Object.assign(record, { id: written[at].id, $: toRecord(written[at]).$ });
    for (const record of changed) this.originals.set(record, toDraft(record, idOf));
  }

  async delete(...records: AnyRecord[]): Promise<void> {
    await this.ask('transactions', { delete: records.flatMap(({ id }) => id ?? []) });
    for (const record of records) record.id = undefined;
  }

  /** The content of a file or a page. With `target`, it is written there too. */
  async download({ $: { path } }: AnyRecord, target?: string): Promise<Uint8Array> {
    if (!path) throw new TypeError('only a file or a page can be downloaded');
    const bytes = await this.bytesAt(filePathOf(path));
    if (target) await writeFile(target, bytes);
    return bytes;
  }

  private adopt(entity: Entity): ArchiveRecord {
    const record = toRecord(entity);
    this.originals.set(record, toDraft(record, idsFor([record])));
    return record;
  }

  private async retrieve(ids: number[]): Promise<Entity[]> {
    const entities: Entity[] = [];
    for (let at = 0; at < ids.length; at += PAGE) {
      entities.push(
        ...(await this.ask<{ entities: Entity[] }>('retrieve', { ids: ids.slice(at, at + PAGE) })).entities,
      );
    }
    return entities;
  }

  private async ask<Answer>(route: string, sent?: object): Promise<Answer> {
    const body =
      sent instanceof FormData ? sent : sent && new Blob([JSON.stringify(sent)], { type: 'application/json' });
    return (await this.send(`/api/archive/${route}`, body)).json() as Promise<Answer>;
  }

  private async bytesAt(path: string): Promise<Uint8Array> {
    return new Uint8Array(await (await this.send(path)).arrayBuffer());
  }

  private async send(path: string, body?: FormData | Blob): Promise<Response> {
    const { url, token } = this.options;
    const response = await fetch(new URL(path, url), {
      method: body ? 'POST' : 'GET',
      body,
      headers: { authorization: `Bearer ${token}` },
    });
    if (response.ok) return response;
    const refusal = (await response.json().catch(() => ({}))) as { error?: string };
    throw new ArchiveError(response.status, refusal.error ?? `${path} answered ${response.status}`);
  }
}
