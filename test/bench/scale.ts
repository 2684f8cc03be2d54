import { randomBytes } from 'node:crypto';
import { loadavg } from 'node:os';
import { setTimeout as pause } from 'node:timers/promises';
import mqtt from 'mqtt';
import sharp from 'sharp';
import { ADMIN, asAdmin } from '../../collector/index.js';
import { sceneOf, storedPages } from '../support/lectures.js';
import { need } from './needs.js';
import { simulatedCampus, TOKEN, until } from './simulated-campus.js';
import { printFigures } from './tables.js';

// `TAFELBILD_HALLS` and `TAFELBILD_SECONDS` make a smaller run.
const HALLS = Number(process.env.TAFELBILD_HALLS ?? 1000);
const SECONDS = Number(process.env.TAFELBILD_SECONDS ?? 60);
/** A real hall sends a page in 90 s, with the compositions of 45 stills. These do so ten times as fast. */
const PAGES_PER_SECOND = HALLS / 9;
const STILLS_PER_PAGE = 45;
const PAGE_BYTES = 200_000;
/** A student's way to a running lecture, at four requests a second. */
const WEB_PATHS = ['/', '/api/courses', '/api/lectures?course=course-1', '/api/lectures/lecture-H0'];
const WEB_PAUSE_MS = 250;

type Campus = Awaited<ReturnType<typeof simulatedCampus>>;

const quantile = (values: number[], share: number): number =>
  values.toSorted((a, b) => a - b)[Math.floor(share * (values.length - 1))] ?? Number.NaN;
const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);

