import { EventEmitter, once } from 'node:events';
import type { Camera, Still } from '../../capture/index.js';
import { SECOND } from '../setting-types.js';
import type { Progress } from './checkpoint.js';
import type { Lecture } from './lecture.js';
import type { Pace } from './pace.js';

/** A minute of small stills, or a quarter of a minute from a 360 camera: enough to ride out the survey. */
const MAX_STILLS = 32;
const MAX_BYTES = 32 * 2 ** 20;

export interface FeedOptions {
  camera: Camera;
  /** In seconds. */
  interval: number;
  onCameraFault(cause: string | undefined): void;
}

/** Bounds the queue. Each time the still goes that leaves the shortest gap, so no stretch goes unseen. Gives how many. */
export function thinOut(queue: Still[]): number {
  const before = queue.length;
  const bytes = (): number => queue.reduce((sum, still) => sum + still.bytes.length, 0);
  while (queue.length > MAX_STILLS || (queue.length > 1 && bytes() > MAX_BYTES)) {
    const gaps = queue.slice(2).map((after, i) => after.seconds - queue[i].seconds);
    queue.splice(gaps.indexOf(Math.min(...gaps)) + 1, 1);
  }
  return before - queue.length;
}

/** A lecture's stills, taken at the camera's pace while it records, and queued in memory for a slower reader. */
export class Feed {
  /** The last still that was taken. */
  latest?: Pick<Still, 'name' | 'seconds'>;
  /** Resolves when the lecture has stopped or the feed is closed, and the camera is free. */
  readonly released: Promise<void>;
  readonly #running: Promise<void>;
  readonly #queue: Still[] = [];
  readonly #events = new EventEmitter<{ written: []; read: [] }>();
  readonly #closing = new AbortController();
  /** What the reader is told once the queue is empty. */
  #afterQueue?: 'gap' | 'end';
  #taken: number;

  constructor(
    private readonly options: FeedOptions & { lecture: Lecture; progress: Progress; pace: Pace },
    cameraFree: Promise<void> = Promise.resolve(),
  ) {
    const { still, stills, dropped } = options.progress;
    this.latest = still;
    this.#taken = stills + dropped;
    this.#running = cameraFree.then(() => this.#run()).finally(() => this.#announce('end'));
    this.released = this.#running.catch(() => undefined);
  }

  get waiting(): number {
    return this.#queue.length;
  }

  get isEmpty(): boolean {
    return this.waiting === 0;
  }

  /** A gap says that no more are coming for now: the lecture is paused, or the camera fails. */
  async *stills(): AsyncGenerator<Still | 'gap'> {
    while (!this.isEmpty || this.#afterQueue !== 'end') {
      const still = this.#queue.shift();
      if (still) {
        this.#events.emit('read');
        yield still;
      } else if (this.#afterQueue === 'gap') {
        this.#afterQueue = undefined;
        yield 'gap';
      } else await once(this.#events, 'written');
    }
    await this.#running;
  }

  /** Stills that are queued can still be read. */
  close(): Promise<void> {
    this.#closing.abort();
    return this.released;
  }

  async #run(): Promise<void> {
    const { lecture } = this.options;
    const { signal } = this.#closing;
    let hasRunOut = false;
    while (!signal.aborted) {
      if (this.#wantsStills() && !hasRunOut) hasRunOut = await this.#takeStills();
      else if (lecture.facts.is === 'stopped') return;
      else {
        this.#announce('gap');
        await once(lecture, 'changed', { signal }).catch(() => undefined);
      }
    }
  }

  #wantsStills(): boolean {
    const { is, dueStills = 0 } = this.options.lecture.facts;
    return is === 'recording' || (is === 'stopped' && this.#taken < dueStills);
  }

  /** One stretch of recording. Tells whether it ended because a replay had no more to show. */
  async #takeStills(): Promise<boolean> {
    const { lecture, camera, interval, progress, pace, onCameraFault } = this.options;
    const isReplay = camera.recording !== undefined;
    const begun = { taken: this.#taken, age: lecture.age };
    const stretch = new AbortController();
    const { signal } = stretch;
    const review = (): void => {
      // A replay waits for a slow pipeline, so at a stop it still owes what a camera would have taken by then.
      if (isReplay && lecture.facts.is === 'stopped' && lecture.facts.dueStills === undefined) {
        lecture.change({ dueStills: begun.taken + Math.ceil((lecture.age - begun.age) / (interval * SECOND)) });
      }
      if (this.#closing.signal.aborted || !this.#wantsStills()) stretch.abort();
    };
    const onFault = (cause: string | undefined): void => {
      if (cause) this.#announce('gap');
      if (cause && lecture.facts.is === 'stopped') stretch.abort();
      onCameraFault(cause);
    };
    lecture.on('changed', review);
    this.#closing.signal.addEventListener('abort', review);
    try {
      const session = { signal, after: this.latest?.name, interval: () => pace.interval, onFault };
      for await (const taken of camera.stills(session)) {
        const still = isReplay ? taken : this.#retime(taken);
        if (camera.keepsOwnPace && this.latest && pace.isTooSoon(still.seconds - this.latest.seconds)) {
          progress.dropped++;
          continue;
        }
        this.latest = { name: still.name, seconds: still.seconds };
        this.#taken++;
        this.#queue.push(still);
        progress.dropped += thinOut(this.#queue);
        this.#events.emit('written');
        review();
        while (isReplay && !this.isEmpty && !signal.aborted) {
          await once(this.#events, 'read', { signal }).catch(() => undefined);
        }
      }
      // All of it is owed from now on, also by a daemon that is killed after the stop and before the last checkpoint.
      if (isReplay && !signal.aborted) lecture.change({ dueStills: this.#taken });
      return isReplay && !(signal.aborted && lecture.facts.is !== 'stopped');
    } finally {
      lecture.off('changed', review);
      this.#closing.signal.removeEventListener('abort', review);
    }
  }

  /** A camera counts from its own first still. The lecture's time runs on through pauses and restarts. */
  #retime(still: Still): Still {
    const { lecture, progress } = this.options;
    const { age } = lecture;
    progress.firstAge ??= age;
    return { ...still, seconds: Math.round(age - progress.firstAge) / SECOND };
  }

  #announce(what: 'gap' | 'end'): void {
    this.#afterQueue = what;
    this.#events.emit('written');
  }
}
