import type { FastifyInstance } from 'fastify';
import { z } from 'zod';
import { cutExcerpt, MAX_QUERY_LETTERS, parseTerms } from '../../notebooks/text/query.js';
import { found } from '../http-error.js';
import { typed } from './openapi.js';
import { listOf, paginate, pagingBy } from './paging.js';
import type { Services } from './services.js';
import { hitSchema } from './shapes.js';

const querystring = z.object({
  q: z
    .string('say what to search for')
    .max(MAX_QUERY_LETTERS, `use at most ${MAX_QUERY_LETTERS} letters`)
    .describe('Words or parts of words, which must all be on the page. "Quotes" keep words together.'),
  course: z.string().optional().describe("A course's id or name"),
  ...pagingBy(z.number()),
});

export function searchRoutes(app: FastifyInstance, { store, find, present, notebooks }: Services): void {
  typed(app).get(
    '/api/search',
    {
      schema: {
        summary: 'Search the text of the slides, the latest to arrive first',
        tags: ['Search'],
        querystring,
        response: { 200: listOf(hitSchema) },
      },
    },
    (request) => {
      const { viewer, query } = request;
      const terms = parseTerms(query.q);
      const course = find.courseFilter(viewer, query.course);
      const ids = notebooks.texts.search(viewer, terms, { course, before: query.after, limit: query.limit + 1 });
      return paginate(request, ids, {
        keyOf: (id) => id,
        itemOf(id) {
          const scene = found(store.scenes.get(viewer, id), 'scene');
          const lecture = found(store.lectures.get(viewer, scene.lecture), 'lecture');
          return {
            lecture: present.heading(viewer, lecture),
            scene: present.scene(lecture, scene),
            excerpt: cutExcerpt(scene.text ?? '', terms),
          };
        },
      });
    },
  );
}
