import { randomBytes } from 'node:crypto';
import { encodeWebp, type Picture } from '../../capture/index.js';
import type { Tracker } from '../tracker.js';
import type { Gate } from './gate.js';
import { cutPatch, posterise } from './patches.js';

/** A board as it is now, for those who follow the lecture. Without a picture, it is no longer to be shown. */
export interface LiveDraft {
  surface: string;
  version: string;
  /** WebP. */
  picture?: Uint8Array;
  /** Then the picture is a patch, to be laid over that version. */
  onto?: { version: string; left: number; top: number };
}

/** A board as the collector has it, or will have it once a draft has arrived. */
interface Copy {
  /** The tracker's, when this was last compared with the plate. */
  key: string;
  version: string;
  inks: Picture;
}

const newVersion = (): string => randomBytes(6).toString('hex');

/** Drafts the boards between their pages. A stroke travels once, as a patch of some hundred bytes. */
export class LiveDrafts {
  /** By surface. None of it goes into a checkpoint. */
  readonly #copies = new Map<string, Copy[]>();
  /** The key of each surface's plate that the gate has refused. */
  readonly #refused = new Map<string, string>();

  constructor(private readonly parts: { trackers: Tracker[]; gate: Gate }) {}

  /** What brings the collector up to date. `shown` has the version that it holds of each surface. */
  async draft(shown: ReadonlyMap<string, string>): Promise<LiveDraft[]> {
    const plates = this.parts.trackers.flatMap((tracker) => tracker.listLive?.() ?? []);
    const drafts: LiveDraft[] = [];
    for (const { surface, key, print } of plates) {
      const held = this.#copies.get(surface)?.find(({ version }) => version === shown.get(surface));
      if (held?.key === key || this.#refused.get(surface) === key) continue;
      this.#refused.delete(surface);
      const passed = await this.parts.gate.checkLive(surface, print());
      if (passed) drafts.push(...(await this.#compare({ surface, key, inks: posterise(passed) }, held)));
      else this.#refused.set(surface, key);
    }
    const isOver = (name: string): boolean =>
      this.#refused.has(name) || plates.every(({ surface }) => surface !== name);
    return [...[...shown.keys()].filter(isOver).map((surface) => ({ surface, version: newVersion() })), ...drafts];
  }

  async #compare(now: { surface: string; key: string; inks: Picture }, held: Copy | undefined): Promise<LiveDraft[]> {
    const [{ surface, key, inks }, version] = [now, newVersion()];
    const base = held?.inks.width === inks.width && held.inks.height === inks.height ? held : undefined;
    const patch = cutPatch(inks, base?.inks);
    if (!patch) {
      if (base) base.key = key;
      return [];
    }
    const { left, top, pixels, result } = patch;
    this.#copies.set(surface, [...(base ? [base] : []), { key, version, inks: result }]);
    return [
      { surface, version, picture: await encodeWebp(pixels), onto: base && { version: base.version, left, top } },
    ];
  }
}
