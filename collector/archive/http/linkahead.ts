import type { FastifyError, FastifyInstance } from 'fastify';
import { ZodError } from 'zod';
import { InputError, loadXml } from '../../../common/index.js';
import { reasonOf } from '../../../sync/index.js';
import type { Context } from '../../context.js';
import { described } from '../../server/api/openapi.js';
import { writeCookie } from '../../server/cookie.js';
import { HttpError } from '../../server/http-error.js';
import type { Archive } from '../archive.js';
import { parseCall } from '../scripts/call.js';
import type { Scripts } from '../scripts/scripts.js';
import { respond } from './answers.js';
import { LINKAHEAD } from './descriptions.js';
import { entityRoutes } from './entities.js';
import { textOf, withForm } from './forms.js';
import { errorElement } from './wire.js';

const { xmlElement } = await loadXml();

/** The part of LinkAhead's HTTP interface that its curl recipes use. Give it a scope of its own. */
export function linkAheadRoutes(
  app: FastifyInstance,
  { auth, publicUrl, archive, scripts }: Context & { archive: Archive; scripts: Scripts },
): void {
  // Clients send XML under any content type, or none.
  app.removeContentTypeParser(['application/json', 'text/plain']);
  app.addContentTypeParser('*', { parseAs: 'buffer' }, (_, body, done) => done(null, body));
  app.setErrorHandler((error: FastifyError, _, reply) => {
    const status = error instanceof InputError || error instanceof ZodError ? 400 : (error.statusCode ?? 500);
    if (status >= 500) throw error;
    return respond(reply.code(status), [
      errorElement(status, error instanceof ZodError ? reasonOf(error) : error.message),
    ]);
  });

  const userInfo = (role: string) =>
    xmlElement('UserInfo', [xmlElement('Roles', [xmlElement('Role', role)])], { username: role });
  const secure = (): boolean => publicUrl().startsWith('https:');

  app.post('/login', described('nobody', LINKAHEAD.login), (request, reply) => {
    const form = new URLSearchParams(textOf(request).trim());
    const password = form.get('password') ?? '';
    const viewer = request.tryToken(password);
    const signedId = auth.signToken(password);
    if (!viewer || !signedId || (form.get('username') === 'admin') !== (viewer.role === 'admin')) {
      throw new HttpError(
        401,
        "the login is wrong: use admin with the admin token, or another name with a course's token",
      );
    }
    writeCookie(reply, 'SessionToken', [signedId], secure());
    return respond(reply, [userInfo(viewer.role)]);
  });

  app.route({
    ...described('nobody', LINKAHEAD.logout),
    method: ['POST', 'DELETE'],
    url: '/logout',
    handler(_, reply) {
      writeCookie(reply, 'SessionToken', [], secure());
      return respond(reply, []);
    },
  });

  app.get('/Info', described('student', LINKAHEAD.info), ({ viewer }, reply) => {
    const countOf = (role: string): number => archive.find(viewer, `COUNT ${role}`).count;
    const counts = {
      records: countOf('RECORD'),
      recordTypes: countOf('RECORDTYPE'),
      properties: countOf('PROPERTY'),
      files: countOf('FILE'),
    };
    return respond(reply, [userInfo(viewer.role), xmlElement('Stats', [xmlElement('counts', [], counts)])]);
  });

  app.post('/scripting', described('student', LINKAHEAD.scripting), async (request, reply) => {
    scripts.checkMayRunAny(request.viewer);
    const { call, code, stdout, stderr, files } = await withForm(request, archive.files, (form) =>
      scripts.run(request.viewer, parseCall(form)),
    );
    const links = files.map((file) => xmlElement('file', [], file));
    const parts = [xmlElement('call', call), xmlElement('stdout', stdout), xmlElement('stderr', stderr), ...links];
    return respond(reply, [xmlElement('script', parts, { code })]);
  });

  entityRoutes(app, archive);
}
