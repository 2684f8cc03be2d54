import type { FastifyInstance } from 'fastify';
import { z } from 'zod';
import { cardOf, idOf } from '../../../inference/index.js';
import { MAX_MODEL_BYTES } from '../../../sync/index.js';
import { found, HttpError } from '../http-error.js';
import { ADMINS } from './lookups.js';
import { binary, typed } from './openapi.js';
import type { Services } from './services.js';

const tags = ['Halls'];
const params = z.object({ hall: z.string() });
const response = { 200: z.object({ model: z.string().describe('The models in use, and those of the next lecture') }) };

function routes(app: FastifyInstance, { store, receiver }: Services): void {
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', { parseAs: 'buffer', bodyLimit: MAX_MODEL_BYTES }, (_, body, done) => done(null, body));

  async function modelsAfter(name: string, command: 'status' | 'rollback'): Promise<{ model: string }> {
    const hall = found(store.halls.get(name), 'hall');
    const { ok, error, status } = await receiver.command(hall, { command });
    if (!ok) throw new HttpError(409, `${hall.key} refused: ${error ?? 'it gives no cause'}`);
    store.halls.hear(hall, { status, retained: false });
    return { model: status?.model ?? 'untrained' };
  }

  typed(app).put(
    '/api/halls/:hall/model',
    {
      config: ADMINS,
      schema: {
        summary: 'Send a trained model to a hall, for its next lecture',
        description: 'The answer is 409 if the hall refuses the model, and 504 if it is silent.',
        tags,
        params,
        consumes: ['application/octet-stream'],
        querystring: z.object({ force: z.stringbool().default(false).describe('Even if it measures worse') }),
        body: binary('The ONNX file that `train` wrote'),
        response,
      },
    },
    async ({ params, query: { force }, body }) => {
      const hall = found(store.halls.get(params.hall), 'hall');
      const bytes = body instanceof Uint8Array ? body : new Uint8Array();
      const name = `${cardOf(bytes, 'The model').task} ${idOf(bytes)}`;
      // A question is given up after seconds, and a transfer only after a minute.
      await modelsAfter(hall.key, 'status');
      const outcome = await receiver.sendModel(hall, { name, bytes, details: { force } });
      if (outcome.is === 'refused') throw new HttpError(409, `${hall.key} refused: ${outcome.reason}`);
      return modelsAfter(hall.key, 'status');
    },
  );

  typed(app).get(
    '/api/halls/:hall/model',
    { config: ADMINS, schema: { summary: 'Ask a hall which models it uses', tags, params, response } },
    ({ params }) => modelsAfter(params.hall, 'status'),
  );

  typed(app).post(
    '/api/halls/:hall/model/rollback',
    { config: ADMINS, schema: { summary: 'Take back the last model that a hall was sent', tags, params, response } },
    ({ params }) => modelsAfter(params.hall, 'rollback'),
  );
}

/** In a scope of their own, where a body is a file and not JSON. */
export function modelRoutes(app: FastifyInstance, services: Services): void {
  app.register(async (scope) => routes(scope, services));
}
