import type { Command } from 'commander';
import { type AdminOptions, asAdmin, loadPipelines } from '../../collector/index.js';
import { InputError } from '../../common/index.js';
import { onDataFolder } from '../collector-options.js';

const { checkPipeline, Projects, Sandbox, formatOutline } = await loadPipelines();

function check(files: string[]): void {
  const faults: string[] = [];
  for (const file of files) {
    try {
      const { elements, notes } = checkPipeline(file);
      console.log([`${file}: the graph is sound`, ...formatOutline(elements)].join('\n  '));
      for (const note of notes) console.error(`${file}  ${note}`);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      faults.push(error.message);
    }
  }
  if (faults.length > 0) throw new InputError(faults.join('\n'));
}

async function importProject(source: string, options: AdminOptions & { name?: string }): Promise<void> {
  const projects = asAdmin({ ...options, mayCreate: true }, ({ store, config }) => {
    const data = store.folder;
    return new Projects(data, new Sandbox({ data, config, configFile: options.config }));
  });
  for (const { name, python, notes } of await projects.import(source, options.name)) {
    console.log(`${name} ${python.length > 0 ? 'is imported, but cannot start yet' : 'is ready to start'}`);
    for (const note of notes) console.error(`${name}  ${note}`);
  }
}

export function define(command: Command): void {
  command
    .command('check')
    .description("check pipelines in LOST's JSON, without running anything")
    .argument('<file...>')
    .action(check);
  onDataFolder(command.command('import'))
    .description('copy a project into a collector, or update it there; its scripts are loaded')
    .argument('<project>', 'a folder of pipelines and scripts, or one pipeline')
    .option('--name <name>', "what to call the project (default: the folder's name)")
    .action(importProject);
}
