import type { FastifyInstance } from 'fastify';
import { z } from 'zod';
import { ADMINS, courseParams, LECTURERS } from './lookups.js';
import { typed } from './openapi.js';
import { listOf, paginate, pagingBy } from './paging.js';
import type { Services } from './services.js';
import { courseSchema, nameSchema } from './shapes.js';

const tags = ['Courses'];

export function courseRoutes(app: FastifyInstance, { store, find, present }: Services): void {
  typed(app).get(
    '/api/courses',
    {
      schema: {
        summary: 'List the courses, by id',
        tags,
        querystring: z.object(pagingBy(z.string())),
        response: { 200: listOf(courseSchema) },
      },
    },
    (request) => {
      const { viewer, query } = request;
      const courses = store.courses.list(viewer).filter(({ key }) => key > (query.after ?? ''));
      courses.sort((a, b) => (a.key < b.key ? -1 : 1));
      return paginate(request, courses, {
        keyOf: ({ key }) => key,
        itemOf: (course) => present.course(viewer, course),
      });
    },
  );

  typed(app).post(
    '/api/courses',
    {
      config: ADMINS,
      schema: {
        summary: 'Set a course up before its first lecture',
        description: 'If one has this name already, that one is the answer.',
        tags,
        body: z.strictObject({ name: nameSchema }),
        response: { 200: courseSchema },
      },
    },
    ({ viewer, body }) => present.course(viewer, store.courses.ensure(body.name)),
  );

  typed(app).get(
    '/api/courses/:course',
    { schema: { summary: 'Get a course', tags, params: courseParams, response: { 200: courseSchema } } },
    (request) => present.course(request.viewer, find.course(request)),
  );

  typed(app).patch(
    '/api/courses/:course',
    {
      config: LECTURERS,
      schema: {
        summary: 'Hold new notebooks until they are released, or stop holding them',
        tags,
        params: courseParams,
        body: z.strictObject({ holds: z.boolean() }),
        response: { 200: courseSchema },
      },
    },
    (request) => {
      store.courses.setHolds(find.course(request).id, request.body.holds);
      return present.course(request.viewer, find.course(request));
    },
  );
}
