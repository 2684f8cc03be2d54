import { createHmac } from 'node:crypto';
import { XMLParser, XMLValidator } from 'fast-xml-parser';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { ADMIN, asAdmin } from '../../../collector/index.js';
import { listenTo } from '../../support/brokers.js';
import { testCampus } from '../../support/campus.js';
import { lectureHeader, noiseScenes, testHall } from '../../support/lectures.js';
import { testWebHook } from '../../support/web-hook.js';

const ODD_TITLE = 'Größen <b>&amp;</b> λ\r\nX-Priority: max';

async function campus(config = {}) {
  const collector = await testCampus({ config });
  const commands = [];
  const hall = testHall(collector.brokerUrl, { onCommand: ({ command }) => commands.push(command) });
  await expect.poll(() => hall.uplink.connected).toBe(true);
  return { ...collector, ...hall, commands };
}

test('MQTT tells of each scene and of the finished notebook, without being asked to', async () => {
  const { brokerUrl, give, url } = await campus();
  const { heard, json } = await listenTo(brokerUrl, 'tafelbild/v1/campus/H1/news/#');

  await give(lectureHeader(), await noiseScenes(2));

  await expect.poll(() => heard.map(({ topic }) => topic.split('/').at(-1))).toEqual(['scene', 'scene', 'notebook']);
  expect(json('news/scene').map(({ scene }) => scene.from)).toEqual([0, 60]);
  expect(json('news/notebook')).toMatchObject([
    { title: 'Statistics: Regression', hall: 'H1', scenes: 2, url: `${url}/lectures/L1` },
  ]);
});

test('ntfy gets the picture, and a title that stays text', async () => {
  const ntfy = await testWebHook();
  const { give, url } = await campus({ notifications: [{ type: 'ntfy', url: ntfy.url, token: 'tk_1' }] });
  const scenes = await noiseScenes(1);

  await give(lectureHeader('L1', { title: ODD_TITLE, course: undefined }), scenes);

  await expect.poll(() => ntfy.taken().length).toBe(2);
  const [{ method, headers, body }] = ntfy.taken();
  expect([method, body]).toEqual(['PUT', scenes[0].page]);
  expect(headers).toMatchObject({
    authorization: 'Bearer tk_1',
    'x-title': `=?UTF-8?B?${Buffer.from(ODD_TITLE).toString('base64')}?=`,
    'x-priority': 'low',
    'x-filename': 'page.jpg',
    'x-click': `${url}/lectures/L1`,
  });
});

test('an ntfy server that takes no attachments gets the words', async () => {
  const ntfy = await testWebHook();
  ntfy.answer = ({ headers }) => ({ status: headers['x-filename'] ? 400 : 200 });
  const { give } = await campus({ notifications: [{ type: 'ntfy', url: ntfy.url, events: ['notebook'] }] });

  await give(lectureHeader(), await noiseScenes(2));

  await expect.poll(() => ntfy.taken().map(({ body }) => `${body}`)).toEqual(['The notebook is ready, with 2 pages']);
});

test.for([
  ['a phrase', 'a phrase'],
  [`whsec_${Buffer.from('raw key').toString('base64')}`, 'raw key'],
])('a webhook is signed with the secret "%s"', async ([secret, key]) => {
  const hook = await testWebHook();
  const { give } = await campus({ notifications: [{ type: 'webhook', url: hook.url, secret }] });

  await give(lectureHeader('L1', { title: ODD_TITLE }), await noiseScenes(1));

  await expect.poll(() => hook.json().map(({ event }) => event)).toEqual(['scene', 'notebook']);
  for (const { headers, body } of hook.taken()) {
    const signed = `${headers['webhook-id']}.${headers['webhook-timestamp']}.${body}`;
    expect(headers['webhook-signature']).toBe(`v1,${createHmac('sha256', key).update(signed).digest('base64')}`);
  }
  expect(hook.json()[0].lecture.title).toBe(ODD_TITLE);
});

