import { encodeJpeg } from '../../capture/index.js';
import type { Composition } from './composition.js';
import { interestOf, isMarkedAt } from './interest.js';
import type { Draft, Scene, Span } from './scene.js';

const PAGE_QUALITY = 85;

interface Entry extends Omit<Draft, 'page'> {
  /** Zero until the scene has passed the threshold. */
  revision: number;
}

interface Timeline {
  seconds: number;
  attended: Map<string, Span[]>;
  marks: number[];
}

/** Judges the trackers' drafts by the sequence of compositions, and lets the interesting ones through as scenes. */
export class Editor {
  readonly #threshold: number;
  readonly #entries = new Map<string, Entry>();
  readonly #pages = new Map<string, Uint8Array>();
  readonly #toJudge = new Set<string>();
  #timeline: Timeline = { seconds: 0, attended: new Map(), marks: [] };
  #unsaved = new Map<string, unknown>();

  constructor({ threshold = 0 }: { threshold?: number }) {
    this.#threshold = threshold;
  }

  note({ seconds, people }: Composition): void {
    const { attended, seconds: before } = this.#timeline;
    for (const surface of new Set(people.flatMap(({ near }) => near))) {
      const spans = attended.get(surface) ?? [];
      const from = spans.at(-1)?.[1] === before ? spans.pop()?.[0] : before;
      attended.set(surface, [...spans, [from ?? before, seconds]]);
    }
    this.#timeline.seconds = seconds;
  }

  mark(seconds: number): void {
    this.#timeline.marks.push(seconds);
    for (const { id, spans } of this.#entries.values()) if (isMarkedAt(spans, seconds)) this.#toJudge.add(id);
  }

  async judge(drafts: Draft[]): Promise<Scene[]> {
    for (const { page, ...draft } of drafts) {
      if (page) {
        this.#pages.set(draft.id, await encodeJpeg(page, PAGE_QUALITY));
        this.#unsaved.set(`page/${draft.id}`, this.#pages.get(draft.id));
      }
      this.#entries.set(draft.id, { ...draft, revision: this.#entries.get(draft.id)?.revision ?? 0 });
      this.#toJudge.add(draft.id);
    }
    const scenes = [...this.#toJudge].flatMap((id) => this.#sceneOf(id) ?? []);
    this.#toJudge.clear();
    return scenes;
  }

  #sceneOf(id: string): Scene | undefined {
    const entry = this.#entries.get(id);
    const page = this.#pages.get(id);
    if (!entry || !page) return undefined;
    this.#unsaved.set(`entry/${id}`, entry);
    const { attended, marks, seconds } = this.#timeline;
    const judged = interestOf({ ...entry, attended: attended.get(entry.surface) ?? [], marks });
    if (judged.interest < this.#threshold && entry.revision === 0) return undefined;

    // Revisions follow the lecture's clock, so they still rise after a restart from an older checkpoint.
    entry.revision = Math.max(entry.revision + 1, Math.floor(seconds));
    const { content: _, ...scene } = entry;
    const times = entry.spans.flat();
    return { ...scene, ...judged, page, from: Math.min(...times), to: Math.max(...times) };
  }

  save(): Map<string, unknown> {
    const parts = this.#unsaved.set('timeline', this.#timeline);
    this.#unsaved = new Map();
    return parts;
  }

  restore(parts: Map<string, unknown>): void {
    for (const [key, value] of parts) {
      const id = key.slice(key.indexOf('/') + 1);
      if (key === 'timeline') this.#timeline = value as Timeline;
      else if (key.startsWith('entry/')) this.#entries.set(id, value as Entry);
      else this.#pages.set(id, value as Uint8Array);
    }
  }
}
