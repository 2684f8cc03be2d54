import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readdirSync, rmSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { type AddressInfo, connect, createServer } from 'node:net';
import { dirname, join } from 'node:path';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { ADMIN, startIntake } from '../../collector/index.js';
import { createLog, packagePath } from '../../common/index.js';
import { type Status, tellDaemon } from '../../daemon/index.js';
import { LAST_ROOM_FILE } from '../../daemon/places.js';
import { mean, sum } from '../../inference/image/statistics.js';
import { type Room, readRoom, writeRoom } from '../../inference/index.js';
import { listFamily, numberIn, readProc } from './processes.js';
import { staged } from './rehearsals.js';
import { printFigures, printTable } from './tables.js';

const INTERVAL_SECONDS = 2;
const THREE_HOURS = (3 * 3600) / INTERVAL_SECONDS;
const ROUNDS = 10;
/** Stills: enough for a survey, a board and some slides. */
const SHORT_LECTURE = 30;

function linkStills(folder: string, stills: string[]): void {
  mkdirSync(folder);
  for (const [i, still] of stills.entries())
    symlinkSync(still, join(folder, `t${String(i * INTERVAL_SECONDS).padStart(5, '0')}.jpg`));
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

/** The peaks of the daemon and of its pipeline process, added up. Node and the libraries, which both map, count once. */
function peakMegabytes(pid = Number.NaN): number {
  const statuses = listFamily(pid).map((each) => readProc(each, 'status'));
  const peaks = sum(statuses.map((status) => numberIn(status, 'VmHWM')));
  const shared = Math.min(...statuses.map((status) => numberIn(status, 'RssFile')));
  return ((peaks - (statuses.length - 1) * shared) * 1024) / 1e6 || 0;
}

/**
 * Replays a folder through the real command to a collector, as fast as the daemon can take it. The peak is that of each
 * of the `lectures`, and `room` is confirmed beforehand.
 */
async function replay(folder: string, home: string, { lectures = 1, room }: { lectures?: number; room?: Room } = {}) {
  const [data, count] = [join(home, 'device'), readdirSync(folder).length];
  if (room) await writeRoom(join(data, LAST_ROOM_FILE), { ...room, confirmed: true });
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
  async function lecture(): Promise<number> {
    // The kernel begins to count the peak anew.
    writeFileSync(`/proc/${daemon.pid}/clear_refs`, '5');
    megabytes = 0;
    await tellDaemon(data, { command: 'start' });
    await until(({ stills }) => stills === count);
    await Promise.all([
      tellDaemon(data, { command: 'stop' }),
      until(({ unsent, lecture }) => !lecture && unsent === 0),
    ]);
    return megabytes;
  }
  try {
    await until(({ connected }) => connected);
    daemon.kill('SIGUSR2');
    const peaks: number[] = [];
    while (peaks.length < lectures) peaks.push(await lecture());
    // This includes what its ended children wrote.
    const writtenBytes = numberIn(readProc(daemon.pid, 'io'), 'write_bytes');
    const pages = intake.store.scenes.ofLecture(ADMIN, intake.store.lectures.list(ADMIN)[0].id).length;
    const used = readRoom(join(data, LAST_ROOM_FILE));
    daemon.kill();
    return { peaks, writtenBytes, pages, room: used, sentBytes: meter.bytes, delayMs: Number(await printed) };
  } finally {
    daemon.kill('SIGKILL');
    meter.close();
    await intake.close();
  }
}

/** Lends the rehearsal's stills, and a folder that is not in /tmp: that may be in memory, where writes are not counted. */
async function withStills(work: (stills: string[], home: string) => Promise<void>): Promise<void> {
  const folder = join(staged('fisheye'), 'stills');
  mkdirSync(packagePath('.cache'), { recursive: true });
  const home = mkdtempSync(packagePath('.cache/daemon-'));
  const stills = readdirSync(folder).map((name) => join(folder, name));
  await work(stills, home).finally(() => rmSync(home, { recursive: true, force: true }));
}

const measureBytes = (files: string[]): number => sum(files.map((file) => statSync(file).size));

export const run = (): Promise<void> =>
  withStills(async (stills, home) => {
    const surveyed = await replay(dirname(stills[0]), join(home, 'surveyed'));
    const confirmed = await replay(dirname(stills[0]), join(home, 'confirmed'), { room: surveyed.room });
    printFigures(`The daemon on the fisheye rehearsal: ${stills.length} stills, ${surveyed.pages} pages`, [
      { name: 'peak memory, with its pipeline process', value: surveyed.peaks[0], unit: 'MB', atMost: 300 },
      { name: 'the same in a confirmed room', value: confirmed.peaks[0], unit: 'MB', atMost: 300 },
      { name: 'event loop delay, 99th percentile', value: surveyed.delayMs, unit: 'ms', atMost: 50 },
      {
        name: 'bytes sent against bytes captured',
        value: surveyed.sentBytes / measureBytes(stills),
        unit: '%',
        atMost: 0.01,
      },
    ]);
  });

export const runTenLectures = (): Promise<void> =>
  withStills(async (stills, home) => {
    linkStills(join(home, 'stills'), stills.slice(0, SHORT_LECTURE));
    const { peaks } = await replay(join(home, 'stills'), join(home, 'ten'), { lectures: 10 });
    printTable(`Ten lectures in a row, of ${SHORT_LECTURE} stills each`, [
      ['', ...peaks.map((_, at) => String(at + 1))],
      ['peak memory, MB', ...peaks],
    ]);
    const growth = mean(peaks.slice(-3)) / mean(peaks.slice(0, 3));
    printFigures('Peak memory', [
      { name: 'the last three against the first three', value: growth, unit: '×', atMost: 1.03 },
    ]);
  });

/** The rehearsal ten times over. In three hours that is a board every nine minutes. */
export const runThreeHours = (): Promise<void> =>
  withStills(async (stills, home) => {
    const shown = Array.from(
      { length: THREE_HOURS },
      (_, i) => stills[Math.floor((i * ROUNDS * stills.length) / THREE_HOURS) % stills.length],
    );
    linkStills(join(home, 'stills'), shown);
    const { peaks, pages, delayMs, writtenBytes } = await replay(join(home, 'stills'), join(home, 'long'));
    printFigures(`The rehearsal ten times over, slowed to three hours: ${THREE_HOURS} stills, ${pages} pages`, [
      { name: 'peak memory', value: peaks[0], unit: 'MB', atMost: 300 },
      { name: 'event loop delay, 99th percentile', value: delayMs, unit: 'ms', atMost: 50 },
      { name: 'written to the SD card', value: writtenBytes / 1e6, unit: 'MB', atMost: 40 },
      { name: 'written against captured', value: writtenBytes / measureBytes(shown), unit: '%', atMost: 0.01 },
    ]);
  });
