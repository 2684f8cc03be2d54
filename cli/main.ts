#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import {
  explainNativeModule,
  InputError,
  messageOf,
  packagePath,
  readVersion,
  withoutPasswords,
} from '../common/index.js';
import { commands } from './commands.js';

const program = new Command('tafelbild')
  .description('Every board and every slide of a lecture, once each.')
  .version(readVersion())
  .addHelpText('after', `\nThe manual is in ${packagePath('docs')}`)
  .exitOverride();

/** Only the command that was named is loaded, so that a device never loads the web server. */
async function defineCommands([first, second]: string[]): Promise<void> {
  const named = first === 'help' ? second : first;
  for (const [heading, group] of Object.entries(commands)) {
    for (const [name, { summary, load }] of Object.entries(group)) {
      const command = program.command(name).description(summary).helpGroup(`${heading}:`);
      if (name === named) (await load()).define(command);
    }
  }
}

try {
  await defineCommands(process.argv.slice(2));
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : 2;
  } else {
    const detail = process.env.TAFELBILD_LOG === 'debug' && error instanceof Error ? error.stack : undefined;
    process.stderr.write(`${withoutPasswords(detail ?? explainNativeModule(error) ?? messageOf(error))}\n`);
    process.exitCode = error instanceof InputError ? 2 : 1;
  }
}
