import type { Collector } from './build.js';
import { sha256 } from './packets.js';

/** What a collector answered at a path: JSON, text, or a picture's hash. Without a token, it answered the admin. */
export interface Reading {
  path: string;
  token?: string;
  answer?: unknown;
}

/** An edition may change with an upgrade, which only makes `pull` fetch again. */
export const withoutEditions = (text: string) =>
  JSON.parse(text, (key, value) => (key === 'edition' ? undefined : value));

/** The archive's lists by their keys, so that a built-in type or property may be added. */
function keyed(entities: { id: number; properties: { name: string }[] }[]) {
  const byName = (properties: { name: string }[]) => Object.fromEntries(properties.map((each) => [each.name, each]));
  return Object.fromEntries(entities.map((each) => [each.id, { ...each, properties: byName(each.properties) }]));
}

export async function read(collector: Collector, { path, token }: Reading): Promise<Reading> {
  const response = await collector.ask('GET', path, undefined, token);
  const type = response.headers.get('content-type') ?? '';
  if (type.startsWith('image/')) return { path, token, answer: sha256(new Uint8Array(await response.arrayBuffer())) };
  const text = await response.text();
  const answer = type.includes('json') ? withoutEditions(text) : text;
  return { path, token, answer: answer.entities ? keyed(answer.entities) : answer };
}
