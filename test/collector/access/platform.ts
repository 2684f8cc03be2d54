import { exportJWK, generateKeyPair, SignJWT } from 'jose';
import { html } from '../../../common/index.js';
import { listen } from './visitor.js';

export const CLAIM = 'https://purl.imsglobal.org/spec/lti/claim/';
export const ROLES = 'http://purl.imsglobal.org/vocab/lis/v2/';
export const PERSON = { sub: 'a.student@example.edu', name: 'A. Student', email: 'a.student@example.edu' };

const keys = await generateKeyPair('RS256');

const formPage = (action: string, fields: Record<string, string>, target = '_self') =>
  html`<form method="post" action="${action}" target="${target}">
    ${Object.entries(fields).map(([name, value]) => html`<input type="hidden" name="${name}" value="${value}">`)}
  </form><script>document.forms[0].submit()</script>`.markup;

/** The platform's side of LTI 1.3, on another site than 127.0.0.1. `/course?tool=URL&role=Learner` frames a tool. */
export async function testPlatform() {
  const port = await listen(async (request, response) => {
    const { pathname, searchParams } = new URL(request.url, issuer);
    const query = Object.fromEntries(searchParams);
    if (pathname === '/keys')
      return response.end(JSON.stringify({ keys: [{ ...(await exportJWK(keys.publicKey)), kid: 'k' }] }));
    response.setHeader('content-type', 'text/html');
    if (pathname === '/course') {
      const frame = '<title>A course</title><iframe name="tool" style="width: 96vw; height: 94vh"></iframe>';
      return response.end(frame + formPage(`${query.tool}/lti/login`, loginFields(query.role), 'tool'));
    }
    if (pathname !== '/auth') return response.writeHead(404).end();
    const token = await sign(claimsFor(query.nonce, query.login_hint));
    response.end(formPage(query.redirect_uri, { state: query.state, id_token: token }));
  });
  const issuer = `http://localhost:${port}`;
  const settings = {
    issuer,
    clientId: 'tool',
    deployments: ['1', '2'],
    authUrl: `${issuer}/auth`,
    keysUrl: `http://127.0.0.1:${port}/keys`,
  };

  /** The hint is the role, so that the platform needs no accounts. */
  const loginFields = (role: string) => ({
    iss: issuer,
    client_id: 'tool',
    login_hint: role,
    lti_message_hint: '{"cmid":7}',
    target_link_uri: `${issuer}/elsewhere`,
  });

  function claimsFor(nonce: string, role: string): Record<string, unknown> {
    const now = Math.floor(Date.now() / 1000);
    return {
      ...{ iss: issuer, aud: 'tool', iat: now, exp: now + 60, nonce, ...PERSON },
      [`${CLAIM}version`]: '1.3.0',
      [`${CLAIM}message_type`]: 'LtiResourceLinkRequest',
      [`${CLAIM}deployment_id`]: '1',
      [`${CLAIM}target_link_uri`]: `${issuer}/elsewhere`,
      [`${CLAIM}resource_link`]: { id: '7' },
      [`${CLAIM}context`]: { id: '42', title: 'Statistik <WS>' },
      [`${CLAIM}roles`]: [`${ROLES}membership#${role}`],
    };
  }
  return { issuer, settings, loginFields, claimsFor };
}

export const sign = (claims: Record<string, unknown>, key: CryptoKey | Uint8Array = keys.privateKey, alg = 'RS256') =>
  new SignJWT(claims).setProtectedHeader({ alg, kid: 'k' }).sign(key);
