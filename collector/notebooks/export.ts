import { ADMIN, type Store } from '../store/index.js';
import { readDeck } from './decks/index.js';
import type { Notebook, NotebookScene } from './notebook.js';
import { topScenes } from './outline.js';
import { notebookLectureOf, notebookSceneOf } from './stored.js';
import { withDeck } from './with-deck.js';
import { type VideoPart, withVideo } from './with-video.js';
import { Worker } from './worker/worker.js';

export interface ExportOptions {
  store: Store;
  /** The id that the device gave the lecture. */
  lectureId: string;
  out: string;
  /** A PDF, or a folder of pictures. */
  deck?: string;
  /** Keeps only so many scenes, those of most interest. */
  top?: number;
  /** The video that the lecture was read from. */
  videos?: readonly VideoPart[];
  /** Recognises the text of slides that no deck gives one. */
  readsText?: boolean;
}

async function withText(scenes: NotebookScene[], files: Map<string, string>): Promise<NotebookScene[]> {
  const worker = new Worker();
  const read = async (scene: NotebookScene): Promise<NotebookScene> => {
    const file = scene.kind === 'slide' && scene.lines.length === 0 && files.get(scene.id);
    return file ? { ...scene, lines: await worker.run((jobs) => jobs.recognise(file)) } : scene;
  };
  return Promise.all(scenes.map(read)).finally(() => worker.close());
}

/** Writes one lecture of the store as a notebook folder, and gives what it holds. */
export async function exportLecture(options: ExportOptions): Promise<Notebook> {
  const { store, lectureId, out, deck: deckPath, top, videos = [], readsText } = options;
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
    const files = new Map(shown.map((scene, i) => [photographed.scenes[i].id, store.pages.fileOf(scene.page)]));
    const scenes = topScenes(withVideo(whole.scenes, videos, out), top ?? whole.scenes.length);
    const notebook = { ...whole, scenes: readsText ? await withText(scenes, files) : scenes };
    const { writeNotebook } = await import('./files.js');
    await writeNotebook(notebook, out);
    return notebook;
  } finally {
    await deck?.close();
  }
}
