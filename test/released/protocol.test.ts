import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { lectureHeader, noiseScenes, testHall } from '../support/lectures.js';
import { readJson, until } from './build.js';
import { filesIn } from './folders.js';
import { restoreModel } from './models.js';
import { assemble, channelOf, HALL, on, openWire, type Packet, readPackets, sha256, topicsIn } from './packets.js';
import { withoutEditions } from './readings.js';
import { FIXTURES, newCollector, sequenceOf, today } from './today.js';

const recorded = readPackets(join(FIXTURES, 'exchange/packets.jsonl'));
const isFromDevice = (packet: Packet) => channelOf(packet).startsWith('up/');
/** The recording has two parts: the device delivers, and then the collector commands. */
const firstCommand = recorded.findIndex((packet) => channelOf(packet) === 'down/command');
const [delivery, commanding] = [recorded.slice(0, firstCommand), recorded.slice(firstCommand)];

/** They pass over unknown fields, as the release does. A new kind, or a field that is gone or of another type, fails. */
const schemas = new Map(
  Object.entries(readJson(FIXTURES, 'names/messages.json')).map(([name, json]) => [name, z.fromJSONSchema(json)]),
);

/** What the release could not have read. It drops a packet on any other topic, which harms nothing. */
const unreadable = (packets: Packet[]) =>
  packets.flatMap((packet) => {
    const channel = channelOf(packet);
    const inner = packet.json?.message && schemas.get(channel.replace('offer', 'message'));
    const error = schemas.get(channel)?.safeParse(packet.json).error ?? inner?.safeParse(packet.json.message).error;
    return error ? [`${packet.topic}: ${z.prettifyError(error)}`] : [];
  });

/** The released end of a transfer. Like the recorded one, it wants what it lacks of a file, and then says `stored`. */
function receiveAsReleased(wire: Awaited<ReturnType<typeof openWire>>, from: 'up' | 'down') {
  const stored: Packet['json'][] = [];
  wire.listen((packet) => {
    if (channelOf(packet) !== `${from}/offer`) return;
    const { id, attempt, message, long } = packet.json;
    const topic = `${HALL}/${from === 'up' ? 'down' : 'up'}/receipt`;
    const answer = (verdict: object) => wire.send({ topic, json: { id, attempt, ...verdict } });
    const has = (file?: { sha256: string; bytes: number }) => {
      const bytes = file && assemble(wire.heard, file.sha256);
      if (!bytes || sha256(bytes) === file.sha256) return true;
      answer({ is: 'wanted', sha256: file.sha256, ranges: [[bytes.length, file.bytes]] });
      return false;
    };
    if (!has(long)) return;
    const whole = long ? JSON.parse(String(assemble(wire.heard, long.sha256))) : message;
    if (!has(whole.scene?.page ?? whole.file)) return;
    stored.push(whole);
    answer({ is: 'stored' });
  });
  return stored;
}

/** Sends recorded packets in order, and expects for each offer and command the answer that the release gave. */
async function replay(wire: Awaited<ReturnType<typeof openWire>>, packets: Packet[]): Promise<void> {
  const answers = { 'up/offer': 'down/receipt', 'down/offer': 'up/receipt', 'down/command': 'up/response' };
  for (const packet of packets) {
    wire.send(packet);
    const answerIn = (all: Packet[]) =>
      on(all, answers[channelOf(packet)]).find(
        ({ json }) => json.id === packet.json.id && json.attempt === packet.json.attempt,
      )?.json;
    const released = answerIn(recorded);
    if (!released) continue;
    // The disk, the temperature and the counts are the machine's.
    const status = released.status && { status: { state: released.status.state, model: released.status.model } };
    expect(await until(`an answer to ${packet.topic}`, () => answerIn(wire.heard))).toMatchObject({
      ...released,
      ...status,
    });
  }
}

test("a released device delivers to today's collector, obeys it and takes a model from it", async () => {
  const build = today();
  const wire = await openWire(build);
  const settings = readFileSync(join(FIXTURES, 'collector/collector.yaml'), 'utf8');
  const collector = await newCollector(build, { broker: wire.url, settings });
  await expect.poll(() => topicsIn(wire.heard)).toContain('tafelbild/v1/hello');
  await replay(wire, delivery.filter(isFromDevice));

  const [released, made] = [join(FIXTURES, 'notebook'), join(build.cwd, await collector.pull('notebooks'))];
  const indexOf = (folder: string) => withoutEditions(readFileSync(join(folder, 'notebook.json'), 'utf8'));
  const pagesOf = (folder: string) =>
    indexOf(folder).scenes.map(({ image }) => sha256(readFileSync(join(folder, image))));
  expect(indexOf(made)).toMatchObject(indexOf(released));
  expect(indexOf(made).warnings).toEqual([]);
  expect(pagesOf(made)).toEqual(pagesOf(released));
  expect(sequenceOf(made)).toMatchObject(sequenceOf(released));
  expect(filesIn(made)).toEqual(expect.arrayContaining(filesIn(released)));

  const [response] = on(commanding, 'up/response');
  wire.listen((packet) => {
    if (channelOf(packet) === 'down/command')
      wire.send({ ...response, json: { ...response.json, id: packet.json.id } });
  });
  const stored = receiveAsReleased(wire, 'down');
  const hall = await collector.json('POST', '/api/halls/H1/commands', { command: 'stop' });
  expect(hall).toMatchObject({ presence: 'online', status: response.json.status });
  await collector.json('PUT', '/api/halls/H1/model?force=true', restoreModel(build, FIXTURES, 'state'));
  expect(stored.at(-1)).toMatchObject(on(commanding, 'down/offer')[0].json.message);

  expect(unreadable(wire.heard)).toEqual([]);
  const itsTopics = topicsIn(recorded.filter((packet) => !isFromDevice(packet)));
  await expect.poll(() => topicsIn(wire.heard)).toEqual(expect.arrayContaining(itsTopics));
  const { id: _, ...news } = on(recorded, 'news/notebook')[0].json;
  expect(on(wire.heard, 'news/notebook')).toMatchObject([{ json: news }]);
});

