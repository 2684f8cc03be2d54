export type Gesture = 'press' | 'double press' | 'hold' | 'long press';

/** A contact bounces for up to 20 ms, and no finger is quicker than 50. */
const SETTLE_MS = 30;
/** A press counts once no second one has followed for this long. */
const DOUBLE_MS = 400;
const HOLD_MS = 1500;
/** A hold that goes on for this long is also a long press. Nobody does that by mistake. */
const LONG_MS = 5000;

/** Makes gestures of a contact's edges. */
export class Button {
  #isDown = false;
  #presses = 0;
  #settling?: NodeJS.Timeout;
  #deciding?: NodeJS.Timeout;
  #lasting?: NodeJS.Timeout;

  constructor(private readonly onGesture: (gesture: Gesture) => void) {}

  edge(isDown: boolean): void {
    clearTimeout(this.#settling);
    this.#settling = setTimeout(() => this.#settled(isDown), SETTLE_MS);
  }

  /** It has been down since the boot. That is no hold, or a button that sticks would pause every lecture. */
  startHeld(): void {
    this.#isDown = true;
    this.#lasting = setTimeout(() => this.onGesture('long press'), HOLD_MS);
  }

  close(): void {
    clearTimeout(this.#lasting);
    clearTimeout(this.#settling);
    clearTimeout(this.#deciding);
  }

  #settled(isDown: boolean): void {
    if (isDown === this.#isDown) return;
    this.#isDown = isDown;
    clearTimeout(this.#deciding);
    clearTimeout(this.#lasting);
    if (isDown) this.#lasting = setTimeout(() => this.onGesture('long press'), LONG_MS);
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
