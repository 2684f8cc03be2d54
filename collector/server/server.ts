import cookie from '@fastify/cookie';
import rateLimit from '@fastify/rate-limit';
import fastify, { type FastifyInstance } from 'fastify';
import { Registry } from 'prom-client';
import { ZodError } from 'zod';
import { InputError, messageOf } from '../../common/index.js';
import { HallUnreachable, readTls, reasonOf } from '../../sync/index.js';
import type { Context } from '../context.js';
import { parts } from '../parts.js';
import { Sessions } from './access/sessions.js';
import { describeApi } from './api/openapi.js';
import { guard } from './guard.js';
import { HttpError } from './http-error.js';

/** Routes that take files set a limit of their own. */
const MAX_BODY_BYTES = 2 ** 20;
/** Time for a request to arrive in full: enough for a deck over a poor link. */
const REQUEST_MS = 10 * 60_000;

function statusOf(error: unknown): number {
  if (error instanceof InputError || error instanceof ZodError) return 400;
  if (error instanceof HallUnreachable) return 504;
  return error instanceof Error && 'statusCode' in error ? Number(error.statusCode) : 500;
}

/** The web server with all its parts, not yet listening. */
export async function buildServer(known: Omit<Context, 'metrics' | 'sessions'>): Promise<FastifyInstance> {
  const context = { ...known, metrics: new Registry(), sessions: new Sessions(known) };
  const { web } = context.config;
  const app = fastify({
    ...(web.tls && { https: readTls(web.tls) }),
    bodyLimit: MAX_BODY_BYTES,
    requestTimeout: REQUEST_MS,
    trustProxy: web.proxies.length > 0 && web.proxies,
    forceCloseConnections: true,
    routerOptions: { ignoreTrailingSlash: true, maxParamLength: 1024 },
  });

  app.setErrorHandler((error, request, reply) => {
    const status = statusOf(error);
    // The route and not the URL, which may hold a token.
    if (status === 500) context.log.error({ err: error, route: request.routeOptions.url }, 'a request failed');
    const message = error instanceof ZodError ? reasonOf(error) : messageOf(error);
    const body = { error: status === 500 ? "something went wrong; the collector's log has the cause" : message };
    return reply.code(status).type('application/json').header('cache-control', 'no-store').send(body);
  });
  app.setNotFoundHandler((_, reply) => reply.code(404).send({ error: 'there is nothing at this address' }));

  await app.register(cookie);
  guard(app, context);
  await app.register(rateLimit, {
    max: web.requestsPerMinute,
    timeWindow: 60_000,
    allowList: ({ viewer }) => viewer.role === 'admin',
    errorResponseBuilder: (_, { after }) => new HttpError(429, `too many requests: try again in ${after}`),
  });
  await describeApi(app);
  for (const part of parts) app.register(async (scope) => part(scope, context));
  return app;
}
