import type { Context } from '../../context.js';
import { ADMIN, type StoredScene } from '../../store/index.js';
import type { Notebooks } from '../notebooks.js';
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
        const select = `SELECT id FROM scenes WHERE text IS NULL ${lecture ? 'AND lecture = :lecture' : ''}
                        AND id NOT IN (SELECT value FROM json_each(:except)) ORDER BY ${lecture ? '+id' : 'id'} DESC LIMIT 1`;
        return store.tables.get<{ id: number }>(select, { lecture, except })?.id;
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
    const lines = notebooks.texts.recognisedOn(scene.page.id) ?? (await this.recognise(scene));
    store.tables.transactionWithoutSync(() => {
      notebooks.texts.keep(scene.page.id, lines);
      // Meanwhile a revision may have brought another page, or the deck its own text.
      const now = store.scenes.get(ADMIN, id);
      if (now?.text === null && now.page.id === scene.page.id) store.scenes.edit(id, { text: textOf(lines) });
    });
  }

  /** Of handwriting Tesseract reads next to nothing, and invents the rest. */
  private async recognise({ kind, page }: StoredScene) {
    return kind === 'board' ? [] : this.worker.run((jobs) => jobs.recognise(this.needs.store.pages.fileOf(page)));
  }
}
