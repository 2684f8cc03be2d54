import type { Still } from '../../capture/index.js';
import { type Log, messageOf } from '../../common/index.js';
import type { Pipeline } from '../../inference/index.js';
import type { Uplink } from '../../sync/index.js';
import { SECOND } from '../setting-types.js';
import { DraftBudget } from './draft-budget.js';

const POLL_MS = SECOND / 10;
/** Between two drafts of a board that keeps changing. */
const REST_MS = 3 * SECOND;
/** On a slow device it rests so many times as long as it has worked, and so takes a third of a core at most. */
const REST_PER_WORK = 2;
/** Trying sooner would only fill the log. */
const REST_AFTER_FAILURE_MS = 60 * SECOND;

interface DrafterOptions {
  lecture: string;
  pipeline: Pick<Pipeline, 'draftLive'>;
  uplink: Pick<Uplink, 'drafts' | 'sentBytes'>;
  /** Whether no still waits or is being worked on. */
  isIdle(): boolean;
  log: Log;
}

/** Keeps the collector's live boards up to date, with the time and the bytes that the scenes leave over. */
export class Drafter {
  readonly #budget: DraftBudget;
  readonly #timer = setInterval(() => void this.#review(), POLL_MS);
  #restsUntil = 0;
  /** Of the draft that the budget last refused. None is made until it would fit. */
  #wantedBytes = 0;
  #hasWarned = false;

  constructor(private readonly options: DrafterOptions) {
    this.#budget = new DraftBudget(options.uplink);
  }

  noteStill({ bytes }: Still): void {
    this.#budget.noteStill(bytes.length);
  }

  close(): void {
    clearInterval(this.#timer);
  }

  async #review(): Promise<void> {
    const { lecture, uplink, isIdle, log } = this.options;
    const isDue = performance.now() >= this.#restsUntil && isIdle() && uplink.drafts.wants(lecture);
    if (!isDue || !this.#affords(this.#wantedBytes)) return;
    this.#restsUntil = Number.POSITIVE_INFINITY;
    try {
      this.#restsUntil = await this.#draft();
    } catch (error) {
      log.warn({ cause: messageOf(error) }, 'the live board cannot be drafted');
      this.#restsUntil = performance.now() + REST_AFTER_FAILURE_MS;
    }
  }

  /** Gives the time of the next. */
  async #draft(): Promise<number> {
    const { lecture, pipeline, uplink } = this.options;
    const began = performance.now();
    const drafts = await pipeline.draftLive(uplink.drafts.shown);
    const rest = Math.max(drafts.length > 0 ? REST_MS : 0, REST_PER_WORK * (performance.now() - began));
    const next = performance.now() + rest;
    for (const draft of drafts) {
      if (!draft.picture || this.#affords(draft.picture.length)) await uplink.drafts.send({ ...draft, lecture });
    }
    return next;
  }

  #affords(bytes: number): boolean {
    const isAllowed = this.#budget.allows(bytes);
    this.#wantedBytes = isAllowed ? 0 : bytes;
    if (isAllowed || bytes === 0 || this.#hasWarned) return isAllowed;
    this.#hasWarned = true;
    this.options.log.warn('the live board lags, since the hall would send more than 1% of what it captures');
    return false;
  }
}
