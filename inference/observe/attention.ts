import type { Picture } from '../../capture/index.js';
import { differingByColumn, totalOf } from './difference.js';

/** In a glance, so many pixels that are so many levels off: the dot of a faint pen, and more than noise or flicker. */
const CHANGE = { levels: 9, pixels: 4 };

/** By then the trackers have no doubt left that another look could settle. */
const SETTLED_SECONDS = 60;

/** Says when a surface is worth a close look: when it has changed, and then ever more rarely for a minute. */
export class Attention {
  #reference: Picture | undefined;
  #changedAt = 0;
  #lookedAt = 0;

  isDue(glance: Picture, seconds: number): boolean {
    if (!this.#reference || totalOf(differingByColumn(this.#reference, glance, CHANGE.levels)) >= CHANGE.pixels) {
      this.#reference = glance;
      this.#changedAt = seconds;
    } else if (!this.expects(seconds)) {
      return false;
    }
    this.#lookedAt = seconds;
    return true;
  }

  /** The looks after a change confirm it, take out noise, and show that what looked like a person is at rest. */
  expects(seconds: number): boolean {
    const rested = this.#lookedAt - this.#changedAt;
    return rested < SETTLED_SECONDS && seconds - this.#lookedAt >= rested;
  }
}
