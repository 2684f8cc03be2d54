import { setTimeout as sleep } from 'node:timers/promises';
import type { Still } from '../../capture/index.js';
import { InputError, type Log, messageOf } from '../../common/index.js';
import { type Composition, type Pipeline, type PipelineOutput, SURVEY_STILLS } from '../../inference/index.js';
import type { Outbox, UnreadableFiles, Uplink } from '../../sync/index.js';
import { SECOND } from '../setting-types.js';
import { Checkpoint, type Progress } from './checkpoint.js';
import { CheckpointSchedule } from './checkpoint-schedule.js';
import { Drafter } from './drafter.js';
import { Feed, type FeedOptions } from './feed.js';
import type { KeptStills } from './kept-stills.js';
import type { Lecture } from './lecture.js';
import { Pace } from './pace.js';
import type { PipelineSetup } from './pipeline-process.js';

const RETRY_MS = [SECOND / 2, 2 * SECOND, 5 * SECOND, 30 * SECOND];
/** After so many failures without getting further, the checkpoint is taken to be the cause. */
const FAILURES_TO_START_AFRESH = 3;
/** A pipeline's revisions lie above all that an earlier one sent, also after its last checkpoint. */
const REVISIONS_A_PIPELINE = 1_000_000;
const SKIPS_TO_BE_A_FAULT = 5;
/** As a share of the board: about one short word. */
const NEW_INK = 0.0002;

export interface RecorderOptions extends FeedOptions, PipelineSetup {
  outbox: Outbox;
  /** For the board, live. A hall that does not show it gives none. */
  liveLink?: Uplink;
  keptStills: KeptStills;
  unreadable: UnreadableFiles;
  /** Told that `fault` or the pace has changed. */
  onFault(): void;
  log: Log;
}

/** Takes one lecture from the camera to the outbox. If the pipeline fails, another goes on from the checkpoint. */
export class Recorder {
  progress: Progress;
  /** Why stills cannot be worked off, while that lasts. */
  fault?: string;
  /** Whether the lecture's end is in the outbox. */
  isFinished = false;
  /** Resolves when it has finished or is suspended, and never rejects. */
  readonly done: Promise<void>;
  readonly pace: Pace;
  readonly #suspension = new AbortController();
  #checkpoint: Checkpoint;
  #feed: Feed;
  #busySince?: number;
  #lastChange?: Composition;
  #skipsInARow = 0;

  /** There is one camera and memory for one pipeline, so each is taken over from the recorder before. */
  constructor(
    readonly lecture: Lecture,
    private readonly options: RecorderOptions,
    before?: Recorder,
  ) {
    this.#checkpoint = new Checkpoint(lecture.folder, options);
    this.progress = this.#checkpoint.progress;
    lecture.isAtLeast(this.progress.age);
    this.pace = new Pace(options.interval);
    const cameraFree = before ? before.#feed.released : undefined;
    this.#feed = new Feed({ ...options, lecture, progress: this.progress, pace: this.pace }, cameraFree);
    this.done = this.#run(before?.done);
  }

  /** The moment that is now, in seconds from the first still. */
  get seconds(): number {
    return this.#feed.latest?.seconds ?? 0;
  }

