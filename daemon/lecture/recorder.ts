import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Still } from '../../capture/index.js';
import { messageOf } from '../../common/index.js';
import { SECOND } from '../setting-types.js';
import { Backlog } from './backlog.js';
import { Checkpoint, type Progress } from './checkpoint.js';
import { Feed } from './feed.js';
import type { Lecture } from './lecture.js';
import { type Desk, Transcript } from './transcript.js';

const RETRY_MS = [SECOND / 2, 2 * SECOND, 5 * SECOND, 30 * SECOND];
/** After so many failures without getting further, the checkpoint is taken to be the cause. */
const FAILURES_TO_START_AFRESH = 3;

export interface Studio extends Desk {
  /** In seconds. */
  interval: number;
  onCameraFault(cause: string | undefined): void;
  /** Given each still that is worked off. */
  onStill(lecture: Lecture, still: Still): Promise<void>;
  /** Told that `fault` has changed. */
  onFault(): void;
}

/** Takes one lecture from the camera to the outbox. If the scribe fails, another goes on from the checkpoint. */
export class Recorder {
  progress: Progress;
  /** Why stills cannot be worked off, while that lasts. */
  fault?: string;
  /** Whether the lecture's end is in the outbox. */
  isFinished = false;
  /** Resolves when it has finished or is suspended, and never rejects. */
  readonly done: Promise<void>;
  readonly #suspension = new AbortController();
  #checkpoint: Checkpoint;
  #feed?: Feed;
  #backlog = new Backlog();
  #cameraReleased: Promise<unknown>;
  #busySince?: number;

  /** There is one camera and memory for one scribe, so each is taken over from the recorder before. */
  constructor(
    readonly lecture: Lecture,
    private readonly studio: Studio,
    before?: Recorder,
  ) {
    this.#checkpoint = this.#readCheckpoint();
    this.progress = this.#checkpoint.progress;
    lecture.isAtLeast(this.progress.age);
    this.#cameraReleased = before ? before.#cameraReleased : Promise.resolve();
    this.done = this.#run(before?.done);
  }

  /** The moment that is now, in seconds from the first still. */
  get seconds(): number {
    return this.#feed?.latest?.seconds ?? 0;
  }

  /** Milliseconds for which the scribe has been at one thing. */
  get busyFor(): number {
    return performance.now() - (this.#busySince ?? performance.now());
  }

  get hasCaughtUp(): boolean {
    return this.#busySince === undefined && this.#backlog.isEmpty;
  }

  /** Leaves the lecture on disk as it is, for the next run of the daemon. */
  suspend(): Promise<void> {
    this.#suspension.abort();
    return this.done;
  }

  #readCheckpoint(): Checkpoint {
    return new Checkpoint(join(this.lecture.folder, 'checkpoint'), this.studio.log);
  }

  async #run(turn: Promise<void> | undefined): Promise<void> {
    const { lecture, studio } = this;
    const { signal } = this.#suspension;
    let [failures, furthest] = [0, -1];
    while (!signal.aborted) {
      try {
        return await this.#sit(turn);
      } catch (error) {
        studio.log.error({ err: error }, 'the stills cannot be worked off; trying again');
        this.#report(`The stills cannot be worked off: ${messageOf(error)}`);
      }
      failures = this.progress.stills > furthest ? 1 : failures + 1;
      furthest = Math.max(furthest, this.progress.stills);
      if (failures > FAILURES_TO_START_AFRESH && lecture.facts.is === 'stopped') return this.#end();
      await sleep(RETRY_MS[Math.min(failures, RETRY_MS.length) - 1], undefined, { signal }).catch(() => undefined);
      this.#checkpoint = this.#readCheckpoint();
      if (failures >= FAILURES_TO_START_AFRESH) this.#checkpoint.forget();
      else this.progress = { ...this.#checkpoint.progress, firstAge: this.progress.firstAge };
    }
  }

  async #sit(turn: Promise<void> | undefined): Promise<void> {
    const { lecture, studio, progress } = this;
    const sitting = new AbortController();
    const signal = AbortSignal.any([sitting.signal, this.#suspension.signal]);
    const backlog = new Backlog();
    const feed = new Feed({ ...studio, lecture, backlog, progress, onFault: studio.onCameraFault });
    const feeding = this.#cameraReleased.then(() => feed.run(signal)).finally(() => backlog.end());
    [this.#feed, this.#backlog, this.#cameraReleased] = [feed, backlog, feeding.catch(() => undefined)];

    let opened: Transcript | undefined;
    try {
      await turn;
      const transcript = await this.#busy(Transcript.open(lecture, this.#checkpoint, progress, studio));
      opened = transcript;
      await this.#busy(transcript.preview());
      for await (const still of backlog) {
        await this.#busy(still === 'lull' ? transcript.rest() : this.#use(still, transcript));
      }
      await feeding;
      if (signal.aborted) return await transcript.rest();
      await this.#busy(transcript.finish());
      this.#end();
    } finally {
      sitting.abort();
      await Promise.allSettled([feeding, opened?.close()]);
    }
  }

  async #use(still: Still, transcript: Transcript): Promise<void> {
    await this.studio.onStill(this.lecture, still);
    await transcript.next(still);
    this.#report(transcript.fault);
  }

  async #busy<Result>(work: Promise<Result>): Promise<Result> {
    this.#busySince = performance.now();
    try {
      return await work;
    } finally {
      this.#busySince = undefined;
    }
  }

  #end(): void {
    this.studio.outbox.endLecture(this.lecture.id);
    this.isFinished = true;
    this.#report(undefined);
  }

  #report(fault: string | undefined): void {
    if (fault === this.fault) return;
    this.fault = fault;
    this.studio.onFault();
  }
}
