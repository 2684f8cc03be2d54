// A device's own lectures, checkpoints, outbox and uplink, around a pipeline that looks at nothing. It holds one short
// lecture after another until it reads a line, and prints a line of JSON for each scene that it makes and delivers.
import { readdirSync, readFileSync, statfsSync, writeSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { openCamera } from '../../../dist/capture/index.js';
import { createLog, seededRandom } from '../../../dist/common/index.js';
import { Clock } from '../../../dist/daemon/clock.js';
import { parseDeviceConfig } from '../../../dist/daemon/config.js';
import { Hall } from '../../../dist/daemon/lecture/hall.js';
import { KeptStills } from '../../../dist/daemon/lecture/kept-stills.js';
import { Timetable } from '../../../dist/daemon/timetable/timetable.js';
import { openOutbox, openUplink, sha256Of, UnreadableFiles } from '../../../dist/sync/index.js';

const { data, broker, stills, stillCount, jpeg } = JSON.parse(process.argv[2]);
/** Every other still brings a scene, and the one after it a better page of that scene. */
const STILLS_A_SCENE = 2;
/** Up to three chunks. */
const MAX_PAGE_BYTES = 150_000;
const MAX_UNSENT = 30;
const picture = readFileSync(jpeg);
const say = (event) => writeSync(1, `${JSON.stringify(event)}\n`);

function makeScene(lecture, count, { name, seconds }) {
  const id = `slide-${Math.floor(count / STILLS_A_SCENE)}`;
  const random = seededRandom(Number.parseInt(lecture.slice(0, 6), 16) + count);
  const page = Buffer.concat([picture, Buffer.alloc(64 + MAX_PAGE_BYTES * random() ** 4, `${lecture} ${count} `)]);
  say({ is: 'made', lecture, id, count, sha256: sha256Of(page) });
  const parts = { content: 0.5, dwell: 0.5, attention: 0.5, revisits: 0, marked: 0 };
  const times = { from: seconds, to: seconds + 2, spans: [[seconds, seconds + 2]] };
  return {
    id,
    revision: count + 1,
    kind: 'slide',
    surface: 'screen',
    ...times,
    stills: [name],
    interest: 0.5,
    parts,
    page,
  };
}

async function openPipeline({ checkpoint, spoolFolder }) {
  const lecture = basename(dirname(spoolFolder));
  let count = Number(checkpoint?.get('count')?.toString() ?? 0);
  const nothing = { compositions: [], scenes: [], warnings: [], skipped: [], isSettled: true };
  return {
    preview: async () => {},
    next: async (still) => ({ ...nothing, scenes: [makeScene(lecture, count++, still)] }),
    finish: async () => nothing,
    checkpoint: async () => new Map([['count', Buffer.from(String(count))]]),
    close: async () => {},
  };
}

const log = createLog('warn');
const config = parseDeviceConfig('device: H1', join(data, 'device.yaml'), { camera: `folder:${stills}`, broker });
const unreadable = new UnreadableFiles(data, log);
const outbox = openOutbox(join(data, 'outbox'), { unreadable, log });
openUplink({ outbox, broker, device: config.device, log, retryMs: 30 });
const interval = 0.03;
const hall = new Hall({
  data,
  config,
  clock: new Clock(data),
  timetable: new Timetable(config.timetable, { data, unreadable, log }),
  camera: () => ({ camera: openCamera(config.camera.url, { interval, log }), interval }),
  outbox,
  keptStills: new KeptStills({ folder: join(data, 'stills'), keepMs: 0, hasRoom: () => true, log }),
  unreadable,
  openPipeline,
  saveRoom: async () => {},
  onCameraFault() {},
  onFault() {},
  log,
});

let [isOver, unsent] = [false, 0];
process.stdin.on('data', () => (isOver = true)).on('end', () => process.exit());
outbox.on('changed', () => {
  if (outbox.unsent() < unsent) say({ is: 'delivered' });
  unsent = outbox.unsent();
});
setInterval(() => {
  if (hall.open && hall.counts.stills >= stillCount) hall.stop('the recording has run out');
  hall.review();
  if (hall.recorders.length > 0) return;
  // No device could keep a lecture of which the disk has taken nothing at all.
  const hasRoom = statfsSync(data).bavail > 1000;
  if (!isOver && hasRoom && outbox.unsent() < MAX_UNSENT) hall.start();
  if (isOver && outbox.unsent() === 0)
    say({ is: 'done', refused: outbox.setAside(), hasUnreadable: readdirSync(join(data, 'unreadable')).length > 0 });
}, 20);
say({ is: 'ready' });
