import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { asAdmin } from '../../collector/index.js';
import { freePort, listenTo, testMosquitto } from '../support/brokers.js';
import { tafelbild } from '../support/command.js';
import { hashesOf, lectureHeader, noiseScenes, storedPages, testHall, testIntake } from '../support/lectures.js';
import { lacks } from '../support/needs.js';
import { scratch } from '../support/scratch.js';

const ROOT = 'tafelbild/v1/campus';
/** Everything in it means something to a topic, an ACL file, a password file or a URL. */
const ODD_NAME = 'Hörsaal 1/+#:%u';

const enrol = (data: string, name: string, as: 'hall' | 'automation' | 'collector' = 'hall') =>
  asAdmin({ data, mayCreate: true }, (admin) => admin.enrol(name, { as }));

function enrolAll(data: string) {
  const urlOf = (...who: [string, Parameters<typeof enrol>[2]?]) => enrol(data, ...who).broker;
  return { h1: urlOf('H1'), h2: urlOf('H2'), odd: urlOf(ODD_NAME), automation: urlOf('home', 'automation') };
}

async function onAedes() {
  const data = scratch();
  const intake = await testIntake({ data });
  const revoke = async (name: string) => asAdmin({ data }, (admin) => admin.revoke(name));
  return { ...intake, ...enrolAll(data), revoke };
}

async function onMosquitto() {
  const [data, out, port] = [scratch(), scratch(), await freePort()];
  writeFileSync(join(data, 'collector.yaml'), `broker:\n  url: mqtt://127.0.0.1:${port}\n`);
  const logins = enrolAll(data);
  const { broker } = enrol(data, 'collector', 'collector');
  const writeFiles = () => tafelbild(['mosquitto', '--data', data, '--out', out]);
  const { child } = await testMosquitto({ port, lines: [(await writeFiles()).stdout] });
  const revoke = async (name: string) => {
    asAdmin({ data }, (admin) => admin.revoke(name));
    await writeFiles();
    child.kill('SIGHUP');
  };
  return { ...(await testIntake({ data, broker })), ...logins, revoke };
}

/** Mosquitto drops a packet that a client may not publish, and aedes drops the client. */
async function tryToPublish(url: string, topic: string, payload: object) {
  const { client } = await listenTo(url);
  await Promise.race([client.publishAsync(topic, JSON.stringify(payload), { qos: 1 }), once(client, 'close')]);
}

const loginTo = (url: string) =>
  listenTo(url).then(
    () => 'let in',
    () => 'refused',
  );