  /** Milliseconds for which the pipeline has been at one thing. */
  get busyFor(): number {
    return performance.now() - (this.#busySince ?? performance.now());
  }

  get hasCaughtUp(): boolean {
    return this.#busySince === undefined && this.#feed.isEmpty;
  }

  /** Leaves the lecture on disk as it is, for the next run of the daemon. */
  async suspend(): Promise<void> {
    this.#suspension.abort();
    await Promise.all([this.#feed.close(), this.done]);
  }

  /** The way of a still through the device. */
  async #record(pipeline: Pipeline, drafter?: Drafter): Promise<void> {
    const { lecture, progress } = this;
    const { camera, keptStills } = this.options;
    const schedule = new CheckpointSchedule(camera.recording !== undefined);
    if (await this.#preview(pipeline)) await this.#save(pipeline, schedule);

    for await (const still of this.#stills()) {
      if (still === 'gap') {
        if (schedule.isDueAtGap) await this.#save(pipeline, schedule);
        continue;
      }
      await keptStills.keep(lecture.name, still);
      await this.#passMarks(pipeline);
      const output = await pipeline.next(still);
      await this.#send(output);
      drafter?.noteStill(still);
      const hasChanged = this.#noteProgress(still, output);
      // The count rises after the checkpoint, so that `status` never gets ahead of the disk.
      if (schedule.isDueAfter(output, hasChanged)) await this.#save(pipeline, schedule, progress.stills + 1);
      progress.stills++;
      this.#reportSkips(output);
      if (!camera.recording && lecture.facts.is === 'recording') this.#keepPace(still);
    }
    if (this.#suspension.signal.aborted) return;
    await this.#passMarks(pipeline);
    await this.#send(await pipeline.finish());
    this.options.outbox.addWarnings(lecture.id, this.pace.warnings);
    this.#end();
  }

  /** Opens one pipeline after another, until one gets to the end. */
  async #run(turn: Promise<void> | undefined): Promise<void> {
    const { lecture, options } = this;
    const { signal } = this.#suspension;
    await turn;
    for (let failures = 0, furthest = -1; ; ) {
      const cause = await this.#attempt();
      if (cause === undefined) return;
      failures = this.progress.stills > furthest ? 1 : failures + 1;
      furthest = Math.max(furthest, this.progress.stills);
      if (failures > FAILURES_TO_START_AFRESH && lecture.facts.is === 'stopped') return this.#end();
      await sleep(RETRY_MS[Math.min(failures, RETRY_MS.length) - 1], undefined, { signal }).catch(() => undefined);
      if (signal.aborted) return;
      this.#checkpoint = new Checkpoint(lecture.folder, options);
      if (failures >= FAILURES_TO_START_AFRESH) this.#checkpoint.putAside(`the pipeline fails on it: ${cause}`);
      else this.progress = { ...this.#checkpoint.progress, firstAge: this.progress.firstAge };
      this.#feed = new Feed({ ...options, lecture, progress: this.progress, pace: this.pace });
    }
  }

  /** Gives the cause if it fails. */
  async #attempt(): Promise<string | undefined> {
    const { liveLink: uplink, log } = this.options;
    let pipeline: Pipeline | undefined;
    let drafter: Drafter | undefined;
    try {
      pipeline = await this.#open();
      const isIdle = (): boolean => this.hasCaughtUp;
      drafter = uplink && new Drafter({ lecture: this.lecture.id, pipeline, uplink, isIdle, log });
      await this.#record(pipeline, drafter);
      return undefined;
    } catch (error) {
      log.error({ err: error }, 'the stills cannot be worked off; trying again');
      this.#report(`The stills cannot be worked off: ${messageOf(error)}`);
      return messageOf(error);
    } finally {
      drafter?.close();
      this.#busySince = undefined;
      await Promise.allSettled([this.#feed.close(), pipeline?.close()]);
    }
  }

  async #open(): Promise<Pipeline> {
    const { lecture, progress } = this;
    [this.#busySince, this.#lastChange, this.#skipsInARow] = [performance.now(), undefined, 0];
    const checkpoint = await this.#checkpoint.load();
    const opened = lecture.facts.sittings;
    // A replay that begins again makes the same scenes again, and under other ids they would arrive twice.
    const isRepeat = this.options.camera.recording !== undefined && progress.still === undefined;
    if (!checkpoint && opened > 0 && !isRepeat) progress.prefix = `${opened}-`;
    lecture.change({ sittings: opened + 1 });
    return this.options.openPipeline({ checkpoint, spoolFolder: lecture.spoolFolder }).catch((error) => {
      if (!(checkpoint && error instanceof InputError)) throw error;
      this.#checkpoint.putAside(error.message);
      return this.#open();
    });
  }

  /** A replay can be surveyed as a whole beforehand, as `run` does it. The feed reports one that cannot be read. */
  async #preview(pipeline: Pipeline): Promise<boolean> {
    this.#busySince = performance.now();
    const recording = this.#checkpoint.isEmpty && (await this.options.camera.recording?.().catch(() => undefined));
    if (recording) await pipeline.preview(recording.sample(SURVEY_STILLS));
    return Boolean(recording);
  }

  /** The feed's stills, and a last gap if it is suspended. Waiting for one does not count as being busy. */
  async *#stills(): AsyncGenerator<Still | 'gap'> {
    this.#busySince = undefined;
    for await (const still of this.#feed.stills()) {
      this.#busySince = performance.now();
      yield still;
      this.#busySince = undefined;
    }
    this.#busySince = performance.now();
    if (this.#suspension.signal.aborted) yield 'gap';
  }

  async #passMarks(pipeline: Pipeline): Promise<void> {
    const { progress, lecture } = this;
    while (progress.marks < lecture.facts.marks.length) await pipeline.mark(lecture.facts.marks[progress.marks++]);
  }

  async #send({ compositions, scenes, warnings, room }: PipelineOutput): Promise<void> {
    const { outbox, saveRoom } = this.options;
    const { id, facts } = this.lecture;
    const { prefix } = this.progress;
    const firstRevision = (facts.sittings - 1) * REVISIONS_A_PIPELINE;
    if (room) await saveRoom(room);
    outbox.addCompositions(
      id,
      compositions.map((composition) => ({
        ...composition,
        screens: composition.screens.map(({ name, slide }) => ({ name, slide: slide && prefix + slide })),
      })),
    );
    outbox.addScenes(
      id,
      scenes.map((scene) => ({ ...scene, id: prefix + scene.id, revision: firstRevision + scene.revision })),
    );
    outbox.addWarnings(
      id,
      warnings.map((warning) => ({ ...warning, id: prefix + warning.id })),
    );
    for (const { code, message } of warnings) this.options.log.warn({ code }, message);
  }

  /** The outbox comes first: a checkpoint must never get ahead of scenes that are only in memory. */
  async #save(pipeline: Pipeline, schedule: CheckpointSchedule, stills = this.progress.stills): Promise<void> {
    const { outbox } = this.options;
    outbox.flush();
    if (outbox.fault) return;
    const parts = await pipeline.checkpoint();
    schedule.spend(await this.#checkpoint.save(parts, { ...this.progress, stills, age: this.lecture.age }));
  }

  /** Tells whether a board or a screen has changed. */
  #noteProgress({ name, seconds }: Still, { compositions }: PipelineOutput): boolean {
    const change = compositions.findLast((composition) => differ(composition, this.#lastChange));
    this.#lastChange = change ?? this.#lastChange;
    this.progress.still = { name, seconds };
    if (change || compositions.some(({ people }) => people.length > 0)) this.progress.lifeAge = this.lecture.age;
    return change !== undefined;
  }

  #keepPace({ seconds }: Still): void {
    const { pace, options } = this;
    if (!pace.noteStill({ seconds, work: this.busyFor / SECOND, waiting: this.#feed.waiting })) return;
    options.log.info({ interval: pace.interval }, 'the interval now is what the device can keep');
    options.outbox.addWarnings(this.lecture.id, pace.warnings);
    options.onFault();
  }

  #reportSkips({ compositions, skipped }: PipelineOutput): void {
    const before = compositions.length > 0 ? 0 : this.#skipsInARow;
    this.#skipsInARow = before + skipped.length;
    if (before >= SKIPS_TO_BE_A_FAULT) return;
    for (const line of skipped) this.options.log.warn(line);
    this.#report(this.#skipsInARow < SKIPS_TO_BE_A_FAULT ? undefined : `No still is of use: ${skipped.at(-1)}`);
  }

  #end(): void {
    this.options.outbox.endLecture(this.lecture.id);
    this.isFinished = true;
    this.#report(undefined);
  }

  #report(fault: string | undefined): void {
    if (fault === this.fault) return;
    this.fault = fault;
    this.options.onFault();
  }
}

function differ(now: Composition, before: Composition | undefined): boolean {
  return (
    now.boards.some(({ ink }, i) => !(Math.abs(ink - (before?.boards[i]?.ink ?? 0)) < NEW_INK)) ||
    now.screens.some(({ slide }, i) => slide !== (before?.screens[i]?.slide ?? null))
  );
}
