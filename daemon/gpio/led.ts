export type Signal = 'idle' | 'recording' | 'paused' | 'faulty' | 'aiming';

/** Steady, or the milliseconds for which it is lit and dark in turn. */
const PATTERNS: Record<Signal, boolean | number[]> = {
  idle: false,
  recording: true,
  paused: [1000, 1000],
  faulty: [200, 200],
  aiming: [200, 200, 200, 1000],
};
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
    this.interrupt(false, BLINK_MS);
  }

  /** Steady for a while, and then back to its signal. */
  interrupt(isLit: boolean, milliseconds: number): void {
    clearTimeout(this.#timer);
    this.light(isLit);
    this.#timer = setTimeout(() => this.#play(), milliseconds);
  }

  close(): void {
    clearTimeout(this.#timer);
    this.light(false);
  }

  #play(step = 0): void {
    clearTimeout(this.#timer);
    const pattern = PATTERNS[this.#signal];
    this.light(typeof pattern === 'boolean' ? pattern : step % 2 === 0);
    if (typeof pattern === 'boolean') return;
    this.#timer = setTimeout(() => this.#play((step + 1) % pattern.length), pattern[step]);
  }
}
