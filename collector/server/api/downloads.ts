import type { FastifyInstance } from 'fastify';
import { LRUCache } from 'lru-cache';
import { z } from 'zod';
import { negotiateLanguage } from '../../languages/choice.js';
import { DOWNLOADS } from '../../notebooks/downloads.js';
import { fileNameOf } from '../../notebooks/file-name.js';
import { withoutBackstage } from '../../notebooks/notebook.js';
import { editionOf } from '../../notebooks/notebooks.js';
import { topScenes } from '../../notebooks/outline.js';
import { mayEdit } from '../../store/index.js';
import { isUnchanged } from '../../web/caching.js';
import { lectureParams } from './lookups.js';
import { fileOf, typed } from './openapi.js';
import type { Services } from './services.js';

/** A whole class asks for the same file within minutes of the lecture's end. */
const CACHE = { maxSize: 128 * 2 ** 20, ttl: 5 * 60_000, ttlAutopurge: true };
/** So long a download waits for the text and the deck's pages, rather than come without them. */
const MAX_WAIT_MS = 15_000;

const querystring = z.object({
  top: z.coerce.number().int().min(1).optional().describe('Only so many scenes, those of most interest'),
});

/** The quoted name is for programs that do not know RFC 8187. */
export const attachment = (name: string): string =>
  `attachment; filename="${name.replace(/[^\w.-]/g, '_')}"; filename*=UTF-8''${encodeURIComponent(name)}`;

export function downloadRoutes(app: FastifyInstance, { find, notebooks, reader, matcher }: Services): void {
  const made = new LRUCache<string, Uint8Array, () => Promise<Uint8Array>>({
    ...CACHE,
    sizeCalculation: ({ length }) => length,
    fetchMethod: (_key, _stale, { context: make }) => make(),
    ignoreFetchAbort: true,
  });
  app.addHook('onClose', async () => made.clear());

  for (const [ending, { type, summary, make }] of Object.entries(DOWNLOADS)) {
    const schema = { summary, tags: ['Downloads'], params: lectureParams, querystring };
    typed(app).get(
      `/api/lectures/:lecture/notebook.${ending}`,
      { schema: { ...schema, response: fileOf(type, 'The notebook, without its hidden scenes') } },
      async (request, reply) => {
        const { id } = find.lecture(request);
        const deadline = AbortSignal.timeout(MAX_WAIT_MS);
        await matcher.caughtUpWith(id, deadline);
        await reader.caughtUpWith(id, deadline);

        const lecture = find.lecture(request);
        const { top = Number.POSITIVE_INFINITY } = request.query;
        const isStaff = mayEdit(request.viewer, lecture.course);
        const t = negotiateLanguage(reply);
        const version = `${editionOf(lecture)}-${top}${isStaff ? '' : '-student'}-${t.tag}`;
        if (isUnchanged(reply, version)) return reply.code(304).send();
        const file = await made.fetch(`${id}-${version}.${ending}`, {
          context: () => {
            const whole = isStaff ? notebooks.of(lecture) : withoutBackstage(notebooks.of(lecture));
            const scenes = topScenes(whole.scenes, top);
            // A short notebook is no copy of any edition, and `pull` must not take it for one.
            return make(scenes.length < whole.scenes.length ? { ...whole, scenes, edition: undefined } : whole, t);
          },
        });
        return reply
          .header('content-disposition', attachment(`${fileNameOf(lecture)}.${ending}`))
          .type(type)
          .send(file);
      },
    );
  }
}
