import { type Picture, toGrey } from '../../capture/index.js';
import { countChanges } from '../image/change.js';
import { sum } from '../image/statistics.js';

/** In a thumbnail, so many pixels that are so many levels off: the dot of a faint pen, and more than noise or flicker. */
const CHANGE = { levels: 9, pixels: 4 };

/** The same in single channels, for a red that turns into a green as bright: a word, and more than white balance drifts. */
const RECOLOURING = { levels: 30, pixels: 12 };

/** Levels. Noise hardly moves the mean of a JPEG's block, and a faint stroke through it moves it by about this much. */
const BLOCK_CHANGE = 5;

/** By then the trackers have no doubt left that another view could settle. */
const SETTLED_SECONDS = 60;

/** Whether a block of a JPEG has changed by more than the camera's exposure has. That needs no decoding. */
export function haveBlocksChanged(before: Uint8Array, now: Uint8Array): boolean {
  if (now.length !== before.length) return true;
  const asRow = (data: Uint8Array): Picture => ({ width: data.length, height: 1, channels: 1, data });
  const gain = (1 + sum(now)) / (1 + sum(before));
  return countChanges(asRow(before), asRow(now), { levels: BLOCK_CHANGE, gain }).includes(1);
}

const differs = (before: Picture, now: Picture, { levels, pixels }: typeof CHANGE): boolean =>
  sum(countChanges(before, now, { levels })) >= pixels;

/** Says when a surface is worth a full view: when it has changed, and then ever more rarely for a minute. */
export class ChangeGate {
  #reference?: { grey: Picture; channels: Picture };
  #changedAt = 0;
  #viewedAt = 0;

  isDue(thumbnail: Picture, seconds: number): boolean {
    const [before, grey] = [this.#reference, toGrey(thumbnail)];
    const channels: Picture = { ...thumbnail, width: thumbnail.channels * thumbnail.width, channels: 1 };
    if (!before || differs(before.grey, grey, CHANGE) || differs(before.channels, channels, RECOLOURING)) {
      this.#reference = { grey, channels };
      this.#changedAt = seconds;
    } else if (!this.expects(seconds)) {
      return false;
    }
    this.#viewedAt = seconds;
    return true;
  }

  /** The views after a change confirm it, take out noise, and show that what looked like a person is at rest. */
  expects(seconds: number): boolean {
    const rested = this.#viewedAt - this.#changedAt;
    return rested < SETTLED_SECONDS && seconds - this.#viewedAt >= rested;
  }
}
