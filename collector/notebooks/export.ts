import { ADMIN, type Store } from '../store/index.js';
import { readDeck } from './decks/index.js';
import type { Notebook } from './notebook.js';
import { topScenes } from './outline.js';
import { notebookLectureOf, notebookSceneOf } from './stored.js';
import { withDeck } from './with-deck.js';

export interface ExportOptions {
  store: Store;
  /** The id that the device gave the lecture. */
  lectureId: string;
  out: string;
  /** A PDF, or a folder of pictures. */
  deck?: string;
  /** Keeps only so many scenes, those of most interest. */
  top?: number;
}

/** Writes one lecture of the store as a notebook folder, and gives what it holds. */
export async function exportLecture({ store, lectureId, out, deck: deckPath, top }: ExportOptions): Promise<Notebook> {
  const lecture = store.lectures.get(ADMIN, lectureId);
  if (!lecture) throw new Error(`the lecture ${lectureId} is not in the store`);
  const shown = store.scenes.ofLecture(ADMIN, lecture.id).filter(({ hidden }) => !hidden);
  const photographed: Notebook = {
    lecture: notebookLectureOf(store, lecture),
    scenes: shown.map((scene) => notebookSceneOf(store, scene)),
    compositions: store.lectures.compositions(lecture.id),
    warnings: store.warnings.ofLecture(lecture.id),
  };
  const deck = deckPath === undefined ? undefined : await readDeck(deckPath);
  try {
    const whole = deck ? await withDeck(photographed, deck) : photographed;
    const notebook = { ...whole, scenes: topScenes(whole.scenes, top ?? whole.scenes.length) };
    const { writeNotebook } = await import('./files.js');
    await writeNotebook(notebook, out);
    return notebook;
  } finally {
    await deck?.close();
  }
}
