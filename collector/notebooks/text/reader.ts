import type { Context } from '../../context.js';
import { Chore } from '../../job.js';
import { ADMIN, type StoredScene } from '../../store/index.js';
import type { Notebooks } from '../notebooks.js';
import { Worker } from '../worker/worker.js';
import { textOf } from './texts.js';

type Needs = Pick<Context, 'store' | 'config' | 'log'> & { notebooks: Notebooks };

/** Gives each scene its text, the newest first. It may trail behind: nothing waits for it but a download, briefly. */
export class Reader {
  private readonly worker = new Worker({ inBackground: true });
  private readonly chore: Chore;

  constructor(private readonly needs: Needs) {
    const { store, config, log } = needs;
    this.chore = new Chore({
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
    store.events.on('scene-stored', () => this.chore.wake()).on('scene-edited', () => this.chore.wake());
    this.chore.wake();
  }

  caughtUpWith(lecture: number, patience: AbortSignal): Promise<void> {
    return this.chore.caughtUpWith(lecture, patience);
  }

  async close(): Promise<void> {
    await Promise.all([this.chore.close(), this.worker.close()]);
  }

  private async read(id: number): Promise<void> {
    const { store, notebooks } = this.needs;
    const scene = store.scenes.get(ADMIN, id);
    if (!scene) return;
    const lines = notebooks.texts.recognisedOn(scene.page.id) ?? (await this.recognise(scene));
    store.tables.casually(() => {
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
