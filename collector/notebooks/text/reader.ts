import { readFile } from 'node:fs/promises';
import type { Context } from '../../context.js';
import { ADMIN, type StoredScene } from '../../store/index.js';
import type { Notebooks } from '../notebooks.js';
import type { StoredDeckPage } from '../uploads/decks.js';
import { JobQueue } from '../worker/job-queue.js';
import { Worker } from '../worker/worker.js';
import { textOf } from './texts.js';

type Needs = Pick<Context, 'store' | 'config' | 'log'> & { notebooks: Notebooks };

/** Gives each scene its text, the newest first. It may trail behind: nothing waits for it but a download, briefly. */
export class Reader {
  private readonly worker = new Worker({ inBackground: true });
  private readonly queue: JobQueue;

  constructor(private readonly needs: Needs) {
    const { store, config, log } = needs;
    this.queue = new JobQueue({
      name: "read a page's text",
      log,
      next: ({ lecture, except }) => {
        if (!config.recogniseText) return undefined;
        const among = `${lecture ? 'AND lecture = :lecture' : ''} AND id NOT IN (SELECT value FROM json_each(:except))`;
        const latest = (from: string, id: string): number | undefined => {
          const select = `SELECT id FROM ${from} ${among} ORDER BY ${lecture ? '+' : ''}${id} DESC LIMIT 1`;
          return store.tables.get<{ id: number }>(select, { lecture, except })?.id;
        };
        return (
          latest('scenes WHERE text IS NULL', 'id') ?? latest('misread_scenes JOIN scenes WHERE id = scene', 'scene')
        );
      },
      work: (id) => this.read(id),
    });
    store.events.on('scene-stored', () => this.queue.wake()).on('scene-edited', () => this.queue.wake());
    this.queue.wake();
  }

  caughtUpWith(lecture: number, deadline: AbortSignal): Promise<void> {
    return this.queue.caughtUpWith(lecture, deadline);
  }

  async close(): Promise<void> {
    await Promise.all([this.queue.close(), this.worker.close()]);
  }

  private async read(id: number): Promise<void> {
    const { store, notebooks } = this.needs;
    const scene = store.scenes.get(ADMIN, id);
    if (!scene) return;
    const deckPage = this.findDeckPage(scene);
    const file = deckPage?.file ?? store.pages.fileOf(scene.page);
    const jpeg = deckPage?.lines.length ? undefined : await readFile(file).catch(() => undefined);
    const read = jpeg && (await this.worker.run((jobs) => jobs.readPage(jpeg, scene.kind)));
    const { lines, lattices } = read ?? { lines: deckPage?.lines ?? [], lattices: [] };
    store.tables.transactionWithoutSync(() => {
      // Meanwhile a revision may have brought another page, or a deck may have come or gone.
      const now = store.scenes.get(ADMIN, id);
      if (now?.page.id !== scene.page.id || this.findDeckPage(now)?.file !== deckPage?.file) return;
      if (read) notebooks.texts.keep(scene.page.id, lines);
      notebooks.lattices.keep(id, lattices);
      store.tables.run('DELETE FROM misread_scenes WHERE scene = ?', id);
      store.scenes.edit(id, { text: textOf(lines) });
    });
  }

  private findDeckPage(scene: StoredScene): StoredDeckPage | undefined {
    const { store, notebooks } = this.needs;
    const lecture = store.lectures.get(ADMIN, scene.lecture);
    return lecture && notebooks.deckPageOf(lecture, scene);
  }
}
