import type { Command } from 'commander';
import { renderANSI } from 'uqr';
import { createLog } from '../../common/index.js';
import { type DeviceFlags, loadAiming, NoDaemon, openAimingPage } from '../../daemon/index.js';
import { numberIn } from '../arguments.js';
import { onDevice } from '../device-options.js';

async function serve(flags: DeviceFlags & { port?: number }): Promise<void> {
  const page = await openAimingPage(flags.data, flags.port).catch(async (error) => {
    if (!(error instanceof NoDaemon)) throw error;
    return (await loadAiming()).openWithoutDaemon(flags, createLog('warn'));
  });
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.once(signal, () => page.close('it was told to'));
  const [link, ...others] = page.links;
  if (process.stderr.isTTY) console.error(renderANSI(link, { border: 2 }));
  console.log(link);
  for (const other of others) console.error(`On another network: ${other}`);
  console.error('Open this on a phone. It shows the audience, works once, and closes after 30 minutes or with Ctrl-C.');
  console.error(`The aiming page has closed: ${await page.closed}.`);
}

export function define(command: Command): void {
  const port = numberIn({ min: 0, max: 65_535, whole: true }, 'Use a port up to 65535, or 0 for a free one.');
  onDevice(command)
    .option('--port <number>', 'where the page listens (default: 8360)', port)
    .option('--config <file>', 'if no daemon runs: settings in YAML, as for "tafelbild daemon"')
    .option('--camera <url>', "if no daemon runs: the camera, in place of the config's")
    .action(serve);
}
