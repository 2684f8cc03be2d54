import { get } from 'node:https';
import { renderSVG } from 'uqr';
import { expect, test } from 'vitest';
import { readTls } from '../../sync/index.js';
import { testCertificate, testMosquitto } from '../support/brokers.js';
import { testCampus } from '../support/campus.js';
import { lectureHeader, noiseScenes, testHall } from '../support/lectures.js';
import { lacks } from '../support/needs.js';

const LINKS = '/api/courses/statistics/links';
const FEED = '/feeds/statistics.atom';

const cookieOf = (response: Response) => ({ cookie: response.headers.get('set-cookie').split(';')[0] });

test('admins, lecturers and students differ, and a link is good for its own course only', async () => {
  const { token, passFor, statusOf } = await testCampus();
  const passes = [passFor('lecturer'), passFor('student'), passFor('lecturer', 'Algebra')];
  const tokens = [token, ...passes.map(({ token }) => token), 'wrong', undefined];
  const answers = (path: string, json?: object) => Promise.all(tokens.map((token) => statusOf(path, { token, json })));

  expect(await answers(FEED)).toEqual([200, 200, 200, 404, 401, 401]);
  expect(await answers(LINKS, { role: 'student' })).toEqual([201, 201, 403, 404, 401, 401]);
  expect(await answers(LINKS, { role: 'lecturer' })).toEqual([201, 403, 403, 403, 401, 401]);
});

test('a course link signs a browser in, until the lecturer withdraws it', async () => {
  const { ask, passFor, statusOf } = await testCampus();
  const { token } = passFor('lecturer');
  const link = await (await ask(LINKS, { token, json: { label: 'Moodle' } })).json();
  const joined = await ask(link.url);
  const headers = cookieOf(joined);
  expect(link.url).toMatch(/\/join\/[0-9a-f]{40}$/);
  expect(joined.headers.get('set-cookie')).toContain('HttpOnly');
  expect(headers.cookie).not.toContain(link.token);
  expect(await statusOf(FEED, { headers })).toBe(200);
  expect(await (await ask(LINKS, { token })).json()).toMatchObject({ links: [{ label: 'Moodle', url: link.url }] });

  expect(await statusOf(`${LINKS}/${link.id}`, { token, method: 'DELETE' })).toBe(204);

  expect(await statusOf(FEED, { headers })).toBe(401);
  expect(await statusOf(`${FEED}?token=${link.token}`)).toBe(401);
  expect(await (await ask(link.url)).text()).toContain('withdrawn');
});

test("a students' link has a QR code, for the course's lecturers alone", async () => {
  const { ask, passFor, statusOf } = await testCampus();
  const [lecturer, student, colleague] = [passFor('lecturer'), passFor('student'), passFor('lecturer', 'Algebra')];
  const code = `${LINKS}/${student.id}/qr.svg`;

  expect(await (await ask(code, lecturer)).text()).toBe(renderSVG(student.url, { border: 4, ecc: 'M' }));
  expect([await statusOf(code, student), await statusOf(code, colleague)]).toEqual([403, 404]);
});

test("a browser holds several courses at once, and a student's cookie cannot be edited into an admin's", async () => {
  const { ask, passFor, statusOf } = await testCampus();
  const student = cookieOf(await ask(passFor('student').url));
  const headers = cookieOf(await ask(passFor('lecturer', 'Algebra').url, { headers: student }));

  expect(await (await ask('/api/session', { headers })).json()).toEqual({ role: 'lecturer', teaches: ['algebra'] });
  expect([await statusOf(FEED, { headers }), await statusOf(LINKS, { headers })]).toEqual([200, 403]);
  expect(await statusOf(FEED, { headers: { cookie: student.cookie.replace(/=\d+/, '=0') } })).toBe(401);
});

test('a link leads on only to this server, and another site cannot act with the cookie', async () => {
  const { ask, passFor, statusOf, url } = await testCampus();
  const link = passFor('lecturer').url;
  const targetOf = async (to: string) => (await ask(`${link}?to=${encodeURIComponent(to)}`)).headers.get('location');
  const cookie = cookieOf(await ask(link));
  const postFrom = (origin: string) => statusOf(LINKS, { json: {}, headers: { ...cookie, origin } });

  expect([await targetOf('/lectures/L1'), await targetOf('//example.org')]).toEqual(['/lectures/L1', '/']);
  expect([await postFrom(url), await postFrom('https://example.org')]).toEqual([201, 403]);
});

test('too many wrong tokens make an address wait, but not a stale one, and not its students', async () => {
  const { statusOf, token, passFor } = await testCampus();

  for (let n = 0; n < 30; n++) await statusOf(FEED, { token: 'withdrawn' });
  expect(await statusOf('/api/session', { token })).toBe(200);
  for (let n = 0; n < 20; n++) await statusOf(FEED, { token: `wrong-${n}` });
  const tokens = ['one-more', token, passFor('student').token];
  expect(await Promise.all(tokens.map((token) => statusOf(FEED, { token })))).toEqual([429, 429, 200]);
});

test('requests past the rate and bodies past the size are refused', async () => {
  const { statusOf, passFor, token } = await testCampus({ config: { web: { requestsPerMinute: 2 } } });
  const student = { token: passFor('student').token };

  const statuses = [await statusOf(FEED, student), await statusOf(FEED, student), await statusOf(FEED, student)];

  expect(statuses).toEqual([200, 200, 429]);
  expect(await statusOf(LINKS, { token, json: { label: 'x'.repeat(2 ** 20) } })).toBe(413);
});

test.skipIf(lacks('openssl'))('with a certificate, the web page and the embedded broker speak TLS', async () => {
  const tls = testCertificate();
  const { url, brokerUrl } = await testCampus({ config: { web: { tls }, mqtt: { tls } } });

  await testHall(brokerUrl, { tls: { ca: tls.cert } }).give(lectureHeader(), await noiseScenes(1));
  const status = await new Promise((resolve, reject) => {
    get(`${url}/healthz`, readTls({ ca: tls.cert }), (answer) => resolve(answer.resume().statusCode)).on(
      'error',
      reject,
    );
  });

  expect([brokerUrl.split(':')[0], status]).toEqual(['mqtts', 200]);
});

test('/metrics counts what has arrived, and names no hall or course', async () => {
  const { ask, brokerUrl } = await testCampus();
  await testHall(brokerUrl, { device: 'Audimax' }).give(lectureHeader(), await noiseScenes(2));

  const text = await (await ask('/metrics')).text();

  expect(text.split('\n')).toEqual(
    expect.arrayContaining(['tafelbild_scenes 2', 'tafelbild_lectures 1', 'tafelbild_halls_online 1']),
  );
  expect(text).not.toMatch(/Audimax|Statistics/);
});

test.skipIf(lacks('mosquitto'))('/healthz fails while the broker is away', async () => {
  const mosquitto = await testMosquitto();
  const { ask, statusOf } = await testCampus({ broker: mosquitto.url });
  await expect.poll(() => statusOf('/healthz')).toBe(200);

  await mosquitto.kill();

  await expect.poll(() => statusOf('/healthz')).toBe(503);
  expect(await (await ask('/healthz')).json()).toEqual({ ok: false, broker: false, disk: true });
});
