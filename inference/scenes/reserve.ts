import { z } from 'zod';
import { decodePicture, encodeJpeg } from '../../capture/index.js';
import { type ChangedParts, type SavedState, stored } from '../checkpoint.js';
import type { Tracker } from '../tracker.js';
import type { Gate } from './gate.js';
import { type Draft, draftSchema } from './scene.js';
import type { Warnings } from './warnings.js';

const PAGE_QUALITY = 85;

// A change to this needs a migration in `checkpoint.ts`.
const pagesSchema = z.array(z.strictObject({ draft: draftSchema, page: stored.bytes, isCovered: z.boolean() }));

/**
 * A slide goes out only once it has stood for a while, and may be gone when the power is back. So until then each
 * checkpoint holds a page of it, which goes out only after a restart.
 */
export class Reserve {
  #restored: z.infer<typeof pagesSchema>;
  #savedKeys: string[] = [];
  #isInCheckpoint: boolean;

  constructor(private readonly parts: { trackers: Tracker[]; gate: Gate; warnings: Warnings; saved: SavedState }) {
    this.#restored = parts.saved.take('reserve', pagesSchema) ?? [];
    this.#isInCheckpoint = this.#restored.length > 0;
  }

  /** Whether something is on show that has neither gone out nor is in the last checkpoint. */
  get isBehind(): boolean {
    return this.#listUnsent().some(({ key }) => !this.#savedKeys.includes(key));
  }

  /** What a restart has left, once. It has yet to pass the gate. */
  take(): Promise<Draft[]> {
    const drafts = this.#restored.splice(0).map(async ({ draft, page, isCovered }) => {
      if (isCovered) this.parts.warnings.note('covered', draft);
      return { ...draft, page: await decodePicture(page) };
    });
    return Promise.all(drafts);
  }

  async save(): Promise<ChangedParts> {
    const [pages, unsent] = [[...this.#restored], this.#listUnsent()];
    for (const { print } of unsent) {
      const { page: printed, crop, ...draft } = print();
      // Now, because the gate's record of who stood where does not outlast a restart.
      const page = await this.parts.gate.coverAhead(draft, printed, crop);
      pages.push({ draft, page: await encodeJpeg(page, PAGE_QUALITY), isCovered: page !== printed });
    }
    const hasChanged = pages.length > 0 || this.#isInCheckpoint;
    [this.#savedKeys, this.#isInCheckpoint] = [unsent.map(({ key }) => key), pages.length > 0];
    return hasChanged ? [['reserve', pages.length > 0 ? pages : undefined]] : [];
  }

  #listUnsent() {
    return this.parts.trackers.flatMap((tracker) => tracker.listUnsent?.() ?? []);
  }
}
