import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { rect, svgOf, words } from '../../cli/demo/drawing.js';
import { packagePath } from '../../common/index.js';
import { scratch } from './scratch.js';

/** A page with these lines on it, as JPEG. */
export async function pageWith(text: string, { width = 1280, height = 720, background = '#fff', size = 56 } = {}) {
  const fontfile = packagePath('dist/assets/fonts/FiraSans_400Regular.ttf');
  const markup = text.replaceAll('&', '&amp;').replaceAll('<', '&lt;');
  const writing = { text: { text: markup, font: `Fira Sans ${size}`, fontfile, rgba: true, spacing: size / 2 } };
  return sharp({ create: { width, height, channels: 3, background } })
    .composite([{ input: writing, left: Math.round(width / 16), top: Math.round(height / 10) }])
    .jpeg()
    .toBuffer();
}

/** A board's page with these lines on it, in a slanted and wavering hand, as JPEG. Each is 100 pixels below the last. */
export function boardWith(...lines: string[]) {
  const write = (line: string, row: number) =>
    svgOf(words(line, { x: 60, y: 100 * (row + 1), size: 36, colour: '#222', byHand: true }));
  const svg = `<svg width="1000" height="400">${rect(0, 0, 1000, 400, '#fff')}${lines.map(write).join('')}</svg>`;
  return sharp(Buffer.from(svg)).jpeg().toBuffer();
}

/** What Poppler finds in a PDF. A bookmark is indented by its depth. Needs `pdftotext`. */
export function readPdf(bytes: Uint8Array) {
  const file = join(scratch(), 'read.pdf');
  writeFileSync(file, bytes);
  const run = (program, ...args) => execFileSync(program, args, { encoding: 'utf8' });
  const outline = run('pdftohtml', '-xml', '-i', '-stdout', file).split('\n');
  const bookmarks = [];
  let depth = -1;
  for (const line of outline) {
    depth += Number(line === '<outline>') - Number(line === '</outline>');
    const title = line.match(/^<item page="\d+">(.*)<\/item>$/)?.[1];
    if (title) bookmarks.push('  '.repeat(depth) + title);
  }
  return {
    title: run('pdfinfo', file).match(/^Title: +(.*)$/m)?.[1],
    bookmarks,
    structure: run('pdfinfo', '-struct-text', file),
    sheets: run('pdftotext', '-raw', file, '-').split('\f').slice(0, -1),
  };
}