test("today's device delivers to a released collector, obeys it and takes a model from it", async () => {
  const build = today('device');
  const wire = await openWire(build);
  const stored = receiveAsReleased(wire, 'up');
  const camera = `http://${await build.deadEnd()}/snapshot.jpg`;
  const daemon = await build.daemon('device', '--camera', camera, '--broker', wire.url);
  await expect.poll(() => stored.at(-1)?.kind).toBe('end');

  const gistOf = (messages: Packet['json'][]) => ({
    lecture: messages.at(-1).lecture,
    scenes: [...new Map(messages.flatMap(({ scene }) => (scene ? [[scene.id, scene.kind]] : []))).values()].sort(),
    compositions: messages.flatMap(({ compositions = [] }) => compositions),
  });
  expect(gistOf(stored)).toMatchObject(gistOf(on(delivery, 'up/offer').map(({ json }) => json.message)));
  expect(stored.map((message) => schemas.get('up/message')?.safeParse(message).error).filter(Boolean)).toEqual([]);

  const model = restoreModel(build, FIXTURES, 'state');
  const refilled = ({ bytes, ...packet }: Packet) => {
    const offset = Number(packet.topic.split('/').at(-2));
    return bytes ? { ...packet, base64: model.toString('base64', offset, offset + bytes) } : packet;
  };
  await replay(wire, commanding.filter((packet) => channelOf(packet).startsWith('down/')).map(refilled));
  await daemon.stop();

  await expect.poll(() => on(wire.heard, 'up/presence')).toMatchObject(on(recorded, 'up/presence'));
  expect(unreadable(wire.heard)).toEqual([]);
  expect(topicsIn(wire.heard)).toEqual(expect.arrayContaining(topicsIn(recorded.filter(isFromDevice))));
});

test('a released collector can read every message of a lecture with warnings, up to its end', async () => {
  const wire = await openWire(today());
  const stored = receiveAsReleased(wire, 'up');
  const { outbox, give } = testHall(wire.url);
  const header = lectureHeader('lecture-1');
  outbox.beginLecture(header);
  outbox.addWarnings(header.id, [{ id: 'a', code: 'skipped', message: 'A still was skipped', from: 2, to: 2 }]);
  await give(header, await noiseScenes(1));

  expect(JSON.stringify(stored)).toContain('A still was skipped');
  expect(unreadable(wire.heard)).toEqual([]);
  expect([...new Set(stored.map(({ kind }) => kind))]).toEqual(['lecture', 'compositions', 'scene', 'end']);
});

test("a released device's backlog, fault and silence are told on the released topics", async () => {
  const build = today();
  const wire = await openWire(build);
  await newCollector(build, { broker: wire.url, settings: 'silentAfterSeconds: 1' });
  const isTold = (topic: string) => expect.poll(() => topicsIn(wire.heard)).toContain(topic);
  await isTold('tafelbild/v1/hello');
  // As if the whole lecture had waited in the outbox, which is more news than is told one by one.
  const waited = delivery.filter(isFromDevice).map((packet) => {
    if (channelOf(packet) !== 'up/offer') return packet;
    return { ...packet, json: { ...packet.json, backlog: packet.json.message.kind === 'end' ? 1 : 2 } };
  });
  await replay(wire, waited);
  await isTold('tafelbild/v1/summary');

  const status = on(recorded, 'up/status')[0];
  wire.send({ ...status, json: { ...status.json, state: 'faulty', fault: 'The camera refuses' } });
  await isTold(`${HALL}/news/hall-faulty`);
  wire.send({ topic: `${HALL}/up/presence`, json: { is: 'offline' } });
  await isTold(`${HALL}/news/hall-silent`);
  wire.send(on(recorded, 'up/presence')[0]);
  wire.send(status);
  await isTold(`${HALL}/news/hall-recovered`);
});

test('the frozen schemas take all that was recorded, and refuse a scene of a new kind', () => {
  expect(unreadable(recorded)).toEqual([]);
  const offer = structuredClone(on(recorded, 'up/offer').find(({ json }) => json.message.scene)) as Packet;
  offer.json.message.scene.added = true;
  expect(unreadable([offer])).toEqual([]);
  offer.json.message.scene.kind = 'video';
  expect(unreadable([offer])).toHaveLength(1);
});
