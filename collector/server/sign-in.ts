import type { FastifyReply } from 'fastify';
import { z } from 'zod';
import type { Part } from '../context.js';
import { negotiateLanguage } from '../languages/choice.js';
import { NOBODY, type Viewer } from '../store/index.js';
import { typed } from './api/openapi.js';
import { sessionSchema } from './api/shapes.js';
import { readCookie, writeCookie } from './cookie.js';
import { HttpError } from './http-error.js';

const open = { config: { role: 'nobody' } } as const;
const session = { tags: ['Access'], response: { 200: sessionSchema } };
const signInBody = z.object({ token: z.string().trim().describe('A token, or a whole course link') });
/** A path of this server, and nothing that a browser would take for another host. */
const joinQuery = z.object({
  to: z
    .string()
    .regex(/^\/(?![/\\])[!-~]*$/)
    .catch('/'),
});

/** Course links, and the cookie that they leave in a browser. */
export const signIn: Part = (app, { auth, store, publicUrl }) => {
  const keep = (reply: FastifyReply, signedIds: string[]): void =>
    writeCookie(reply, 'tafelbild', signedIds, reply.request.protocol === 'https' || publicUrl().startsWith('https:'));

  /** Adds the token to what this browser holds already. */
  function admit(reply: FastifyReply, token: string): Viewer | undefined {
    const signedId = reply.request.tryToken(token) && auth.signToken(token);
    if (!signedId) return undefined;
    const signedIds = [
      ...readCookie(reply.request, 'tafelbild').filter((old) => old !== signedId && auth.isValid(old)),
      signedId,
    ];
    keep(reply, signedIds);
    return auth.authenticateIds(signedIds);
  }

  const describe = (viewer: Viewer) => ({
    role: viewer.role,
    teaches: viewer.teaches.flatMap((id) => store.courses.get(viewer, id)?.key ?? []),
  });

  app.get<{ Params: { token: string } }>('/join/:token', open, (request, reply) => {
    if (admit(reply, request.params.token)) return reply.redirect(joinQuery.parse(request.query).to, 303);
    const t = negotiateLanguage(reply);
    const advice = t('This link is incomplete or has been withdrawn. Ask your lecturer for the current one.');
    return reply.code(404).type('text/plain; charset=utf-8').send(`${advice}\n`);
  });

  app.get('/api/session', { ...open, schema: { ...session, summary: 'Say who is asking' } }, ({ viewer }) =>
    describe(viewer),
  );

  const signingIn = { ...session, summary: 'Sign a browser in, with a cookie', body: signInBody };
  typed(app).post('/api/session', { ...open, schema: signingIn }, (request, reply) => {
    // People paste the whole link as often as the token.
    const viewer = admit(reply, request.body.token.replace(/^https?:.*\/join\/(\w+).*$/, '$1'));
    if (!viewer) throw new HttpError(401, 'the token is wrong or was withdrawn');
    return describe(viewer);
  });

  app.delete('/api/session', { ...open, schema: { ...session, summary: 'Sign a browser out' } }, (_, reply) => {
    keep(reply, []);
    return describe(NOBODY);
  });
};
