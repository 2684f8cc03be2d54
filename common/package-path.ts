import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const above = fileURLToPath(new URL('..', import.meta.url));
const root = existsSync(join(above, 'package.json')) ? above : join(above, '..');

/** Where the Debian package puts all but its units and its command. */
export const DEBIAN_HOME = '/opt/tafelbild';
export const isFromDebianPackage = root.startsWith(`${DEBIAN_HOME}/app`);

/** A file of this package, whether the caller runs from source or from `dist/`. */
export function packagePath(...parts: string[]): string {
  return join(root, ...parts);
}

export const readVersion = (): string => JSON.parse(readFileSync(packagePath('package.json'), 'utf8')).version;
