import type { FastifyInstance } from 'fastify';
import { z } from 'zod';
import { cutExcerpt, findTerms, MAX_QUERY_LETTERS, parseTerms, type Term } from '../../notebooks/text/query.js';
import { Search } from '../../notebooks/text/search.js';
import type { Viewer } from '../../store/index.js';
import { found } from '../http-error.js';
import { sceneParams } from './lookups.js';
import { typed } from './openapi.js';
import { listOf, paginate, pagingBy } from './paging.js';
import type { Services } from './services.js';
import { type HitShape, hitSchema, marksSchema, type TitleHitsShape, titleHitsSchema } from './shapes.js';

const MOST_TITLES = 10;

const q = z
  .string('say what to search for')
  .max(MAX_QUERY_LETTERS, `use at most ${MAX_QUERY_LETTERS} letters`)
  .describe('Words or parts of words, which must all be on the page. "Quotes" keep words together.');
const querystring = z.object({
  q,
  course: z.string().optional().describe("A course's id or name"),
  ...pagingBy(z.number()),
});

/** A misreading is no use to anybody, so what was only spotted is given as it was asked for. */
function quote(text: string, terms: Term[]): HitShape['excerpt'] {
  const spotted = terms.filter((term) => findTerms(text, [term]).length === 0);
  const pieces = spotted.flatMap(([word]) => [
    { text: ' … ', matches: false },
    { text: word, matches: true },
  ]);
  return spotted.length < terms.length ? [...cutExcerpt(text, terms), ...pieces] : pieces.slice(1);
}

export function searchRoutes(app: FastifyInstance, { store, find, present, notebooks }: Services): void {
  function findTitles(viewer: Viewer, terms: Term[], course?: number): TitleHitsShape {
    const list = (table: 'lectures' | 'courses'): number[] =>
      terms.length > 0 ? notebooks.texts.searchTitles(viewer, terms, table, { course, limit: MOST_TITLES }) : [];
    const courses = list('courses').map((id) => found(store.courses.get(viewer, id), 'course'));
    return {
      courses: courses.map(({ key, name }) => ({ id: key, name })),
      lectures: list('lectures').map((id) => present.heading(viewer, found(store.lectures.get(viewer, id), 'lecture'))),
    };
  }

  typed(app).get(
    '/api/search',
    {
      schema: {
        summary: 'Search slides, handwriting, titles and courses, the latest to arrive first',
        tags: ['Search'],
        querystring,
        response: { 200: listOf(hitSchema).extend(titleHitsSchema.shape) },
      },
    },
    (request) => {
      const { viewer, query } = request;
      const terms = parseTerms(query.q);
      const filter = { course: find.courseFilter(viewer, query.course), before: query.after, limit: query.limit + 1 };
      const search = new Search({ store, notebooks }, viewer, terms);
      const hits = paginate(request, search.findScenes(filter), {
        keyOf: (id) => id,
        itemOf(id) {
          const scene = found(store.scenes.get(viewer, id), 'scene');
          const lecture = found(store.lectures.get(viewer, scene.lecture), 'lecture');
          return {
            lecture: present.heading(viewer, lecture),
            scene: present.scene(lecture, scene),
            excerpt: quote(scene.text ?? '', terms),
            marks: search.mark(lecture, scene),
          };
        },
      });
      return { ...hits, ...findTitles(viewer, query.after === undefined ? terms : [], filter.course) };
    },
  );

  typed(app).get(
    '/api/lectures/:lecture/scenes/:scene/marks',
    {
      schema: {
        summary: 'Find words on one page',
        tags: ['Search'],
        params: sceneParams,
        querystring: z.object({ q }),
        response: { 200: marksSchema },
      },
    },
    (request) => {
      const { lecture, scene } = find.scene(request);
      return new Search({ store, notebooks }, request.viewer, parseTerms(request.query.q)).mark(lecture, scene);
    },
  );
}
