import { execFileSync, spawn } from 'node:child_process';
import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import mqtt from 'mqtt';
import { onTestFinished } from 'vitest';
import { scratch } from './scratch.js';

async function listenIfFree(port: number) {
  const server = createServer().listen(port, '127.0.0.1').unref();
  return once(server, 'listening').then(
    () => server,
    () => undefined,
  );
}

/**
 * For a server that starts late, or must come back on the same port. It lies below those that the system hands out, and
 * this process holds the port 10,000 above it as a lock, so that no test file beside this one takes it meanwhile.
 */
export async function freePort(): Promise<number> {
  const port = randomInt(10_000, 20_000);
  const server = (await listenIfFree(port + 10_000)) && (await listenIfFree(port));
  if (!server) return freePort();
  await once(server.close(), 'close');
  return port;
}

/** A real Mosquitto with its config in the folder. `log` gathers what it says. */
export async function startMosquitto(folder: string, { port = 0, lines = ['allow_anonymous true'] } = {}) {
  port ||= await freePort();
  const file = join(folder, 'mosquitto.conf');
  writeFileSync(file, [`user ${userInfo().username}`, `listener ${port} 127.0.0.1`, ...lines, ''].join('\n'));
  const env = { ...process.env, PATH: `${process.env.PATH}:/usr/sbin` };
  const child = spawn('mosquitto', ['-c', file], { env, stdio: ['ignore', 'ignore', 'pipe'] });
  const exited = once(child, 'exit');
  const log: string[] = [];
  await new Promise<void>((resolve, reject) => {
    exited.then(() => reject(new Error(log.join('\n'))), reject);
    createInterface(child.stderr).on('line', (line) => {
      log.push(line);
      if (line.endsWith(' running')) resolve();
    });
  });
  const kill = () => child.kill('SIGKILL') && exited;
  return { url: `mqtt://127.0.0.1:${port}`, port, child, log, kill };
}

export async function testMosquitto(options?: Parameters<typeof startMosquitto>[1]) {
  const mosquitto = await startMosquitto(scratch(), options);
  onTestFinished(async () => void (await mosquitto.kill()));
  return mosquitto;
}

/** A plain MQTT client that notes all it hears on the topics. */
export async function listenTo(url: string, ...topics: string[]) {
  const client = await mqtt.connectAsync(url, { reconnectPeriod: 0 }, false);
  onTestFinished(() => client.endAsync(true));
  const heard: { topic: string; payload: Buffer }[] = [];
  client.on('message', (topic, payload) => heard.push({ topic, payload }));
  if (topics.length > 0) await client.subscribeAsync(topics);
  const on = (part: string) => heard.filter(({ topic }) => topic.includes(part));
  return { client, heard, on, json: (part: string) => on(part).map(({ payload }) => JSON.parse(String(payload))) };
}

/** Self-signed, for 127.0.0.1. */
export function testCertificate() {
  const folder = scratch();
  const [cert, key] = [join(folder, 'cert.pem'), join(folder, 'key.pem')];
  const request = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -subj /CN=test';
  const more = ['-addext', 'subjectAltName=IP:127.0.0.1', '-out', cert, '-keyout', key];
  execFileSync('openssl', [...request.split(' '), ...more], { stdio: 'ignore' });
  return { cert, key };
}
