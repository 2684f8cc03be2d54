export type Gesture = 'press' | 'double press' | 'hold';

/** A contact bounces for up to 20 ms, and no finger is quicker than 50. */
const SETTLE_MS = 30;
/** A press counts once no second one has followed for this long. */
const DOUBLE_MS = 400;
const HOLD_MS = 1500;

/** Makes gestures of a contact's edges. */
export class Button {
  #isDown = false;
  #presses = 0;
  #settling?: NodeJS.Timeout;
  #deciding?: NodeJS.Timeout;

  constructor(private readonly onGesture: (gesture: Gesture) => void) {}

  edge(isDown: boolean): void {
    clearTimeout(this.#settling);
    this.#settling = setTimeout(() => this.#settled(isDown), SETTLE_MS);
  }

  close(): void {
    clearTimeout(this.#settling);
    clearTimeout(this.#deciding);
  }

  #settled(isDown: boolean): void {
    if (isDown === this.#isDown) return;
    this.#isDown = isDown;
    clearTimeout(this.#deciding);
    if (isDown) this.#presses++;
    // The release that ends a hold finds no press left to count.
    if (this.#presses === 0) return;
    // An eager third press belongs to the double one, and must not stop the lecture.
    const gesture = isDown ? 'hold' : this.#presses === 1 ? 'press' : 'double press';
    this.#deciding = setTimeout(
      () => {
        this.#presses = 0;
        this.onGesture(gesture);
      },
      isDown ? HOLD_MS : DOUBLE_MS,
    );
  }
}
