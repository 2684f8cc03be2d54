import { buffer } from 'node:stream/consumers';
import PDFDocument from 'pdfkit';
import { packagePath } from '../../../common/index.js';
import { testCampus } from '../../support/campus.js';
import { lectureHeader, noiseScenes, sceneOf, testHall } from '../../support/lectures.js';
import { pageWith } from '../../support/pages.js';

/** A collector with one hall. `get` and `send` speak JSON, as the admin unless a token is given. */
export async function testLibrary({ onCommand = undefined, ...options } = {}) {
  const campus = await testCampus(options);
  const hall = testHall(campus.brokerUrl, { onCommand });
  const get = async (path: string, token = campus.token) => (await campus.ask(path, { token })).json();
  const send = (method: string, path: string, json?: unknown, token = campus.token) =>
    campus.ask(path, { method, json, token });
  const download = async (path: string, token = campus.token) =>
    Buffer.from(await (await campus.ask(path, { token })).arrayBuffer());
  const upload = (method: string, path: string, body: Uint8Array, token = campus.token) =>
    fetch(campus.url + path, {
      method,
      body,
      headers: { authorization: `Bearer ${token}`, 'content-type': 'application/pdf' },
    });

  let seed = 0;
  /** A finished lecture of boards. */
  const teach = async (id: string, header = {}, count = 1) =>
    hall.give(lectureHeader(id, header), await noiseScenes(count, { seed: seed++ }));

  /** A lecture of slides, whose text is set as if it had been read. */
  async function teachTexts(id: string, texts: string[], header = {}) {
    await teach(id, header, texts.length);
    const ids = campus.store.tables.all<{ id: number }>(
      'SELECT scenes.id FROM scenes JOIN lectures ON lectures.id = lecture WHERE lectures.key = ? ORDER BY from_seconds',
      id,
    );
    for (const [n, text] of texts.entries()) campus.store.scenes.edit(ids[n].id, { text });
  }
  return { ...campus, hall, get, send, download, upload, teach, teachTexts };
}

export const SLIDES = [
  'Lineare Regression\nDie Größe der Residuen\nÜberblick für heute',
  'Least squares\nMinimise the sum of errors\nSolve the normal equations\nCheck the fit',
  'Outliers and leverage in small samples\nPlot first',
  'Exam\nBring a pencil\nNo phones\nRoom H1\nTwo hours',
];

export const slideScene = async (n: number, text = SLIDES[n], more = {}) =>
  sceneOf(n, await pageWith(text, { background: '#d8d8d0' }), {
    id: `slide-${n}`,
    kind: 'slide',
    surface: 'screen',
    ...more,
  });

/** The deck that such slides were shown from. */
export function deckOf(slides = SLIDES) {
  const font = packagePath('dist/assets/fonts/FiraSans_400Regular.ttf');
  const pdf = new PDFDocument({ autoFirstPage: false, font });
  for (const slide of slides) {
    pdf.addPage({ size: [1280, 720], margin: 0 }).fontSize(56);
    for (const [row, line] of slide.split('\n').entries()) pdf.text(line, 76, 62 + row * 96);
  }
  pdf.end();
  return buffer(pdf);
}
