import { resolve } from 'node:path';
import type { Command } from 'commander';
import { type AdminOptions, asAdmin } from '../../collector/index.js';
import { writeAtomically } from '../../common/index.js';
import { onDataFolder } from '../collector-options.js';

async function run({ out, ...options }: AdminOptions & { out: string }): Promise<void> {
  const { passwords, acl } = asAdmin(options, (admin) => admin.mosquittoFiles());
  const files = { passwords: resolve(out, 'tafelbild.passwords'), acl: resolve(out, 'tafelbild.acl') };
  // Mosquitto reads them as a user of its own. The hashes are of random passwords, and of no use to a reader.
  await writeAtomically(files.passwords, passwords, { mode: 0o644 });
  await writeAtomically(files.acl, acl, { mode: 0o644 });
  console.log(`allow_anonymous false\npassword_file ${files.passwords}\nacl_file ${files.acl}`);
  console.error("Put these lines into Mosquitto's config, and reload it.");
}

export function define(command: Command): void {
  onDataFolder(command).requiredOption('--out <dir>', 'where to write the two files').action(run);
}
