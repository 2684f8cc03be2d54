import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { Aedes } from 'aedes';
import mqtt from 'mqtt';
import type { Build } from './build.js';

export const HALL = 'tafelbild/v1/campus/H1';

/** A line of `exchange/packets.jsonl`. A model's chunks have only their length, since they hold the backbone. */
export interface Packet {
  topic: string;
  // biome-ignore lint/suspicious/noExplicitAny: whatever came over the wire
  json?: any;
  base64?: string;
  bytes?: number;
}

export const sha256 = (bytes: Uint8Array): string => createHash('sha256').update(bytes).digest('hex');
export const bytesOf = ({ json, base64 = '' }: Packet): Buffer =>
  json === undefined ? Buffer.from(base64, 'base64') : Buffer.from(JSON.stringify(json));
/** Such as `up/offer` or `down/chunk`, for a topic below the hall. */
export const channelOf = ({ topic }: Packet): string => topic.split('/').slice(4, 6).join('/');
export const on = (packets: Packet[], channel: string) => packets.filter((packet) => channelOf(packet) === channel);
export const topicsIn = (packets: Packet[]): string[] =>
  [...new Set(packets.map(({ topic }) => topic.replace(/chunk\/\w{64}\/\d+\/\w{8}$/, 'chunk/…')))].sort();

export const readPackets = (file: string): Packet[] =>
  readFileSync(file, 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

function decode(topic: string, payload: Buffer): Packet {
  const isJson = !topic.includes('/chunk/') && payload.toString('utf8', 0, 1) === '{';
  return isJson ? { topic, json: JSON.parse(String(payload)) } : { topic, base64: payload.toString('base64') };
}

/** As much of a file as has come without a gap, in chunks whose check in the topic is right. */
export function assemble(packets: Packet[], hash: string): Buffer {
  let file = Buffer.alloc(0);
  for (const packet of packets.filter(({ topic }) => topic.includes(`/chunk/${hash}/`))) {
    const [offset, check] = packet.topic.split('/').slice(-2);
    const bytes = bytesOf(packet);
    if (Number(offset) === file.length && sha256(bytes).slice(0, 8) === check) file = Buffer.concat([file, bytes]);
  }
  return file;
}

/** A broker that is no part of Tafelbild, with a client that hears all and can speak for either end. */
export async function openWire(build: Build) {
  // One packet a turn: aedes drops a retained packet as a duplicate if the next one overtakes it.
  const broker = await Aedes.createBroker({ authorizePublish: (_client, _packet, done) => setImmediate(done) });
  const server = createServer({ noDelay: true }, broker.handle).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const url = `mqtt://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const client = await mqtt.connectAsync(url, { reconnectPeriod: 0 });
  build.onClose(async () => {
    await client.endAsync(true);
    await new Promise<void>((resolve) => broker.close(resolve));
    server.close();
  });
  const heard: Packet[] = [];
  const listeners: ((packet: Packet) => void)[] = [];
  client.on('message', (topic, payload) => {
    const packet = decode(topic, payload);
    heard.push(packet);
    for (const listener of listeners) listener(packet);
  });
  await client.subscribeAsync('#');
  return {
    url,
    heard,
    send: (packet: Packet) => void client.publish(packet.topic, bytesOf(packet)),
    listen: (listener: (packet: Packet) => void) => void listeners.push(listener),
  };
}
