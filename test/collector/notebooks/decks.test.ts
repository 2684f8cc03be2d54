import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { zipSync } from 'fflate';
import PDFDocument from 'pdfkit';
import sharp from 'sharp';
import { describe, expect, onTestFinished, test } from 'vitest';
import { encodeJpeg, encodePng } from '../../../capture/index.js';
import { type DeckFile, matchDeck, readDeck } from '../../../collector/notebooks/decks/index.js';
import { InputError } from '../../../common/index.js';
import { scratch } from '../../support/scratch.js';
import { block, type Drawing, drawn, placed, projected, shot, slide, text } from '../../support/slides.js';

async function opened(source: string | DeckFile) {
  const deck = await readDeck(source);
  onTestFinished(() => deck.close());
  return deck;
}

function pdfOf(pages: ((page: PDFKit.PDFDocument) => unknown)[], options = {}) {
  const pdf = new PDFDocument({ autoFirstPage: false, ...options });
  for (const draw of pages) draw(pdf.addPage({ size: [400, 300], margin: 0 }));
  pdf.end();
  return buffer(pdf);
}

const png = (...drawings: Drawing[]) => encodePng(drawn(...drawings));

function folderWith(files: Record<string, Uint8Array | string>) {
  const folder = scratch();
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return folder;
}

describe('reading a deck', () => {
  test("gives a PDF's pages by number, with their lines and their pictures", async () => {
    const bytes = await pdfOf([
      (page) => page.fontSize(30).text('Kürzeste ', 40, 30, { continued: true }).fillColor('red').text('Wege'),
      (page) => page.rect(0, 0, 200, 300).fill('blue').fontSize(12).text('left', 20, 150).text('right', 300, 150),
    ]);
    const { pages } = await opened(join(folderWith({ 'Woche 3.PDF': bytes }), 'Woche 3.PDF'));
    expect(pages.map(({ id }) => id)).toEqual([1, 2]);

    const [title, ...others] = await pages[0].lines();
    expect([title.text, others]).toEqual(['Kürzeste Wege', []]);
    expect(title.box).toEqual([0.1, 0.1, 0.5, 0.1].map((share) => expect.closeTo(share, 1)));
    expect((await pages[1].lines()).map((line) => line.text)).toEqual(['left', 'right']);

    const { data, info } = await sharp(await pages[1].jpeg(200))
      .raw()
      .toBuffer({ resolveWithObject: true });
    expect([info.width, info.height]).toEqual([200, 150]);
    expect([...data.subarray(0, 3), ...data.subarray(-3)].map((level) => Math.round(level / 255))).toEqual([
      0, 0, 1, 1, 1, 1,
    ]);
  });

  test("joins TeX's loose accents to their letters", async () => {
    const bytes = await pdfOf([(page) => page.text('Gr¨oße f¨ur', 40, 30)]);
    const { pages } = await opened({ name: 'deck.pdf', bytes });
    expect((await pages[0].lines())[0].text).toBe('Größe für');
  });

  test("names a folder's pages by their files, in the order that people count, and passes over litter", async () => {
    const picture = await png(slide(1));
    const files = { 'Folie10.PNG': picture, 'Folie2.png': picture, 'v1.2.jpeg': picture };
    const folder = folderWith({ ...files, '._Folie2.png': 'x', 'Thumbs.db': 'x', 'notes.txt': 'x' });
    mkdirSync(join(folder, 'old.png'));
    expect((await opened(folder)).pages.map(({ id }) => id)).toEqual(['Folie2', 'Folie10', 'v1.2']);
  });

  test('reads a ZIP of pictures like their folder, and sets a transparent page on white', async () => {
    const clear = await sharp({ create: { width: 8, height: 6, channels: 4, background: '#0000' } })
      .png()
      .toBuffer();
    const bytes = zipSync({ 'week/b.png': clear, 'week/a.png': clear, '__MACOSX/week/._a.png': new Uint8Array(4) });
    const { pages } = await opened({ name: 'week.zip', bytes });
    expect(pages.map(({ id }) => id)).toEqual(['a', 'b']);
    expect((await sharp(await pages[0].jpeg(100)).stats()).channels[0].min).toBe(255);
  });

  const file = async (bytes: Uint8Array | Promise<Uint8Array>) => ({ name: 'week', bytes: await bytes });
  const onePage = (options = {}) => pdfOf([(page) => page.text('Hello')], options);

  test.each([
    ['a missing path', () => join(scratch(), 'gone.pdf'), /gone\.pdf does not exist/],
    ['an empty file', () => file(new Uint8Array()), /week is not a deck/],
    ['a PDF that was cut off', async () => file((await onePage()).subarray(0, 200)), /week is damaged/],
    ['a locked PDF', () => file(onePage({ userPassword: 'x' })), /week is locked with a password/],
    ['too many pages', () => file(pdfOf(Array(2001).fill(() => {}))), /week has 2001 pages/],
    ["PowerPoint's own file", () => file(zipSync({ '[Content_Types].xml': new Uint8Array(1) })), /export it as PDF/],
    ['a ZIP that was cut off', () => file(zipSync({ 'a.png': new Uint8Array(99) }).subarray(0, 40)), /damaged ZIP/],
    ['a folder without pictures', () => folderWith({ 'notes.txt': 'x' }), /holds no pictures/],
    ['a damaged picture', () => folderWith({ 'a.jpg': 'x' }), /a\.jpg cannot be read/],
    [
      'one name twice',
      async () => folderWith({ 'a.jpg': await png(), 'a.png': await png() }),
      /both a\.jpg and a\.png/,
    ],
  ])('refuses %s, and says why', async (_, sourceOf, message) => {
    const error = await readDeck(await sourceOf()).catch((refusal) => refusal);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(message);
  });
});

