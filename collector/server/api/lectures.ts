import type { FastifyInstance } from 'fastify';
import { z } from 'zod';
import { editionOf } from '../../notebooks/notebooks.js';
import { mayEdit } from '../../store/index.js';
import { isUnchanged } from '../../web/caching.js';
import { found } from '../http-error.js';
import { LECTURERS, lectureParams, sceneParams } from './lookups.js';
import { noContent, typed, unchanged } from './openapi.js';
import { listOf, paginate, pagingBy } from './paging.js';
import type { Services } from './services.js';
import { lectureSchema, nameSchema, notebookSchema, sceneSchema } from './shapes.js';

const tags = ['Lectures'];
const day = z.iso.date('use a date such as 2026-10-19').optional();

const listQuery = z.object({
  course: z.string().optional().describe("A course's id or name"),
  since: day.describe("The first day, by the hall's clock"),
  until: day.describe('The last day'),
  state: lectureSchema.shape.state.optional(),
  ...pagingBy(z.tuple([z.number(), z.number()])),
});

const lectureEdit = z.strictObject({
  title: nameSchema.optional(),
  released: z.boolean().optional(),
  course: z.string().optional().describe('Moves it to another course that you teach'),
});

export function lectureRoutes(app: FastifyInstance, { store, find, present }: Services): void {
  typed(app).get(
    '/api/lectures',
    {
      schema: {
        summary: 'List lectures, the latest first',
        tags,
        querystring: listQuery,
        response: { 200: listOf(lectureSchema) },
      },
    },
    (request) => {
      const { viewer, query } = request;
      const lectures = store.lectures.list(viewer, {
        course: find.courseFilter(viewer, query.course),
        firstDay: query.since,
        lastDay: query.until,
        finished: query.state && query.state === 'finished',
        after: query.after && { startedMs: query.after[0], id: query.after[1] },
        limit: query.limit + 1,
      });
      return paginate(request, lectures, {
        keyOf: ({ startedMs, id }) => [startedMs, id],
        itemOf: (lecture) => present.lecture(viewer, lecture),
      });
    },
  );

  typed(app).get(
    '/api/lectures/:lecture',
    {
      schema: {
        summary: 'Get a lecture with its scenes, its warnings and its deck',
        description: 'To follow a running lecture, ask again with `If-None-Match`.',
        tags,
        params: lectureParams,
        response: { 200: notebookSchema, ...unchanged },
      },
    },
    async (request, reply) => {
      const { viewer } = request;
      const lecture = find.lecture(request);
      const version = `${editionOf(lecture)}-${mayEdit(viewer, lecture.course) ? 'teaching' : 'attending'}`;
      return isUnchanged(reply, version) ? reply.code(304).send() : present.notebook(viewer, lecture);
    },
  );

  typed(app).patch(
    '/api/lectures/:lecture',
    {
      config: LECTURERS,
      schema: {
        summary: 'Title, release, hold or move a lecture',
        tags,
        params: lectureParams,
        body: lectureEdit,
        response: { 200: lectureSchema },
      },
    },
    (request) => {
      const { course, ...edit } = request.body;
      const { id } = find.lecture(request);
      const { viewer, method } = request;
      const target = course === undefined ? undefined : find.course({ viewer, method, params: { course } });
      store.lectures.edit(id, { ...edit, course: target?.id });
      return present.lecture(viewer, find.lecture(request));
    },
  );

  typed(app).delete(
    '/api/lectures/:lecture',
    {
      config: LECTURERS,
      schema: { summary: 'Delete a lecture for good', tags, params: lectureParams, response: noContent },
    },
    async (request, reply) => {
      store.lectures.delete(find.lecture(request).id);
      return reply.code(204).send();
    },
  );

  typed(app).patch(
    '/api/lectures/:lecture/scenes/:scene',
    {
      config: LECTURERS,
      schema: {
        summary: 'Hide a scene from students and downloads, or show it again',
        tags,
        params: sceneParams,
        body: z.strictObject({ hidden: z.boolean() }),
        response: { 200: sceneSchema },
      },
    },
    (request) => {
      const { lecture, scene } = find.scene(request);
      store.scenes.edit(scene.id, request.body);
      return present.scene(lecture, found(store.scenes.get(request.viewer, scene.id), 'scene'));
    },
  );

  typed(app).delete(
    '/api/lectures/:lecture/scenes/:scene',
    {
      config: LECTURERS,
      schema: { summary: 'Delete a scene and its page for good', tags, params: sceneParams, response: noContent },
    },
    async (request, reply) => {
      store.scenes.delete(find.scene(request).scene.id);
      return reply.code(204).send();
    },
  );
}
