import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { unzipSync } from 'fflate';
import { expect, test } from 'vitest';
import { Lattices } from '../../../collector/notebooks/text/lattices.js';
import { ADMIN } from '../../../collector/store/index.js';
import { tafelbild } from '../../support/command.js';
import { lectureHeader, sceneOf } from '../../support/lectures.js';
import { lacks } from '../../support/needs.js';
import { boardWith, readPdf } from '../../support/pages.js';
import { scratch } from '../../support/scratch.js';
import { testLibrary } from './library.js';

/** A line whose columns are given: `a0o3` is an a, or at a cost of one an o. Blanks stand between them. */
const latticeOf = (columns: string) => ({
  text: '',
  box: [0.1, 0.2, 0.5, 0.1],
  guesses: columns.replaceAll(' ', ' _0 '),
});
const MISREAD = latticeOf('m0 o0a3 t0 n0r6 i0 x0');

async function libraryWith(lectures: Record<string, object>, lines = [MISREAD]) {
  const library = await testLibrary();
  for (const [id, header] of Object.entries(lectures)) {
    await library.teachTexts(id, ['', 'Rank of a square', 'A typed matrix'], header);
    const [first, second] = library.store.scenes.ofLecture(ADMIN, library.store.lectures.get(ADMIN, id).id);
    for (const scene of [first, second]) new Lattices(library.store).keep(scene.id, lines);
  }
  const search = async (query: string, token?: string) => (await library.get(`/api/search?${query}`, token)).items;
  return { ...library, search };
}

const quoted = ({ excerpt }) => excerpt.map(({ text, matches }) => (matches ? `[${text}]` : text)).join('');

test('finds a word that was misread, quotes it as it was asked for, and marks its place', async () => {
  const { search, get } = await libraryWith({ L1: {} });
  const hits = await search('q=Matrix');
  expect(hits.map(quoted)).toEqual(['A typed [matrix]', '[matrix]', '[matrix]']);
  expect((await search('q=rank matrix')).map(quoted)).toEqual(['[Rank] of a square … [matrix]']);
  expect(await search('q=metric')).toEqual([]);

  const { scene, marks } = hits[2];
  expect(marks).toEqual([[0.1, 0.2, 0.5, 0.1]]);
  expect(await get(`/api/lectures/L1/scenes/${scene.id}/marks?q=matrix`)).toEqual(marks);
});

test('finds a long word with one letter misread in its middle, and no word in a blur', async () => {
  const blur = latticeOf(Array(9).fill('m0a2t2r2i2x2e2c2').join(' '));
  const { search } = await libraryWith({ L1: {} }, [latticeOf('t0 r0 i0 a0 m0 g0 l0 e0'), blur]);
  expect((await search('q=triangle')).map(({ marks }) => marks.length)).toEqual([1, 1]);
  expect(await search('q=metric')).toEqual([]);
});

test("pages through typed and written hits in one order, within a student's courses", async () => {
  const { search, get, send, passFor } = await libraryWith({ L1: {}, other: { course: 'Physics' }, L2: {} });
  const { token } = passFor('student');
  const lectures = [];
  for (let next = '/api/search?q=matrix&limit=2'; next; ) {
    const page = await get(next, token);
    lectures.push(...page.items.map(({ lecture }) => lecture.id));
    next = page.next;
  }
  expect(lectures).toEqual(['L2', 'L2', 'L2', 'L1', 'L1', 'L1']);
  await send('DELETE', '/api/lectures/other');
  expect(await search('q=matrix')).toHaveLength(6);
});

// One test, since starting the networks costs more than reading.
test.skipIf(lacks('pdftotext'))(
  'reads a board that was stored earlier, for search, the PDF and the command',
  async () => {
    const before = await testLibrary();
    await before.hall.give(lectureHeader(), [sceneOf(0, await boardWith('Merge sort splits', 'the list in halves'))]);
    // As a collector left it that did not read boards.
    before.store.database.exec("UPDATE scenes SET text = ''; INSERT INTO misread_scenes SELECT id FROM scenes");
    await before.close();
    const { get, download } = await testLibrary({ data: before.data, config: { recogniseText: true } });
    const hits = async () => (await get('/api/search?q=halves')).items;
    await expect.poll(hits, { timeout: 400_000, interval: 500 }).toMatchObject([{ scene: { text: '', heading: '' } }]);
    expect(readPdf(await download('/api/lectures/L1/notebook.pdf')).sheets[1]).toMatch(/merge/i);

    const folder = scratch();
    for (const [name, bytes] of Object.entries(unzipSync(await download('/api/lectures/L1/notebook.zip')))) {
      mkdirSync(dirname(join(folder, name)), { recursive: true });
      writeFileSync(join(folder, name), bytes);
    }
    const search = () => tafelbild(['search', folder, 'Halves', 'quicksort'], { env: { XDG_CACHE_HOME: scratch() } });
    const pulled = await search();
    const { box, ...hit } = JSON.parse(pulled.stdout);
    expect([pulled.code, pulled.stderr, hit]).toMatchObject([0, '', { word: 'Halves', image: 'pages/001.jpg' }]);
    expect([box[0] > 200, box[1] < 182, box[1] + box[3] > 182, box[2] < 250]).toEqual([true, true, true, true]);

    rmSync(join(folder, 'text.json'));
    expect(await search()).toEqual({ ...pulled, stderr: 'Reading pages/001.jpg, once\n' });
  },
);

test('the command names a folder that is no notebook', async () => {
  const folder = scratch();
  expect(await tafelbild(['search', folder, 'word'])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(folder),
  });
});
