import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { listChips, runTool } from './gpiod.js';
import { chooseChip, type Wiring } from './pins.js';

// From JetPack 6 on, asking for an output no longer switches the pin's driver on. libgpiod reports no error, and the
// LED stays dark (NVIDIA/jetson-gpio 114).

const FIX = "make the pin an output in the pinmux, with a device tree overlay or NVIDIA's spreadsheet, and reboot";

/** Such as "PAC.06". Both versions of `gpioinfo` list the chips alike. */
async function findLineName(chip: string, line: number): Promise<string | undefined> {
  const lines = (await runTool('gpioinfo')).split(/^(?=gpiochip)/m).find((part) => part.startsWith(`${chip} `));
  return new RegExp(`line\\s+${line}:\\s+"([^"]+)"`).exec(lines ?? '')?.[1];
}

/** The kernel lists the line PAC.06 as "144 (soc_gpio59_pac6):", with its settings below. Only root may read that. */
function isDriverOff(root: string, lineName: string): boolean | undefined {
  const folder = join(root, 'sys/kernel/debug/pinctrl');
  const files = readdirSync(folder).map((name) => join(folder, name, 'pinconf-groups'));
  const groups = files.filter(existsSync).flatMap((file) => readFileSync(file, 'utf8').split(/^(?=\d+ \()/m));
  const group = groups.find((text) => text.includes(`_${lineName.toLowerCase().replace(/\.0?/, '')})`));
  const [, tristate] = /\btristate=(\d)/.exec(group ?? '') ?? [];
  return tristate === undefined ? undefined : tristate === '1';
}

/** Why the LED of a Jetson may stay dark although its line can be set. Nothing on other boards, or if it is driven. */
export async function doubtLed(wiring: Wiring, root: string): Promise<{ text: string; fix: string } | undefined> {
  if (wiring.led === null || wiring.chip === undefined || existsSync(join(root, 'sys/class/gpio'))) return undefined;
  const chip = chooseChip(await listChips(), wiring);
  if (!chip.label.startsWith('tegra')) return undefined;
  const isOff = await findLineName(chip.name, wiring.led)
    .then((name) => (name === undefined ? undefined : isDriverOff(root, name)))
    .catch(() => undefined);
  if (isOff) return { text: `the LED stays dark: the pinmux has line ${wiring.led} as an input`, fix: FIX };
  if (isOff === false) return undefined;
  return {
    text: `the LED may stay dark: the pinmux of line ${wiring.led} cannot be read, and JetPack 6 makes most pins inputs`,
    fix: `run this with sudo; if the LED is dark during a lecture, ${FIX}`,
  };
}
