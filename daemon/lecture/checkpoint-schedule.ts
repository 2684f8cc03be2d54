/** What a still may cost the SD card on average, beyond the pages: 86 MB in three hours at one still every 2 s. */
const BYTES_A_STILL = 16 * 2 ** 10;
/** Saved up while nothing is written on the board, and spent while something is. */
const MAX_SAVED_BYTES = 4 * 2 ** 20;
/** The index, the outbox's commits and the folder, which a checkpoint rewrites however little has changed. */
const OVERHEAD_BYTES = 48 * 2 ** 10;
/** A minute at the usual rate. New writing waits no longer than this, whatever it costs. */
const MAX_STILLS_WITH_NEWS = 30;
const MAX_STILLS = 150;

/** Decides when a checkpoint is worth its wear on the SD card. */
export class Wear {
  #savedBytes = MAX_SAVED_BYTES;
  #stills = 0;
  #hasNews = false;

  /** Counts a still, and tells whether to write a checkpoint now. */
  allowsAfter(still: { hasNews: boolean }): boolean {
    this.#savedBytes = Math.min(MAX_SAVED_BYTES, this.#savedBytes + BYTES_A_STILL);
    this.#stills++;
    this.#hasNews ||= still.hasNews;
    if (!this.#hasNews) return this.#stills >= MAX_STILLS;
    return this.#savedBytes > 0 || this.#stills >= MAX_STILLS_WITH_NEWS;
  }

  get hasUnsavedStills(): boolean {
    return this.#stills > 0;
  }

  spent(bytes: number): void {
    this.#savedBytes = Math.max(-MAX_SAVED_BYTES, this.#savedBytes - bytes - OVERHEAD_BYTES);
    this.#stills = 0;
    this.#hasNews = false;
  }
}
