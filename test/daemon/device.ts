import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, vi } from 'vitest';
import { stringify } from 'yaml';
import { ADMIN, type Store } from '../../collector/index.js';
import { parseDeviceConfig } from '../../daemon/config.js';
import { Daemon } from '../../daemon/daemon.js';
import { tellDaemon } from '../../daemon/index.js';
import type { DeviceCommand } from '../../sync/index.js';
import { startTafelbild } from '../support/command.js';
import { silent } from '../support/lectures.js';
import { scratch } from '../support/scratch.js';
import { SMALL_ROOM, writeSmallLecture } from '../support/small-lecture.js';
import { serve, snapshotCamera } from '../support/stand-in-camera.js';

/** Stills of the small lecture by what they show. */
export const SHOWING = { emptyBoard: 0, firstBoard: 11, wipedBoard: 19, secondBoard: 27 };
export const WHOLE_NOTEBOOK = { board: 2, slide: 2 };

/** The small lecture, drawn once for a test file. `room` names a room file that spares the survey. */
export function smallLectureForThisFile() {
  const lecture = { folder: '', stills: [] as Buffer[], room: '' };
  let home = '';
  beforeAll(async () => {
    home = mkdtempSync(join(tmpdir(), 'tafelbild-'));
    [lecture.folder, lecture.room] = [join(home, 'stills'), join(home, 'room.yaml')];
    lecture.stills = (await writeSmallLecture(lecture.folder)).map((file) => readFileSync(file));
    writeFileSync(lecture.room, SMALL_ROOM);
  });
  afterAll(() => rmSync(home, { recursive: true, force: true }));
  return lecture;
}

/** Walks through the stills up to `last`, and stays there. As with a real sensor, no two pictures are the same bytes. */
export async function hallCamera(stills: Uint8Array[], { at = 0, last = at }: { at?: number; last?: number } = {}) {
  const place = { at, last };
  const camera = await snapshotCamera((taken) => {
    const still = stills[place.at];
    place.at = Math.min(place.at + 1, place.last);
    return Buffer.concat([still, Buffer.from(String(taken))]);
  });
  return Object.assign(camera, { place });
}

/** The settings of a camera that never answers, for lectures whose pictures do not matter: those cost seconds of CPU. */
export const idleCamera = async () => ({ url: `http://${await serve(() => {})}/`, timeout: '1 h' });

/** What a technician can do at the socket of a data folder. */
export function controlsOf(data: string) {
  const tell = (command: DeviceCommand['command'], more = {}) => tellDaemon(data, { command, ...more });
  const status = () => tell('status');
  const reaches = (expected: object) => expect.poll(status).toMatchObject(expected);
  async function worksOff(more: number) {
    const { stills } = await status();
    await expect.poll(async () => (await status()).stills).toBeGreaterThanOrEqual(stills + more);
  }
  async function stopAndDeliver() {
    await tell('stop');
    await reaches({ unsent: 0 });
  }
  return { data, tell, status, reaches, worksOff, stopAndDeliver };
}

const configText = (settings: object) => stringify({ device: 'H1', gpio: 'none', ...settings });

/** A daemon in this process, with the settings of a config file. It stops with the test. */
export async function testDaemon(settings: object, { data = scratch(), root = scratch(), log = silent } = {}) {
  const config = parseDeviceConfig(configText(settings), join(data, 'device.yaml'));
  const daemon = await Daemon.start({ data, config, root, log });
  onTestFinished(() => daemon.close());
  return { ...controlsOf(data), daemon, close: () => daemon.close() };
}

/** The same as the command, in a child that can be killed. */
export async function daemonProcess(settings: object, { data = scratch(), env = {} } = {}) {
  writeFileSync(join(data, 'device.yaml'), configText(settings));
  const started = startTafelbild(['daemon', '--data', data], { env });
  async function kill() {
    started.child.kill('SIGKILL');
    await started.exited;
  }
  onTestFinished(kill);
  await expect.poll(() => started.output.stderr, { interval: 20 }).toContain('the daemon is ready');
  return { ...started, ...controlsOf(data), kill };
}

/** The collector's notebooks, oldest first, with how many scenes of each kind they hold. */
export function notebooksIn(store: Store) {
  return store.lectures
    .list(ADMIN)
    .reverse()
    .map((lecture) => {
      const scenes = store.scenes.ofLecture(ADMIN, lecture.id);
      const count = (kind: string) => scenes.filter((scene) => scene.kind === kind).length;
      const compositions = store.lectures.compositions(lecture.id);
      const isFinished = lecture.finishedMs !== null;
      return { ...lecture, isFinished, scenes, compositions, board: count('board'), slide: count('slide') };
    });
}

export const filesIn = (folder: string) =>
  readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.path, entry.name));

/** Sets this process's time of day until the test ends. It runs on from there, and timers are left alone. */
export function setClock(time: string) {
  const offset = Date.parse(time) - RealDate.now();
  const now = () => RealDate.now() + offset;
  const construct = (_: unknown, values: [number?]) =>
    new RealDate(...((values.length > 0 ? values : [now()]) as [number]));
  const get = (target: DateConstructor, name: string | symbol) => (name === 'now' ? now : Reflect.get(target, name));
  vi.stubGlobal('Date', new Proxy(RealDate, { construct, get }));
  onTestFinished(() => void vi.unstubAllGlobals());
}

const RealDate = Date;
