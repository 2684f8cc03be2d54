import { type Command, Option } from 'commander';
import { createLog } from '../../common/index.js';
import { type DeviceFlags, loadMounting } from '../../daemon/index.js';
import { withDeviceSettings } from '../device-options.js';
import { printFindings } from '../findings.js';

type Options = Partial<DeviceFlags> & { root: string; collector?: boolean; boot?: boolean; json?: boolean };

async function setUp({ root, collector, boot, json, ...flags }: Options): Promise<void> {
  const { setUpCollector, setUpDevice, setUpFromBootFile } = await loadMounting();
  if (boot) return printFindings(setUpFromBootFile(root), { json });
  await printFindings(collector ? setUpCollector(root) : setUpDevice(root, flags, createLog('warn')), { json });
}

export function define(command: Command): void {
  const ofDevices = ['camera', 'broker', 'device', 'site', 'interval', 'mirror', 'config'];
  withDeviceSettings(command)
    .option('--config <file>', 'settings in YAML to take over, such as what "tafelbild enrol" printed')
    .addOption(new Option('--collector', "set up the collector's service instead").conflicts(ofDevices))
    .addOption(
      new Option('--boot', 'take the settings from the file on the boot partition, and erase it').conflicts([
        ...ofDevices,
        'collector',
      ]),
    )
    .option('--root <dir>', 'write under this folder and start nothing, for a dry run', '/')
    .option('--json', 'print one JSON line a step')
    .action(setUp);
}
