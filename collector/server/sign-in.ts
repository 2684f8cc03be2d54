import type { FastifyReply } from 'fastify';
import { z } from 'zod';
import { html } from '../../common/index.js';
import type { Part } from '../context.js';
import { NOBODY, type Viewer } from '../store/index.js';
import { sendNotice } from './access/notice-page.js';
import { typed } from './api/openapi.js';
import { sessionSchema } from './api/shapes.js';
import { readCookie, writeCookie } from './cookie.js';
import { HttpError } from './http-error.js';

const open = { config: { role: 'nobody' } } as const;
const session = { tags: ['Access'], response: { 200: sessionSchema } };
/** People paste the whole link as often as the token. */
export const tokenOrLink = z
  .string()
  .trim()
  .overwrite((pasted) => pasted.replace(/^https?:.*\/join\/(\w+).*$/, '$1'));
const signInBody = z.object({ token: tokenOrLink.describe('A token, or a whole course link') });
/** A path of this server, and nothing that a browser would take for another host. */
export const onwardQuery = z.object({
  to: z
    .string()
    .regex(/^\/(?![/\\])[!-~]*$/)
    .catch('/'),
});

/** Course links, and the cookie that they leave in a browser. */
export const signIn: Part = (app, { auth, sessions, store, config, publicUrl }) => {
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
    return sessions.identify(reply.request, signedIds);
  }

  const describe = (viewer: Viewer) => ({
    role: viewer.role,
    teaches: viewer.teaches.flatMap((id) => store.courses.get(viewer, id)?.key ?? []),
    staffSignIn: config.oidc && `${publicUrl()}/oidc/login`,
  });

  app.get<{ Params: { token: string } }>('/join/:token', open, (request, reply) => {
    if (admit(reply, request.params.token)) return reply.redirect(onwardQuery.parse(request.query).to, 303);
    return sendNotice(reply.code(404), (t) => {
      const advice = t('This link is incomplete or has been withdrawn. Ask your lecturer for the current one.');
      return { title: t('This link does not work'), body: html`<p>${advice}</p>` };
    });
  });

  app.get('/api/session', { ...open, schema: { ...session, summary: 'Say who is asking' } }, ({ viewer }) =>
    describe(viewer),
  );

  const signingIn = { ...session, summary: 'Sign a browser in, with a cookie', body: signInBody };
  typed(app).post('/api/session', { ...open, schema: signingIn }, (request, reply) => {
    const viewer = admit(reply, request.body.token);
    if (!viewer) throw new HttpError(401, 'the token is wrong or was withdrawn');
    return describe(viewer);
  });

  app.delete('/api/session', { ...open, schema: { ...session, summary: 'Sign a browser out' } }, (_, reply) => {
    keep(reply, []);
    sessions.end(reply);
    return describe(NOBODY);
  });
};
