import { z } from 'zod';
import { encodeJpeg, type Picture } from '../../capture/index.js';
import { type ChangedParts, SavedState, stored } from '../checkpoint.js';
import type { Trace } from '../explain/trace.js';
import type { Composition } from './composition.js';
import { type Growth, growthSchema } from './growth.js';
import { isMarkedAt, rateInterest } from './interest.js';
import { type Draft, draftSchema, type Scene } from './scene.js';

const PAGE_QUALITY = 85;

// A change to these needs a migration in `checkpoint.ts`.
const entrySchema = draftSchema.extend({
  /** Zero until the scene has passed the threshold. */
  revision: z.int(),
});
const timelineSchema = z.strictObject({
  seconds: stored.number,
  /** When somebody stood at each surface. */
  attended: z.map(z.string(), z.array(stored.span)),
  marks: z.array(stored.number),
});

/** Rates the trackers' drafts by the sequence of compositions, and lets the interesting ones through as scenes. */
export class SceneFilter {
  readonly #entries: Map<string, z.infer<typeof entrySchema>>;
  readonly #pages: Map<string, Uint8Array>;
  readonly #growths: Map<string, Growth>;
  readonly #timeline: z.infer<typeof timelineSchema>;
  readonly #toRate = new Set<string>();
  readonly #unsaved = new Map<string, unknown>();

  constructor(private readonly options: { threshold?: number; saved?: SavedState; trace?: Trace } = {}) {
    const { saved = new SavedState() } = options;
    this.#entries = saved.takeAll('editor/entry/', entrySchema);
    this.#pages = saved.takeAll('editor/page/', stored.bytes);
    this.#growths = saved.takeAll('editor/growth/', growthSchema);
    this.#timeline = saved.take('editor/timeline', timelineSchema) ?? { seconds: 0, attended: new Map(), marks: [] };
  }

  mark(seconds: number): void {
    this.#timeline.marks.push(seconds);
    for (const { id, spans } of this.#entries.values()) if (isMarkedAt(spans, seconds)) this.#toRate.add(id);
  }

  /** `composition` is that of the still which brought the drafts. */
  async select(drafts: Draft[], composition?: Composition): Promise<Scene[]> {
    if (composition) this.#notePeople(composition);
    for (const { page, growth, crop: _, ...draft } of drafts) {
      if (page) await this.#keepPage(draft.id, page, growth);
      this.#entries.set(draft.id, { ...draft, revision: this.#entries.get(draft.id)?.revision ?? 0 });
      this.#toRate.add(draft.id);
    }
    const scenes = [...this.#toRate].flatMap((id) => this.#rate(id) ?? []);
    this.#toRate.clear();
    return scenes;
  }

  /** The scenes that have stayed below the threshold. */
  get heldBack(): Draft[] {
    return [...this.#entries.values()].filter(({ id, revision }) => revision === 0 && this.#pages.has(id));
  }

  save(): ChangedParts {
    const parts = [...this.#unsaved.set('editor/timeline', this.#timeline)];
    this.#unsaved.clear();
    return parts;
  }

  async #keepPage(id: string, page: Picture, growth: Growth | undefined): Promise<void> {
    this.#pages.set(id, await encodeJpeg(page, PAGE_QUALITY));
    this.#unsaved.set(`editor/page/${id}`, this.#pages.get(id));
    if (growth) this.#growths.set(id, growth);
    if (growth || this.#growths.delete(id)) this.#unsaved.set(`editor/growth/${id}`, growth);
  }

  #notePeople({ seconds, people }: Composition): void {
    const { attended, seconds: before } = this.#timeline;
    for (const surface of new Set(people.flatMap(({ near }) => near))) {
      const spans = attended.get(surface) ?? [];
      const from = spans.at(-1)?.[1] === before ? spans.pop()?.[0] : before;
      attended.set(surface, [...spans, [from ?? before, seconds]]);
    }
    this.#timeline.seconds = seconds;
  }

  #rate(id: string): Scene | undefined {
    const [entry, page, { threshold = 0, trace }] = [this.#entries.get(id), this.#pages.get(id), this.options];
    if (!entry || !page) return undefined;
    this.#unsaved.set(`editor/entry/${id}`, entry);
    const { attended, marks, seconds } = this.#timeline;
    const rating = rateInterest({ ...entry, attended: attended.get(entry.surface) ?? [], marks });
    trace?.about('filter', id).scores({ interest: rating.interest, ...rating.parts });
    if (rating.interest < threshold && entry.revision === 0) {
      trace
        ?.about('filter', entry.surface)
        .event(`held back: its interest is ${rating.interest}, under ${threshold}`, id);
      return undefined;
    }
    // Revisions follow the lecture's clock, so they still rise after a restart from an older checkpoint.
    entry.revision = Math.max(entry.revision + 1, Math.floor(seconds));
    const { content: _, ...scene } = entry;
    const times = entry.spans.flat();
    return {
      ...scene,
      ...rating,
      page,
      growth: this.#growths.get(id),
      from: Math.min(...times),
      to: Math.max(...times),
    };
  }
}
