import { expect, test } from 'vitest';
import { chooseLanguage } from '../../../collector/languages/choice.js';
import { summariseDeck } from '../../../collector/notebooks/deck-overview.js';
import { notebookHtml } from '../../../collector/notebooks/html.js';
import { notebookMarkdown } from '../../../collector/notebooks/markdown.js';
import { findHeading } from '../../../collector/notebooks/notebook.js';
import { topScenes } from '../../../collector/notebooks/outline.js';
import { notebookPdf, selectionPdf } from '../../../collector/notebooks/pdf/documents.js';
import { lacks } from '../../support/needs.js';
import { readPdf } from '../../support/pages.js';
import { lecture, notebookOf, sceneOf } from './sample.js';

const pdfTest = test.skipIf(lacks('pdftotext'));
const linesOf = (...texts) => texts.map((text, row) => ({ text, box: [0.1, 0.1 + row * 0.1, 0.6, 0.06] }));

pdfTest('the PDF has a title, bookmarks, times, and text in three alphabets to search', async () => {
  const title = 'Größen, Θερμοδυναμική и Статистика';
  const scenes = [
    sceneOf('a', { lines: linesOf('Überblick', 'a fitted line', '∀ε ∃δ') }),
    sceneOf('b', { kind: 'board', spans: [[75, 3725]] }),
  ];
  const pdf = readPdf(await notebookPdf(notebookOf(scenes, { lecture: { ...lecture, title } })));

  expect(pdf.title).toBe(title);
  expect(pdf.bookmarks).toEqual(['Overview', '1. Slide · 0:00 · Überblick', '2. Board · 1:15']);
  for (const text of [title, '19 October 2026 · 09:45 · H1', 'Interest over time'])
    expect(pdf.sheets[0]).toContain(text);
  expect(pdf.sheets[1]).toContain('a fitted line\n∀ε ∃δ');
  expect(pdf.sheets[2]).toContain('1:15–1:02:05');
});

pdfTest('the PDF is tagged, names a slide by its title, and says which page was marked', async () => {
  const parts = { ...sceneOf('a').parts, marked: 1 };
  const pdf = readPdf(await notebookPdf(notebookOf([sceneOf('a', { lines: linesOf('Überblick'), parts })])));
  expect(pdf.structure).toMatch(/H2 \(block\)\s+"Überblick"/);
  expect(pdf.structure).toContain('Figure');
  expect(pdf.sheets[1]).toContain('marked by the lecturer');
});

pdfTest('a screen reader gets the lines apart, and long details are not cut', async () => {
  const parts = { ...sceneOf('a').parts, marked: 1 };
  const scene = sceneOf('a', {
    lines: linesOf('one', 'two'),
    parts,
    deckPage: 112,
    spans: [
      [3600, 3700],
      [4000, 4100],
    ],
  });
  const pdf = readPdf(await notebookPdf(notebookOf([scene]), chooseLanguage('de')));
  expect(pdf.structure).toContain('one two');
  expect(pdf.sheets[1]).toContain('markiert · 1:00:00–1:08:20 · 2-mal gezeigt · Foliensatz S. 112');
});

pdfTest('a damaged page, or no scene at all, still gives a PDF', async () => {
  const damaged = sceneOf('a', { page: async () => Buffer.from([0xff, 0xd8, 0xff]) });
  expect(readPdf(await notebookPdf(notebookOf([damaged]))).sheets[1]).toContain('This picture is damaged.');
  expect(readPdf(await notebookPdf(notebookOf([]))).sheets).toEqual([expect.stringContaining('No board')]);
});

pdfTest('scenes of several lectures make one PDF with bookmarks by lecture', async () => {
  const later = { ...lecture, title: 'Regression', startedAt: '2026-11-02T09:45:00+01:00' };
  const lectures = [
    { lecture, scenes: [sceneOf('a'), sceneOf('b')] },
    { lecture: later, scenes: [sceneOf('c')] },
  ];
  const pdf = readPdf(await selectionPdf({ title: 'For the exam', lectures }));
  expect(pdf.bookmarks).toEqual([
    'Contents',
    '19 Oct 2026 · Statistik',
    '  1. Slide · 0:00',
    '  2. Slide · 0:00',
    '2 Nov 2026 · Regression',
    '  3. Slide · 0:00',
  ]);
  expect(pdf.sheets[3]).toContain('Regression · 2 November 2026');
});

test('titles and recognised text stay text in HTML and Markdown', () => {
  const text = '"><b>x</b> [a](b) | *c*';
  const notebook = notebookOf([sceneOf('a', { lines: linesOf(`Bold ${text}`, '1. one', '- two') })], {
    lecture: { ...lecture, title: `${text}\n# two`, room: text, course: text },
  });
  expect(notebookHtml(notebook)).not.toMatch(/<b>x|"><b>|https?:/);
  const markdown = notebookMarkdown(notebook, ['page.jpg']);
  expect(markdown.split('\n')[0]).toBe(String.raw`# "\>\<b\>x\</b\> \[a\](b) \| \*c\* \# two`);
  expect(markdown).toContain('> 1\\. one  \n> \\- two');
});

test('a heading is the largest text at the top, also where it wraps', () => {
  const line = (text, y, height) => ({ text, box: [0.1, y, 0.5, height] });
  const title = [line('Distributed', 0.1, 0.1), line('algorithms', 0.21, 0.1)];
  expect(findHeading([line('Week 2', 0.02, 0.03), ...title, line('First bullet', 0.4, 0.09)])).toBe(
    'Distributed algorithms',
  );
  expect(findHeading([line('12', 0.1, 0.2), line('Vertex cover', 0.8, 0.1)])).toBe('Vertex cover');
  expect(findHeading([])).toBe('');
});

test('the top scenes stay in the order of the lecture', () => {
  const scenes = [0.6, 0.2, 0.9, 0.6].map((interest, id) => ({ id, interest }));
  expect(topScenes(scenes, 2).map(({ id }) => id)).toEqual([0, 2]);
});

test("the deck's overview has time, revisits, skipped pages, and only boards that were written meanwhile", () => {
  const scenes = [
    sceneOf('first-step', { deckPage: 1, spans: [[0, 20]] }),
    sceneOf('second-step', {
      deckPage: 1,
      spans: [
        [22, 40],
        [100, 110],
      ],
    }),
    sceneOf('third', { deckPage: 3, spans: [[42, 98]] }),
    sceneOf('board', { kind: 'board', surface: 'left', spans: [[50, 110]] }),
  ];
  const inkAt = (seconds) => Math.min(0.03, Math.max(0, seconds - 50) / 1000);
  const compositions = Array.from({ length: 111 }, (_, seconds) => ({
    seconds,
    boards: [{ name: 'left', ink: inkAt(seconds) }],
  }));
  expect(summariseDeck([1, 2, 3], scenes, compositions)).toEqual([
    { page: 1, seconds: 48, revisits: 1, skipped: false, scenes: ['first-step', 'second-step'], boards: [] },
    { page: 2, seconds: 0, revisits: 0, skipped: true, scenes: [], boards: [] },
    { page: 3, seconds: 56, revisits: 0, skipped: false, scenes: ['third'], boards: ['board'] },
  ]);
});
