import { join } from 'node:path';
import { afterEach, expect, onTestFinished, test, vi } from 'vitest';
import { writeAtomically } from '../../common/index.js';
import { parseDeviceConfig } from '../../daemon/config.js';
import { Button } from '../../daemon/gpio/button.js';
import { openButtonAndLed } from '../../daemon/gpio/button-and-led.js';
import { Led } from '../../daemon/gpio/led.js';
import { checkGpio } from '../../daemon/setup/board-checks.js';
import { silent } from '../support/lectures.js';
import { scratch } from '../support/scratch.js';
import { gpiodBoard, sysfsRoot } from './board.js';

// onoff writes to /sys itself, so it is the hardware's outer edge.
const exported = vi.hoisted(() => new Map());
vi.mock('onoff', () => ({
  Gpio: class {
    constructor(private readonly pin: number) {
      exported.set(pin, {});
    }
    watch = (listener: unknown) => exported.set(this.pin, { listener });
    readSync = () => 1;
    writeSync = (level: number) => exported.set(this.pin, { level });
    unexport = () => exported.delete(this.pin);
  },
}));

afterEach(() => void vi.useRealTimers());

/** The contact closes and opens in turn, and stays so for these milliseconds. */
function gesturesOf(...milliseconds: number[]) {
  vi.useFakeTimers();
  const gestures: string[] = [];
  const button = new Button((gesture) => gestures.push(gesture));
  for (const [i, time] of [...milliseconds, 5000].entries()) {
    button.edge(i % 2 === 0);
    vi.advanceTimersByTime(time);
  }
  return gestures;
}

async function openOn(root: string, wiring = {}) {
  const gestures: string[] = [];
  const onGesture = (gesture: string) => gestures.push(gesture);
  const gpio = await openButtonAndLed({ wiring: { button: 17, led: 27, ...wiring }, root, log: silent, onGesture });
  let closed;
  const close = () => (closed ??= gpio.close());
  onTestFinished(close);
  return { gpio: { ...gpio, close }, gestures };
}

test.each([
  ['a bouncing contact is one press', [2, 1, 4, 3, 150, 2, 5, 1, 3], ['press']],
  ['a spike on the wire is nothing', [3], []],
  ['two quick presses are a double press', [100, 150, 100], ['double press']],
  ['an eager third press does not stop the lecture', [100, 150, 100, 150, 100], ['double press']],
  ['two slow presses are two', [100, 900, 100], ['press', 'press']],
  ['letting go after a hold is no press', [2500, 2, 3], ['hold']],
  ['a hold that goes on is a long press too', [5200], ['hold', 'long press']],
])('%s', (_, milliseconds, gestures) => {
  expect(gesturesOf(...milliseconds)).toEqual(gestures);
});

test('the LED tells idle, recording, paused, fault and aiming apart', () => {
  vi.useFakeTimers();
  let isLit = false;
  const led = new Led((level) => (isLit = level));
  const patterns = (['idle', 'recording', 'paused', 'faulty', 'aiming'] as const).map((signal) => {
    led.show(signal);
    return Array.from({ length: 10 }, () => [Number(isLit), vi.advanceTimersByTime(200)][0]).join('');
  });
  expect(patterns).toEqual(['0000000000', '1111111111', '1111100000', '1010101010', '1010000010']);
});

test.each([
  ['Pi 4', { 'pinctrl-bcm2711': 512, 'raspberrypi-exp-gpio': 570 }, 512],
  ['Pi 5', { 'gpio-brcmstb@107d508500': 512, 'pinctrl-rp1': 571 }, 571],
  ['Pi 4 with an old kernel', { 'pinctrl-bcm2711': 0 }, 0],
])("on a %s the pins count from the base of the header's chip", async (_, chips, base) => {
  const { gpio, gestures } = await openOn(sysfsRoot(chips));
  gpio.led?.show('recording');
  expect(exported.get(base + 27)).toEqual({ level: 1 });
  exported.get(base + 17).listener(null, 0);
  await expect.poll(() => gestures).toEqual(['hold']);
  await gpio.close();
  expect(exported.size).toBe(0);
});

test.each([1.4, 1, 2] as const)(
  'without sysfs, the tools of libgpiod %s drive the button and the LED',
  async (version) => {
    const board = gpiodBoard(version);
    const { gpio, gestures } = await openOn(scratch());
    expect(gpio.describe()).toBe(`gpiochip4 through libgpiod ${version}`);
    await board.press(600);
    await expect.poll(() => gestures).toEqual(['press']);
    gpio.led?.show('recording');
    await expect.poll(board.levels).toBe('01');
  },
);

test('a chip that is not known to be the header is left alone, and the fix is named', async () => {
  gpiodBoard();
  const { gpio } = await openOn(sysfsRoot({ 'tegra-gpio': 348 }), { chip: 'other' });
  expect(gpio.isWorking()).toBe(false);
  expect(gpio.describe()).toMatch(/^no GPIO .*set gpio.chip to one of tegra-gpio/);
  expect(exported.size).toBe(0);
});

test.each([
  ['says that it stays dark where the pinmux has its pin as an input', 1, 'warning', 'the LED stays dark'],
  ['does not call it ok where the pinmux cannot be read', undefined, 'warning', 'may stay dark'],
  ['calls it ok where its pin is driven', 0, 'ok', 'libgpiod 1'],
])('of the LED on JetPack 6, the doctor %s', async (_, tristate, verdict, text) => {
  gpiodBoard(1, { label: 'tegra234-gpio' });
  const root = scratch();
  const groups = `7 (soc_gpio01_pc6): \n\ttristate=0\n144 (soc_gpio59_pac6): \n\tpull=1\n\ttristate=${tristate}\n`;
  if (tristate !== undefined)
    await writeAtomically(join(root, 'sys/kernel/debug/pinctrl/2430000.pinmux/pinconf-groups'), groups);
  const config = parseDeviceConfig('gpio: { chip: gpiochip4 }', 'device.yaml', {
    camera: 'rpicam:',
    broker: 'mqtt://127.0.0.1:1',
  });
  const daemon = { isGpioWorking: true, gpio: 'gpiochip4 through libgpiod 1' };
  expect(await checkGpio(config, { root, daemon, log: silent })).toMatchObject({
    verdict,
    text: expect.stringContaining(text),
  });
});
