import type { Command } from 'commander';
import { loadSearch } from '../../collector/index.js';

async function search(notebook: string, words: string[]): Promise<void> {
  const { searchFolder } = await loadSearch();
  for await (const hit of searchFolder(notebook, words, console.error)) console.log(JSON.stringify(hit));
}

export function define(command: Command): void {
  command
    .argument('<notebook>', 'a folder that "run" or "pull" wrote')
    .argument('<words...>', 'each is looked for by itself, and gets one JSON line for each page that has it')
    .action(search);
}
