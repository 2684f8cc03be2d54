import { describe, expect, test } from 'vitest';
import { ADMIN } from '../../../collector/index.js';
import { freePort, listenTo } from '../../support/brokers.js';
import { testCampus } from '../../support/campus.js';
import { lectureHeader, noiseScenes, storedPages, testHall, testIntake } from '../../support/lectures.js';
import { scratch } from '../../support/scratch.js';
import { testWebHook } from '../../support/web-hook.js';

const webhookTo = ({ url }: { url: string }) => ({ type: 'webhook', url, secret: 's' }) as const;
const ntfyTo = ({ url }: { url: string }) => ({ type: 'ntfy', url }) as const;

async function campus(targetOf: typeof webhookTo | typeof ntfyTo = webhookTo, settings = {}) {
  const hook = await testWebHook();
  const options = { data: scratch(), config: { notifications: [targetOf(hook)], ...settings } };
  const collector = await testCampus(options);
  const hall = testHall(collector.brokerUrl);
  await expect.poll(() => hall.uplink.connected).toBe(true);
  return { hook, options, collector, hall };
}

const allTold = ({ ask }) =>
  expect.poll(async () => (await ask('/metrics')).text()).toContain('\ntafelbild_news_waiting 0\n');

describe.for([
  { name: 'a webhook', targetOf: webhookTo, titleOf: ({ body }) => JSON.parse(body).title },
  { name: 'ntfy', targetOf: ntfyTo, titleOf: ({ headers }) => headers['x-title'] },
])('$name', ({ targetOf, titleOf }) => {
  test('that never answers holds up neither delivery nor MQTT, and is told once after a restart', async () => {
    const { hook, options, collector, hall } = await campus(targetOf);
    const mqtt = await listenTo(collector.brokerUrl, 'tafelbild/v1/+/+/news/#');
    hook.answer = () => ({});
    await hall.give(lectureHeader(), await noiseScenes(2));
    await expect.poll(() => [mqtt.heard.length, hook.tried.length]).toEqual([3, 1]);
    await collector.close();

    hook.answer = () => ({ status: 200 });
    const second = await testCampus(options);
    await allTold(second);
    await second.close();
    await allTold(await testCampus(options));

    expect(hook.taken().map(titleOf)).toEqual(Array(3).fill('Statistics: Regression'));
  });

  test('that was down gets what it missed as one summary', async () => {
    const { hook, collector, hall } = await campus(targetOf);
    hook.answer = () => ({ status: 503 });
    await hall.give(lectureHeader(), await noiseScenes(5));

    hook.answer = () => {
      hook.answer = () => ({ status: 200 });
      return { status: 503 };
    };
    await allTold(collector);

    expect(hook.taken().map(titleOf)).toEqual(['5 new pages, 1 finished notebook']);
  });
});

test('the pause between tries grows, is as long as the target asks, and the id stays', async () => {
  const { hook, hall } = await campus();
  const answers = [{ status: 429, headers: { 'retry-after': '2' } }, { status: 500 }];
  hook.answer = () => answers.shift() ?? { status: 200 };

  await hall.give(lectureHeader(), await noiseScenes(1), { end: false });

  await expect.poll(() => hook.taken().length).toBe(1);
  const [first, second, third] = hook.tried;
  // Unasked, the pauses are one second and then two.
  expect(Math.min(second.atMs - first.atMs, third.atMs - second.atMs)).toBeGreaterThan(1900);
  expect(new Set(hook.tried.map(({ headers }) => headers['webhook-id'])).size).toBe(1);
});

test('a notebook is announced once, though it is released before the target is back, held, and released again', async () => {
  const { hook, hall, collector } = await campus();
  const { lectures } = collector.store;
  const release = () => {
    for (const released of [false, true]) lectures.edit(lectures.get(ADMIN, 'L1').id, { released });
  };
  hook.answer = () => ({ status: 503 });
  await hall.give(lectureHeader(), []);
  release();
  hook.answer = () => ({ status: 200 });
  await allTold(collector);
  release();
  await allTold(collector);

  expect(hook.json().map(({ event }) => event)).toEqual(['notebook']);
});

