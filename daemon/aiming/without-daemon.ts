import type { Log } from '../../common/index.js';
import { UnreadableFiles } from '../../sync/index.js';
import { type DeviceFlags, readDeviceConfig, STAND_INS } from '../config.js';
import type { OpenPage } from '../control.js';
import { openButtonAndLed } from '../gpio/button-and-led.js';
import { KnownRoom } from '../known-room.js';
import { AimingPage } from './aiming-page.js';

/** The aiming page in this process, for a device whose daemon does not run. It needs no broker. */
export async function openWithoutDaemon(flags: DeviceFlags & { port?: number }, log: Log): Promise<OpenPage> {
  const { data, port } = flags;
  const config = readDeviceConfig({ ...flags, broker: STAND_INS.broker });
  const knownRoom = new KnownRoom({ data, config, unreadable: new UnreadableFiles(data, log), log });
  let page: AimingPage | undefined;
  const gpio = await openButtonAndLed({ wiring: config.gpio, root: '/', log, onGesture: (made) => page?.takes(made) });
  try {
    const opened = await AimingPage.open({ data, config, knownRoom, gpio, port, log });
    page = opened;
    gpio.led?.show('aiming');
    return { links: opened.links, closed: opened.closed.finally(gpio.close), close: (reason) => opened.close(reason) };
  } catch (error) {
    await gpio.close();
    throw error;
  }
}
