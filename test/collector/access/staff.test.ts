import type { RequestListener } from 'node:http';
import Provider from 'oidc-provider';
import { expect, test, vi } from 'vitest';
import { testCampus } from '../../support/campus.js';
import { keptLog, listen, newVisitor, type Visitor } from './visitor.js';

const ACCOUNTS = {
  'by-subject': {},
  'by-email': { email: 'Media@example.edu', email_verified: true },
  'by-group': { groups: ['staff', 'av'] },
  unverified: { email: 'media@example.edu', email_verified: false },
  student: { email: 'a.student@example.edu', email_verified: true, groups: ['students'] },
};
const ADMINS = { subjects: 'by-subject', emails: 'media@example.edu', groups: 'av' };

// It warns of its settings for development, at every start.
for (const level of ['warn', 'info'] as const) vi.spyOn(console, level).mockReturnValue();

async function withProvider(changes = {}) {
  let answer: RequestListener = (_, response) => response.writeHead(503).end();
  const issuer = `http://127.0.0.1:${await listen((...call) => answer(...call))}`;
  const oidc = { issuer, clientId: 'tafelbild', clientSecret: 'a secret: +%', admins: ADMINS, scopes: 'groups' };
  const { log, lines } = keptLog();
  const campus = await testCampus({ config: { oidc: { ...oidc, ...changes } }, log });
  const whileDown = await campus.statusOf('/oidc/login');
  answer = new Provider(issuer, {
    clients: [
      { client_id: 'tafelbild', client_secret: oidc.clientSecret, redirect_uris: [`${campus.url}/oidc/callback`] },
    ],
    claims: { email: ['email', 'email_verified'], groups: ['groups'] },
    pkce: { required: () => true },
    findAccount: (_, sub) => ({ accountId: sub, claims: () => ({ sub, ...ACCOUNTS[sub] }) }),
  }).callback();

  /** Fills in the provider's own forms, and gives the address that it sends the browser back to. */
  async function authorise({ visit }: Visitor, login: string, to = '/halls') {
    let next = `/oidc/login?to=${encodeURIComponent(to)}`;
    while (!next.includes('/oidc/callback?')) {
      let response = await visit(next);
      const [, prompt] = /name="prompt" value="(\w+)"/.exec(await response.text()) ?? [];
      if (prompt) response = await visit(next, { form: { prompt, login, password: 'any' } });
      next = new URL(response.headers.get('location'), issuer).href;
    }
    return next;
  }
  async function signIn(login: string, to?: string) {
    const who = newVisitor(campus.url);
    return { ...who, answer: await who.visit(await authorise(who, login, to)) };
  }
  return { ...campus, oidc, lines, whileDown, authorise, signIn };
}

test('the settings say who is an admin: by id, by verified address or by group', async () => {
  const { signIn, lines, whileDown } = await withProvider();
  const outcomes = [];
  for (const login of Object.keys(ACCOUNTS)) {
    const { answer, session } = await signIn(login);
    outcomes.push([answer.headers.get('location') ?? answer.status, (await session()).role]);
  }

  expect(whileDown).toBe(502);
  expect(outcomes).toEqual([...Array(3).fill(['/halls', 'admin']), ...Array(2).fill([403, 'nobody'])]);
  expect(lines.join()).toContain('by-group');
  expect(lines.join()).not.toContain('student');
});

test("the provider's answer works once, in the browser that asked, and leads on only to this server", async () => {
  const { authorise, url } = await withProvider();
  const [admin, other] = [newVisitor(url), newVisitor(url)];
  const callback = await authorise(admin, 'by-subject', '//example.org');

  expect((await other.visit(callback)).status).toBe(401);
  expect((await admin.visit(callback)).headers.get('location')).toBe('/');
  expect((await admin.visit(callback)).status).toBe(401);

  const state = new URL(await authorise(other, 'student')).searchParams.get('state');
  const stolen = (await authorise(admin, 'by-subject')).replace(/state=\w+/, `state=${state}`);
  expect(await (await other.visit(stolen)).text()).toContain('invalid_grant');
});

test('an admin is out after signing out, and once the settings no longer name them', async () => {
  const { signIn, close, data, oidc } = await withProvider();
  const [leaving, dropped, staying] = [await signIn('by-email'), await signIn('by-group'), await signIn('by-email')];
  await leaving.visit('/api/session', { method: 'DELETE' });
  await close();
  const { url } = await testCampus({ data, config: { oidc: { ...oidc, admins: { emails: ADMINS.emails } } } });

  const roleOf = async ({ visit }: Visitor) => (await (await visit(`${url}/api/session`)).json()).role;
  expect(await Promise.all([leaving, dropped, staying].map(roleOf))).toEqual(['nobody', 'nobody', 'admin']);
});

test('a wrong client secret is named as the cause', async () => {
  const { signIn } = await withProvider({ clientSecret: 'wrong' });
  expect(await (await signIn('by-subject')).answer.text()).toContain('invalid_client');
});