test('a notebook whose announcement was cut off comes again with its id, and not within a summary', async () => {
  const { hook, options, collector, hall } = await campus();
  hook.answer = () => ({});
  await hall.give(lectureHeader(), []);
  await expect.poll(() => hook.tried.length).toBe(1);
  await hall.give(lectureHeader('L2'), await noiseScenes(4), { end: false });
  await collector.close();

  hook.answer = () => ({ status: 200 });
  await allTold(await testCampus(options));

  expect(hook.json()).toMatchObject([
    { event: 'notebook', id: hook.tried[0].headers['webhook-id'] },
    { event: 'summary', notebooks: 0 },
  ]);
});

test('a notification that the target will never take blocks none after it', async () => {
  const { hook, hall } = await campus();
  hook.answer = ({ body }) => ({ status: JSON.parse(`${body}`).event === 'scene' ? 422 : 200 });

  await hall.give(lectureHeader(), await noiseScenes(1));

  await expect.poll(() => hook.tried.map(({ status }) => status)).toEqual([422, 200]);
});

test('a page that is hidden before its notification is out is not told of', async () => {
  const { hook, hall, collector } = await campus();
  const { scenes, lectures } = collector.store;
  hook.answer = () => ({ status: 503 });
  await hall.give(lectureHeader(), await noiseScenes(2), { end: false });

  hook.answer = () => {
    scenes.edit(scenes.ofLecture(ADMIN, lectures.get(ADMIN, 'L1').id)[0].id, { hidden: true });
    hook.answer = () => ({ status: 200 });
    return { status: 503 };
  };

  await allTold(collector);
  expect(hook.json().map(({ scene }) => scene.from)).toEqual([60]);
});

test("a hall's backlog arrives as one summary, and what follows is told singly again", async () => {
  const [hook, mqttPort] = await Promise.all([testWebHook(), freePort()]);
  const { give } = testHall(`mqtt://127.0.0.1:${mqttPort}`);
  void give(lectureHeader('L1'), await noiseScenes(4));
  const delivered = give(lectureHeader('L2', { title: 'Variance' }), await noiseScenes(3));

  await testCampus({ mqttPort, config: { notifications: [webhookTo(hook)] } });
  await delivered;
  await expect.poll(() => hook.json().length).toBe(1);
  await give(lectureHeader('L3'), await noiseScenes(1), { end: false });

  await expect.poll(() => hook.json().map(({ event }) => event)).toEqual(['summary', 'scene']);
  expect(hook.json()[0]).toMatchObject({
    title: '7 new pages, 2 finished notebooks',
    text: 'Statistics: Regression (4 new pages, finished)\nStatistics: Variance (3 new pages, finished)',
  });
});

test('MQTT is told after a restart what was stored and not yet told', async () => {
  const data = scratch();
  const { brokerUrl: broker } = await testIntake({ config: { sites: ['elsewhere'] } });
  const { json } = await listenTo(broker, 'tafelbild/v1/summary');
  await (await testCampus({ data, broker })).close();
  const untelling = await testIntake({ data, broker });
  await testHall(broker).give(lectureHeader(), await noiseScenes(4));
  await untelling.close();

  const { store } = await testCampus({ data, broker });

  await expect.poll(() => json('summary')).toMatchObject([{ scenes: storedPages(store).length, notebooks: 1 }]);
});

test('technicians hear once when a hall is faulty, well again, silent and back', async () => {
  const { hook, hall, collector } = await campus(webhookTo, { silentAfterSeconds: 1 });
  const told = (count: number) => expect.poll(() => hook.json().length).toBe(count);

  hall.uplink.reportStatus({ state: 'faulty', camera: 'the camera does not answer' });
  await told(1);
  hall.uplink.reportStatus({ state: 'idle', camera: 'ok' });
  await told(2);
  await hall.close();
  await told(3);
  testHall(collector.brokerUrl);
  await told(4);

  expect(hook.json().map(({ text }) => text)).toEqual([
    'H1 has a fault: the camera does not answer',
    'H1 is well again',
    'H1 has gone silent: its daemon was stopped',
    'H1 is well again',
  ]);
});
