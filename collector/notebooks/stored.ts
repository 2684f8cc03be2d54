import { readFile } from 'node:fs/promises';
import { ADMIN, type Lecture, type Store, type StoredScene } from '../store/index.js';
import { summariseDeck } from './deck-overview.js';
import type { Notebook, NotebookDeckPage, NotebookScene } from './notebook.js';
import type { NotebookLecture } from './outline.js';

export function notebookLectureOf(store: Store, { key, title, room, startedAt, course }: Lecture): NotebookLecture {
  return { id: key, title, room, startedAt, course: course === null ? null : store.courses.get(ADMIN, course)?.name };
}

/** As it was photographed: without text, and without the deck's page. */
export function notebookSceneOf(store: Store, scene: StoredScene): NotebookScene {
  const { key, kind, surface, from, to, spans, interest, parts, stills, deckPage } = scene;
  const page = (): Promise<Uint8Array> => readFile(store.pages.fileOf(scene.page));
  const growth = () => store.scenes.growthOf(scene);
  return { id: key, kind, surface, from, to, spans, interest, parts, stills, deckPage, lines: [], page, growth };
}

/** Call it before the notebook is shortened, or the slides left out would count as skipped. */
export function withDeckOverview(notebook: Notebook, pages: NotebookDeckPage[]): Notebook {
  const ids = pages.map(({ id }) => id);
  const uses = summariseDeck(ids, notebook.scenes, notebook.compositions);
  return { ...notebook, deck: pages.map((page, index) => ({ ...page, use: uses[index] })) };
}
