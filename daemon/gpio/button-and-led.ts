import { type Log, messageOf } from '../../common/index.js';
import { Button, type Gesture } from './button.js';
import { openGpiod } from './gpiod.js';
import { Led } from './led.js';
import type { PinListener, Pins, Wiring } from './pins.js';
import { openSysfs } from './sysfs.js';

export interface ButtonAndLed {
  led?: Led;
  /** How the pins are driven, or why they are not. */
  describe(): string;
  isWorking(): boolean;
  close(): Promise<void>;
}

async function openPins(wiring: Wiring, root: string, listener: PinListener): Promise<Pins> {
  return openSysfs(wiring, root, listener).catch((first) =>
    openGpiod(wiring, listener).catch((second) => {
      throw new Error(`no GPIO (sysfs: ${messageOf(first)}; libgpiod: ${messageOf(second)})`);
    }),
  );
}

const absent = (reason: string): ButtonAndLed => ({
  describe: () => reason,
  isWorking: () => false,
  close: async () => {},
});

/** Never fails: without GPIO the device still has its socket, MQTT and the timetable. */
export async function openButtonAndLed(options: {
  wiring: Wiring;
  root: string;
  onGesture(gesture: Gesture): void;
  log: Log;
}): Promise<ButtonAndLed> {
  const { wiring, root, log } = options;
  if (wiring.button === null && wiring.led === null) return absent('switched off');
  const button = new Button(options.onGesture);
  let trouble: string | undefined;
  try {
    const pins = await openPins(wiring, root, {
      onEdge: (isDown) => button.edge(isDown),
      onTrouble(cause) {
        if (cause && cause !== trouble) log.warn({ cause }, 'the button or the LED does not work');
        trouble = cause;
      },
    });
    if (pins.wasDown) button.startHeld();
    const led = new Led(pins.light);
    return {
      led,
      describe: () => trouble ?? pins.label,
      isWorking: () => trouble === undefined,
      close() {
        button.close();
        led.close();
        return pins.close();
      },
    };
  } catch (error) {
    log.warn(`${messageOf(error)}: running on without button and LED`);
    return absent(messageOf(error));
  }
}
