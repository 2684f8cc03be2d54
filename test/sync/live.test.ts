import { expect, onTestFinished, test } from 'vitest';
import { loadBroker } from '../../sync/index.js';
import { listenTo } from '../support/brokers.js';
import { lectureHeader, noisePage, noiseScenes, silent, testCollector, testHall } from '../support/lectures.js';
import { greyDraft, recordLive } from '../support/live.js';

async function openWire() {
  const broker = await (await loadBroker()).startBroker({ port: 0, log: silent });
  onTestFinished(broker.close);
  const url = `mqtt://127.0.0.1:${broker.port}`;
  return { url, close: broker.close, ...(await listenTo(url, '#')) };
}

async function liveHall() {
  const wire = await openWire();
  const collector = await testCollector({ broker: wire.url });
  const hall = testHall(wire.url);
  const versions = () =>
    collector.receiver.live.list('H1', 'L1').flatMap(({ patches }) => patches.map((each) => each.version));
  return { wire, collector, hall, versions, ...(await recordLive(hall)) };
}

test('a draft waits for a scene, and the broker retains none', async () => {
  const { wire, hall, draft, versions } = await liveHall();
  const [picture, scenes] = [await greyDraft(255), await noiseScenes(2)];
  const delivered = hall.give(lectureHeader(), scenes, { end: false });
  expect(hall.uplink.drafts.wants('L1')).toBe(false);
  await Promise.all([draft(picture), delivered]);
  expect(versions()).toEqual(['1']);
  const channels = () => wire.heard.map(({ topic }) => topic.split('/H1/')[1]);
  await expect.poll(channels).toContain('down/live');
  expect(channels().indexOf('up/live')).toBeGreaterThan(channels().lastIndexOf('down/receipt'));

  const late = await listenTo(wire.url, '#');
  await expect.poll(() => late.on('up/status')).toHaveLength(1);
  expect([...late.on('live'), ...late.on('chunk')]).toEqual([]);
});

test('without a link a draft is dropped at once, and both ends forget the board', async () => {
  const { wire, hall, draft, versions } = await liveHall();
  await draft(await greyDraft(255));
  await wire.close();
  await expect.poll(() => [hall.uplink.connected, versions()]).toEqual([false, []]);
  await draft(await greyDraft(0));
  expect([hall.uplink.drafts.shown.size, hall.outbox.unsent()]).toEqual([0, 0]);
});

test('a collector that does not know drafts gets no picture, and a new one has the hall begin again', async () => {
  const { wire, collector, hall, draft } = await liveHall();
  await draft(await greyDraft(255));
  await collector.close();
  const chunks = wire.on('chunk').length;
  const unanswered = draft(await greyDraft(0));
  await expect.poll(() => wire.json('up/live').at(-1).message.version).toBe('2');
  await testCollector({ broker: wire.url });
  await unanswered;
  expect([wire.on('chunk').length, hall.uplink.drafts.shown.size]).toEqual([chunks, 0]);
});

test('a patch needs its base, replaces one that the hall has given up, and must be a WebP', async () => {
  const { hall, draft, versions } = await liveHall();
  const [picture, onto] = [await greyDraft(255), (version: string) => ({ onto: { version, left: 0, top: 0 } })];
  await draft(picture);
  await draft(picture, onto('1'));
  await draft(picture, onto('1'));
  expect(versions()).toEqual(['1', '3']);
  await draft(picture, onto('2'));
  expect(hall.uplink.drafts.shown.size).toBe(0);
  await draft(await noisePage(1));
  expect(versions()).toEqual(['1', '3']);
});
