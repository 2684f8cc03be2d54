import { appendFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { onTestFinished, vi } from 'vitest';
import { scratch } from '../support/scratch.js';

const DIALECTS = {
  1.4: { version: 'v1.4.1', falling: 0, watch: '-b -F %e gpiochip4 17', hold: '-m signal gpiochip4 27=' },
  1: { version: 'v1.6.3', falling: 0, watch: '-b -B pull-up -F %e gpiochip4 17', hold: '-m signal gpiochip4 27=' },
  2: { version: 'v2.2', falling: 2, watch: '-c gpiochip4 -b pull-up -F %e 17', hold: '-c gpiochip4 27=' },
};

/** Stands in for a Pi 5's header, as libgpiod's tools on the path. Each refuses the other version's arguments. */
export function gpiodBoard(version: keyof typeof DIALECTS = 2, { isHeldAtBoot = false, label = 'pinctrl-rp1' } = {}) {
  const dialect = DIALECTS[version];
  const folder = scratch();
  const [edges, levels] = [join(folder, 'edges'), join(folder, 'levels')];
  const tools = {
    gpiodetect: `[ "$1" = --version ] && echo "gpiodetect (libgpiod) ${dialect.version}" && exit
      echo "gpiochip0 [gpio-brcmstb@107d508500] (32 lines)"; echo "gpiochip4 [${label}] (54 lines)"`,
    gpioinfo: `printf 'gpiochip0 - 32 lines:\\n line  27: "PB.01"\\ngpiochip4 - 54 lines:\\n line  27: "PAC.06" unused input\\n'`,
    gpioget: `echo ${isHeldAtBoot ? 0 : 1}`,
    gpiomon: `[ "$*" = "${dialect.watch}" ] || exit 1; exec tail -n +1 -s 0.01 -f ${edges}`,
    gpioset: `case "$*" in "${dialect.hold}"[01]) ;; *) exit 1;; esac; echo "$*" >> ${levels}; exec sleep 600`,
  };
  for (const [name, script] of Object.entries(tools)) {
    writeFileSync(join(folder, name), `#!/bin/sh\n${script}\n`, { mode: 0o755 });
  }
  for (const file of [edges, levels]) writeFileSync(file, '');
  vi.stubEnv('PATH', `${folder}:${process.env.PATH}`);
  onTestFinished(() => void vi.unstubAllEnvs());

  const bounceTo = (isDown: boolean) =>
    appendFileSync(edges, [isDown, !isDown, isDown].map((down) => `${down ? dialect.falling : 1}\n`).join(''));
  return {
    release: () => bounceTo(false),
    /** With a contact that bounces. */
    async press(milliseconds = 150) {
      bounceTo(true);
      await sleep(milliseconds);
      bounceTo(false);
      await sleep(150);
    },
    /** All that the LED has been set to, such as `0101`. */
    levels: () => readFileSync(levels, 'utf8').replace(/.*=|\n/g, ''),
  };
}

/** A root whose sysfs lists these chips, each by its label and base. */
export function sysfsRoot(chips: Record<string, number>) {
  const root = scratch();
  for (const [label, base] of Object.entries(chips)) {
    const chip = join(root, `sys/class/gpio/gpiochip${base}`);
    mkdirSync(chip, { recursive: true });
    for (const [name, value] of Object.entries({ label, base, ngpio: 54 }))
      writeFileSync(join(chip, name), `${value}\n`);
  }
  return root;
}
