import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { packagePath } from '../../common/index.js';

export const shared = (...parts: string[]) => packagePath('../shared', ...parts);

const isInstalled = (program: string) =>
  spawnSync('sh', ['-c', 'PATH="$PATH:/usr/sbin" command -v "$0"', program]).status === 0;

/**
 * For `skipIf`: whether a program, or `'shared'` for the real test data, is missing. A public clone has no such data.
 * CI installs the programs, so there a missing one fails its test.
 */
export const lacks = (...needs: string[]) =>
  needs.some((need) => (need === 'shared' ? !existsSync(shared()) : !process.env.CI && !isInstalled(need)));
