import { readFile } from 'node:fs/promises';
import sharp from 'sharp';
import { ADMIN, type Lecture, mayEdit, type Store, type StoredScene, type Viewer } from '../store/index.js';
import { summariseDeck } from './deck-overview.js';
import { findHeading, type Notebook, type NotebookScene, type TextLine, THUMBNAIL_WIDTH } from './notebook.js';
import { notebookLectureOf, notebookSceneOf } from './stored.js';
import { Lattices } from './text/lattices.js';
import { Texts } from './text/texts.js';
import { Decks, type StoredDeckPage } from './uploads/decks.js';

export const editionOf = ({ changedMs }: Lecture): string => changedMs.toString(36);

export const makeThumbnail = (file: string): Promise<Uint8Array> =>
  sharp(file).resize({ width: THUMBNAIL_WIDTH, withoutEnlargement: true }).jpeg().toBuffer();

/** Puts a stored lecture together with what the collector has added to it: the text of its pages, and its deck. */
export class Notebooks {
  readonly texts: Texts;
  readonly lattices: Lattices;
  readonly decks: Decks;

  constructor(private readonly store: Store) {
    this.texts = new Texts(store);
    this.lattices = new Lattices(store);
    this.decks = new Decks(store);
  }

  /** Without the hidden scenes, whoever asks: a file gets passed on. */
  of(lecture: Lecture): Notebook {
    const { scenes, pages } = this.store;
    const shown = scenes.ofLecture(ADMIN, lecture.id).filter(({ hidden, page }) => !hidden && !pages.isLost(page));
    const deck = this.summariseDeck(lecture).map((page) => ({ ...page, thumbnail: () => makeThumbnail(page.file) }));
    return {
      lecture: notebookLectureOf(this.store, lecture),
      scenes: shown.map((scene) => this.sceneOf(lecture, scene)),
      compositions: this.store.lectures.compositions(lecture.id),
      warnings: this.store.warnings.ofLecture(lecture.id),
      deck: deck.length > 0 ? deck : undefined,
      edition: editionOf(lecture),
    };
  }

  sceneOf(lecture: Lecture, scene: StoredScene): NotebookScene {
    const deckPage = this.deckPageOf(lecture, scene);
    return {
      ...notebookSceneOf(this.store, scene),
      lines: this.linesOf(lecture, scene),
      lattices: scene.text === null ? undefined : this.lattices.ofScene(scene.id),
      crispPage: deckPage && (() => readFile(deckPage.file)),
    };
  }

  deckPageOf({ deck }: Lecture, { deckPage }: StoredScene): StoredDeckPage | undefined {
    return deckPage === null ? undefined : this.decks.pagesOf(deck, deckPage)[0];
  }

  linesOf(lecture: Lecture, scene: StoredScene): TextLine[] {
    const lines = this.deckPageOf(lecture, scene)?.lines;
    return lines?.length ? lines : (this.texts.recognisedOn(scene.page.id) ?? []);
  }

  /** For each page that a student may see, what the lecture made of it. */
  summariseDeck(lecture: Lecture) {
    if (lecture.deck === null || !this.isSettled(lecture)) return [];
    const scenes = this.store.scenes.ofLecture(ADMIN, lecture.id);
    const pages = this.decks.pagesOf(lecture.deck).filter((page) => this.isOpen(lecture, page, scenes));
    const uses = summariseDeck(
      pages.map(({ id }) => id),
      scenes.filter(({ hidden }) => !hidden).map((scene) => notebookSceneOf(this.store, scene)),
      this.store.lectures.compositions(lecture.id),
    );
    return pages.map((page, index) => ({ ...page, heading: findHeading(page.lines), use: uses[index] }));
  }

  deckPageFor(viewer: Viewer, lecture: Lecture, place: number): StoredDeckPage | undefined {
    const page = this.decks.pagesOf(lecture.deck)[place - 1];
    if (!page || mayEdit(viewer, lecture.course)) return page;
    return this.isOpen(lecture, page, this.store.scenes.ofLecture(ADMIN, lecture.id)) ? page : undefined;
  }

  /** Until then, a page that no scene shows may be the next one, or the answer to the question on the screen. */
  private isSettled({ id, finishedMs }: Lecture): boolean {
    return finishedMs !== null && !this.decks.isDue(id);
  }

  /** Hiding or deleting a slide hides its page of the deck too. */
  private isOpen(lecture: Lecture, { id }: StoredDeckPage, scenes: StoredScene[]): boolean {
    const showing = scenes.filter(({ deckPage }) => deckPage === id);
    if (showing.length > 0) return showing.some(({ hidden }) => !hidden);
    return this.isSettled(lecture) && !this.decks.wasDeleted(lecture, id);
  }
}
