import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { ADMIN, startIntake } from '../../collector/index.js';
import { exportLecture } from '../../collector/notebooks/index.js';
import { createLog, packagePath } from '../../common/index.js';
import { type Status, tellDaemon } from '../../daemon/index.js';
import { listFamily, readProc } from './processes.js';
import { staged } from './rehearsals.js';
import { HEADER, scored } from './scorer.js';
import { printFigures, printTable } from './tables.js';

const REHEARSAL = 'fisheye';
const STILL_MS = 2000;
const SHARE_OF_A_CORE = 0.25;
/** As Linux's own limit does, it lets a process save up no more than one short period's share. */
const PERIOD_MS = 100;
const TICK_MS = 10;

/** Shows the still that is due by the clock, as a hall does not wait for a slow device. */
async function startCamera(folder: string) {
  const names = readdirSync(folder).sort();
  let firstMs: number | undefined;
  const place = (): number => Math.round((performance.now() - (firstMs ?? performance.now())) / STILL_MS);
  const server = createServer((_, response) => {
    firstMs ??= performance.now();
    response.end(readFileSync(join(folder, names[Math.min(place(), names.length - 1)])));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/still.jpg`;
  return { url, hasEnded: () => place() >= names.length, close: () => server.close().closeAllConnections() };
}

/** In user and system mode, with its children that have ended. */
function readCpuMs(pid: number): number {
  const fields = readProc(pid, 'stat').split(') ')[1]?.split(' ') ?? [];
  return TICK_MS * fields.slice(11, 15).reduce((sum, ticks) => sum + Number(ticks), 0);
}

/** Stops a process and its children whenever they have used up their share. */
function throttle(pid: number) {
  const signal = (name: NodeJS.Signals): void => {
    for (const each of listFamily(pid)) {
      try {
        process.kill(each, name);
      } catch {
        // It has just ended.
      }
    }
  };
  const measure = () => ({ at: performance.now(), used: listFamily(pid).reduce((sum, id) => sum + readCpuMs(id), 0) });
  let [last, credit] = [measure(), 0];
  const timer = setInterval(() => {
    const now = measure();
    credit += SHARE_OF_A_CORE * (now.at - last.at) - (now.used - last.used);
    [last, credit] = [now, Math.min(credit, SHARE_OF_A_CORE * PERIOD_MS)];
    signal(credit > 0 ? 'SIGCONT' : 'SIGSTOP');
  }, PERIOD_MS / 2);
  return () => {
    clearInterval(timer);
    signal('SIGCONT');
  };
}

/** The real command in real time, held to a quarter of one core until the lecture is stopped. */
export async function run(): Promise<void> {
  const [rehearsal, home] = [staged(REHEARSAL), mkdtempSync(join(tmpdir(), 'tafelbild-'))];
  const data = join(home, 'device');
  const intake = await startIntake({ data: join(home, 'collector'), log: createLog('silent') });
  const camera = await startCamera(join(rehearsal, 'stills'));
  const flags = ['--data', data, '--camera', camera.url, '--broker', intake.brokerUrl, '--mirror'];
  const daemon = spawn(process.execPath, [packagePath('dist/cli/main.js'), 'daemon', ...flags], {
    stdio: 'inherit',
  });
  const seen: Status[] = [];
  async function until(isReached: (status: Status) => boolean): Promise<Status> {
    for (; daemon.exitCode === null && daemon.signalCode === null; await sleep(STILL_MS)) {
      const status = await tellDaemon(data, { command: 'status' }).catch(() => undefined);
      if (status) seen.push(status);
      if (status && isReached(status)) return status;
    }
    throw new Error('the daemon has ended');
  }
  let release = (): void => {};
  try {
    await until(({ connected }) => connected);
    await tellDaemon(data, { command: 'start' });
    release = throttle(daemon.pid ?? Number.NaN);
    await until(camera.hasEnded);
    release();
    await tellDaemon(data, { command: 'stop' });
    const { stills, dropped } = await until(({ lecture, unsent }) => !lecture && unsent === 0);
    const { store } = intake;
    const [lecture] = store.lectures.list(ADMIN);
    const row = await scored('slow device', rehearsal, (out) => exportLecture({ store, lectureId: lecture.key, out }));
    printTable(`The ${REHEARSAL} rehearsal on a quarter of one core`, [HEADER, row]);
    const slowed = store.warnings.ofLecture(lecture.id).filter(({ code }) => code === 'slowed');
    const intervals = seen.map(({ lengthenedInterval = STILL_MS / 1000 }) => lengthenedInterval);
    printFigures(`${stills} stills were worked off, and ${dropped} dropped`, [
      { name: "the boards' words", value: Number.parseFloat(row[1]) / 100, unit: '%', atLeast: 0.97 },
      { name: 'the longest interval', value: Math.max(...intervals), unit: 's' },
      { name: 'warnings in the notebook that say so', value: slowed.length, atLeast: 1 },
    ]);
  } finally {
    release();
    daemon.kill('SIGKILL');
    camera.close();
    await intake.close();
    rmSync(home, { recursive: true, force: true });
  }
}
