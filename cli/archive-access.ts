import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { z } from 'zod';
import { ADMIN, DATABASE_FILE, loadArchive, loadRemote, Store } from '../collector/index.js';
import { InputError } from '../common/index.js';

const { Archive, answerQuery, answerSchema, differenceSchema, EXPORTS, syncModel } = await loadArchive();

export type Answer = z.infer<typeof answerSchema>;

export interface ArchivePlace {
  data?: string;
  collector?: string;
  token?: string;
}

/** The same archive, in a data folder or behind a collector. */
interface Access {
  answer(query: string, limit: number): Promise<Answer>;
  export(query: string, format: keyof typeof EXPORTS, title?: string): Promise<Uint8Array>;
  syncModel(model: Parameters<typeof syncModel>[1]): Promise<string[]>;
}

function inFolder(store: Store): Access {
  const archive = new Archive(store);
  return {
    answer: (query, limit) => answerQuery(archive, ADMIN, query, { limit }),
    export: (query, format, title) => EXPORTS[format].make(archive, ADMIN, query, { title }),
    syncModel: async (model) => syncModel(archive, model),
  };
}

async function behind(address: string, token?: string): Promise<Access> {
  const remote = new (await loadRemote()).Remote(address, { token });
  return {
    answer: (q, limit) =>
      remote.ask(`/api/archive/query?${new URLSearchParams({ q, limit: `${limit}` })}`, {}, answerSchema),
    export: (q, format, title) =>
      remote.download(`/api/archive/query.${format}?${new URLSearchParams({ q, ...(title && { title }) })}`),
    async syncModel(model) {
      const body = new Blob([JSON.stringify(model)], { type: 'application/json' });
      return (await remote.ask('/api/archive/model', { method: 'POST', body }, differenceSchema)).difference;
    },
  };
}

export async function withArchive<Result>(
  place: ArchivePlace & { mayCreate?: boolean },
  work: (archive: Access) => Promise<Result>,
): Promise<Result> {
  const { data, collector = process.env.TAFELBILD_URL, token = process.env.TAFELBILD_TOKEN, mayCreate } = place;
  if (data === undefined) {
    if (!collector) throw new InputError('say where the archive is: give --data or --collector');
    return work(await behind(collector, token));
  }
  if (!mayCreate && !existsSync(join(data, DATABASE_FILE)))
    throw new InputError(`${data} is not a collector's data folder: check --data`);
  const store = new Store(data);
  try {
    return await work(inFolder(store));
  } finally {
    store.close();
  }
}
