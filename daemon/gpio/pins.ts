/** BCM numbers on a Pi, and the chip's line numbers elsewhere. `null` is for a part that is not fitted. */
export interface Wiring {
  button: number | null;
  led: number | null;
  /** A chip's name or label. Without it, only the header of a Raspberry Pi is used. */
  chip?: string;
}

export interface PinListener {
  /** The button connects its pin to ground. */
  onEdge(isDown: boolean): void;
  /** Told of a failure, and with `undefined` that it is over. */
  onTrouble(cause: string | undefined): void;
}

export interface Pins {
  /** Such as "gpiochip0 through libgpiod 2". */
  label: string;
  /** Whether the button was down when its pin was opened, of which no edge tells. */
  wasDown: boolean;
  light(isLit: boolean): void;
  close(): Promise<void>;
}

/** Of the Pi 5, the Pi 4 and the older ones. Never simply the first chip: on a Pi 5 that powers the Wi-Fi. */
const HEADER_LABELS = ['pinctrl-rp1', 'pinctrl-bcm2711', 'pinctrl-bcm2835'];

export function chooseChip<Chip extends { name: string; label: string }>(
  chips: Chip[],
  { chip: wanted }: Wiring,
): Chip {
  const chip = chips.find(({ name, label }) =>
    wanted === undefined ? HEADER_LABELS.includes(label) : name === wanted || label === wanted,
  );
  if (chip) return chip;
  const others = chips.map(({ name, label }) => `${name} [${label}]`).join(', ');
  throw new Error(others ? `set gpio.chip to one of ${others}` : 'there is no chip');
}
