import type { Command } from 'commander';
import { type AdminOptions, asAdmin } from '../../collector/index.js';
import { onDataFolder } from '../collector-options.js';

export function define(command: Command): void {
  onDataFolder(command)
    .argument('<hall>', 'the name that it was enrolled under')
    .option('--site <name>', 'where the hall is')
    .action((name: string, options: AdminOptions & { site?: string }) => {
      asAdmin(options, (admin) => admin.revoke(name, options.site));
      console.log(`${name} is revoked. Its lectures stay.`);
    });
}
