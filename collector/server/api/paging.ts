import type { FastifyRequest } from 'fastify';
import { type ZodType, z } from 'zod';

const [USUAL_LIMIT, MAX_LIMIT] = [50, 200];

/**
 * The query of a list. `after` holds the sort key of the last item before the page, so a page costs the same at any
 * depth, and nothing comes twice or goes missing when the list changes meanwhile.
 */
export const pagingBy = <Key extends ZodType>(key: Key) => ({
  limit: z.coerce.number().int().min(1).max(MAX_LIMIT).default(USUAL_LIMIT),
  after: z
    .string()
    .describe('Set by the `next` of the page before')
    .transform((cursor, context) => {
      try {
        return key.parse(JSON.parse(Buffer.from(cursor, 'base64url').toString()));
      } catch {
        context.addIssue('use the address that the page before gave as `next`');
        return z.NEVER;
      }
    })
    .optional(),
});

export const listOf = <Item extends ZodType>(item: Item) =>
  z.object({ items: z.array(item), next: z.string().nullable().describe('The path of the next page') });

/** `rows` must hold one more than `limit` if there are more. */
export function paginate<Row, Item>(
  { url, query }: Pick<FastifyRequest, 'url'> & { query: { limit: number } },
  rows: Row[],
  { keyOf, itemOf }: { keyOf: (row: Row) => unknown; itemOf: (row: Row) => Item },
): { items: Item[]; next: string | null } {
  const items = rows.slice(0, query.limit).map(itemOf);
  if (rows.length <= query.limit) return { items, next: null };
  const next = new URL(url, 'http://collector');
  next.searchParams.set('after', Buffer.from(JSON.stringify(keyOf(rows[query.limit - 1]))).toString('base64url'));
  return { items, next: next.pathname + next.search };
}
