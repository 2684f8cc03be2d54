import type { PDFPageProxy } from 'pdfjs-dist/legacy/build/pdf.mjs';
import type { TextLine } from '../notebook.js';

/** Letters in one font, in points from the page's top left. */
interface Run {
  text: string;
  left: number;
  right: number;
  baseline: number;
  size: number;
}

/** In type sizes: how far letters reach above the baseline, and the gaps that end a word and a column. */
const [ASCENT, WORD_GAP, COLUMN_GAP] = [0.8, 0.15, 2];

/** TeX's older fonts set an accent as a sign of its own, before the letter. */
const ACCENTS: Record<string, string> = { '¨': '\u0308', '´': '\u0301', ˇ: '\u030c', '˚': '\u030a', ˆ: '\u0302' };
const LOOSE_ACCENT = new RegExp(`([${Object.keys(ACCENTS).join('')}]) ?(\\p{L})`, 'gu');

/** The page's text in the order in which it was set, without what lies outside the page. */
export async function extractLines(page: PDFPageProxy): Promise<TextLine[]> {
  const viewport = page.getViewport({ scale: 1 });
  const lines: Run[] = [];
  for (const item of (await page.getTextContent()).items) {
    if (!('str' in item) || item.str.trim() === '') continue;
    const [, , slant, rise, x, y] = item.transform;
    const [left, baseline] = viewport.convertToViewportPoint(x, y);
    if (left < 0 || left >= viewport.width || baseline <= 0 || baseline > viewport.height) continue;
    const run = { text: item.str, left, right: left + item.width, baseline, size: Math.hypot(slant, rise) };
    const last = lines.at(-1);
    if (last && goesOn(last, run)) lines[lines.length - 1] = joined(last, run);
    else lines.push(run);
  }
  return lines
    .map(({ text, left, right, baseline, size }): TextLine => {
      const top = Math.max(0, baseline - ASCENT * size);
      const [width, height] = [Math.min(right, viewport.width) - left, Math.min(size, viewport.height - top)];
      return {
        text: tidied(text),
        box: [left / viewport.width, top / viewport.height, width / viewport.width, height / viewport.height],
      };
    })
    .filter(({ text }) => text !== '');
}

function goesOn(line: Run, run: Run): boolean {
  const size = Math.max(line.size, run.size);
  const gap = run.left - line.right;
  return Math.abs(run.baseline - line.baseline) < size / 2 && gap > -size && gap < COLUMN_GAP * size;
}

function joined(line: Run, run: Run): Run {
  const larger = run.size > line.size ? run : line;
  const space = run.left - line.right > WORD_GAP * larger.size ? ' ' : '';
  return { ...larger, text: line.text + space + run.text, left: line.left, right: Math.max(line.right, run.right) };
}

/** Bullets from symbol fonts come as control or private-use characters, which mean nothing without their font. */
function tidied(text: string): string {
  return text
    .replace(LOOSE_ACCENT, (_, accent: string, letter: string) => letter.replace('ı', 'i') + ACCENTS[accent])
    .replace(/[\p{Cc}\p{Co}\s]+/gu, ' ')
    .normalize()
    .trim();
}
