import { isBoardState, type StateModel } from '../models/trained-model.js';
import type { SurfaceSight } from '../observe/observer.js';
import type { BoardState, Composition } from '../scenes/composition.js';

/** Lets a trained model overrule the boards' states. Its word stands until the board is seen to change. */
export class LearntStates {
  constructor(
    private readonly model: StateModel | undefined,
    /** By the board's name. */
    readonly states = new Map<string, BoardState>(),
  ) {}

  async overrule(boards: Composition['boards'], sights: readonly SurfaceSight[]): Promise<Composition['boards']> {
    if (!this.model) return boards;
    for (const { name, view } of sights) {
      const label = view && (await this.model.classify(view)).label;
      if (label && isBoardState(label)) this.states.set(name, label);
    }
    return boards.map((board) => ({ ...board, state: this.states.get(board.name) ?? board.state }));
  }
}
