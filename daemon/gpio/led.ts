export type Signal = 'idle' | 'recording' | 'paused' | 'faulty';

/** Steady, or the milliseconds for which it is lit and dark in turn. */
const PATTERNS: Record<Signal, boolean | number> = { idle: false, recording: true, paused: 1000, faulty: 200 };
/** Dark for this long, it tells the lecturer that a mark was taken. */
const BLINK_MS = 500;

export class Led {
  #signal: Signal = 'idle';
  #timer?: NodeJS.Timeout;

  constructor(private readonly light: (isLit: boolean) => void) {
    this.#play();
  }

  show(signal: Signal): void {
    if (signal === this.#signal) return;
    this.#signal = signal;
    this.#play();
  }

  blinkOnce(): void {
    clearTimeout(this.#timer);
    this.light(false);
    this.#timer = setTimeout(() => this.#play(), BLINK_MS);
  }

  close(): void {
    clearTimeout(this.#timer);
    this.light(false);
  }

  #play(isLit = true): void {
    clearTimeout(this.#timer);
    const pattern = PATTERNS[this.#signal];
    this.light(typeof pattern === 'boolean' ? pattern : isLit);
    if (typeof pattern === 'number') this.#timer = setTimeout(() => this.#play(!isLit), pattern);
  }
}
