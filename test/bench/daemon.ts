import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readdirSync, rmSync, statSync, symlinkSync } from 'node:fs';
import { type AddressInfo, connect, createServer } from 'node:net';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { ADMIN, startIntake } from '../../collector/index.js';
import { createLog, packagePath } from '../../common/index.js';
import { type Status, tellDaemon } from '../../daemon/index.js';
import { listFamily, readProc } from './processes.js';
import { staged } from './rehearsals.js';
import { printFigures } from './tables.js';

const INTERVAL_SECONDS = 2;
const THREE_HOURS = (3 * 3600) / INTERVAL_SECONDS;
const ROUNDS = 10;

/** The rehearsal ten times over, in `count` stills. In three hours that is a board every nine minutes. */
function writeLongLecture(folder: string, stills: string[], count: number): void {
  mkdirSync(folder);
  for (let i = 0; i < count; i++) {
    const still = stills[Math.floor((i * ROUNDS * stills.length) / count) % stills.length];
    symlinkSync(still, join(folder, `t${String(i * INTERVAL_SECONDS).padStart(5, '0')}.jpg`));
  }
}

/** Passes a device's link on to the broker, and counts what the device sends. */
export async function startMeter(brokerUrl: string) {
  const meter = { url: '', bytes: 0, close: () => server.close() };
  const server = createServer((device) => {
    const broker = connect(Number(new URL(brokerUrl).port), '127.0.0.1');
    device.on('data', (chunk) => (meter.bytes += chunk.length));
    device.on('error', () => broker.destroy()).pipe(broker);
    broker.on('error', () => device.destroy()).pipe(device);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  meter.url = `mqtt://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return meter;
}

const numberIn = (lines: string, name: string): number =>
  Number(new RegExp(`^${name}:\\s*(\\d+)`, 'm').exec(lines)?.[1]);

/** The peaks of the daemon and of its pipeline process, added up. Node and the libraries, which both map, count once. */
function peakMegabytes(pid = Number.NaN): number {
  const statuses = listFamily(pid).map((each) => readProc(each, 'status'));
  const peaks = statuses.reduce((sum, status) => sum + numberIn(status, 'VmHWM'), 0);
  const shared = Math.min(...statuses.map((status) => numberIn(status, 'RssFile')));
  return ((peaks - (statuses.length - 1) * shared) * 1024) / 1e6 || 0;
}

/** Replays a folder through the real command to a collector, as fast as the daemon can take it. */
async function replay(folder: string, home: string) {
  const [data, count] = [join(home, 'device'), readdirSync(folder).length];
  const intake = await startIntake({ data: join(home, 'collector'), log: createLog('silent') });
  const meter = await startMeter(intake.brokerUrl);
  const command = ['--import', packagePath('test/bench/loop-delay.mjs'), packagePath('dist/cli/main.js'), 'daemon'];
  const flags = ['--data', data, '--camera', `folder:${folder}`, '--broker', meter.url, '--interval', '0.001'];
  const env = { ...process.env, TAFELBILD_LOG: 'error', MALLOC_ARENA_MAX: undefined };
  const daemon = spawn(process.execPath, [...command, ...flags, '--mirror'], {
    env,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const printed = text(daemon.stdout);
  let megabytes = 0;
  async function until(isReached: (status: Status) => boolean): Promise<void> {
    while (!(await tellDaemon(data, { command: 'status' }).then(isReached, () => false))) {
      if (daemon.exitCode !== null || daemon.signalCode !== null) throw new Error('the daemon has ended');
      megabytes = Math.max(megabytes, peakMegabytes(daemon.pid));
      await sleep(500);
    }
  }
  try {
    await until(({ connected }) => connected);
    daemon.kill('SIGUSR2');
    await tellDaemon(data, { command: 'start' });
    await until(({ stills }) => stills === count);
    await Promise.all([
      tellDaemon(data, { command: 'stop' }),
      until(({ unsent, lecture }) => !lecture && unsent === 0),
    ]);
    // This includes what its ended children wrote.
    const writtenBytes = numberIn(readProc(daemon.pid, 'io'), 'write_bytes');
    const pages = intake.store.scenes.ofLecture(ADMIN, intake.store.lectures.list(ADMIN)[0].id).length;
    daemon.kill();
    return { megabytes, writtenBytes, pages, sentBytes: meter.bytes, delayMs: Number(await printed) };
  } finally {
    daemon.kill('SIGKILL');
    meter.close();
    await intake.close();
  }
}

export async function run(): Promise<void> {
  const folder = join(staged('fisheye'), 'stills');
  const stills = readdirSync(folder).map((name) => join(folder, name));
  const capturedBytes = stills.reduce((sum, file) => sum + statSync(file).size, 0);
  // Not in /tmp, which may be in memory, where writes are not counted.
  mkdirSync(packagePath('.cache'), { recursive: true });
  const home = mkdtempSync(packagePath('.cache/daemon-'));
  try {
    const short = await replay(folder, join(home, 'short'));
    printFigures(`The daemon on the fisheye rehearsal: ${stills.length} stills, ${short.pages} pages`, [
      { name: 'peak memory, with its pipeline process', value: short.megabytes, unit: 'MB', atMost: 300 },
      { name: 'event loop delay, 99th percentile', value: short.delayMs, unit: 'ms', atMost: 50 },
      { name: 'bytes sent against bytes captured', value: short.sentBytes / capturedBytes, unit: '%', atMost: 0.01 },
    ]);
    writeLongLecture(join(home, 'tenfold-stills'), stills, ROUNDS * stills.length);
    const tenfold = await replay(join(home, 'tenfold-stills'), join(home, 'tenfold'));
    printFigures(`The same ten times over: ${ROUNDS * stills.length} stills, ${tenfold.pages} pages`, [
      { name: 'peak memory against the short run', value: tenfold.megabytes / short.megabytes, unit: '×', atMost: 1.1 },
    ]);
    writeLongLecture(join(home, 'stills'), stills, THREE_HOURS);
    const long = await replay(join(home, 'stills'), join(home, 'long'));
    const longBytes = (capturedBytes * THREE_HOURS) / stills.length;
    printFigures(`The same ten times over, slowed to three hours: ${THREE_HOURS} stills, ${long.pages} pages`, [
      { name: 'peak memory against the short run', value: long.megabytes / short.megabytes, unit: '×', atMost: 1.1 },
      { name: 'event loop delay, 99th percentile', value: long.delayMs, unit: 'ms', atMost: 50 },
      { name: 'written to the SD card', value: long.writtenBytes / 1e6, unit: 'MB', atMost: 40 },
      { name: 'written against captured', value: long.writtenBytes / longBytes, unit: '%', atMost: 0.01 },
    ]);
  } finally {
    rmSync(home, { recursive: true, force: true });
  }
}
