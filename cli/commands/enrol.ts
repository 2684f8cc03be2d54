import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { type Command, Option } from 'commander';
import { stringify } from 'yaml';
import { type AdminOptions, asAdmin, DATABASE_FILE } from '../../collector/index.js';
import { DEFAULT_SITE } from '../../sync/index.js';
import { onDataFolder } from '../collector-options.js';

interface Options extends AdminOptions {
  site?: string;
  as: 'hall' | 'automation' | 'collector';
  json?: boolean;
}

function run(name: string, options: Options): void {
  const isNew = !existsSync(join(options.data, DATABASE_FILE));
  const { isLocal, ...login } = asAdmin({ ...options, mayCreate: true }, (admin) => admin.enrol(name, options));
  const { device, site, broker, username, password } = login;
  const settings = {
    hall: { device, site: site === DEFAULT_SITE ? undefined : site, broker: { url: broker } },
    collector: { broker: { url: broker } },
    automation: { username, password },
  };
  console.log(options.json ? JSON.stringify(login) : stringify(settings[options.as], { lineWidth: 0 }).trimEnd());
  console.error(`Put this into the ${options.as}'s settings. The password is shown only now.`);
  if (isNew) console.error(`${options.data} is a new data folder: if a collector runs already, check --data.`);
  if (isLocal)
    console.error("Only this machine can reach that broker: for others, set mqtt.host in the collector's config.");
}

export function define(command: Command): void {
  const roles = new Option('--as <role>', 'automation is for Home Assistant, collector for an outside broker');
  onDataFolder(command)
    .argument('<hall>', "the device's name")
    .option('--site <name>', `where the hall is (default: ${DEFAULT_SITE})`)
    .addOption(roles.choices(['hall', 'automation', 'collector']).default('hall'))
    .option('--json', 'print JSON instead of settings')
    .action(run);
}
