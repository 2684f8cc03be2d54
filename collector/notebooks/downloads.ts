import { type Zippable, zipSync } from 'fflate';
import type { Language } from '../languages/language.js';
import { generateFiles } from './files.js';
import { notebookMarkdown } from './markdown.js';
import type { Notebook } from './notebook.js';
import { notebookPdf } from './pdf/documents.js';

/** Pictures and the PDF are packed already. */
const IS_PACKED = /\.(jpg|pdf)$/;

async function notebookZip(notebook: Notebook, t: Language): Promise<Uint8Array> {
  const files: Zippable = {};
  for await (const { name, content } of generateFiles(notebook, t)) {
    files[name] = [
      typeof content === 'string' ? Buffer.from(content) : content,
      { level: IS_PACKED.test(name) ? 0 : 3 },
    ];
  }
  return zipSync(files);
}

/** One file, with the pictures inside it. */
async function wholeMarkdown(notebook: Notebook, t: Language): Promise<Uint8Array> {
  const images: string[] = [];
  for (const scene of notebook.scenes) {
    const jpeg = await (scene.crispPage ?? scene.page)();
    images.push(`data:image/jpeg;base64,${Buffer.from(jpeg).toString('base64')}`);
  }
  return Buffer.from(notebookMarkdown(notebook, images, t));
}

/** By the ending of the file. */
export const DOWNLOADS = {
  pdf: { type: 'application/pdf', summary: 'Download a notebook as a searchable PDF', make: notebookPdf },
  zip: { type: 'application/zip', summary: "Download a notebook's whole folder", make: notebookZip },
  md: { type: 'text/markdown; charset=utf-8', summary: 'Download a notebook as Markdown', make: wholeMarkdown },
};
