import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Gpio } from 'onoff';
import { messageOf } from '../../common/index.js';
import { chooseChip, type PinListener, type Pins, type Wiring } from './pins.js';

/** Since kernel 6.6 a pin's number in sysfs is its chip's base plus its own. */
function findChip(root: string, wiring: Wiring): { label: string; base: number } {
  const folder = join(root, 'sys/class/gpio');
  const names = existsSync(folder) ? readdirSync(folder).filter((name) => name.startsWith('gpiochip')) : [];
  const read = (name: string, file: string): string => readFileSync(join(folder, name, file), 'utf8').trim();
  // Here a chip is named for its base, so `gpiochip0` is not the one that libgpiod calls so. Labels agree.
  const chips = names.map((name) => ({ name: read(name, 'label'), label: read(name, 'label'), folder: name }));
  const chip = chooseChip(chips, wiring);
  const lines = Number(read(chip.folder, 'ngpio'));
  if ([wiring.button, wiring.led].some((pin) => pin !== null && pin >= lines)) {
    throw new Error(`${chip.label} has only the pins 0 to ${lines - 1}`);
  }
  return { label: chip.label, base: Number(read(chip.folder, 'base')) };
}

export async function openSysfs(wiring: Wiring, root: string, { onEdge, onTrouble }: PinListener): Promise<Pins> {
  const { label, base } = findChip(root, wiring);
  const onoff = await import('onoff').catch(() => Promise.reject(new Error('the package onoff cannot be loaded')));
  const opened: Gpio[] = [];
  const open = (pin: number | null, direction: 'in' | 'low'): Gpio | undefined => {
    if (pin === null) return undefined;
    opened.push(new onoff.Gpio(base + pin, direction, direction === 'in' ? 'both' : undefined));
    return opened.at(-1);
  };
  const close = async (): Promise<void> => {
    for (const pin of opened.splice(0)) pin.unexport();
  };
  try {
    const button = open(wiring.button, 'in');
    button?.watch((error, level) => (error ? onTrouble(error.message) : onEdge(level === 0)));
    const led = open(wiring.led, 'low');
    const light = (isLit: boolean): void => {
      try {
        led?.writeSync(isLit ? 1 : 0);
      } catch (error) {
        onTrouble(messageOf(error));
      }
    };
    return { label: `${label} at ${base} through sysfs`, wasDown: button?.readSync() === 0, light, close };
  } catch (error) {
    await close();
    throw error;
  }
}
