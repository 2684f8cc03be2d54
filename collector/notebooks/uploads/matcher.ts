import { randomUUID } from 'node:crypto';
import type { Context } from '../../context.js';
import { ADMIN, type Lecture, type Store, type StoredScene } from '../../store/index.js';
import type { DeckFile } from '../decks/index.js';
import type { Notebooks } from '../notebooks.js';
import type { DeckPageId } from '../outline.js';
import { textOf } from '../text/texts.js';
import { JobQueue } from '../worker/job-queue.js';
import { Worker } from '../worker/worker.js';
import type { Decks, StoredDeck } from './decks.js';

const DAY_MS = 86_400_000;
/** A deck is a lecture's when this share of the slides is in it. Less may be a title page or a recap. */
const MIN_MATCHED_SHARE = 0.4;
/** A running lecture asks again with each slide, so it tries only the latest decks, and the rest at its end. */
const DECKS_TRIED_LIVE = 3;

type Needs = Pick<Context, 'store' | 'config' | 'log'> & { notebooks: Notebooks };
type Match = { deck: string | null; pages: (DeckPageId | null)[] };

/** Takes decks in, finds each lecture's among those of its course, and keeps the slides matched as they arrive. */
export class Matcher {
  private readonly store: Store;
  private readonly decks: Decks;
  /** Two, so that a lecturer's upload does not wait behind other halls' matches. */
  private readonly uploads = new Worker();
  private readonly matches = new Worker();
  private readonly queue: JobQueue;

  constructor(private readonly needs: Needs) {
    const { store, log, notebooks } = needs;
    [this.store, this.decks] = [store, notebooks.decks];
    this.queue = new JobQueue({
      name: "match a lecture's slides to its deck",
      log,
      next: ({ lecture = null, except }) => {
        const select = `SELECT lecture FROM deck_matching WHERE due > 0 AND lecture = coalesce(:lecture, lecture)
                        AND lecture NOT IN (SELECT value FROM json_each(:except)) ORDER BY random() LIMIT 1`;
        return store.tables.get<{ lecture: number }>(select, { lecture, except })?.lecture;
      },
      work: (id) => this.match(id),
    });
    const seekDeck = ({ id }: { id: number }): void => {
      if (store.lectures.get(ADMIN, id)?.deck === null) this.schedule(id);
    };
    store.events
      .on('scene-stored', ({ lecture, newPage }) => newPage && this.schedule(lecture))
      .on('lecture-changed', seekDeck)
      .on('lecture-finished', seekDeck)
      .on('lecture-deleted', () => this.sweep());
    this.decks.sweepUnfinished();
    this.queue.wake();
  }

  async upload(file: DeckFile, to: { lecture: number } | { course: number }): Promise<StoredDeck> {
    const { store, decks } = this;
    const key = randomUUID();
    try {
      const pages = await this.uploads.run((jobs) => jobs.unpackDeck({ file, folder: decks.folderOf(key) }));
      return store.tables.transaction(() => {
        const deck = decks.add({ key, name: file.name, course: 'course' in to ? to.course : null }, pages);
        if ('lecture' in to) this.choose(to.lecture, key);
        else for (const { id, deck } of store.lectures.list(ADMIN, to)) if (deck === null) this.schedule(id);
        return deck;
      });
    } catch (error) {
      decks.removeFiles(key);
      throw error;
    }
  }

  /** The lecture then stays without one, whatever its course has. */
  takeDeckFrom(lecture: number): void {
    this.choose(lecture, null);
  }

  /** Takes a course's deck from all the lectures that have it. */
  remove(key: string): void {
    const { tables } = this.store;
    tables.transaction(() => {
      tables.run('UPDATE decks SET course = NULL WHERE key = ?', key);
      for (const { id } of tables.all<{ id: number }>('SELECT id FROM lectures WHERE deck = ?', key)) {
        this.apply(id, this.slidesOf(id), { deck: null, pages: [] });
      }
      this.sweep();
    });
  }

  caughtUpWith(lecture: number, deadline: AbortSignal): Promise<void> {
    return this.queue.caughtUpWith(lecture, deadline);
  }

  async close(): Promise<void> {
    await Promise.all([this.queue.close(), this.uploads.close(), this.matches.close()]);
  }

