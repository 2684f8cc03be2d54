import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { isoOf } from '../../capture/index.js';
import type { Log } from '../../common/index.js';
import { clockState } from '../clock.js';
import type { DeviceConfig } from '../config.js';
import { openButtonAndLed } from '../gpio/button-and-led.js';
import { doubtLed } from '../gpio/pinmux.js';
import { MEGABYTE, measureDisk, readTemperature } from '../health.js';
import { SECOND } from '../setting-types.js';
import { gigabytes, type Status } from '../status.js';
import { type Finding, failed, ok, skipped, warning } from './finding.js';

/** The pages of a few weeks, in case the collector is away for so long. */
const AMPLE_BYTES = 1e9;
/** A Raspberry Pi slows down from 80. */
const HOT_CELSIUS = 75;
/** Long enough to see the LED, and for a tool of libgpiod to fail. */
const LED_MS = SECOND;

const GPIO_FIX =
  'install gpiod, run this as a member of the group gpio, and check the pins in the config; ' +
  'or set "gpio: none" if there is no button';

/** A running daemon holds the pins, so it is asked instead. */
export async function checkGpio(
  { gpio: wiring }: DeviceConfig,
  { root, daemon, log }: { root: string; daemon?: Status; log: Log },
): Promise<Finding> {
  if (wiring.button === null && wiring.led === null) return skipped('GPIO', 'switched off in the config');
  const doubt = await doubtLed(wiring, root).catch(() => undefined);
  const judge = (text: string): Finding => (doubt ? warning('GPIO', doubt.text, doubt.fix) : ok('GPIO', text));
  if (daemon) return daemon.isGpioWorking ? judge(daemon.gpio) : warning('GPIO', daemon.gpio, GPIO_FIX);
  const gpio = await openButtonAndLed({ wiring, root, log: log.child({}, { level: 'error' }), onGesture() {} });
  if (gpio.led) {
    gpio.led.show('faulty');
    await new Promise((done) => setTimeout(done, LED_MS));
  }
  const [isWorking, text] = [gpio.isWorking(), gpio.describe()];
  await gpio.close();
  return isWorking ? judge(`${text}; the LED should have flashed`) : warning('GPIO', text, GPIO_FIX);
}

export function checkClock({ timetable }: DeviceConfig, root: string): Finding {
  const zone = timetable.timeZone ?? Intl.DateTimeFormat().resolvedOptions().timeZone;
  const now = isoOf({ seconds: Date.now() / SECOND, dated: true });
  const fix = 'run "timedatectl set-ntp true", and name the campus time server in /etc/systemd/timesyncd.conf';
  const state = clockState(root);
  if (state === 'unset') return failed('Clock', `it was never set, and shows ${now}`, fix);
  if (state === 'unsynchronised') return warning('Clock', `${now}, but no time server has confirmed that`, fix);
  return ok('Clock', `${now}; the timetable goes by ${zone}`);
}

export function checkDisk({ keepFreeMegabytes }: DeviceConfig, data: string): Finding {
  let folder = resolve(data);
  while (!existsSync(folder)) folder = dirname(folder);
  const { freeBytes, totalBytes } = measureDisk(folder);
  const text = `${gigabytes(freeBytes)} of ${gigabytes(totalBytes)} free for ${data}`;
  const fix = 'remove other files, shorten keepStills, or use a larger card';
  if (freeBytes < keepFreeMegabytes * MEGABYTE) return failed('Disk', text, fix);
  return freeBytes < AMPLE_BYTES ? warning('Disk', text, fix) : ok('Disk', text);
}

export function checkTemperature(root: string): Finding {
  const celsius = readTemperature(root);
  if (celsius === undefined) return skipped('Temperature', 'this board does not tell it');
  if (celsius < HOT_CELSIUS) return ok('Temperature', `${celsius} °C`);
  return warning('Temperature', `${celsius} °C, so the board is about to slow down`, 'fit a heat sink or a fan');
}
