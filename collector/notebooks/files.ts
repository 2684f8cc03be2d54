import { ENGLISH } from '../languages/language.js';
import { GROWTH_FILE, INDEX_FILE, type NotebookFile, TEXT_FILE, writeNotebookFolder } from './folder.js';
import { notebookHtml } from './html.js';
import { notebookMarkdown } from './markdown.js';
import { imageNameOf, type Notebook } from './notebook.js';
import { notebookPdf } from './pdf/documents.js';

function notebookJson({ lecture, scenes, warnings, deck, edition }: Notebook): string {
  const { id, title, room, startedAt } = lecture;
  const held = new Set(scenes.map((scene) => scene.id));
  const heldOf = (ids: string[]): string[] => ids.filter((id) => held.has(id));
  const index = {
    format: 1,
    lecture: { id, title, room, startedAt },
    scenes: scenes.map(({ id, kind, from, to, interest, stills, deckPage, parts, spans, video, said }, place) => {
      return { id, kind, image: imageNameOf(place), from, to, interest, stills, deckPage, parts, spans, video, said };
    }),
    warnings,
    deck: deck?.map(({ use }) => ({ ...use, scenes: heldOf(use.scenes), boards: heldOf(use.boards) })),
    edition,
  };
  return `${JSON.stringify(index, null, 2)}\n`;
}

function textJson({ scenes }: Notebook): string {
  const pages = scenes.flatMap(({ lines, lattices }, place) =>
    lattices ? [[imageNameOf(place), { lines, lattices }]] : [],
  );
  return `${JSON.stringify({ format: 1, pages: Object.fromEntries(pages) })}\n`;
}

function growthJson({ scenes }: Notebook): string {
  const pages = scenes.map(({ growth }, place) => [imageNameOf(place), growth?.()]);
  return `${JSON.stringify({ format: 1, pages: Object.fromEntries(pages) })}\n`;
}

/** The files of a notebook folder, made one at a time. */
export async function* generateFiles(notebook: Notebook, t = ENGLISH): AsyncGenerator<NotebookFile> {
  for (const [index, scene] of notebook.scenes.entries()) {
    yield { name: imageNameOf(index), content: await scene.page() };
  }
  yield { name: 'sequence.jsonl', content: notebook.compositions.map((line) => `${JSON.stringify(line)}\n`).join('') };
  yield { name: TEXT_FILE, content: textJson(notebook) };
  yield { name: GROWTH_FILE, content: growthJson(notebook) };
  yield { name: 'index.html', content: notebookHtml(notebook, t) };
  const images = notebook.scenes.map((_, index) => imageNameOf(index));
  yield { name: 'notebook.md', content: notebookMarkdown(notebook, images, t) };
  yield { name: 'notebook.pdf', content: await notebookPdf(notebook, t) };
  yield { name: INDEX_FILE, content: notebookJson(notebook) };
}

export const writeNotebook = (notebook: Notebook, folder: string): Promise<void> =>
  writeNotebookFolder(generateFiles(notebook), folder);
