import { execFile } from 'node:child_process';
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import type { Build } from './build.js';

const execute = promisify(execFile);
const node = async ({ cwd }: Build, ...args: string[]) => (await execute(process.execPath, args, { cwd })).stdout;

/** Each command, each of its flags with `<>` if that takes a value, and the number of arguments that it needs. */
export async function commandsOf(build: Build): Promise<string[]> {
  const script = fileURLToPath(new URL('help.mjs', import.meta.url));
  const helps: Record<string, string> = JSON.parse(await node(build, script, join(build.root, 'dist/cli/main.js')));
  return Object.entries(helps).flatMap(([words, help]) => {
    const command = `tafelbild ${words}`.trim();
    const needed = help.split('\n')[0].match(/<.*?>/g) ?? [];
    const flags = [...help.matchAll(/^ {2}(?:(-\w), )?(--[\w-]+)(?: ([<[]))?/gm)].flatMap(([, short, long, value]) =>
      [short ?? [], long].flat().map((flag) => `${command} ${flag}${{ '<': ' <>', '[': ' []' }[value] ?? ''}`),
    );
    return [[command, ...needed.map((each) => (each.includes('...') ? '<>…' : '<>'))].join(' '), ...flags];
  });
}

/** Method and path, without the names of parameters. */
export async function routesOf(build: Build): Promise<string[]> {
  const { output, stop } = await build.collector('for-routes', { preload: ['routes.mjs'] });
  await stop();
  const routes = output.stdout.match(/(?<=^route )(?!HEAD).*/gm) ?? [];
  return [...new Set(routes.map((route) => route.replace(/:\w+/g, ':')))].sort();
}

/** Makes the build's folder a project that depends on the package. */
export function install({ root, cwd }: Build): void {
  mkdirSync(join(cwd, 'node_modules'));
  symlinkSync(root, join(cwd, 'node_modules/tafelbild'));
}

/** Each exported value with its kind, and each public method of an exported class. */
export async function valuesOf(build: Build, entry: string): Promise<string[]> {
  const script = `
    const all = await import('${entry}');
    console.log(JSON.stringify(Object.entries(all).flatMap(([name, value]) => {
      const members = [];
      for (let at = value.prototype; at && at !== Object.prototype && at !== Error.prototype; at = Object.getPrototypeOf(at))
        members.push(...Object.getOwnPropertyNames(at).filter((member) => member !== 'constructor'));
      return [name + ': ' + typeof value, ...members.map((member) => name + '.' + member)];
    })));`;
  return JSON.parse(await node(build, '--input-type=module', '--eval', script));
}

/** What the compiler has against these lines, in which `client` and `script` are the package's exports. */
export async function complaintsAbout(build: Build, lines: string[]): Promise<string> {
  const imports = ['client', 'script'].map((name) => `import type * as ${name} from 'tafelbild/${name}';`);
  writeFileSync(join(build.cwd, 'user.mts'), [...imports, ...lines].join('\n'));
  const flags = ['--noEmit', '--strict', '--skipLibCheck', '--noErrorTruncation', '--module', 'nodenext'];
  const tsc = join(build.root, 'node_modules/.bin/tsc');
  return node(build, tsc, ...flags, 'user.mts').catch((error) => error.stdout || String(error));
}
