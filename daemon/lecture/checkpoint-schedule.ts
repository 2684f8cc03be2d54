import type { PipelineOutput } from '../../inference/index.js';

/** What a still may cost the SD card on average, beyond the pages: 86 MB in three hours at one still every 2 s. */
const BYTES_A_STILL = 16 * 2 ** 10;
/** Saved up while nothing is written on the board, and spent while something is. */
const MAX_RESERVE_BYTES = 4 * 2 ** 20;
/** The index, the outbox's commits and the folder, which a checkpoint rewrites however little has changed. */
const OVERHEAD_BYTES = 48 * 2 ** 10;
/** A minute at the usual rate. New writing waits no longer than this, whatever it costs. */
const MAX_STILLS_WITH_CHANGE = 30;
const MAX_STILLS = 150;
/** A screen that plays a video never settles. */
const MAX_UNSETTLED_STILLS = 60;

/** Decides when a checkpoint is worth its wear on the SD card, by a token bucket of bytes. */
export class CheckpointSchedule {
  readonly #sceneIds = new Set<string>();
  #reserveBytes = MAX_RESERVE_BYTES;
  #unsavedStills = 0;
  #unsettledStills = 0;
  #hasUnsavedChange = false;

  constructor(private readonly isReplay: boolean) {}

  /** Counts a still. `hasChanged` is about the boards and the screens. */
  isDueAfter({ scenes, compositions, isSettled, isAtRisk }: PipelineOutput, hasChanged: boolean): boolean {
    const hasNewScene = scenes.some(({ id }) => !this.#sceneIds.has(id));
    for (const { id } of scenes) this.#sceneIds.add(id);
    this.#reserveBytes = Math.min(MAX_RESERVE_BYTES, this.#reserveBytes + BYTES_A_STILL);
    this.#unsavedStills++;
    this.#unsettledStills = isSettled ? 0 : this.#unsettledStills + 1;
    // No composition means that the still waits for the survey, and only a checkpoint remembers that.
    this.#hasUnsavedChange ||= hasNewScene || hasChanged || compositions.length === 0;
    const isWorthIt = this.#hasUnsavedChange
      ? hasNewScene || this.#reserveBytes > 0 || this.#unsavedStills >= MAX_STILLS_WITH_CHANGE
      : this.#unsavedStills >= MAX_STILLS;
    // A slide may borrow from the stills to come. Writing on a tablet, which changes it all the time, soon cannot.
    const isUrgent = isAtRisk === true && this.#reserveBytes > -MAX_RESERVE_BYTES / 2;
    return (isWorthIt || isUrgent) && this.isDueAtGap;
  }

  /** A replay shows again what came after its checkpoint, so it can wait for one that leaves nothing out. */
  get isDueAtGap(): boolean {
    return this.#unsavedStills > 0 && !(this.isReplay && this.#unsettledStills % MAX_UNSETTLED_STILLS > 0);
  }

  spend(bytes: number): void {
    this.#reserveBytes = Math.max(-MAX_RESERVE_BYTES, this.#reserveBytes - bytes - OVERHEAD_BYTES);
    this.#unsavedStills = 0;
    this.#hasUnsavedChange = false;
  }
}
