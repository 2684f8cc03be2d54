import type { Still } from '../../capture/index.js';
import { Boards } from '../boards/boards.js';
import type { StateModel } from '../models/trained-model.js';
import type { Observation } from '../observe/observer.js';
import type { BoardState, Composition } from '../scenes/composition.js';
import type { Scene } from '../scenes/scene.js';
import { Editor } from '../scenes/scene-filter.js';
import { SlideTracker } from '../slides/tracker.js';
import { type Checkpoint, partsOf } from './checkpoint.js';
import { FarSurfaces } from './far-surfaces.js';
import { LearntStates } from './learnt-states.js';

/** Observations in, compositions and scenes out: the trackers, and the editor who judges what they find. */
export class Desk {
  readonly boards = new Boards();
  readonly editor: Editor;
  readonly #slides = new SlideTracker();
  readonly #far = new FarSurfaces();
  readonly #learnt: LearntStates;

  constructor({ threshold, checkpoint, model }: { threshold?: number; checkpoint: Checkpoint; model?: StateModel }) {
    this.#learnt = new LearntStates(model, partsOf(checkpoint, 'states') as Map<string, BoardState>);
    this.editor = new Editor({ threshold });
    this.boards.restore(partsOf(checkpoint, 'boards'));
    this.#slides.restore(partsOf(checkpoint, 'slides'));
    this.editor.restore(partsOf(checkpoint, 'editor'));
  }

  get isSettled(): boolean {
    return this.#slides.isSettled;
  }

  save(): Record<string, Map<string, unknown>> {
    return {
      boards: this.boards.save(),
      slides: this.#slides.save(),
      editor: this.editor.save(),
      states: this.#learnt.states,
    };
  }

  async next(
    { name: still, seconds }: Still,
    seen: Observation,
  ): Promise<{ composition: Composition; scenes: Scene[] }> {
    const sights = seen.surfaces.filter(({ kind }) => kind === 'board');
    const boards = this.boards.next({ still, seconds, boards: sights });
    const slides = this.#slides.next({
      still,
      seconds,
      screens: seen.surfaces.filter(({ kind }) => kind === 'screen'),
    });
    const screens = Object.entries(slides.showing).map(([name, slide]) => ({ name, slide }));
    const states = await this.#learnt.overrule(boards.states, sights);
    const composition = { still, seconds, people: seen.people, boards: states, screens };
    this.editor.note(composition);
    return { composition, scenes: await this.editor.judge(this.#far.folded([...boards.drafts, ...slides.drafts])) };
  }

  finish(): Promise<Scene[]> {
    return this.editor.judge(this.#far.folded([...this.boards.finish(), ...this.#slides.finish()]));
  }
}
