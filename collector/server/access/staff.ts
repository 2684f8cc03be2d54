import * as openid from 'openid-client';
import { z } from 'zod';
import { html, messageOf } from '../../../common/index.js';
import type { Part } from '../../context.js';
import { ownReach } from '../cookie.js';
import { HttpError } from '../http-error.js';
import { onwardQuery } from '../sign-in.js';
import { Logins } from './logins.js';
import { sendNotice, showRefusals } from './notice-page.js';
import type { AdminEntry } from './sessions.js';
import type { OidcSettings } from './settings.js';

/** Someone is waiting for the page. */
const PROVIDER_SECONDS = 10;

const open = { config: { role: 'nobody' } } as const;
const answerQuery = z.object({ state: z.string().catch('') });

/** Anyone can give an address as theirs at some providers, so only a verified one counts. */
function findAdminEntry(
  claims: Record<string, unknown>,
  { admins, groupsClaim }: OidcSettings,
): AdminEntry | undefined {
  const { sub, email, email_verified: isVerified } = claims;
  const held = {
    subjects: [sub],
    emails: typeof email === 'string' && isVerified === true ? [email.toLowerCase()] : [],
    groups: [claims[groupsClaim]].flat(),
  };
  return (['subjects', 'emails', 'groups'] as const).flatMap((list) =>
    admins[list].filter((name) => held[list].includes(name)).map((name) => ({ list, name })),
  )[0];
}

function explain(error: unknown): string {
  if (error instanceof openid.AuthorizationResponseError || error instanceof openid.ResponseBodyError)
    return error.error;
  if (error instanceof openid.WWWAuthenticateChallengeError) return error.cause[0]?.parameters.error ?? error.message;
  return messageOf(error instanceof Error && error.cause instanceof Error ? error.cause : error);
}

async function discover({ issuer, clientId, clientSecret }: OidcSettings): Promise<openid.Configuration> {
  const authenticate: openid.ClientAuth = (server, ...request) => {
    const takesBasic = server.token_endpoint_auth_methods_supported?.includes('client_secret_basic') ?? true;
    const withSecret = takesBasic ? openid.ClientSecretBasic : openid.ClientSecretPost;
    (clientSecret ? withSecret(clientSecret) : openid.None())(server, ...request);
  };
  // The settings allow plain HTTP on loopback alone.
  const plain = issuer.startsWith('http:') ? [openid.allowInsecureRequests] : [];
  const options = { timeout: PROVIDER_SECONDS, execute: [openid.enableNonRepudiationChecks, ...plain] };
  return openid.discovery(new URL(issuer), clientId, undefined, authenticate, options).catch((error) => {
    throw new HttpError(502, `the provider cannot be used (${explain(error)}): check oidc.issuer`);
  });
}

/** Admins sign in at the campus's provider: the authorization code flow of OpenID Connect Core 1.0, with PKCE. */
export const staffSignIn: Part = (app, { config: { oidc }, sessions, publicUrl, log }) => {
  if (!oidc) return;
  const logins = new Logins<{ nonce: string; verifier: string; to: string }>(() => ownReach(publicUrl()));
  const scope = [...new Set(['openid', ...(oidc.admins.emails.length > 0 ? ['email'] : []), ...oidc.scopes])].join(' ');
  const callbackUrl = (): string => `${publicUrl()}/oidc/callback`;
  // Asked when first needed, so that the collector starts while the provider is down.
  let provider: openid.Configuration | undefined;

  showRefusals(app, log, (t) => ({
    title: t('You could not be signed in'),
    body: html`<p><a href="/oidc/login">${t('Sign in again')}</a></p>`,
  }));

  app.get('/oidc/login', open, async (request, reply) => {
    provider ??= await discover(oidc);
    const [nonce, verifier] = [openid.randomNonce(), openid.randomPKCECodeVerifier()];
    const url = openid.buildAuthorizationUrl(provider, {
      redirect_uri: callbackUrl(),
      scope,
      nonce,
      state: logins.begin(reply, { nonce, verifier, to: onwardQuery.parse(request.query).to }),
      code_challenge: await openid.calculatePKCECodeChallenge(verifier),
      code_challenge_method: 'S256',
    });
    return reply.redirect(url.href, 303);
  });

  /** Some providers put a person's details into the ID token, and others give them only when asked. */
  const fetchClaims = async (answer: URL, checks: openid.AuthorizationCodeGrantChecks) => {
    provider ??= await discover(oidc);
    const tokens = await openid.authorizationCodeGrant(provider, answer, checks);
    const claims = tokens.claims();
    if (!claims) throw new Error('no ID token');
    if (findAdminEntry(claims, oidc) || !provider.serverMetadata().userinfo_endpoint) return claims;
    return openid.fetchUserInfo(provider, tokens.access_token, claims.sub);
  };

  app.get('/oidc/callback', open, async (request, reply) => {
    const { state } = answerQuery.parse(request.query);
    const { nonce, verifier, to } = logins.finish(reply, state);
    const answer = new URL(callbackUrl() + new URL(request.url, callbackUrl()).search);
    const checks = { expectedState: state, expectedNonce: nonce, pkceCodeVerifier: verifier };
    const claims = await fetchClaims(answer, checks).catch((error) => {
      throw new HttpError(401, `the provider did not confirm the sign-in (${explain(error)})`);
    });

    const entry = findAdminEntry(claims, oidc);
    if (entry) {
      sessions.admitAdmin(reply, entry);
      log.info({ subject: claims.sub, by: entry.name }, 'an admin signed in');
      return reply.redirect(to, 303);
    }
    // This may be a student, so their id goes to them and not to the log.
    return sendNotice(reply.code(403), (t) => ({
      title: t('You are not an admin here'),
      body: html`<p>${t('Students and lecturers come in from their course, or by its link.')}</p>
<p>${t('To become an admin, have this id added to oidc.admins.subjects:')} <code>${claims.sub}</code></p>`,
    }));
  });
};
