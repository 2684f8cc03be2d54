import { once } from 'node:events';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { decodePicture } from '../../capture/index.js';
import { ADMIN, type Collector, startCollector } from '../../collector/index.js';
import type { LiveShape } from '../../collector/server/api/shapes.js';
import { createLog } from '../../common/index.js';
import { parseDeviceConfig } from '../../daemon/config.js';
import { Daemon } from '../../daemon/daemon.js';
import { CELL } from '../../inference/image/grid.js';
import type { Mask } from '../../inference/image/mask.js';
import { quantile } from '../../inference/image/statistics.js';
import { findPrinted } from '../../inference/scenes/growth.js';
import { startMeter } from './daemon.js';
import { staged } from './rehearsals.js';
import { printFigures } from './tables.js';

/** As the web page asks. */
const POLL_MS = 2000;
/** Less is a speck, which a draft may rightly lack. */
const LEAST_CELLS = 8;

interface Look {
  surface: string;
  seconds: number;
  printed: Mask;
}

/** Serves each still once, and counts what it has served. */
async function startCamera(folder: string) {
  const names = readdirSync(folder).sort();
  const camera = { url: '', bytes: 0, firstMs: 0, hasEnded: false, close: () => server.close().closeAllConnections() };
  const server = createServer((_, response) => {
    const name = names.shift();
    camera.hasEnded = name === undefined;
    if (name === undefined) return;
    const still = readFileSync(join(folder, name));
    camera.firstMs ||= performance.now();
    camera.bytes += still.length;
    response.writeHead(200, { 'content-type': 'image/jpeg' }).end(still);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  camera.url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/still.jpg`;
  return camera;
}

/** Follows the lecture as a phone does. */
async function watch({ url, token }: Collector, lecture: string, camera: Awaited<ReturnType<typeof startCamera>>) {
  const ask = (path: string) => fetch(url + path, { headers: { authorization: `Bearer ${token}` } });
  const [looks, seen]: [Look[], Set<string>] = [[], new Set()];
  while (!camera.hasEnded) {
    await sleep(POLL_MS);
    const { boards = [] } = (await (await ask(`/api/lectures/${lecture}/live`)).json()) as LiveShape;
    for (const { surface, image } of boards.filter(({ image }) => !seen.has(image))) {
      seen.add(image);
      const picture = await decodePicture(new Uint8Array(await (await ask(image)).arrayBuffer()));
      const printed = findPrinted(picture, { columns: picture.width / CELL, rows: picture.height / CELL });
      looks.push({ surface, printed, seconds: (performance.now() - camera.firstMs) / 1000 });
    }
  }
  return looks;
}

/** For each step of a page's growth since the first draft: the seconds from its first still until a draft had most of it. */
function measureDelays({ store }: Collector, looks: Look[]): number[] {
  const scenes = store.scenes.ofLecture(ADMIN, store.lectures.list(ADMIN)[0].id);
  return scenes.flatMap((scene) =>
    (store.scenes.growthOf(scene)?.steps ?? []).flatMap(({ seconds, runs }) => {
      const cells = runs.flatMap((first, i) => (i % 2 ? [] : Array.from({ length: runs[i + 1] }, (_, n) => first + n)));
      if (cells.length < LEAST_CELLS || seconds < looks[0].seconds) return [];
      const shows = ({ printed }: Look): boolean => 2 * cells.filter((cell) => printed[cell]).length > cells.length;
      const look = looks.find((each) => each.surface === scene.surface && each.seconds >= seconds && shows(each));
      return (look?.seconds ?? Number.POSITIVE_INFINITY) - seconds;
    }),
  );
}

/** In real time, from a camera that the daemon takes for a real one. */
async function follow(name: string): Promise<void> {
  const [home, log] = [mkdtempSync(join(tmpdir(), 'tafelbild-')), createLog('warn')];
  const camera = await startCamera(join(staged(name), 'stills'));
  const collector = await startCollector({ data: join(home, 'collector'), config: { recogniseText: false }, log });
  const meter = await startMeter(collector.brokerUrl);
  const config = parseDeviceConfig('gpio: none', join(home, 'device.yaml'), { camera: camera.url, broker: meter.url });
  const daemon = await Daemon.start({ data: join(home, 'device'), config, log });
  try {
    await daemon.obey({ command: 'start' }, 'the bench');
    const looks = await watch(collector, daemon.status().lecture?.id ?? '', camera);
    await daemon.obey({ command: 'stop' }, 'the bench');
    while (daemon.status().unsent > 0) await sleep(POLL_MS);
    const delays = measureDelays(collector, looks);
    const { stills, dropped } = daemon.status();
    printFigures(`The ${name} rehearsal, live: ${stills} stills, ${looks.length} drafts, ${delays.length} strokes`, [
      { name: 'the first draft, after the survey', value: looks[0].seconds, unit: 's' },
      { name: 'from the still to the phone, median', value: quantile(delays, 0.5), unit: 's', atMost: 15 },
      { name: 'within 15 s', value: delays.filter((delay) => delay <= 15).length / delays.length, unit: '%' },
      { name: 'bytes sent against bytes captured', value: meter.bytes / camera.bytes, unit: '%', atMost: 0.01 },
      { name: 'stills dropped', value: dropped, atMost: 0 },
    ]);
  } finally {
    await daemon.close();
    meter.close();
    camera.close();
    await collector.close();
    rmSync(home, { recursive: true, force: true });
  }
}

export async function run(): Promise<void> {
  for (const name of ['whiteboard', 'sliding']) await follow(name);
}
