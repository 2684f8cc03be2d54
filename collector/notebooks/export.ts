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
  /** Boards are always read. This reads the slides too, where no deck gives their text. */
  readsText?: boolean;
  /** Pages are read on so many. */
  cores?: number;
}

/** Each takes some 300 MB. */
const MOST_WORKERS = 3;

async function withText(scenes: NotebookScene[], readsSlides: boolean, cores: number): Promise<NotebookScene[]> {
  const workers = Array.from({ length: Math.min(cores, MOST_WORKERS) }, () => new Worker());
  let turn = 0;
  const read = async (scene: NotebookScene): Promise<NotebookScene> => {
    if (scene.lines.length > 0) return { ...scene, lattices: [] };
    if (scene.kind === 'slide' && !readsSlides) return scene;
    const worker = workers[turn++ % workers.length];
    const text = await worker.run(async (jobs) => jobs.readPage(await (scene.crispPage ?? scene.page)(), scene.kind));
    return { ...scene, ...text };
  };
  return Promise.all(scenes.map(read)).finally(() => Promise.all(workers.map((worker) => worker.close())));
}

/** Does ahead what the next export would have to: it loads the code, and reads the fonts' tables. That takes a second. */
export async function prepareExport(): Promise<void> {
  const [{ prepareFonts }] = await Promise.all([import('./pdf/fonts.js'), import('./files.js')]);
  prepareFonts();
}

/** Writes one lecture of the store as a notebook folder, and gives what it holds. */
export async function exportLecture(options: ExportOptions): Promise<Notebook> {
  const { store, lectureId, out, deck: deckPath, top, videos = [], readsText = false, cores = 1 } = options;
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
    const scenes = topScenes(withVideo(whole.scenes, videos, out), top ?? whole.scenes.length);
    const notebook = { ...whole, scenes: await withText(scenes, readsText, cores) };
    const { writeNotebook } = await import('./files.js');
    await writeNotebook(notebook, out);
    return notebook;
  } finally {
    await deck?.close();
  }
}
