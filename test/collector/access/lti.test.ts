import { generateKeyPair, UnsecuredJWT } from 'jose';
import { expect, onTestFinished, test, vi } from 'vitest';
import { testCampus } from '../../support/campus.js';
import { CLAIM, PERSON, ROLES, sign, testPlatform } from './platform.js';
import { keptLog, newVisitor, type Visitor } from './visitor.js';

const FROM_PLATFORM = { 'sec-fetch-site': 'cross-site' };
const inCourse = (id: string) => ({ [`${CLAIM}context`]: { id, title: 'Statistics' } });

async function testTool() {
  const [platform, { log, lines }] = [await testPlatform(), keptLog()];
  const campus = await testCampus({ config: { lti: platform.settings }, log });
  const visitor = () => newVisitor(campus.url);

  async function logIn({ visit }: Visitor, fields = {}) {
    const answer = await visit('/lti/login', {
      form: { ...platform.loginFields('x'), ...fields },
      headers: FROM_PLATFORM,
    });
    return Object.fromEntries(new URL(answer.headers.get('location')).searchParams);
  }
  const post = ({ visit }: Visitor, state: string, id_token: string) =>
    visit('/lti/launch', { form: { state, id_token }, headers: FROM_PLATFORM });
  async function launch(who: Visitor, role: string, changes = {}, seal = (claims) => sign(claims)) {
    const { state, nonce } = await logIn(who);
    return post(who, state, await seal({ ...platform.claimsFor(nonce, role), ...changes }));
  }
  async function tie(who: Visitor, proof: object, changes = {}) {
    await launch(who, 'Instructor', changes);
    const { id } = await (await who.visit('/api/lti/tie')).json();
    return (await who.visit('/api/lti/tie', { json: { offer: id, ...proof } })).status;
  }
  return { ...campus, platform, lines, visitor, logIn, post, launch, tie };
}

async function tiedTool() {
  const tool = await testTool();
  const pass = tool.passFor('lecturer');
  await tool.tie(tool.visitor(), { link: pass.url });
  return { ...tool, pass };
}

test('a login, by form or by address, asks the platform for a token as the specification has it', async () => {
  const { logIn, visitor, url, platform, statusOf } = await testTool();
  const fields = platform.loginFields('x');

  expect(await logIn(visitor())).toEqual({
    ...{ scope: 'openid', response_type: 'id_token', response_mode: 'form_post', prompt: 'none', client_id: 'tool' },
    ...{ redirect_uri: `${url}/lti/launch`, login_hint: 'x', lti_message_hint: fields.lti_message_hint },
    ...{ state: expect.stringMatching(/^\w{40}$/), nonce: expect.stringMatching(/^\w{40}$/) },
  });
  const changes = [{}, { iss: 'https://other.example' }, { client_id: 'other' }, { login_hint: '' }];
  const asked = changes.map((change) => statusOf(`/lti/login?${new URLSearchParams({ ...fields, ...change })}`));
  expect(await Promise.all(asked)).toEqual([302, 400, 400, 400]);
});

test('a launch opens the tied course and no other, by the role in that course', async () => {
  const { launch, visitor, passFor } = await tiedTool();
  passFor('student', 'Algebra');
  const student = visitor();

  expect((await launch(student, 'Learner')).headers.get('location')).toBe('/courses/statistics');
  expect(await (await student.visit('/api/courses')).json()).toMatchObject({ items: [{ id: 'statistics' }] });
  for (const [roles, expected] of [
    [[`${ROLES}membership#Instructor`], 'lecturer'],
    [[`${ROLES}membership/Instructor#TeachingAssistant`], 'lecturer'],
    [['Instructor'], 'lecturer'],
    [[`${ROLES}membership#Learner`, `${ROLES}institution/person#Instructor`], 'student'],
    [[`${ROLES}membership/Learner#Instructor`, `${ROLES}system/person#Administrator`], 'student'],
    [[`${ROLES}institution/person#Student`], 'nobody'],
    [[], 'nobody'],
  ]) {
    const who = visitor();
    await launch(who, '', { [`${CLAIM}roles`]: roles, aud: ['tool'], azp: 'tool' });
    expect([roles, (await who.session()).role]).toEqual([roles, expected]);
  }
});

