import type { FastifyInstance } from 'fastify';
import { z } from 'zod';
import { type HallAddress, hallAddress, hallKey } from '../../../sync/index.js';
import { composeBootFile } from '../../fleet/boot-file.js';
import { usernameOf } from '../access/broker-rights.js';
import { enrol, revoke } from '../access/enrolment.js';
import { found, HttpError } from '../http-error.js';
import { ADMINS } from './lookups.js';
import { noContent, typed } from './openapi.js';
import type { Services } from './services.js';
import { type EnrolmentShape, enrolmentSchema, nameSchema } from './shapes.js';

const tags = ['Halls'];
const params = z.object({ hall: z.string() });

const camera = z
  .string()
  .trim()
  .max(2000)
  .regex(/^[a-z][a-z\d+]*:/i, "give the camera's URL, such as rpicam: or osc://192.168.1.1");
const timeZone = z.string().max(64).optional().describe("For the timetable, in place of the device's");

export function enrolmentRoutes(app: FastifyInstance, services: Services): void {
  const { store, credentials, config } = services;

  function issue(address: HallAddress, choices: { camera?: string; timeZone?: string }): EnrolmentShape {
    // A file that cannot be made must not end the password that works.
    return store.tables.transaction(() => {
      const enrolment = enrol(services, address, 'hall');
      const file = composeBootFile(enrolment, choices, config);
      return { hall: hallKey(address), file, isLocal: enrolment.isLocal, isOutsideBroker: Boolean(config.broker?.url) };
    });
  }

  typed(app).post(
    '/api/halls',
    {
      config: ADMINS,
      schema: {
        summary: "Enrol a hall, and get the file for its device's boot partition",
        description: 'The file holds a password, and is given only now. The answer is 409 if the name is enrolled.',
        tags,
        body: z.strictObject({ name: nameSchema, site: nameSchema.optional(), camera, timeZone }),
        response: { 201: enrolmentSchema },
      },
    },
    ({ body }, reply) => {
      const address = hallAddress(body.name, body.site ?? (config.sites?.length === 1 ? config.sites[0] : undefined));
      if (credentials.login(usernameOf(address))) {
        throw new HttpError(409, `${hallKey(address)} is enrolled already: get a new file on its own page`);
      }
      const enrolment = issue(address, body);
      reply.code(201);
      return enrolment;
    },
  );

  typed(app).post(
    '/api/halls/:hall/enrolment',
    {
      config: ADMINS,
      schema: {
        summary: 'Get a new file for a hall, which ends its old password',
        tags,
        params,
        body: z.strictObject({ camera: camera.optional().describe('A new card needs it'), timeZone }),
        response: { 200: enrolmentSchema },
      },
    },
    ({ params, body }) => issue(found(store.halls.get(params.hall), 'hall'), body),
  );

  typed(app).delete(
    '/api/halls/:hall/enrolment',
    {
      config: ADMINS,
      schema: { summary: "Revoke a hall's password; its lectures stay", tags, params, response: noContent },
    },
    async ({ params }, reply) => {
      revoke(services, found(store.halls.get(params.hall), 'hall').key);
      return reply.code(204).send();
    },
  );
}
