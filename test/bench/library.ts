import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ADMIN, type Collector, type Store, startCollector } from '../../collector/index.js';
import { seededRandom } from '../../common/index.js';
import { hallAddress, sha256Of } from '../../sync/index.js';
import { lectureHeader, sceneOf, silent } from '../support/lectures.js';
import { printTable } from './tables.js';
import { interleaved, timed } from './timing.js';

const SCENES_PER_LECTURE = 40;
const LECTURES_PER_COURSE = 25;
const WORDS_PER_PAGE = 30;
const VOCABULARY = 20_000;
const REPEATS = 30;

/** Letters without meaning. The lower its rank, the more often a word is used. */
const wordOf = (rank: number): string =>
  sha256Of(`${rank}`)
    .slice(0, 14)
    .replace(/../g, (byte) => String.fromCharCode(97 + (Number.parseInt(byte, 16) % 26)));

const REQUESTS: [name: string, who: 'admin' | 'student', path: string][] = [
  ['list the courses', 'admin', '/api/courses'],
  ['list the latest lectures', 'admin', '/api/lectures'],
  ["list a course's lectures", 'student', '/api/lectures?course=course-1'],
  ['open a notebook', 'student', `/api/lectures/L${LECTURES_PER_COURSE}`],
  ['search everything for a rare word', 'admin', `/api/search?q=${wordOf(1000)}`],
  ['search everything for a common word', 'admin', `/api/search?q=${wordOf(1)}`],
  ['search a course for a rare word', 'student', `/api/search?q=${wordOf(300)}`],
  ['search a course for a common word', 'student', `/api/search?q=${wordOf(1)}`],
];

/** Rows only: listing and searching open no page's file. */
export function fill(store: Store, sceneCount: number): void {
  const { tables, halls, lectures, scenes } = store;
  const random = seededRandom(1);
  const words = Array.from({ length: VOCABULARY }, (_, rank) => wordOf(rank));
  // Zipf's law, as in real text.
  const text = () => Array.from({ length: WORDS_PER_PAGE }, () => words[Math.floor(VOCABULARY ** random())]).join(' ');

  for (let n = 0; n < sceneCount / SCENES_PER_LECTURE; n++) {
    const course = `Course ${Math.floor(n / LECTURES_PER_COURSE)}`;
    const startedAt = new Date(Date.UTC(2026, 9, 19, n)).toISOString();
    const id = lectures.put(halls.ensure(hallAddress(`H${n % 50}`)), lectureHeader(`L${n}`, { course, startedAt }));
    for (let place = 0; place < SCENES_PER_LECTURE; place++) {
      const page = { sha256: sha256Of(`${n}/${place}`), bytes: 200_000 };
      tables.run('INSERT INTO pages VALUES (?, ?, ?, 1600, 900)', tables.newEntity('page'), page.sha256, page.bytes);
      scenes.put(id, { ...sceneOf(place, new Uint8Array(), { kind: 'slide' }), page });
    }
    for (const scene of scenes.ofLecture(ADMIN, id))
      tables.run('UPDATE scenes SET text = ? WHERE id = ?', text(), scene.id);
    lectures.finish(id);
  }
  store.news.forgetBefore(Number.MAX_SAFE_INTEGER);
}

export function askerOf({ url, token, store, credentials }: Collector, { mayFindNothing = false } = {}) {
  const student = credentials.issuePass('student', store.courses.get(ADMIN, 'course-1').id).token;
  return timed(async ([, who, path]: (typeof REQUESTS)[number]) => {
    const response = await fetch(url + path, {
      headers: { authorization: `Bearer ${{ admin: token, student }[who]}` },
    });
    const text = await response.text();
    if (!response.ok || (text.includes('"items":[]') && !mayFindNothing)) throw new Error(`${path} answered ${text}`);
  });
}

export async function run(): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'tafelbild-library-'));
  const collectors: Collector[] = [];
  async function libraryOf(sceneCount: number) {
    const config = { recogniseText: false };
    const collector = await startCollector({ data: join(folder, `${sceneCount}`), config, log: silent });
    collectors.push(collector);
    collector.store.tables.transaction(() => fill(collector.store, sceneCount));
    return askerOf(collector);
  }
  try {
    const libraries = { small: await libraryOf(10_000), large: await libraryOf(100_000) };
    const rows = [];
    for (const request of REQUESTS) {
      const { small, large } = await interleaved(libraries, Array(REPEATS).fill(request), { warmUps: 10 });
      rows.push([request[0], small, large, large / small]);
    }
    printTable('Milliseconds of processor time for a request, with the client that asks', [
      ['', '10,000 scenes', '100,000 scenes', 'ratio'],
      ...rows,
    ]);
  } finally {
    for (const { close } of collectors) await close();
    rmSync(folder, { recursive: true });
  }
}
