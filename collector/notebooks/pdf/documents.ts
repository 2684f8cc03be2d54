import { ENGLISH, type Language } from '../../languages/language.js';
import { dateOf, describeInterest, detailsOf, joined, kindOf, periodOf, summaryOf, timeOf } from '../captions.js';
import { findHeading, type Notebook, type NotebookScene } from '../notebook.js';
import { type NotebookLecture, topScenes } from '../outline.js';
import { drawCover, drawTitle, HIGHLIGHT_COUNT, type Highlight } from './cover.js';
import { drawDeckOverview } from './deck-sheets.js';
import { COLOURS, CONTENT_WIDTH, type Image, MARGIN, SHEET, Sheets } from './sheets.js';

const HEAD = { y: 28, numberWidth: 30, gap: 16, detailsSize: 10 };
const PICTURE = { x: MARGIN, y: 54, width: CONTENT_WIDTH, height: SHEET.height - 104 };
const FOOT = { y: SHEET.height - 38, meterWidth: 60 };
/** What was said: its type size, and the room that it takes from the picture. More goes on further sheets. */
const SAID = { size: 10, height: 120, gap: 12 };
const CONTENTS_LINE_HEIGHT = 20;

const openPage = async (sheets: Sheets, scene: NotebookScene): Promise<Image | undefined> =>
  sheets.open(await (scene.crispPage ?? scene.page)());

const bookmarkOf = (t: Language, scene: NotebookScene, number: number): string =>
  joined(`${number}. ${kindOf(t, scene)}`, timeOf(scene.from), findHeading(scene.lines));

function drawScene(sheets: Sheets, { scene, number, image }: Highlight, lecture: NotebookLecture): void {
  const { pdf, t } = sheets;
  const colour = COLOURS[scene.kind];
  const right = SHEET.width - MARGIN;
  const small = { size: 8, colour: COLOURS.faint };
  pdf.addNamedDestination(`scene-${number}`, 'Fit');

  const about = joined(detailsOf(t, scene), scene.video && t('watch'));
  const width = Math.min(sheets.measure(about, HEAD.detailsSize) + HEAD.gap, 0.7 * CONTENT_WIDTH);
  const title = { x: MARGIN + HEAD.numberWidth, y: HEAD.y, width: CONTENT_WIDTH - HEAD.numberWidth - width };
  const details = { x: right - width, y: HEAD.y + 3, width };
  sheets.write(
    String(number),
    { x: MARGIN, y: HEAD.y, width: HEAD.numberWidth },
    { size: 13, bold: true, colour, tag: 'Artifact' },
  );
  const heading = findHeading(scene.lines);
  sheets.write(heading || kindOf(t, scene), title, { size: 13, bold: true, tag: 'H2' });
  sheets.write(about, details, { ...small, size: HEAD.detailsSize, align: 'right' });

  if (scene.video) pdf.link(details.x, details.y, details.width, 14, scene.video);

  const picture = sheets.place(
    image,
    { ...PICTURE, height: PICTURE.height - (scene.said ? SAID.height : 0) },
    { alt: joined(kindOf(t, scene), heading, periodOf(scene)) },
  );
  sheets.overlay(scene.lines, picture);
  // Good enough to search, but not to be read out.
  sheets.overlay(scene.lattices ?? [], picture, 'Artifact');

  const meter = right - FOOT.meterWidth;
  const source = joined(lecture.course, lecture.title, dateOf(t, lecture.startedAt, { dateStyle: 'long' }));
  sheets.write(source, { x: MARGIN, y: FOOT.y, width: CONTENT_WIDTH * 0.8 }, { ...small, tag: 'Artifact' });
  sheets.write(
    describeInterest(t, scene),
    { x: meter - 86, y: FOOT.y, width: 80 },
    { ...small, align: 'right', tag: 'Artifact' },
  );
  pdf.rect(meter, FOOT.y + 3.5, FOOT.meterWidth, 3).fill(COLOURS.rule);
  pdf.rect(meter, FOOT.y + 3.5, FOOT.meterWidth * scene.interest, 3).fill(colour);

  let y = picture.y + picture.height + SAID.gap;
  for (let rest = scene.said; rest; y = MARGIN) {
    rest = sheets.fill(rest, { ...PICTURE, y, height: PICTURE.y + PICTURE.height - y }, SAID.size);
    if (rest) sheets.add();
  }
}