/** With text on it, so that text recognition has its usual work. */
function slide(): Promise<Buffer> {
  const line = (n: number) => `<text x="120" y="${180 + 110 * n}">The estimate of step ${n} is unbiased</text>`;
  const lines = Array.from({ length: 6 }, (_, n) => line(n)).join('');
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="1600" height="900" font-size="56">${lines}</svg>`;
  return sharp(Buffer.from(svg)).flatten({ background: 'white' }).jpeg().toBuffer();
}

/** Shows the pages at an even rate, hall after hall. Random bytes behind the picture make each a page of its own. */
async function lecture({ halls }: Campus) {
  const picture = await slide();
  const shown = new Map<string, { site: string; lecture: string; sha256: string; atMs: number }>();
  const startMs = performance.now();
  for (let n = 0; n < SECONDS * PAGES_PER_SECOND; n++) {
    // Delays count from when a page was due, so a simulation that falls behind cannot flatter them.
    const atMs = startMs + (1000 * n) / PAGES_PER_SECOND;
    await (atMs > performance.now() ? pause(atMs - performance.now()) : new Promise(setImmediate));
    const hall = halls[n % halls.length];
    const page = Buffer.concat([picture, randomBytes(PAGE_BYTES - picture.length)]);
    const scene = sceneOf(Math.floor(n / halls.length), page, { kind: n % 3 ? 'slide' : 'board' });
    shown.set(`${hall.lecture}/${scene.from}`, { ...hall, sha256: hall.show(scene), atMs });
    hall.observe(STILLS_PER_PAGE, 2 * STILLS_PER_PAGE * Math.floor(n / halls.length));
  }
  return { shown, startMs };
}

/** Notes when each scene's notification comes. A scene that is told in a summary has come when that has. */
async function listen({ collectors }: Campus) {
  const told = new Map<string, number>();
  const summaries: { scenes: number; atMs: number }[] = [];
  const clients = await Promise.all(collectors.map(({ listener }) => mqtt.connectAsync(listener)));
  for (const [at, client] of clients.entries()) {
    await client.subscribeAsync(['tafelbild/v1/+/+/news/scene', ...(at === 0 ? ['tafelbild/v1/summary'] : [])]);
    client.on('message', (_, payload) => {
      const { lecture, scene, scenes } = JSON.parse(String(payload));
      if (scene) told.set(`${lecture.id}/${scene.from}`, performance.now());
      else summaries.push({ scenes, atMs: performance.now() });
    });
  }
  const count = () => told.size + sum(summaries.map(({ scenes }) => scenes));
  const timeOf = (key: string) => told.get(key) ?? summaries.at(-1)?.atMs ?? Number.POSITIVE_INFINITY;
  return { count, timeOf, close: () => Promise.all(clients.map((client) => client.endAsync(true))) };
}

async function browse(url: string, signal: AbortSignal): Promise<number[]> {
  const times = [];
  while (!signal.aborted) {
    const path = WEB_PATHS[times.length % WEB_PATHS.length];
    const before = performance.now();
    const response = await fetch(url + path, { headers: { authorization: `Bearer ${TOKEN}` } });
    await response.arrayBuffer();
    if (!response.ok) throw new Error(`${path} answered ${response.status}`);
    times.push(performance.now() - before);
    await pause(WEB_PAUSE_MS);
  }
  return times;
}

async function cpuSeconds({ collectors }: Campus): Promise<number> {
  const texts = await Promise.all(collectors.map(async ({ url }) => (await fetch(`${url}/metrics`)).text()));
  return sum(texts.map((text) => Number(/^process_cpu_seconds_total (\S+)/m.exec(text)[1])));
}

/** Each stored page as `site/lecture/hash`, with the hash taken from the file on disk. */
const storedOn = ({ collectors }: Campus): string[] =>
  collectors.flatMap(({ site, data }) =>
    asAdmin({ data }, ({ store }) =>
      store.lectures.list(ADMIN).flatMap(({ key }) => storedPages(store, key).map((hash) => `${site}/${key}/${hash}`)),
    ),
  );

async function measure(title: string, campus: Campus): Promise<void> {
  const notifications = await listen(campus);
  const cpuBefore = await cpuSeconds(campus);
  const over = new AbortController();
  const load = async () => {
    const given = await lecture(campus);
    if (!(await campus.delivered())) console.error('Gave up waiting: what is still in an outbox counts as lost.');
    await until(() => notifications.count() >= given.shown.size);
    over.abort();
    return { ...given, seconds: (performance.now() - given.startMs) / 1000 };
  };
  const [{ shown, seconds }, answers] = await Promise.all([load(), browse(campus.collectors[0].url, over.signal)]);
  const cpuMs = 1000 * ((await cpuSeconds(campus)) - cpuBefore);
  await notifications.close();

  const stored = storedOn(campus);
  const onDisk = new Set(stored);
  const arrived = [...shown.values()].filter(({ site, lecture, sha256 }) => onDisk.has(`${site}/${lecture}/${sha256}`));
  const delays = [...shown].map(([key, { atMs }]) => notifications.timeOf(key) - atMs);
  printFigures(title, [
    { name: 'pages sent', value: shown.size },
    { name: 'pages stored a second', value: stored.length / seconds, atLeast: 0.95 * PAGES_PER_SECOND },
    { name: 'lost', value: shown.size - arrived.length, atMost: 0 },
    { name: 'stored twice, or by the wrong collector', value: stored.length - arrived.length, atMost: 0 },
    { name: 'scene to notification, median', value: quantile(delays, 0.5), unit: 'ms' },
    { name: 'scene to notification, 99th percentile', value: quantile(delays, 0.99), unit: 'ms' },
    { name: 'web page, median', value: quantile(answers, 0.5), unit: 'ms' },
    { name: 'web page, 95th percentile', value: quantile(answers, 0.95), unit: 'ms', atMost: 500 },
    {
      name: 'peak memory of a collector',
      value: Math.max(...campus.collectors.map((c) => c.peakBytes())) / 1e6,
      unit: 'MB',
    },
    { name: 'processor time for a page, without text recognition', value: cpuMs / stored.length, unit: 'ms' },
    { name: 'load average of the machine', value: loadavg()[0] },
  ]);
}

export async function run(): Promise<void> {
  need('mosquitto');
  for (const [sites, who] of [
    [['north'], 'one collector'],
    [['north', 'south'], 'two collectors, a site each'],
  ] as const) {
    const campus = await simulatedCampus([...sites], HALLS);
    await measure(`${HALLS} halls for ${SECONDS} s through Mosquitto into ${who}`, campus).finally(campus.close);
  }
}
