import type { Camera, Still } from '../../capture/index.js';
import { SECOND } from '../setting-types.js';
import type { Backlog } from './backlog.js';
import type { Progress } from './checkpoint.js';
import type { Lecture } from './lecture.js';

interface FeedOptions {
  lecture: Lecture;
  camera: Camera;
  /** In seconds. */
  interval: number;
  backlog: Backlog;
  progress: Progress;
  onFault(cause: string | undefined): void;
}

/** Puts the camera's stills into the backlog while the lecture records, and leaves the camera alone otherwise. */
export class Feed {
  /** The last still that was taken. */
  latest?: Pick<Still, 'name' | 'seconds'>;
  #taken: number;

  constructor(private readonly options: FeedOptions) {
    const { still, stills, dropped } = options.progress;
    this.latest = still;
    this.#taken = stills + dropped;
  }

  /** Resolves when the lecture has stopped or the signal aborts, with the camera released. */
  async run(signal: AbortSignal): Promise<void> {
    const { lecture, backlog } = this.options;
    let hasRunOut = false;
    while (!signal.aborted) {
      if (this.#wantsStills() && !hasRunOut) hasRunOut = await this.#take(signal);
      else if (lecture.facts.is === 'stopped') return;
      else {
        backlog.lull();
        await lecture.nextChange(signal);
      }
    }
  }

  #wantsStills(): boolean {
    const { is, dueStills = 0 } = this.options.lecture.facts;
    return is === 'recording' || (is === 'stopped' && this.#taken < dueStills);
  }

  /** One stretch of recording. Tells whether it ended because a replay had no more to show. */
  async #take(outer: AbortSignal): Promise<boolean> {
    const { lecture, camera, interval, backlog, progress } = this.options;
    const isReplay = camera.recording !== undefined;
    const begun = { taken: this.#taken, age: lecture.age };
    const stretch = new AbortController();
    const { signal } = stretch;
    const review = (): void => {
      // A replay waits for a slow scribe, so at a stop it still owes what a camera would have taken by then.
      if (isReplay && lecture.facts.is === 'stopped' && lecture.facts.dueStills === undefined) {
        lecture.change({ dueStills: begun.taken + Math.ceil((lecture.age - begun.age) / (interval * SECOND)) });
      }
      if (outer.aborted || !this.#wantsStills()) stretch.abort();
    };
    const onFault = (cause: string | undefined): void => {
      if (cause) backlog.lull();
      if (cause && lecture.facts.is === 'stopped') stretch.abort();
      this.options.onFault(cause);
    };
    lecture.on('changed', review);
    outer.addEventListener('abort', review);
    try {
      for await (const taken of camera.stills({ signal, after: this.latest?.name, onFault })) {
        const still = isReplay ? taken : this.#timed(taken);
        this.latest = { name: still.name, seconds: still.seconds };
        this.#taken++;
        progress.dropped += backlog.add(still);
        review();
        if (isReplay) await backlog.emptied(signal);
      }
      // All of it is owed from now on, also by a daemon that is killed after the stop and before the last checkpoint.
      if (isReplay && !signal.aborted) lecture.change({ dueStills: this.#taken });
      return isReplay && !(signal.aborted && lecture.facts.is !== 'stopped');
    } finally {
      lecture.off('changed', review);
      outer.removeEventListener('abort', review);
    }
  }

  /** A camera counts from its own first still. The lecture's time runs on through pauses and restarts. */
  #timed(still: Still): Still {
    const { lecture, progress } = this.options;
    const { age } = lecture;
    progress.firstAge ??= age;
    return { ...still, seconds: Math.round(age - progress.firstAge) / SECOND };
  }
}
