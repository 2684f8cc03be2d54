import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { createCanvas } from '@napi-rs/canvas';
import { getDocument, type PDFPageProxy, VerbosityLevel } from 'pdfjs-dist/legacy/build/pdf.mjs';
import { InputError, messageOf } from '../../../common/index.js';
import { checkPageCount, type Deck, type DeckPage, JPEG_QUALITY, MAX_TALLNESS } from './deck.js';
import { extractLines } from './text-lines.js';

/** A larger picture inside a page is left out, since decoding it would take gigabytes. */
const MAX_PICTURE_PIXELS = 100_000_000;

const resource = (folder: string) =>
  `${join(dirname(createRequire(import.meta.url).resolve('pdfjs-dist/package.json')), folder)}/`;

export async function readPdf(name: string, bytes: Uint8Array): Promise<Deck> {
  const loading = getDocument({
    // PDF.js takes the buffer for its own.
    data: new Uint8Array(bytes),
    standardFontDataUrl: resource('standard_fonts'),
    cMapUrl: resource('cmaps'),
    wasmUrl: resource('wasm'),
    iccUrl: resource('iccs'),
    maxImageSize: MAX_PICTURE_PIXELS,
    isEvalSupported: false,
    verbosity: VerbosityLevel.ERRORS,
  });
  const close = () => loading.destroy();
  try {
    const document = await loading.promise.catch((error: unknown) => Promise.reject(explainFailure(name, error)));
    if (document.numPages === 0) throw new InputError(`${name} has no pages: export the slides again`);
    checkPageCount(name, document.numPages);
    const pages = Array.from({ length: document.numPages }, (_, index): DeckPage => {
      const id = index + 1;
      const using = async <Result>(use: (page: PDFPageProxy) => Promise<Result>) => {
        try {
          const page = await document.getPage(id);
          return await use(page).finally(() => page.cleanup());
        } catch (error) {
          throw explainFailure(`${name}, page ${id},`, error);
        }
      };
      return { id, lines: () => using(extractLines), jpeg: (width) => using((page) => renderPage(page, width)) };
    });
    return { pages, close };
  } catch (error) {
    await close();
    throw error;
  }
}

function explainFailure(name: string, error: unknown): InputError {
  return error instanceof Error && error.name === 'PasswordException'
    ? new InputError(`${name} is locked with a password: save a copy without one`)
    : new InputError(`${name} is damaged (${messageOf(error).replace(/\.$/, '')}): export the slides again`);
}

async function renderPage(page: PDFPageProxy, width: number): Promise<Uint8Array> {
  const size = page.getViewport({ scale: 1 });
  const viewport = page.getViewport({ scale: Math.min(width / size.width, (MAX_TALLNESS * width) / size.height) });
  const canvas = createCanvas(Math.max(1, Math.round(viewport.width)), Math.max(1, Math.round(viewport.height)));
  await page.render({ canvas, viewport }).promise;
  return canvas.encode('jpeg', JPEG_QUALITY);
}
