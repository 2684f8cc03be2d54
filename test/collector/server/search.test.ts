import fc from 'fast-check';
import { expect, test } from 'vitest';
import { lectureHeader } from '../../support/lectures.js';
import { lacks } from '../../support/needs.js';
import { readPdf } from '../../support/pages.js';
import { SLIDES, slideScene, testLibrary } from './library.js';

/** Recognition yields the processor to every other test. */
const PATIENTLY = { timeout: 400_000, interval: 500 };

const searchPath = (query: string) => `/api/search?q=${encodeURIComponent(query)}`;
const marksOf = ({ items }) =>
  items.map(({ excerpt }) => excerpt.flatMap(({ text, matches }) => (matches ? [text] : [])).join('|'));

// One test, since starting the recogniser costs more than reading.
test.skipIf(lacks('pdftotext'))('reads German and English slides from before and after a restart', async () => {
  const before = await testLibrary();
  await before.hall.give(lectureHeader(), [await slideScene(0), await slideScene(1)]);
  await before.close();
  const { get, hall, download } = await testLibrary({ data: before.data, config: { recogniseText: true } });
  const texts = async () => (await get('/api/lectures/L1')).scenes.map(({ text }) => text);
  await expect.poll(texts, PATIENTLY).toEqual(SLIDES.slice(0, 2));

  expect((await get(searchPath('größe'))).items).toMatchObject([{ scene: { heading: 'Lineare Regression' } }]);
  const pdf = readPdf(await download('/api/lectures/L1/notebook.pdf'));
  expect(pdf.sheets[1]).toContain('Überblick für heute');
  expect(pdf.bookmarks[2]).toContain('Least squares');

  await hall.give(lectureHeader(), [await slideScene(1, SLIDES[3], { revision: 2 })]);
  await expect.poll(texts, PATIENTLY).toEqual([SLIDES[0], SLIDES[3]]);
  expect((await get(searchPath('squares'))).items).toEqual([]);
});

test('finds parts of words, other spellings, phrases and short words', async () => {
  const { get, teachTexts } = await testLibrary();
  await teachTexts('L1', [
    'Die Normalverteilung\nGröße der Stichprobe',
    'Maximum\nlikelihood (ML) in R, not HTML',
    'Θερμοδυναμική и Статистика, C++ 100%',
  ]);
  const expected = {
    VERTEILUNG: ['verteilung'],
    'stichprobe groesse': ['Größe|Stichprobe'],
    grosse: ['Größe'],
    'Gro\u0308ße': ['Größe'],
    '„maximum likelihood“': ['Maximum\nlikelihood'],
    '"likelihood maximum"': [],
    'ml r': ['ML|R'],
    'θερμοδυναμική статистика': ['Θερμοδυναμική|Статистика'],
    'c++ 100%': ['C++|100%'],
    'normal OR likelihood': [],
    ' " ': [],
  };
  for (const [query, marks] of Object.entries(expected)) {
    expect(marksOf(await get(searchPath(query))), query).toEqual(marks);
  }
});

test("pages through the hits of a student's own courses", async () => {
  const { get, send, teachTexts, passFor } = await testLibrary();
  await teachTexts('L1', ['mean one', 'mean two', `${'far '.repeat(40)}mean three${' on'.repeat(90)}`]);
  await teachTexts('other', ['mean free path'], { course: 'Physics' });
  await teachTexts('held', ['mean secret']);
  await send('PATCH', '/api/lectures/held', { released: false });
  const { token } = passFor('student');

  const first = await get('/api/search?q=mean&limit=2', token);
  const hits = [...first.items, ...(await get(first.next, token)).items];
  const excerpts = hits.map(({ excerpt }) => excerpt.map(({ text }) => text).join(''));
  expect(excerpts).toEqual([expect.stringMatching(/^… (far ){1,15}mean three( on)+ …$/), 'mean two', 'mean one']);
  expect((await get('/api/search?q=mean&course=physics')).items).toHaveLength(1);
  await send('DELETE', '/api/lectures/other');
  expect((await get(searchPath('free path'))).items).toEqual([]);
});

test("finds lectures and courses by their titles, among a student's own", async () => {
  const { get, send, teach, passFor } = await testLibrary();
  await teach('L1', { title: 'Statistical tests' });
  await teach('other', { title: 'Statistical mechanics', course: 'Physics' });
  const { token } = passFor('student');
  const titlesOf = ({ courses, lectures }) => [...courses, ...lectures].map(({ name, title }) => name ?? title);

  expect(titlesOf(await get(searchPath('statist'), token))).toEqual(['Statistics', 'Statistical tests']);
  await send('PATCH', '/api/lectures/L1', { title: 'Variance' });
  expect(titlesOf(await get(searchPath('statistical')))).toEqual(['Statistical mechanics']);
});

test('whatever is typed stays text', async () => {
  const { send, teachTexts } = await testLibrary();
  await teachTexts('L1', ['a (b) * "c" \\ NEAR: İß 😀']);
  const piece = fc.constantFrom(...'abc"\'*()^:-+\\[]{}%_ \0\nİß😀“', ' AND ', 'NEAR');
  const answers = async (query) => void expect((await send('GET', searchPath(query))).status).toBe(200);
  await fc.assert(fc.asyncProperty(fc.string({ unit: piece }), answers), { seed: 1, numRuns: 100 });
});
