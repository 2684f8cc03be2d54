import type { FastifyInstance } from 'fastify';
import { z } from 'zod';
import { found, HttpError } from '../http-error.js';
import { ADMINS } from './lookups.js';
import { typed } from './openapi.js';
import { listOf, paginate, pagingBy } from './paging.js';
import { presentHall } from './presenter.js';
import type { Services } from './services.js';
import { hallSchema, nameSchema } from './shapes.js';

const tags = ['Halls'];

const command = z.strictObject({
  command: z.enum(['start', 'stop', 'pause', 'resume', 'mark']),
  title: nameSchema.optional().describe('For `start`'),
  course: nameSchema.optional().describe("For `start`: the course's name"),
});

export function hallRoutes(app: FastifyInstance, { store, receiver }: Services): void {
  typed(app).get(
    '/api/halls',
    {
      config: ADMINS,
      schema: {
        summary: 'List the halls, by id',
        tags,
        querystring: z.object(pagingBy(z.string())),
        response: { 200: listOf(hallSchema) },
      },
    },
    (request) => {
      const { after, limit } = request.query;
      const halls = store.halls.list({ after, limit: limit + 1 });
      return paginate(request, halls, { keyOf: ({ key }) => key, itemOf: presentHall });
    },
  );

  typed(app).post(
    '/api/halls/:hall/commands',
    {
      config: ADMINS,
      schema: {
        summary: 'Start or stop a lecture in a hall',
        description: 'A command is never queued. The answer is 409 if the hall refuses it, and 504 if it is silent.',
        tags,
        params: z.object({ hall: z.string() }),
        body: command,
        response: { 200: hallSchema },
      },
    },
    async ({ params, body }) => {
      const hall = found(store.halls.get(params.hall), 'hall');
      const { ok, error, status } = await receiver.command(hall, body);
      if (!ok) throw new HttpError(409, `${hall.key} refused: ${error ?? 'it gives no cause'}`);
      store.halls.hear(hall, { status, retained: false });
      return presentHall(store.halls.get(hall.id) ?? hall);
    },
  );
}
