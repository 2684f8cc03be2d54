import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { html } from '../../../../common/index.js';
import type { Context } from '../../../context.js';
import { coursePath, TIE_PATH } from '../../../links.js';
import { ADMIN } from '../../../store/index.js';
import { found, HttpError } from '../../http-error.js';
import { newSecret } from '../credentials.js';
import { Logins } from '../logins.js';
import { sendNotice, showRefusals } from '../notice-page.js';
import { createLaunchCheck, type Expected } from './launch-token.js';
import type { TieOffers } from './tying.js';

/** Canvas's hints are whole tokens, of under 1000 letters. */
const hint = z.string().max(4096);
const name = z.string().min(1).max(255);
const loginSchema = z.object({
  iss: name,
  login_hint: hint.min(1),
  // Required, but never followed: the course decides where a launch leads.
  target_link_uri: z.string(),
  lti_message_hint: hint.optional(),
  lti_deployment_id: name.optional(),
  client_id: name.optional(),
});
const answerSchema = z
  .object({ state: z.string(), id_token: z.string().default(''), error: z.string().optional() })
  .catch({ state: '', id_token: '' });

interface Login extends Expected {
  /** Its place in the settings. */
  platform: number;
  hints: { login_hint: string; lti_message_hint?: string };
}

const open = { config: { role: 'nobody', fromOtherSites: true } } as const;
const isFramed = ({ headers }: FastifyRequest): boolean => /^i?frame$/.test(String(headers['sec-fetch-dest']));

/** The way in from a platform: the third-party login and the launch of LTI 1.3. Give it a scope of its own. */
export function launchRoutes(app: FastifyInstance, context: Context, offers: TieOffers): void {
  const { config, sessions, store, publicUrl, log } = context;
  const logins = new Logins<Login>(() => 'framed');
  const checks = config.lti.map(createLaunchCheck);

  app.addContentTypeParser('application/x-www-form-urlencoded', { parseAs: 'string' }, (_, body, done) =>
    done(null, Object.fromEntries(new URLSearchParams(String(body)))),
  );
  showRefusals(app, log, (t) => ({
    title: t('The course could not be opened'),
    body: html`<p>${t('Open it again from your learning platform. If this message stays, pass it on to the platform’s support.')}</p>`,
  }));

  function readLogin(request: FastifyRequest): Login {
    const { data, error } = loginSchema.safeParse((request.method === 'POST' ? request.body : request.query) ?? {});
    if (error) throw new HttpError(400, `the login has a wrong ${error.issues[0].path.join('.')}, or none`);
    const { iss, client_id: clientId, lti_deployment_id: deployment, login_hint, lti_message_hint } = data;
    const fitting = config.lti.filter(
      (known) => known.issuer === iss && known.clientId === (clientId ?? known.clientId),
    );
    const platform = fitting.find(({ deployments }) => deployment && deployments.includes(deployment)) ?? fitting.at(0);
    if (!platform) {
      throw new HttpError(
        400,
        `the issuer ${iss} with the client ${clientId ?? '?'} is not in the collector's settings`,
      );
    }
    const hints = { login_hint, ...(lti_message_hint !== undefined && { lti_message_hint }) };
    return { platform: config.lti.indexOf(platform), hints, deployment, nonce: newSecret() };
  }

  function sendToPlatform(reply: FastifyReply, state: string): FastifyReply {
    const { platform, hints, nonce } = logins.peek(state);
    const { authUrl, clientId } = config.lti[platform];
    const url = new URL(authUrl);
    const fixed = { scope: 'openid', response_type: 'id_token', response_mode: 'form_post', prompt: 'none' };
    const own = { client_id: clientId, redirect_uri: `${publicUrl()}/lti/launch`, state, nonce };
    for (const [key, value] of Object.entries({ ...fixed, ...own, ...hints })) url.searchParams.set(key, value);
    return reply.redirect(url.href);
  }

  app.route({
    ...open,
    method: ['GET', 'POST'],
    url: '/lti/login',
    handler(request, reply) {
      const state = logins.begin(reply, readLogin(request));
      return isFramed(request) ? reply.redirect(`/lti/login/${state}`) : sendToPlatform(reply, state);
    },
  });

  // Sees whether a frame has kept its cookie, before the platform's hints are used up. If not, a window takes over.
  app.get<{ Params: { state: string } }>('/lti/login/:state', open, (request, reply) => {
    const { state } = request.params;
    const login = logins.peek(state);
    if (!isFramed(request)) return sendToPlatform(reply, logins.begin(reply, { ...login, nonce: newSecret() }));
    // An admin's pages are never shown in a frame.
    if (logins.isBegunBy(request, state) && request.viewer.role !== 'admin') return sendToPlatform(reply, state);
    return sendNotice(reply, (t) => ({
      title: t('The notebooks open in a window of their own'),
      body: html`<p><a class="button primary" target="_blank" href="/lti/login/${state}">${t('Open the notebooks')}</a></p>`,
    }));
  });

  app.post('/lti/launch', open, async (request, reply) => {
    const answer = answerSchema.parse(request.body);
    const login = logins.finish(reply, answer.state);
    // Only its code, since a description may name the person.
    if (answer.error) throw new HttpError(401, `the platform refused the sign-in (${/^\w{0,40}/.exec(answer.error)})`);
    const { course, role, subject } = await checks[login.platform](answer.id_token, login);
    const person = sessions.disguise(course.issuer, subject);
    if (offers.read(request)?.person !== person) offers.clear(reply);

    const tie = sessions.ties.find(course);
    if (tie) {
      sessions.admitLaunch(reply, { person, tie: tie.id, role });
      return reply.redirect(coursePath(found(store.courses.get(ADMIN, tie.course), 'course').key), 303);
    }
    if (role === 'lecturer') {
      offers.write(reply, { id: newSecret(), person, course });
      return reply.redirect(TIE_PATH, 303);
    }
    return sendNotice(reply.code(404), (t) => ({
      title: t('No notebooks here yet'),
      body: html`<p>${t('A lecturer of this course has to open this page once, and tie it to its notebooks.')}</p>`,
    }));
  });

  // Platforms ask for the address of a tool's keys. This tool signs nothing, so it has none.
  app.get('/lti/keys', open, () => ({ keys: [] }));
}
