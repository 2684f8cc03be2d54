import { isDeepStrictEqual } from 'node:util';
import type { Box, Picture, Point, Size } from '../../capture/index.js';
import type { Composition } from '../scenes/composition.js';
import type { Draft } from '../scenes/scene.js';
import { type BoardMemory, BoardTracker } from './tracker.js';

export interface BoardView {
  name: string;
  /** Of a size from `boardSizeOf`. Undefined if nothing has changed since the last still. */
  view: Picture | undefined;
  people: Box[];
}

/** All the boards of a room. They may come and go, and change their shape when the room is surveyed again. */
export class Boards {
  readonly #boards = new Map<string, { tracker: BoardTracker; size: Size }>();
  #present: string[] = [];

  next({ still, seconds, boards }: { still: string; seconds: number; boards: BoardView[] }): {
    drafts: Draft[];
    states: Composition['boards'];
  } {
    const names = boards.map(({ name }) => name);
    const gone = this.#present.filter((name) => !names.includes(name));
    this.#present = names;
    const drafts = gone.flatMap((name) => this.#boards.get(name)?.tracker.finish() ?? []);
    const states = boards.map(({ name, view, people }) => {
      if (view) drafts.push(...this.#fit(name, { width: view.width, height: view.height }));
      const tracker = this.#boards.get(name)?.tracker;
      drafts.push(...(tracker?.next({ still, seconds, view, people }) ?? []));
      return { name, ...(tracker?.fullness ?? { state: 'empty' as const, ink: 0 }) };
    });
    return { drafts, states };
  }

  finish(): Draft[] {
    return [...this.#boards.values()].flatMap(({ tracker }) => tracker.finish());
  }

  hides(name: string, at: Point): boolean {
    return this.#boards.get(name)?.tracker.hides(at) ?? false;
  }

  /** The parts that have changed since the last call. */
  save(): Map<string, unknown> {
    const parts = new Map<string, unknown>();
    for (const [name, { tracker, size }] of this.#boards) {
      for (const [part, value] of Object.entries(tracker.save())) parts.set(`${part}/${name}`, { size, value });
    }
    return parts;
  }

  restore(parts: Map<string, unknown>): void {
    const partOf = <Part extends keyof BoardMemory>(part: Part, name: string) =>
      parts.get(`${part}/${name}`) as { size: Size; value: BoardMemory[Part] } | undefined;
    for (const name of new Set([...parts.keys()].map((key) => key.slice(key.indexOf('/') + 1)))) {
      const [board, pages] = [partOf('board', name), partOf('pages', name)];
      const size = (board ?? pages)?.size;
      if (!size) continue;
      const memory = { board: board?.value, pages: pages?.value };
      this.#boards.set(name, { size, tracker: new BoardTracker({ name, size, memory }) });
    }
  }

  /** A board of another size starts afresh, and the old one gives its last page. */
  #fit(name: string, size: Size): Draft[] {
    const old = this.#boards.get(name);
    if (isDeepStrictEqual(old?.size, size)) return [];
    const drafts = old?.tracker.finish() ?? [];
    const pages = { count: old?.tracker.pageCount ?? 0, recent: [] };
    this.#boards.set(name, { size, tracker: new BoardTracker({ name, size, memory: { pages } }) });
    return drafts;
  }
}