for (const [name, start, isMissing] of [
  ['the embedded broker', onAedes, false],
  ['Mosquitto with the generated ACL', onMosquitto, lacks('mosquitto')],
] as const) {
  describe.skipIf(isMissing)(`on ${name}`, () => {
    test('an enrolled hall delivers whatever its name, and a wrong password or none is refused', async () => {
      const { odd, h1, brokerUrl, store } = await start();
      const scenes = await noiseScenes(2);

      await testHall(odd, { device: ODD_NAME }).give(lectureHeader(), scenes);

      expect(storedPages(store)).toEqual(hashesOf(scenes));
      const urls = [h1, h1.replace(/:\w+@/, ':wrong@'), h1.replace('H1', 'H2'), brokerUrl];
      expect(await Promise.all(urls.map(loginTo))).toEqual(['let in', 'refused', 'refused', 'refused']);
    });

    test('a hall writes only its own topics', async () => {
      const { h1, automation } = await start();
      const { heard } = await listenTo(automation, `${ROOT}/+/up/status`, `${ROOT}/+/news/#`, 'homeassistant/#');

      for (const topic of [`${ROOT}/H2/up/status`, `${ROOT}/H1/news/scene`, 'homeassistant/status'])
        await tryToPublish(h1, topic, { state: 'idle' });
      await tryToPublish(h1, `${ROOT}/H1/up/status`, { state: 'idle' });

      await expect.poll(() => heard.map(({ topic }) => topic)).toEqual([`${ROOT}/H1/up/status`]);
    });

    test('automation may command a hall and another hall may not, and neither overhears a page', async () => {
      const { h1, h2, automation } = await start();
      const commands = [];
      const { give } = testHall(h1, { onCommand: ({ command }) => commands.push(command) });
      const others = await Promise.all([listenTo(h2), listenTo(automation)]);
      for (const { client } of others)
        for (const topic of ['#', `${ROOT}/H1/up/#`]) await client.subscribeAsync(topic).catch(() => {});
      await give(lectureHeader(), await noiseScenes(1));

      await tryToPublish(h2, `${ROOT}/H1/down/command`, { command: 'start' });
      await tryToPublish(automation, `${ROOT}/H1/down/command`, { command: 'stop' });

      await expect.poll(() => commands).toEqual(['stop']);
      expect(others.flatMap(({ on }) => [...on('/offer'), ...on('/chunk'), ...on('/receipt')])).toEqual([]);
    });

    test('a subscription to all of a hall brings the part that the login may read', async () => {
      const { h1, automation } = await start();
      const { give, uplink } = testHall(h1);
      await expect.poll(() => uplink.connected).toBe(true);
      const { heard } = await listenTo(automation, `${ROOT}/H1/#`);

      await give(lectureHeader(), await noiseScenes(1));
      uplink.reportStatus({ state: 'idle' });

      const topics = () => new Set(heard.map(({ topic }) => topic));
      await expect.poll(topics).toEqual(new Set([`${ROOT}/H1/up/presence`, `${ROOT}/H1/up/status`]));
    });

    test('a revoked hall is thrown out and stays out, and the others go on', async () => {
      const { h1, h2, revoke } = await start();
      const { uplink } = testHall(h1);
      await expect.poll(() => uplink.connected).toBe(true);

      await revoke('H1');

      await expect.poll(() => uplink.connected).toBe(false);
      expect(await Promise.all([h1, h2].map(loginTo))).toEqual(['refused', 'let in']);
    });
  });
}

test('the embedded broker is open to this machine until the first hall is enrolled, and never again', async () => {
  const data = scratch();
  const { brokerUrl } = await testIntake({ data });
  expect(await loginTo(brokerUrl)).toBe('let in');

  enrol(data, 'H1');
  asAdmin({ data }, (admin) => admin.revoke('H1'));

  expect(await loginTo(brokerUrl)).toBe('refused');
});

test('a broker that listens on the network is never open', async () => {
  const { brokerUrl } = await testIntake({ config: { mqtt: { host: '0.0.0.0' } } });

  expect(await loginTo(brokerUrl)).toBe('refused');
});

test('enrolling again ends the old password, and neither is stored', async () => {
  const data = scratch();
  const { close } = await testIntake({ data });
  const logins = [enrol(data, 'H1'), enrol(data, 'H1')];

  expect(await Promise.all(logins.map(({ broker }) => loginTo(broker)))).toEqual(['refused', 'let in']);
  await close();
  expect(logins.filter(({ password }) => readFileSync(join(data, 'collector.db')).includes(password))).toEqual([]);
});

test('the embedded broker drops a client whose packet is past the limit', async () => {
  const { brokerUrl } = await testIntake();
  const { client, heard } = await listenTo(brokerUrl, 'size/#');

  client.publish('size/within', Buffer.alloc(250 * 1024));
  await expect.poll(() => heard.length).toBe(1);
  client.on('error', () => {}).publish('size/past', Buffer.alloc(257 * 1024));

  await expect.poll(() => client.connected).toBe(false);
  expect(heard).toHaveLength(1);
});

test('a hall past its rate keeps what it has, and does not hold up the next', async () => {
  const { brokerUrl, store } = await testIntake({ config: { hallMessagesPerMinute: 12 } });
  const [flood, quiet] = [testHall(brokerUrl), testHall(brokerUrl, { device: 'H2' })];
  const scenes = await noiseScenes(20);
  void flood.give(lectureHeader(), scenes, { end: false });
  await expect.poll(() => storedPages(store).length).toBeGreaterThan(0);

  await quiet.give(lectureHeader('L2'), scenes.slice(-1));

  expect(storedPages(store, 'L2')).toHaveLength(1);
  await expect.poll(() => storedPages(store).length + flood.outbox.unsent()).toBe(scenes.length);
  expect(storedPages(store).length).toBeLessThanOrEqual(6);
});