  private choose(lecture: number, deck: string | null): void {
    const { tables } = this.store;
    tables.transaction(() => {
      tables.run(
        `INSERT INTO deck_matching SELECT id, 1, 1 FROM lectures WHERE id = ?
         ON CONFLICT DO UPDATE SET due = due + 1, chosen = 1`,
        lecture,
      );
      this.apply(lecture, this.slidesOf(lecture), { deck, pages: [] });
      this.sweep();
    });
    this.queue.wake();
  }

  /** Costs one look-up for a lecture that has no deck to hope for. */
  private schedule(lecture: number): void {
    const isDue = this.store.tables.run(
      `INSERT INTO deck_matching (lecture, due) SELECT id, 1 FROM lectures WHERE id = ?
         AND (deck IS NOT NULL OR course IN (SELECT course FROM decks))
       ON CONFLICT DO UPDATE SET due = due + 1`,
      lecture,
    );
    if (isDue) this.queue.wake();
  }

  private sweep(): void {
    const { retentionDays } = this.needs.config;
    this.decks.sweep(retentionDays === undefined ? 0 : Date.now() - retentionDays * DAY_MS);
  }

  private slidesOf(lecture: number): StoredScene[] {
    const { scenes, pages } = this.store;
    return scenes.ofLecture(ADMIN, lecture).filter(({ kind, page }) => kind === 'slide' && !pages.isLost(page));
  }

  private async match(id: number): Promise<void> {
    const { tables, lectures } = this.store;
    const state = () =>
      tables.get<{ due: number; chosen: number }>('SELECT due, chosen FROM deck_matching WHERE lecture = ?', id);
    const [lecture, before, slides] = [lectures.get(ADMIN, id), state(), this.slidesOf(id)];
    if (!lecture || !before) return;
    const match = before.chosen ? await this.matchTo(lecture.deck, slides) : await this.findDeck(lecture, slides);
    tables.transaction(() => {
      // After a change meanwhile it is due again, and this result may be for other slides or another deck.
      if (state()?.due !== before.due) return;
      if (match.deck !== null && !this.decks.get(match.deck)) return;
      if (match.deck !== null || lecture.deck !== null) this.apply(id, slides, match);
      tables.run('UPDATE deck_matching SET due = 0 WHERE lecture = ?', id);
    });
  }

  private async matchTo(deck: string | null, slides: StoredScene[]): Promise<Match> {
    if (deck === null || slides.length === 0) return { deck, pages: [] };
    const pages = this.decks.pagesOf(deck).map(({ id, file }) => ({ id, file }));
    const files = slides.map(({ page }) => this.store.pages.fileOf(page));
    return { deck, pages: await this.matches.run((jobs) => jobs.matchStoredDeck({ key: deck, pages, slides: files })) };
  }

  /** The deck that it has, as long as that fits, or else the latest one of its course that does. */
  private async findDeck({ deck, course, finishedMs }: Lecture, slides: StoredScene[]): Promise<Match> {
    const offered = this.decks.ofCourse(course).slice(0, finishedMs === null ? DECKS_TRIED_LIVE : undefined);
    for (const candidate of new Set([deck, ...offered.map(({ key }) => key)])) {
      const match = await this.matchTo(candidate, slides);
      const matched = match.pages.filter((page) => page !== null).length;
      if (matched > 0 && matched >= MIN_MATCHED_SHARE * slides.length) return match;
    }
    return { deck: null, pages: [] };
  }

  /** A slide takes the text of its deck page. Without one, its text is left to the reader again. */
  private apply(lecture: number, slides: StoredScene[], { deck, pages }: Match): void {
    const isSameDeck = this.store.lectures.get(ADMIN, lecture)?.deck === deck;
    for (const [index, slide] of slides.entries()) {
      const deckPage = pages[index] ?? null;
      if (deckPage === slide.deckPage && (isSameDeck || deckPage === null)) continue;
      const lines = deckPage === null ? [] : this.decks.pagesOf(deck, deckPage)[0].lines;
      this.store.scenes.edit(slide.id, { deckPage, text: textOf(lines) || null });
    }
    this.store.lectures.edit(lecture, { deck });
  }
}
