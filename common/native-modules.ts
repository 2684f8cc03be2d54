import { existsSync } from 'node:fs';
import { messageOf } from './input-error.js';
import { isFromDebianPackage, packagePath } from './package-path.js';
import { needsCompiledSqlite } from './sqlite.js';

/** How Node and the modules themselves say that a binary is not there, or is for another Node or machine. */
const SIGNS = /Cannot find (module|package|native binding)|Could not (locate the bindings|load the "sharp")|\.node\b/;
const MODULES = { 'better-sqlite3': /better.sqlite3/, 'onnxruntime-node': /onnxruntime/, sharp: /\bsharp\b/ };

function chooseCommand(root: string): string {
  if (isFromDebianPackage) return 'sudo apt install --reinstall ./tafelbild_*.deb';
  const omit = existsSync(`${root}/tsconfig.json`) ? '' : ' --omit=dev';
  const install = `npm install${omit} --include=optional --ignore-scripts`;
  const compile = needsCompiledSqlite ? ' && npm rebuild better-sqlite3 --ignore-scripts=false' : '';
  return `cd '${root.replaceAll("'", "'\\''")}' && ${install}${compile}`;
}

/** If the error comes of a native module that cannot be loaded, a message with the command that mends it. */
export function explainNativeModule(error: unknown): string | undefined {
  const message = messageOf(error);
  const [name] = Object.entries(MODULES).find(([, pattern]) => pattern.test(message)) ?? [];
  if (!name || !SIGNS.test(message)) return undefined;
  const command = chooseCommand(packagePath().replace(/\/$/, ''));
  return [
    `The native module ${name} is missing, or was not built for this Node (${process.version}, ${process.arch}).`,
    'This mends it, with sudo if Tafelbild was installed so:',
    `  ${command}`,
    ...(command.includes('rebuild') ? ['Node 20 needs a compiler for that: sudo apt install g++ make python3'] : []),
  ].join('\n');
}