test('a token that fails any check lets no one in, and the page says which', async () => {
  const { launch, visitor } = await tiedTool();
  const now = Math.floor(Date.now() / 1000);
  const { privateKey: strangers } = await generateKeyPair('RS256');
  const faults: [string, object, ((claims) => string | Promise<string>)?][] = [
    ['not signed', {}, (claims) => sign(claims, strangers)],
    ['not signed', {}, (claims) => sign(claims, new Uint8Array(32), 'HS256')],
    ['not signed', {}, (claims) => new UnsecuredJWT(claims).encode()],
    ['not signed', {}, () => ''],
    ['wrong iss', { iss: 'https://other.example' }],
    ['wrong aud', { aud: 'other' }],
    ['wrong aud', { aud: ['tool', 'other'], azp: 'tool' }],
    ['wrong azp', { azp: 'other' }],
    ['expired', { iat: now - 120, exp: now - 60 }],
    ['expired', { iat: now - 3000 }],
    ['expired', { iat: now + 300, exp: now + 360 }],
    ['wrong nonce', { nonce: 'other' }],
    ['deployment 3 is not', { [`${CLAIM}deployment_id`]: '3' }],
    ['wrong version', { [`${CLAIM}version`]: '1.1.0' }],
    ['wrong message_type', { [`${CLAIM}message_type`]: 'LtiDeepLinkingRequest' }],
  ];
  for (const name of ['iss', 'aud', 'exp', 'iat', 'nonce', 'sub'])
    faults.push([`wrong ${name}`, { [name]: undefined }]);
  for (const name of [
    'version',
    'message_type',
    'deployment_id',
    'target_link_uri',
    'resource_link',
    'roles',
    'context',
  ])
    faults.push([`wrong ${name}`, { [CLAIM + name]: undefined }]);

  for (const [cause, changes, seal] of faults) {
    const who = visitor();
    const answer = await launch(who, 'Learner', changes, seal);
    expect([answer.status, await answer.text(), who.cookies.size]).toEqual([401, expect.stringContaining(cause), 0]);
  }
});

test('a launch works once, in the browser that began it, for the deployment that it named', async () => {
  const { logIn, post, visitor, platform } = await tiedTool();
  const [student, other] = [visitor(), visitor()];
  const { state, nonce } = await logIn(student);
  const token = await sign(platform.claimsFor(nonce, 'Learner'));
  const before = new Map(student.cookies);

  expect((await post(other, state, token)).status).toBe(401);
  expect((await post(student, 'unknown', token)).status).toBe(401);
  expect((await post(student, state, token)).status).toBe(303);
  for (const [name, value] of before) other.cookies.set(name, value);
  expect((await post(other, state, token)).status).toBe(401);
  expect((await post(other, (await logIn(other)).state, token)).status).toBe(401);
  const second = await logIn(other, { lti_deployment_id: '2' });
  expect((await post(other, second.state, await sign(platform.claimsFor(second.nonce, 'Learner')))).status).toBe(401);
  expect((await other.session()).role).toBe('nobody');
});

test("only an instructor with a lecturer's link, or an admin, ties a course", async () => {
  const { launch, tie, visitor, passFor, token } = await testTool();
  const [own, students] = [passFor('lecturer', 'Algebra'), passFor('student')];
  const [student, teacher, admin] = [visitor(), visitor(), visitor()];

  expect(await (await launch(student, 'Learner')).text()).toContain('No notebooks here yet');
  expect((await student.visit('/api/lti/tie', { json: { offer: '', link: own.url } })).status).toBe(410);
  await teacher.visit(own.url);
  await teacher.visit(students.url);
  for (const proof of [{}, { course: 'statistics' }, { link: students.url }, { link: 'guess' }, { link: token }]) {
    expect(await tie(teacher, proof)).toBe(403);
  }
  expect(await tie(teacher, { course: 'algebra', offer: 'that of another tab' })).toBe(410);
  expect(await tie(teacher, { course: 'algebra' })).toBe(201);
  await admin.visit(`/join/${token}`);
  expect(await tie(admin, { course: 'statistics' }, inCourse('43'))).toBe(201);
  expect((await teacher.session()).teaches).toEqual(['algebra']);
});

