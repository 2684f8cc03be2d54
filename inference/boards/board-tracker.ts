import { isDeepStrictEqual } from 'node:util';
import { z } from 'zod';
import { type Point, type Size, sizeText } from '../../capture/index.js';
import { type ChangedParts, SavedState } from '../checkpoint.js';
import type { Trace } from '../explain/trace.js';
import { BOARD_STATES, type BoardState } from '../scenes/composition.js';
import type { Draft } from '../scenes/scene.js';
import type { Tracker, Views } from '../tracker.js';
import { Board } from './board.js';
import { type BoardMemory, boardPart, pagesPart } from './state.js';

/** All the boards of a room. They may come and go, and change their shape when the room is surveyed again. */
export class BoardTracker implements Tracker {
  readonly isSettled = true;
  readonly #boards = new Map<string, Board>();
  /** A trained model's word on a board stands until the board is seen to change. */
  readonly #learntStates: Map<string, BoardState>;
  readonly #trace?: Trace;
  #present: string[] = [];

  constructor({ saved = new SavedState(), trace }: { saved?: SavedState; trace?: Trace } = {}) {
    this.#trace = trace;
    this.#learntStates = saved.takeAll('states/', z.enum(BOARD_STATES));
    const [boards, pages] = [saved.takeAll('boards/board/', boardPart), saved.takeAll('boards/pages/', pagesPart)];
    for (const [name, { size }] of new Map<string, { size: Size }>([...pages, ...boards])) {
      this.#open(name, size, { board: boards.get(name)?.value, pages: pages.get(name)?.value });
    }
  }

  update({ still, seconds, surfaces }: Views): ReturnType<Tracker['update']> {
    const views = surfaces.filter(({ kind }) => kind === 'board');
    const gone = this.#present.filter((name) => views.every((view) => view.name !== name));
    this.#present = views.map(({ name }) => name);
    const drafts = gone.flatMap((name) => this.#boards.get(name)?.finish('the board has left the room') ?? []);
    const boards = views.map(({ name, view, people, covered, state }) => {
      if (view) drafts.push(...this.#fit(name, { width: view.width, height: view.height }));
      if (state) this.#learntStates.set(name, state);
      const board = this.#boards.get(name);
      drafts.push(...(board?.update({ still, seconds, view, people, covered }) ?? []));
      const { ink = 0, state: measured = 'empty' } = board?.fullness ?? {};
      return { name, state: this.#learntStates.get(name) ?? measured, ink };
    });
    return { drafts, shown: { boards } };
  }

  finish(): Draft[] {
    return [...this.#boards.values()].flatMap((board) => board.finish('the lecture has ended'));
  }

  listLive(): ReturnType<Required<Tracker>['listLive']> {
    return this.#present.flatMap((surface) => {
      const board = this.#boards.get(surface);
      if (!board) return [];
      return { surface, key: `${sizeText(board.grid.size)} ${board.changes}`, print: () => board.printPlate() };
    });
  }

  hides(name: string, at: Point): boolean {
    return this.#boards.get(name)?.hides(at) ?? false;
  }

  save(): ChangedParts {
    const parts: ChangedParts = [...this.#learntStates].map(([name, state]) => [`states/${name}`, state]);
    for (const [name, board] of this.#boards) {
      const { size } = board.grid;
      for (const [part, value] of Object.entries(board.save())) parts.push([`boards/${part}/${name}`, { size, value }]);
    }
    return parts;
  }

  /** A board of another size starts afresh, and the old one gives its last page. */
  #fit(name: string, size: Size): Draft[] {
    const old = this.#boards.get(name);
    if (isDeepStrictEqual(old?.grid.size, size)) return [];
    const drafts = old?.finish('the board was surveyed anew, in another shape') ?? [];
    this.#open(name, size, { pages: { count: old?.pageCount ?? 0, recent: [] } });
    return drafts;
  }

  #open(name: string, size: Size, memory: BoardMemory): void {
    this.#boards.set(name, new Board({ name, size, memory, report: this.#trace?.about('boards', name) }));
  }
}
