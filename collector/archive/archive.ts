import { LRUCache } from 'lru-cache';
import { InputError } from '../../common/index.js';
import type { Store, Viewer } from '../store/index.js';
import type { Entity, Transaction } from './entity.js';
import { Files, type Upload } from './files.js';
import { prepareArchive } from './model/format.js';
import { Model } from './model/model.js';
import { Compiler, type Statement } from './query/compiler.js';
import { parseQuery, pointing, type Query } from './query/syntax.js';
import { checkColumns } from './query/table.js';
import { Reader } from './reading.js';
import { Visibility } from './visibility.js';
import { transact, type Written } from './writing/transaction.js';
import { WriteContext } from './writing/write-context.js';

/** A transaction holds up the halls' deliveries for as long as it takes, and checking what others may see takes longer. */
const MAX_WRITTEN = { admin: 10_000, others: 500 };
export const MAX_READ = 10_000;
const MAX_COMPILED = 200;

export interface Found extends Pick<Query, 'verb' | 'columns'> {
  count: number;
  /** Rising. Empty for a `COUNT`. */
  ids: number[];
}

/** The store, seen as LinkAhead sees data: typed records, which can be asked for and added to. */
export class Archive {
  readonly files: Files;
  /** In one read transaction: the compiler's look-ups see what the query sees, and take no lock of their own. */
  readonly find: (viewer: Viewer, text: string) => Found;
  private readonly compiled = new LRUCache<string, Query & Statement>({ max: MAX_COMPILED });
  private known?: { revision: number; model: Model };

  constructor(readonly store: Store) {
    prepareArchive(store);
    this.files = new Files(store);
    this.find = store.database.transaction((viewer: Viewer, text: string) => this.search(viewer, text));
  }

  /** As it is now, though another process may have changed it. */
  get model(): Model {
    const { tables } = this.store;
    const revision = tables.get<{ revision: number }>('SELECT revision FROM archive_revision')?.revision ?? 0;
    if (this.known?.revision !== revision) {
      this.known = { revision, model: new Model(tables) };
      this.compiled.clear();
    }
    return this.known.model;
  }

  readerFor(viewer: Viewer): Reader {
    return new Reader(this.store.tables, this.model, new Visibility(viewer));
  }

  read(viewer: Viewer, ids: number[]): Entity[] {
    return this.readerFor(viewer).read(ids);
  }

  private search(viewer: Viewer, text: string): Found {
    const { verb, columns, ids, parameters } = this.compile(viewer, text.normalize());
    if (!ids) return { verb, columns, count: 0, ids: [] };
    const { tables } = this.store;
    if (verb === 'count') {
      const row = tables.get<{ count: number }>(`SELECT count(*) AS count FROM (${ids})`, parameters);
      return { verb, count: row?.count ?? 0, ids: [] };
    }
    // Sorted here: for an ORDER BY, SQLite would rather walk the whole table than use the filter's index.
    const row = tables.get<{ ids: string }>(`SELECT json_group_array(id) AS ids FROM (${ids})`, parameters);
    const found = (JSON.parse(row?.ids ?? '[]') as number[]).sort((a, b) => a - b);
    return { verb, columns, count: found.length, ids: found };
  }

  /** One page of a query's results, or all of them. */
  retrieve(viewer: Viewer, text: string, { start = 0, limit = Number.POSITIVE_INFINITY } = {}) {
    const { ids, count, columns } = this.find(viewer, text);
    const page = ids.slice(start, start + limit);
    if (page.length > MAX_READ)
      throw new InputError(`${count} results are past the limit of ${MAX_READ} for one answer: ask in pages`);
    return { count, columns, entities: this.read(viewer, page) };
  }

  /** Throws a `Refusal`, unless all of it can be written. */
  write(viewer: Viewer, transaction: Transaction, uploads: Upload[] = []): Written {
    const { insert = [], update = [], delete: deleted = [] } = transaction;
    const limit = MAX_WRITTEN[viewer.role === 'admin' ? 'admin' : 'others'];
    if (insert.length + update.length + deleted.length > limit) {
      throw new InputError(`the transaction is past the limit of ${limit} entities: send it in parts`);
    }
    return this.store.tables.transaction(() =>
      transact(new WriteContext(this.store, this.files, viewer, uploads), transaction),
    );
  }

  private compile(viewer: Viewer, text: string): Query & Statement {
    const { model } = this;
    const key = `${viewer.role} ${viewer.teaches} ${viewer.attends} ${text}`;
    const statement =
      this.compiled.get(key) ??
      pointing(text, () => {
        const query = parseQuery(text);
        checkColumns(model, query.columns ?? []);
        return { ...query, ...new Compiler(this.store.tables, model, new Visibility(viewer)).compile(query.subject) };
      });
    this.compiled.set(key, statement);
    return statement;
  }
}
