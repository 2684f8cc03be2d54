import type { PipelineOutput } from '../../inference/index.js';

/** What a still may cost the SD card, beyond the pages: 17 MB in three hours. It is saved up while nothing is written. */
const USUAL = { bytesAStill: 3 * 2 ** 10, maxBytes: 2 * 2 ** 20 };
/** The same for slides that a power cut would lose: enough for a new one every half minute. */
const URGENT = { bytesAStill: 16 * 2 ** 10, maxBytes: 6 * 2 ** 20 };
const MAX_DEBT_BYTES = 2 * 2 ** 20;
/** The index, the outbox's commits and the folder, which a checkpoint rewrites however little has changed. */
const OVERHEAD_BYTES = 32 * 2 ** 10;
/** A minute at the usual rate. New writing waits no longer than this, whatever it costs. */
const MAX_STILLS_WITH_CHANGE = 30;
const MAX_STILLS = 150;
/** A screen that plays a video never settles. */
const MAX_UNSETTLED_STILLS = 60;

/** A token bucket of bytes, which may be overdrawn. */
class Allowance {
  #bytes: number;

  constructor(private readonly limits: { bytesAStill: number; maxBytes: number }) {
    this.#bytes = limits.maxBytes;
  }

  get isLeft(): boolean {
    return this.#bytes > 0;
  }

  earn(): void {
    this.#bytes = Math.min(this.limits.maxBytes, this.#bytes + this.limits.bytesAStill);
  }

  spend(bytes: number): void {
    this.#bytes = Math.max(-MAX_DEBT_BYTES, this.#bytes - bytes);
  }
}

/** Decides when a checkpoint is worth its wear on the SD card. */
export class CheckpointSchedule {
  readonly #sceneIds = new Set<string>();
  readonly #usual = new Allowance(USUAL);
  readonly #urgent = new Allowance(URGENT);
  #unsavedStills = 0;
  #unsettledStills = 0;
  #hasUnsavedChange = false;

  constructor(private readonly isReplay: boolean) {}

  /** Counts a still. `hasChanged` is about the boards and the screens. */
  isDueAfter({ scenes, compositions, isSettled, isAtRisk }: PipelineOutput, hasChanged: boolean): boolean {
    const hasNewScene = scenes.some(({ id }) => !this.#sceneIds.has(id));
    for (const { id } of scenes) this.#sceneIds.add(id);
    for (const allowance of [this.#usual, this.#urgent]) allowance.earn();
    this.#unsavedStills++;
    this.#unsettledStills = isSettled ? 0 : this.#unsettledStills + 1;
    // No composition means that the still waits for the survey, and only a checkpoint remembers that.
    this.#hasUnsavedChange ||= hasNewScene || hasChanged || compositions.length === 0;
    const isWorthIt = this.#hasUnsavedChange
      ? hasNewScene || this.#usual.isLeft || this.#unsavedStills >= MAX_STILLS_WITH_CHANGE
      : this.#unsavedStills >= MAX_STILLS;
    // Writing on a tablet, which changes a slide all the time, soon uses this up too.
    const isUrgent = isAtRisk === true && this.#urgent.isLeft;
    return (isWorthIt || isUrgent) && this.isDueAtGap;
  }

  /** A replay shows again what came after its checkpoint, so it can wait for one that leaves nothing out. */
  get isDueAtGap(): boolean {
    return this.#unsavedStills > 0 && !(this.isReplay && this.#unsettledStills % MAX_UNSETTLED_STILLS > 0);
  }

  spend(bytes: number): void {
    for (const allowance of [this.#usual, this.#urgent]) allowance.spend(bytes + OVERHEAD_BYTES);
    this.#unsavedStills = 0;
    this.#hasUnsavedChange = false;
  }
}