describe('matching slides to a deck', () => {
  const deckOf = (...pages: Drawing[]) => ({
    pages: pages.map((page, index) => ({ id: index + 1, jpeg: () => encodeJpeg(drawn(page)) })),
  });
  const photographed = (...drawings: Drawing[]) => {
    const askew = drawings.map((drawing) => placed(drawing, { left: 10, top: -4, across: 0.96, down: 1.03 }));
    return { page: () => encodeJpeg(projected(drawn(block('#fff'), ...askew), { black: 120 })) };
  };
  const deck = deckOf(...[1, 2, 3, 4, 5].map((number) => slide(number)), shot(6));

  test('finds each slide, in whatever order they come', async () => {
    const slides = [slide(4), slide(1), shot(6), slide(2)].map((shown) => photographed(shown));
    expect(await matchDeck(deck, slides)).toEqual([4, 1, 6, 2]);
  });

  test('leaves unmatched what the deck lacks, though it has the same template or title', async () => {
    const sameTitle = [
      slide(2, { bullets: 0 }),
      ...[100, 136, 172].map((y) => text('• told only in this lecture', 44, y)),
    ];
    const slides = [photographed(slide(9)), photographed(...sameTitle), photographed(shot(7)), photographed()];
    expect(await matchDeck(deck, slides)).toEqual([null, null, null, null]);
  });

  test('finds a build that was left unfinished, and a slide with a note on it', async () => {
    const slides = [photographed(slide(3, { bullets: 2 })), photographed(slide(5), text('exam!', 370, 50))];
    expect(await matchDeck(deck, slides)).toEqual([3, 5]);
  });

  test('takes the step that was shown when the deck has a page for each', async () => {
    const steps = deckOf(slide(7), ...[2, 3, 4, 5].map((bullets) => slide(1, { bullets })));
    expect(await matchDeck(steps, [photographed(slide(1, { bullets: 4 })), photographed(slide(1))])).toEqual([4, 5]);
  });

  test('takes the next of two equal pages', async () => {
    const outlined = deckOf(slide(1), slide(2), slide(3), slide(1), slide(4));
    expect(
      await matchDeck(
        outlined,
        [1, 2, 3, 1].map((number) => photographed(slide(number))),
      ),
    ).toEqual([1, 2, 3, 4]);
  });

  test('finds a wide slide between the bars of a square screen', async () => {
    const barred = {
      page: () => encodeJpeg(projected(drawn(block('#000'), placed(slide(2), { top: 37, down: 0.75 })))),
    };
    expect(await matchDeck(deck, [barred])).toEqual([2]);
  });
});
