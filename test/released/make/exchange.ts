import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { ADMIN_TOKEN, type Build, until } from '../build.js';
import { restoreModel } from '../models.js';
import { bytesOf, channelOf, on, openWire } from '../packets.js';
import { keep, write } from './files.js';

const COLLECTOR_CONFIG = `web:
  url: https://tafelbild.example.edu
homeAssistant: true
`;

/** A day later the cut-off device finds a collector, delivers, and is sent a command and a model. Gives the collector. */
export async function recordExchange(release: Build, out: string) {
  cpSync(join(out, 'device'), join(release.cwd, 'device'), { recursive: true });
  write(join(release.cwd, 'collector/collector.yaml'), COLLECTOR_CONFIG);
  write(join(release.cwd, 'collector/admin-token'), `${ADMIN_TOKEN}\n`);
  release.setClock({ minutesAfterStart: 24 * 60 });
  const wire = await openWire(release);
  const collector = await release.collector('collector', { broker: wire.url });
  await until('the hello', () => wire.heard.some(({ topic }) => topic.endsWith('/hello')));

  const camera = `http://${await release.deadEnd()}/snapshot.jpg`;
  const daemon = await release.daemon('device', '--camera', camera, '--broker', wire.url);
  await until('the delivery', () => on(wire.heard, 'up/offer').some(({ json }) => json.message?.kind === 'end'));
  await until('an empty outbox', async () => (await daemon.tell('status')).unsent === 0);
  await collector.json('POST', '/api/halls/H1/commands', { command: 'stop' });
  await collector.json('PUT', '/api/halls/H1/model?force=true', restoreModel(release, out, 'state'));
  await daemon.stop();
  await until('the goodbye', () => on(wire.heard, 'up/presence').at(-1)?.json.is === 'stopped');

  const lines = wire.heard.map((packet) =>
    JSON.stringify(
      channelOf(packet) === 'down/chunk' ? { topic: packet.topic, bytes: bytesOf(packet).length } : packet,
    ),
  );
  write(join(out, 'exchange/packets.jsonl'), `${lines.join('\n')}\n`);
  keep(join(release.cwd, 'device/models/history.json'), join(out, 'exchange/model-history.json'));

  await until('the text of the slides', async () => (await collector.json('GET', '/api/search?q=halve')).items.length);
  rmSync(join(out, 'notebook'), { recursive: true, force: true });
  keep(join(release.cwd, await collector.pull('notebooks')), join(out, 'notebook'));
  return collector;
}
