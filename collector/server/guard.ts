import type { FastifyInstance, FastifyRequest } from 'fastify';
import { sha256Of } from '../../sync/index.js';
import type { Context } from '../context.js';
import { NOBODY, type Viewer } from '../store/index.js';
import { readCookie } from './cookie.js';
import { HttpError } from './http-error.js';

declare module 'fastify' {
  interface FastifyRequest {
    /** Looks up a token that came with this request, and counts a wrong one against the caller. */
    tryToken(token: string): Viewer | undefined;
  }
}

const RANKS: Viewer['role'][] = ['nobody', 'student', 'lecturer', 'admin'];
export const isAtLeast = (viewer: Viewer, role: Viewer['role']): boolean =>
  RANKS.indexOf(viewer.role) >= RANKS.indexOf(role);

/** For one address in one minute. Only different tokens count, so a feed reader with a withdrawn link blocks no one. */
const MAX_WRONG_TOKENS = 20;

const POLICY = "default-src 'self'; img-src 'self' data: blob:; object-src 'none'; base-uri 'none'; form-action 'self'";
const SECURITY_HEADERS = {
  'content-security-policy': `${POLICY}; frame-ancestors 'none'`,
  'x-content-type-options': 'nosniff',
  'referrer-policy': 'same-origin',
  'cross-origin-opener-policy': 'same-origin',
  'cache-control': 'no-store',
};

/** Browsers say where a request comes from. Other programs say nothing, and have no cookie to be tricked out of. */
function isCrossSite({ headers, host }: FastifyRequest, publicUrl: string): boolean {
  const { origin, 'sec-fetch-site': site } = headers;
  if (site !== undefined) return site !== 'same-origin' && site !== 'none';
  return origin !== undefined && origin !== new URL(publicUrl).origin && origin.replace(/^https?:\/\//, '') !== host;
}

function readToken(request: FastifyRequest): string | undefined {
  const { headers, query, routeOptions } = request;
  // LinkAhead's scripts send their --auth-token as the session's cookie, which otherwise holds a signed id.
  const inCookie = readCookie(request, 'SessionToken').find((value) => !value.includes('.'));
  const inQuery = routeOptions.config.tokenInQuery ? (query as { token?: unknown }).token : undefined;
  return /^Bearer +(.+)$/i.exec(headers.authorization ?? '')?.[1] ?? (typeof inQuery === 'string' ? inQuery : inCookie);
}

/** Sets `request.viewer`, and turns away whoever is below the route's role before any body is read. */
export function guard(app: FastifyInstance, { auth, sessions, config, publicUrl }: Context): void {
  const platforms = config.lti.flatMap(({ url, issuer }) => (url.length > 0 ? url : issuer));
  const framers = platforms.map((url) => new URL(url).origin).join(' ');
  const wrongTokens = new Map<string, Set<string>>();
  const forgive = setInterval(() => wrongTokens.clear(), 60_000).unref();
  app.addHook('onClose', async () => clearInterval(forgive));

  app.decorateRequest('viewer');
  app.decorateRequest('tryToken', function (token: string) {
    const wrong = wrongTokens.get(this.ip) ?? new Set();
    const viewer = auth.authenticate(token);
    // A whole campus may share the address. Its links go on working: only the admin token can be weak enough to guess.
    if (wrong.size >= MAX_WRONG_TOKENS && (!viewer || auth.isAdminToken(token)))
      throw new HttpError(429, 'too many wrong tokens: wait a minute');
    if (!viewer) wrongTokens.set(this.ip, wrong.add(sha256Of(token)));
    return viewer;
  });

  app.addHook('onRequest', async (request, reply) => {
    reply.headers(SECURITY_HEADERS);
    request.viewer = NOBODY;
    const { role = 'student', fromOtherSites } = request.routeOptions.config;
    if (!['GET', 'HEAD'].includes(request.method) && !fromOtherSites && isCrossSite(request, publicUrl())) {
      throw new HttpError(403, 'requests from other sites are refused');
    }
    const token = readToken(request);
    request.viewer = token === undefined ? sessions.identify(request) : (request.tryToken(token) ?? NOBODY);
    // Many can put a page on a learning platform, and none of them may steer an admin's clicks.
    if (framers && request.viewer.role !== 'admin') {
      reply.header('content-security-policy', `${POLICY}; frame-ancestors ${framers}`);
    }

    if (request.is404 || isAtLeast(request.viewer, role)) return;
    if (request.viewer.role !== 'nobody') throw new HttpError(403, `this is for ${role}s`);
    reply.header('www-authenticate', 'Bearer');
    throw new HttpError(
      401,
      token === undefined ? 'open your course link, or send a token' : 'the token is wrong or was withdrawn',
    );
  });
}
