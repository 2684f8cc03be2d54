import type { LabelSet, Unit } from './label-set.js';

/** Counts what is lost or changed on the way, to tell the user once. */
export class Losses {
  readonly #counts = new Map<string, number>();

  add(what: string, count = 1): void {
    if (count > 0) this.#counts.set(what, (this.#counts.get(what) ?? 0) + count);
  }

  lines(): string[] {
    return [...this.#counts].map(([what, count]) => `${what}: ${count}`);
  }
}

export type Feature =
  | 'boxes'
  | 'polygons'
  | 'points and lines'
  | 'outlines'
  | 'landmarks'
  | 'unnamed shapes'
  | 'several labels'
  | 'ignore marks'
  | 'picture labels'
  | 'junk marks';

export type Content = string | Uint8Array | { copyOf: string };

export interface Format {
  holds: readonly Feature[];
  /** The unit that `write` needs, if it needs one. */
  unit?: Unit;
  /** The file's name inside a folder, for a format that is one file. */
  fileName?: string;
  /** `files` are the label files; `root` is the folder that was named, or the one file's. */
  read(source: { root: string; files: string[] }, losses: Losses): Promise<LabelSet>;
  /** Gets only what it holds. A format that is a folder answers with its files by relative path. */
  write(set: LabelSet, losses: Losses): Promise<Content | Map<string, Content>>;
}

/** COCO's own training set is 450 MB, which is also near the most that one string can hold. */
export const LABEL_FILE_LIMIT = { maxMegabytes: 500, holdsNames: true };
