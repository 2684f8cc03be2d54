import { once } from 'node:events';
import type { Command } from 'commander';
import { createLog, keepHeapSmall, superviseBySystemd } from '../../common/index.js';
import { type DeviceFlags, loadConfig, loadDaemon } from '../../daemon/index.js';
import { withDeviceConfig } from '../device-options.js';

async function run(flags: DeviceFlags): Promise<void> {
  const stopped = Promise.race([once(process, 'SIGINT'), once(process, 'SIGTERM')]);
  keepHeapSmall();
  const config = (await loadConfig()).readDeviceConfig(flags);
  const log = createLog();
  const { Daemon } = await loadDaemon();
  const daemon = await Daemon.start({ data: flags.data, config, log });
  const supervision = superviseBySystemd(() => daemon.isProgressing(), log);
  log.info({ device: config.device, data: flags.data }, 'the daemon is ready');
  await stopped;
  await daemon.close();
  supervision.close();
}

export function define(command: Command): void {
  withDeviceConfig(command).action(run);
}
