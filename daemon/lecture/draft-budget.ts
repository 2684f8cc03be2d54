/** Of what was captured. The rest of the one percent that a hall may send is left for the lecture's last pages. */
const SHARE = 0.008;
/** A lecture is taken to last at least so many stills, so that the first board need not wait for them. */
const LEAST_STILLS = 60;
/** With smaller stills the pages alone take more than one percent, and no draft would ever go. */
const LEAST_STILL_BYTES = 150_000;

/** Live drafts get what is left of a hall's share once everything else is sent, which never waits for them. */
export class DraftBudget {
  readonly #sentBefore: number;
  #stills = 0;
  #capturedBytes = 0;

  constructor(private readonly link: { readonly sentBytes: number }) {
    this.#sentBefore = link.sentBytes;
  }

  noteStill(bytes: number): void {
    this.#stills++;
    this.#capturedBytes += Math.max(bytes, LEAST_STILL_BYTES);
  }

  allows(bytes: number): boolean {
    const captured = this.#capturedBytes * Math.max(1, LEAST_STILLS / Math.max(1, this.#stills));
    return this.link.sentBytes - this.#sentBefore + bytes <= SHARE * captured;
  }
}