/** A cover with interest over time, a sheet for each scene, and the deck's overview. */
export async function notebookPdf({ lecture, scenes, warnings, deck }: Notebook, t = ENGLISH): Promise<Uint8Array> {
  const sheets = new Sheets(lecture.title, t);
  const highlights: Highlight[] = [];
  for (const scene of topScenes(scenes, HIGHLIGHT_COUNT)) {
    highlights.push({ scene, number: scenes.indexOf(scene) + 1, image: await openPage(sheets, scene) });
  }
  sheets.add();
  sheets.pdf.outline.addItem(t('Overview'));
  drawCover(sheets, { lecture, scenes, warnings, highlights });

  for (const [index, scene] of scenes.entries()) {
    const image = highlights.find((highlight) => highlight.scene === scene)?.image ?? (await openPage(sheets, scene));
    sheets.add();
    sheets.pdf.outline.addItem(bookmarkOf(t, scene, index + 1));
    drawScene(sheets, { scene, number: index + 1, image }, lecture);
  }
  if (deck) await drawDeckOverview(sheets, deck, scenes);
  return sheets.finish();
}

export interface Selection {
  title: string;
  /** Such as the query that chose the scenes. */
  subtitle?: string;
  lectures: { lecture: NotebookLecture; scenes: NotebookScene[] }[];
}

const nameOf = (t: Language, { startedAt, title }: NotebookLecture): string =>
  joined(dateOf(t, startedAt, { dateStyle: 'medium' }), title);

function drawContents(sheets: Sheets, { title, subtitle = '', lectures }: Selection): void {
  const { t } = sheets;
  const below = joined(
    t('{count|# lecture|# lectures}', { count: lectures.length }),
    summaryOf(
      t,
      lectures.flatMap(({ scenes }) => scenes),
    ),
  );
  let y = drawTitle(sheets, { above: subtitle, title, below }) + CONTENTS_LINE_HEIGHT;
  let number = 1;
  for (const { lecture, scenes } of lectures) {
    if (y > SHEET.height - MARGIN - CONTENTS_LINE_HEIGHT) {
      sheets.add();
      y = MARGIN;
    }
    const line = { x: MARGIN, y, width: CONTENT_WIDTH, height: CONTENTS_LINE_HEIGHT };
    const range = scenes.length > 1 ? `${number}–${number + scenes.length - 1}` : String(number);
    sheets.write(joined(nameOf(t, lecture), lecture.course), { ...line, width: CONTENT_WIDTH - 70 }, { size: 11 });
    sheets.write(range, line, { size: 11, colour: COLOURS.faint, align: 'right' });
    sheets.linkToScene(number, line);
    number += scenes.length;
    y += CONTENTS_LINE_HEIGHT;
  }
}

/** Scenes from several lectures, such as a revision notebook: contents, and bookmarks by lecture. */
export async function selectionPdf(selection: Selection, t = ENGLISH): Promise<Uint8Array> {
  const sheets = new Sheets(selection.title, t);
  sheets.add();
  sheets.pdf.outline.addItem(t('Contents'));
  drawContents(sheets, selection);

  let number = 0;
  for (const { lecture, scenes } of selection.lectures) {
    let bookmarks: PDFKit.PDFOutline | undefined;
    for (const scene of scenes) {
      number += 1;
      sheets.add();
      drawScene(sheets, { scene, number, image: await openPage(sheets, scene) }, lecture);
      bookmarks ??= sheets.pdf.outline.addItem(nameOf(t, lecture));
      bookmarks.addItem(bookmarkOf(t, scene, number));
    }
  }
  return sheets.finish();
}
