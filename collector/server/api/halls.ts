import type { FastifyInstance } from 'fastify';
import { z } from 'zod';
import { changeSchema, settingsSchema } from '../../fleet/shapes.js';
import { ADMIN, type Hall } from '../../store/index.js';
import { usernameOf } from '../access/broker-rights.js';
import { found, HttpError } from '../http-error.js';
import { ADMINS } from './lookups.js';
import { typed } from './openapi.js';
import { listOf, paginate, pagingBy } from './paging.js';
import type { Services } from './services.js';
import { type HallDetailsShape, type HallShape, hallDetailsSchema, hallSchema, nameSchema } from './shapes.js';

const tags = ['Halls'];

const params = z.object({ hall: z.string() });
/** As many as one collector is meant for, and some to spare. */
const MAX_HALLS_AT_ONCE = 2000;

const command = z.strictObject({
  command: z.enum(['start', 'stop', 'pause', 'resume', 'mark']),
  title: nameSchema.optional().describe('For `start`'),
  course: nameSchema.optional().describe("For `start`: the course's name"),
});

function presentHall({ fleet }: Services, hall: Hall): HallShape {
  const { key, site, device, presence, seenMs, alert, status } = hall;
  return {
    id: key,
    site,
    device,
    presence,
    lastContact: seenMs === null ? null : new Date(seenMs).toISOString(),
    alert,
    status,
    settingsState: fleet.settings.describe(hall).state,
  };
}

function findLastPage({ store, present }: Services, hall: Hall): HallDetailsShape['lastPage'] {
  const select = `SELECT scenes.id FROM lectures JOIN scenes ON lecture = lectures.id
                  WHERE hall = ? AND NOT hidden ORDER BY started_ms DESC, to_seconds DESC LIMIT 1`;
  const scene = store.scenes.get(ADMIN, store.tables.get<{ id: number }>(select, hall.id)?.id ?? 0);
  const lecture = scene && store.lectures.get(ADMIN, scene.lecture);
  return scene && lecture ? { lecture: present.lecture(ADMIN, lecture), scene: present.scene(lecture, scene) } : null;
}

function presentDetails(services: Services, hall: Hall): HallDetailsShape {
  const { store, present, credentials, fleet, receiver } = services;
  const [lecture] = store.lectures.list(ADMIN, { hall: hall.id, limit: 1 });
  return {
    ...presentHall(services, hall),
    isEnrolled: credentials.login(usernameOf(hall)) !== undefined,
    lastLecture: lecture ? present.lecture(ADMIN, lecture) : null,
    lastPage: findLastPage(services, hall),
    faults: fleet.faults.of(hall.id),
    settings: fleet.settings.describe(hall),
    aimingLinks: hall.presence === 'online' && hall.status?.isAiming ? receiver.aimingLinksOf(hall) : [],
  };
}

export function hallRoutes(app: FastifyInstance, services: Services): void {
  const { store, receiver, fleet } = services;
  const findHall = (key: string): Hall => found(store.halls.get(key), `hall ${JSON.stringify(key)}`);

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
      return paginate(request, halls, { keyOf: ({ key }) => key, itemOf: (hall) => presentHall(services, hall) });
    },
  );

  typed(app).get(
    '/api/halls/:hall',
    {
      config: ADMINS,
      schema: {
        summary: 'Get a hall, with its last page, its faults and its settings',
        tags,
        params,
        response: { 200: hallDetailsSchema },
      },
    },
    ({ params }) => presentDetails(services, findHall(params.hall)),
  );

  typed(app).patch(
    '/api/halls',
    {
      config: ADMINS,
      schema: {
        summary: 'Set the interval, the threshold or the timetable of one hall or many',
        description: "Each device checks them when it is next there. Its answer shows in the hall's `settings`.",
        tags,
        body: z.strictObject({ halls: z.array(z.string()).min(1).max(MAX_HALLS_AT_ONCE), settings: changeSchema }),
        response: { 202: z.object({ items: z.array(z.object({ id: z.string(), settings: settingsSchema })) }) },
      },
    },
    ({ body }, reply) => {
      const halls = [...new Set(body.halls)].map(findHall);
      fleet.settings.change(halls, body.settings);
      reply.code(202);
      return { items: halls.map((hall) => ({ id: hall.key, settings: fleet.settings.describe(hall) })) };
    },
  );

  typed(app).post(
    '/api/halls/:hall/commands',
    {
      config: ADMINS,
      schema: {
        summary: 'Start, pause or stop a lecture in a hall',
        description: 'A command is never queued. The answer is 409 if the hall refuses it, and 504 if it is silent.',
        tags,
        params,
        body: command,
        response: { 200: hallSchema },
      },
    },
    async ({ params, body }) => {
      const hall = findHall(params.hall);
      const { ok, error, status } = await receiver.command(hall, body);
      if (!ok) throw new HttpError(409, `${hall.key} refused: ${error ?? 'it gives no cause'}`);
      store.halls.hear(hall, { status, retained: false });
      return presentHall(services, store.halls.get(hall.id) ?? hall);
    },
  );
}
