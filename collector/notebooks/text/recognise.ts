import sharp from 'sharp';
import Tesseract from 'tesseract.js';
import { packagePath } from '../../../common/index.js';
import type { TextLine } from '../notebook.js';
import { roundShare } from './lattice.js';
import { lightenTitleBars } from './title-bars.js';

/** At this size a slide's letters are about as tall as those that Tesseract was trained on. */
const READING_PIXELS = 1600;
/** Out of 100. Below it comes mostly a diagram or a logo, read as letters. */
const MIN_CONFIDENCE = 60;
/** A bullet is read as one of these, alone or stuck to the first word. */
const BULLET = /^[•·*+«»°©®|>—-]+(?!\d)/;
const HAS_WORD = /[\p{L}\p{N}]\S*[\p{L}\p{N}]/u;
const HAS_LETTERS = /\p{L}{3}/u;

let engine: Promise<Tesseract.Worker> | undefined;

async function startEngine(): Promise<Tesseract.Worker> {
  const options = { langPath: packagePath('dist/assets/languages'), cacheMethod: 'none' };
  // German first, or English takes "für" for "fiir" and is sure of it.
  const worker = await Tesseract.createWorker(['deu', 'eng'], Tesseract.OEM.LSTM_ONLY, options);
  // A slide is scattered lines, and no page of columns.
  await worker.setParameters({ tessedit_pageseg_mode: Tesseract.PSM.SPARSE_TEXT, user_defined_dpi: '150' });
  return worker;
}

async function prepare(jpeg: Uint8Array) {
  const resized = sharp(jpeg).resize(READING_PIXELS, READING_PIXELS, { fit: 'inside' });
  const { data, info } = await resized.greyscale().raw().toBuffer({ resolveWithObject: true });
  const { width, height } = info;
  lightenTitleBars({ data, width, height });
  return sharp(data, { raw: { width, height, channels: 1 } })
    .toColourspace('b-w')
    .png({ compressionLevel: 1 })
    .toBuffer({ resolveWithObject: true });
}

const isSure = ({ confidence }: Tesseract.Word): boolean => confidence >= MIN_CONFIDENCE;

function cleanLine({ words }: Tesseract.Line, page: { width: number; height: number }): TextLine[] {
  // Beside a bullet or a shadow, a word that was read right gets little confidence. So its line speaks for it.
  const kept = words.filter((word) => isSure(word) || HAS_LETTERS.test(word.text));
  const text = kept
    .map((word) => word.text)
    .join(' ')
    .replace(BULLET, '')
    .trim();
  if (!kept.some((word) => isSure(word) && HAS_WORD.test(word.text))) return [];
  const edges = (edge: keyof Tesseract.Bbox): number[] => kept.map(({ bbox }) => bbox[edge]);
  const [left, top] = [Math.min(...edges('x0')) / page.width, Math.min(...edges('y0')) / page.height];
  const [right, bottom] = [Math.max(...edges('x1')) / page.width, Math.max(...edges('y1')) / page.height];
  return [{ text, box: [roundShare(left), roundShare(top), roundShare(right - left), roundShare(bottom - top)] }];
}

/** The English and German type in a picture, from language data inside the package. */
export async function recognise(jpeg: Uint8Array): Promise<TextLine[]> {
  const picture = await prepare(jpeg);
  engine ??= startEngine();
  const { data } = await (await engine).recognize(picture.data, {}, { blocks: true, text: false });
  const lines = (data.blocks ?? []).flatMap(({ paragraphs }) => paragraphs.flatMap(({ lines }) => lines));
  return lines.flatMap((line) => cleanLine(line, picture.info));
}
