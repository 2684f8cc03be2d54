import { MESSAGES, type Warning } from '../../inference/index.js';

/** The work for a still is judged over so many, without the dearest: the queue rides out one look of the survey. */
const WINDOW = { least: 4, most: 12 };
/** So many stills in the queue show that the device is behind. */
const BACKLOG = 3;
/** The interval over the work for a still. The first leaves time to catch up, and the gap to the second prevents hunting. */
const HEADROOM = { toLengthen: 1.25, toShorten: 1.6 };
/** Seconds. Stills further apart could miss a whole board, so past this the queue is thinned out instead. */
const LONGEST_INTERVAL = 30;

/** The interval that the device can keep: the one that is set, or a multiple while it is too hot or too small for that. */
export class Pace {
  #multiple = 1;
  #works: number[] = [];
  /** In the lecture's seconds, from when it first fell behind to when it last was, and the longest interval between. */
  #slowed?: { from: number; to: number; interval: number };

  /** `wanted` is the interval that is set, in seconds as all times here. */
  constructor(readonly wanted: number) {}

  get interval(): number {
    return Number((this.#multiple * this.wanted).toPrecision(6));
  }

  get isLengthened(): boolean {
    return this.#multiple > 1;
  }

  /** For the notebook, if the interval was ever lengthened. */
  get warnings(): Warning[] {
    if (!this.#slowed) return [];
    const { from, to, interval } = this.#slowed;
    return [
      { id: `slowed-${Math.round(from)}`, code: 'slowed', message: MESSAGES.slowed(Math.ceil(interval)), from, to },
    ];
  }

  /** A stream or a watched folder gives stills at its own pace, and then some have to be left out. */
  isTooSoon(gap: number): boolean {
    return this.isLengthened && gap < this.interval - this.wanted / 2;
  }

  /** Hears how long the still of `seconds` took, and how many wait. Tells whether the interval has changed. */
  noteStill({ seconds, work, waiting }: { seconds: number; work: number; waiting: number }): boolean {
    const before = this.#multiple;
    this.#works = [...this.#works, work].slice(-WINDOW.most);
    if (waiting >= BACKLOG && this.#works.length >= WINDOW.least)
      this.#multiple = Math.max(before, this.#fitMultiple(HEADROOM.toLengthen));
    else if (waiting === 0) this.#multiple = Math.min(before, this.#fitMultiple(HEADROOM.toShorten));
    if (before > 1 || this.isLengthened) {
      const { from = seconds, interval = 0 } = this.#slowed ?? {};
      this.#slowed = { from, to: seconds, interval: Math.max(interval, this.interval) };
    }
    return this.#multiple !== before;
  }

  #fitMultiple(headroom: number): number {
    const usual = this.#works.toSorted((a, b) => b - a).slice(1);
    const work = usual.reduce((sum, each) => sum + each, 0) / Math.max(1, usual.length);
    const [needed, most] = [(headroom * work) / this.wanted, LONGEST_INTERVAL / this.wanted];
    return Math.max(1, Math.min(Math.ceil(needed), Math.floor(most)));
  }
}
