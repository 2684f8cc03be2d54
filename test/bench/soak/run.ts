import { once } from 'node:events';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { encodeJpeg } from '../../../capture/index.js';
import { ADMIN, Store } from '../../../collector/index.js';
import { packagePath, seededRandom, writeAtomically } from '../../../common/index.js';
import { sha256Of } from '../../../sync/index.js';
import { startMosquitto } from '../../support/brokers.js';
import { printFigures, printTable } from '../tables.js';
import { mountDisk, openLink, Service } from './parts.js';

// `main.ts` runs this in a mount namespace of its own. The seed fixes the faults and their delays, but not what the
// processes are doing at that moment.

const SEED = Number(process.env.TAFELBILD_SOAK_SEED ?? 1);
const FAULTS = Number(process.env.TAFELBILD_SOAK_FAULTS ?? 1000);
const STILLS_A_LECTURE = 8;
const MAX_AT_ONCE = 4;
const [MAX_DELAY_MS, MAX_LENGTH_MS] = [300, 400];
/** Delivery that has not come back after so long is stuck. */
const PATIENCE_MS = 120_000;

const random = seededRandom(SEED);
const home = mkdtempSync(join(tmpdir(), 'tafelbild-soak-'));
const stills = join(home, 'stills');
mkdirSync(stills);
for (let n = 0; n < STILLS_A_LECTURE; n++) {
  const data = new Uint8Array(64 * 48).fill(20 * n);
  writeFileSync(join(stills, `${n}.jpg`), await encodeJpeg({ width: 64, height: 48, channels: 1, data }));
}

const [card, disk] = [mountDisk(join(home, 'device')), mountDisk(join(home, 'collector'))];
let broker = await startMosquitto(home);
const link = await openLink(broker.port);
const collector = new Service('collector.mjs', { data: disk.folder, broker: broker.url });
const lectures = { stills, stillCount: STILLS_A_LECTURE, jpeg: join(stills, '0.jpg') };
const device = new Service('device.mjs', { data: card.folder, broker: link.url, ...lectures });

/** By lecture and scene: the last page that was made of it. */
const made = new Map<string, { count: number; sha256: string }>();
device.on('made', ({ lecture, id, count, sha256 }) => {
  if (count >= (made.get(`${lecture} ${id}`)?.count ?? 0)) made.set(`${lecture} ${id}`, { count, sha256 });
});

/** `chance` is from 0 to 1. A disk is left full, or with room for part of a page. */
const faults: Record<string, { cause(chance: number): unknown; mend(): unknown }> = {
  'the device is killed': { cause: () => device.kill(), mend: () => device.start() },
  'the collector is killed': { cause: () => collector.kill(), mend: () => collector.start() },
  'the broker is killed': {
    cause: () => broker.kill(),
    mend: async () => (broker = await startMosquitto(home, { port: broker.port })),
  },
  'the link is cut': { cause: (chance) => link.cut({ isSilent: chance < 0.5 }), mend: link.mend },
  "the device's disk is full": { cause: (chance) => card.fill(4096 * Math.floor(16 * chance ** 2)), mend: card.empty },
  "the collector's disk is full": {
    cause: (chance) => disk.fill(4096 * Math.floor(16 * chance ** 2)),
    mend: disk.empty,
  },
};
const counts = new Map(Object.keys(faults).map((name) => [name, 0]));

const waitFor = (event: string) => once(device, event, { signal: AbortSignal.timeout(PATIENCE_MS) });

/** Some faults that overlap. One in eight lasts long enough for a process to start up within it. */
async function holdRound(most: number): Promise<number> {
  const lots = Object.keys(faults).map((name) => ({ name, lot: random() }));
  const drawn = lots.sort((a, b) => a.lot - b.lot).slice(0, Math.min(most, 1 + Math.floor(MAX_AT_ONCE * random())));
  const holding = drawn.map(async ({ name }) => {
    const [delay, length, chance] = [random(), random() * (random() < 1 / 8 ? 8 : 1), random()];
    await sleep(MAX_DELAY_MS * delay);
    await faults[name].cause(chance);
    await sleep(MAX_LENGTH_MS * length);
    await faults[name].mend();
    counts.set(name, (counts.get(name) ?? 0) + 1);
  });
  await Promise.all(holding);
  return drawn.length;
}

function judge({ refused, hasUnreadable }: { refused: number; hasUnreadable: boolean }): void {
  const store = new Store(disk.folder);
  const stored = store.lectures.list(ADMIN);
  const scenes = stored.flatMap(({ id, key }) =>
    store.scenes.ofLecture(ADMIN, id).map((scene) => {
      const file = store.pages.fileOf(scene.page);
      // A pipeline that begins afresh puts a number before its ids.
      return {
        name: `${key} ${scene.key.replace(/^\d+-/, '')}`,
        sha256: existsSync(file) && sha256Of(readFileSync(file)),
      };
    }),
  );
  const arrived = new Set(scenes.map(({ name }) => name));
  const news = store.news.after(0).flatMap(({ items }) => items.map(({ kind, entity }) => `${kind} ${entity}`));
  const crashes = [...device.crashes, ...collector.crashes];
  const otherCrashes = crashes.filter((said) => !/ENOSPC|SQLITE_(FULL|IOERR|CANTOPEN)/.test(said));
  store.close();

  const lost = [...made.keys()].filter((name) => !arrived.has(name));
  for (const line of [...new Set(otherCrashes), ...lost.map((name) => `Lost: ${name}`)]) console.error(line);
  printTable(`Faults by lot, seed ${SEED}`, [['', 'times'], ...counts]);
  printFigures('What arrived', [
    { name: 'lectures', value: stored.length },
    { name: 'scenes made', value: made.size, atLeast: 1 },
    { name: 'scenes lost', value: lost.length, atMost: 0 },
    { name: 'scenes twice', value: scenes.length - arrived.size, atMost: 0 },
    {
      name: 'pages that are not the last one made',
      value: scenes.filter(({ name, sha256 }) => made.get(name)?.sha256 !== sha256).length,
      atMost: 0,
    },
    {
      name: 'notebooks left unfinished',
      value: stored.filter(({ finishedMs }) => finishedMs === null).length,
      atMost: 0,
    },
    { name: 'news written twice', value: news.length - new Set(news).size, atMost: 0 },
    { name: 'messages refused, or state unreadable', value: refused + Number(hasUnreadable), atMost: 0 },
    { name: 'exits over a full disk', value: crashes.length - otherCrashes.length },
    { name: 'other crashes', value: otherCrashes.length, atMost: 0 },
  ]);
}

try {
  collector.start();
  device.start();
  for (let count = 0; count < FAULTS; ) {
    // Each round strikes while pages are on their way.
    await waitFor('delivered');
    count += await holdRound(FAULTS - count);
  }
  await waitFor('delivered');
  device.tell('stop');
  judge((await waitFor('done'))[0]);
} finally {
  await Promise.all([device.kill(), collector.kill(), broker.kill()]);
  await writeAtomically(packagePath('.cache/soak.log'), [...device.log, ...collector.log].join('\n'));
  link.close();
  for (const { unmount } of [card, disk]) unmount();
  rmSync(home, { recursive: true });
}