test('a tie holds for one course of one deployment, and whoever came by it cannot make another', async () => {
  const { launch, tie, visitor } = await tiedTool();
  const assistant = visitor();
  await launch(assistant, 'Instructor');

  expect(await tie(assistant, { course: 'statistics' }, inCourse('own'))).toBe(403);
  expect((await launch(visitor(), 'Learner', { [`${CLAIM}deployment_id`]: '2' })).status).toBe(404);
});

test("untying shuts everyone out at once, and so does withdrawing the lecturer's link", async () => {
  const { launch, tie, visitor, pass, credentials, ask, token, statusOf } = await tiedTool();
  const [student, path] = [visitor(), '/api/courses/statistics/ties'];
  await launch(student, 'Learner');
  const { ties } = await (await ask(path, { token })).json();
  expect(ties).toMatchObject([{ title: 'Statistik <WS>' }]);
  expect((await student.visit(`${path}/${ties[0].id}`, { method: 'DELETE' })).status).toBe(403);

  expect(await statusOf(`${path}/${ties[0].id}`, { token, method: 'DELETE' })).toBe(204);
  await tie(visitor(), { link: pass.token });
  expect((await student.session()).role).toBe('nobody');

  await launch(student, 'Learner');
  expect((await student.session()).role).toBe('student');
  credentials.withdrawPass(pass.id);
  expect((await student.session()).role).toBe('nobody');
});

test("a launch adds to a person's courses for 12 hours, cannot be edited, and ends when the next person comes", async () => {
  const { launch, tie, visitor, passFor } = await tiedTool();
  const who = visitor();
  await tie(who, { link: passFor('lecturer', 'Algebra').url }, inCourse('43'));
  await launch(who, 'Instructor');
  expect((await who.session()).teaches).toEqual(['algebra', 'statistics']);

  await launch(who, 'Learner', { sub: 'the next' });
  expect(await who.session()).toEqual({ role: 'student', teaches: [] });

  const [[name, value]] = who.cookies;
  const edited = value.replace(/^[^.]+/, (text) =>
    Buffer.from(Buffer.from(text, 'base64url').toString().replace('student', 'lecturer')).toString('base64url'),
  );
  who.cookies.set(name, edited);
  expect((await who.session()).role).toBe('nobody');

  who.cookies.set(name, value);
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 12.1 * 3_600_000 });
  onTestFinished(() => void vi.useRealTimers());
  expect((await who.session()).role).toBe('nobody');
});

test("neither the database, the log nor a cookie holds a student's name, address or id", async () => {
  const { launch, visitor, store, lines } = await tiedTool();
  const student = visitor();
  await launch(student, 'Learner', { nonce: 'wrong' });
  await launch(student, 'Learner');

  const cookies = [...student.cookies.values()].map((value) => Buffer.from(value.split('.')[0], 'base64url'));
  const kept = [store.database.serialize(), ...lines, ...cookies].join('\n');
  expect(kept).toContain('a sign-in failed');
  expect(Object.values(PERSON).filter((detail) => kept.includes(detail))).toEqual([]);
});

test("only the platform may frame the web page, and never an admin's", async () => {
  const { ask, token, platform } = await testTool();
  const framers = async (token?: string) =>
    (await ask('/', { token })).headers.get('content-security-policy').split('frame-ancestors ')[1];

  expect([await framers(), await framers(token)]).toEqual([platform.issuer, "'none'"]);
});
