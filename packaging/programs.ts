import { execFileSync, spawnSync } from 'node:child_process';
import { InputError } from '../common/index.js';
import type { Target } from './target.js';

/** Gives what the program printed. Its complaints go to standard error. */
export function run(program: string, args: string[], cwd?: string): string {
  return execFileSync(program, args, { cwd, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] });
}

/** Names all that is missing at once, and before anything is fetched. */
export function checkPrograms(targets: Target[]): void {
  const packages: Record<string, string> = { 'apt-get': 'apt', 'dpkg-deb': 'dpkg' };
  for (const { node, triplet } of targets) {
    packages[`${triplet}-g++`] = node === process.arch ? 'g++' : `g++-${triplet.replace('_', '-')}`;
  }
  const missing = Object.keys(packages).filter((program) => spawnSync(program, ['--version']).error);
  if (missing.length === 0) return;
  const command = `sudo apt install ${missing.map((program) => packages[program]).join(' ')}`;
  throw new InputError(`Making a package needs ${missing.join(', ')}. On Debian or Ubuntu: ${command}`);
}