test("a course's target hears only of that course, and of a held notebook only once it is released", async () => {
  const [students, lecturer] = await Promise.all([testWebHook(), testWebHook()]);
  const { give, store, data } = await campus({
    notifications: [
      { type: 'webhook', url: students.url, secret: 's', course: 'statistics' },
      { type: 'webhook', url: lecturer.url, secret: 's', events: ['notebook'], held: true },
    ],
  });
  const toldTo = (hook) => hook.json().map(({ event, lecture }) => `${event} ${lecture.id}`);
  asAdmin({ data }, (admin) => admin.store.courses.setHolds(admin.course('Statistics', { mayCreate: true }).id, true));
  await give(lectureHeader('L1'), await noiseScenes(1));
  await give(lectureHeader('L2', { course: 'Algebra' }), await noiseScenes(1));
  await expect.poll(() => toldTo(lecturer)).toEqual(['notebook L1', 'notebook L2']);
  expect(toldTo(students)).toEqual([]);

  store.lectures.edit(store.lectures.get(ADMIN, 'L1').id, { released: true });

  await expect.poll(() => toldTo(students)).toEqual(['notebook L1']);
  expect(toldTo(lecturer)).toHaveLength(2);
});

test('where new courses hold their notebooks, a lecture that has no course yet is held too', async () => {
  const hook = await testWebHook();
  const notifications = [{ type: 'webhook', url: hook.url.replace('//', '//me:100%@'), secret: 's' }];
  const { give, store } = await campus({ holdNewCourses: true, notifications });
  await give(lectureHeader('early', { course: undefined }), await noiseScenes(1), { end: false });
  await give(lectureHeader('L1'), []);

  store.lectures.edit(store.lectures.get(ADMIN, 'L1').id, { released: true });

  await expect.poll(() => hook.json().map(({ lecture }) => lecture.id)).toContain('L1');
  expect(hook.json().map(({ lecture }) => lecture.id)).not.toContain('early');
  expect(hook.taken()[0].headers.authorization).toBe(`Basic ${btoa('me:100%')}`);
});

test("a course's Atom feed lists what students may see, with links that sign them in", async () => {
  const { give, ask, statusOf, passFor, store } = await campus();
  await give(lectureHeader('L1', { title: 'Größen <b>&</b>' }), await noiseScenes(2));
  await give(lectureHeader('held'), await noiseScenes(1));
  await give(lectureHeader('other', { course: 'Algebra' }), await noiseScenes(1));
  store.lectures.edit(store.lectures.get(ADMIN, 'held').id, { released: false });
  const { url } = await (await ask('/api/courses/statistics/feed', { token: passFor('student').token })).json();
  const parser = new XMLParser({ ignoreAttributes: false, isArray: (name) => name === 'entry' });

  const response = await ask(url);

  const xml = await response.text();
  const { entry } = parser.parse(xml).feed;
  expect(XMLValidator.validate(xml)).toBe(true);
  expect(entry).toMatchObject([{ title: 'Größen <b>&</b>', summary: '2026-10-19, H1: 2 pages' }]);
  expect((await ask(entry[0].link['@_href'])).headers.get('location')).toBe('/lectures/L1');
  expect(await statusOf(url, { headers: { 'if-none-match': `W/${response.headers.get('etag')}` } })).toBe(304);
  expect(parser.parse(await (await ask(`${url}&scenes=true`)).text()).feed.entry).toHaveLength(3);
});

test('Home Assistant discovers a hall with its state, its last page, and buttons that work', async () => {
  const { brokerUrl, give, uplink, commands, store } = await campus({ homeAssistant: true });
  const { client, json, on } = await listenTo(brokerUrl, 'homeassistant/device/#');
  uplink.reportStatus({ state: 'recording' });
  await give(lectureHeader(), await noiseScenes(1, { side: 700 }));
  await expect.poll(() => json('/config').length).toBeGreaterThan(0);
  const { state, page, start, stop } = json('/config')[0].cmps;

  await client.subscribeAsync([state.state_topic, page.image_topic]);
  for (const button of [start, stop]) client.publish(button.command_topic, button.payload_press);

  await expect.poll(() => json(state.state_topic).at(-1)?.state).toBe('recording');
  await expect.poll(() => commands).toEqual(['start', 'stop']);
  await expect.poll(() => on(page.image_topic).at(-1)?.payload.length).toBeGreaterThan(0);
  expect(await sharp(on(page.image_topic).at(-1).payload).metadata()).toMatchObject({ format: 'jpeg' });

  store.lectures.edit(store.lectures.get(ADMIN, 'L1').id, { released: false });
  await expect.poll(() => on(page.image_topic).at(-1).payload.length).toBe(0);

  const announced = json('/config').length;
  client.publish('homeassistant/status', 'online');
  await expect.poll(() => json('/config').length).toBeGreaterThan(announced);
});
