import type { FastifyInstance, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { MAX_COURSE_DECKS, MAX_UPLOAD_MEGABYTES } from '../../notebooks/uploads/limits.js';
import { found, HttpError } from '../http-error.js';
import { courseParams, LECTURERS, lectureParams } from './lookups.js';
import { binary, noContent, typed } from './openapi.js';
import { presentDeck } from './presenter.js';
import type { Services } from './services.js';
import { deckSchema, nameSchema } from './shapes.js';

const tags = ['Decks'];
const upload = {
  tags,
  consumes: ['application/pdf', 'application/zip'],
  querystring: z.object({ name: nameSchema.default('The deck').describe("The file's name") }),
  body: binary('A PDF, or a ZIP of pictures'),
  response: { 200: deckSchema },
};

function fileIn({ body, query }: Pick<FastifyRequest, 'body'> & { query: { name: string } }) {
  if (body instanceof Uint8Array && body.length > 0) return { name: query.name, bytes: body };
  throw new HttpError(400, `${query.name} is empty: send the file itself as the body`);
}

function routes(app: FastifyInstance, { find, notebooks: { decks }, matcher }: Services): void {
  // Browsers and curl name a file's type as they please, so its bytes decide.
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', { parseAs: 'buffer', bodyLimit: MAX_UPLOAD_MEGABYTES * 2 ** 20 }, (_, body, done) =>
    done(null, body),
  );
  app.setErrorHandler((error: { code?: string }) => {
    if (error.code !== 'FST_ERR_CTP_BODY_TOO_LARGE') throw error;
    throw new HttpError(413, `the deck is larger than ${MAX_UPLOAD_MEGABYTES} MB: export it with smaller pictures`);
  });

  typed(app).put(
    '/api/lectures/:lecture/deck',
    { config: LECTURERS, schema: { summary: 'Give a lecture its deck', params: lectureParams, ...upload } },
    async (request) => presentDeck(await matcher.upload(fileIn(request), { lecture: find.lecture(request).id })),
  );

  typed(app).delete(
    '/api/lectures/:lecture/deck',
    {
      config: LECTURERS,
      schema: { summary: 'Take the deck from a lecture', tags, params: lectureParams, response: noContent },
    },
    async (request, reply) => {
      matcher.takeDeckFrom(find.lecture(request).id);
      return reply.code(204).send();
    },
  );

  typed(app).get(
    '/api/courses/:course/decks',
    {
      config: LECTURERS,
      schema: {
        summary: "List a course's decks, the latest first",
        tags,
        params: courseParams,
        response: { 200: z.object({ items: z.array(deckSchema) }) },
      },
    },
    (request) => ({ items: decks.ofCourse(find.course(request, { forLecturers: true }).id).map(presentDeck) }),
  );

  typed(app).post(
    '/api/courses/:course/decks',
    {
      config: LECTURERS,
      schema: {
        summary: 'Add a deck to a course, before or after its lecture',
        description: "A lecture without a deck takes the one of its course's decks that its slides match.",
        params: courseParams,
        ...upload,
      },
    },
    async (request) => {
      const course = find.course(request).id;
      if (decks.ofCourse(course).length >= MAX_COURSE_DECKS) {
        throw new HttpError(409, `a course has at most ${MAX_COURSE_DECKS} decks: remove one first`);
      }
      return presentDeck(await matcher.upload(fileIn(request), { course }));
    },
  );

  typed(app).delete(
    '/api/courses/:course/decks/:deck',
    {
      config: LECTURERS,
      schema: {
        summary: 'Remove a deck from a course and from its lectures',
        tags,
        params: courseParams.extend({ deck: z.string() }),
        response: noContent,
      },
    },
    async (request, reply) => {
      const deck = decks.ofCourse(find.course(request).id).find(({ key }) => key === request.params.deck);
      matcher.remove(found(deck, 'deck').key);
      return reply.code(204).send();
    },
  );
}

/** In a scope of their own, where a body is a file and not JSON. */
export function deckRoutes(app: FastifyInstance, services: Services): void {
  app.register(async (scope) => routes(scope, services));
}
