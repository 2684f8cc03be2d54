// What any program needs to read, and how the collector's secrets are kept out of that.

import { readdirSync, realpathSync } from 'node:fs';
import { basename, delimiter, dirname, isAbsolute, join, resolve, sep } from 'node:path';
import { DEBIAN_HOME, packagePath } from '../../common/index.js';

const PROGRAMS = ['/usr', '/bin', '/sbin', '/lib', '/lib32', '/lib64', '/nix/store', '/snap', DEBIAN_HOME];
const SHARED_STATE = ['/var/cache/fontconfig', '/var/lib/texmf', '/sys/devices/system', '/sys/fs/cgroup'];
/** Not all of `/proc`: other processes' arguments hold tokens. */
const MACHINE = ['cpuinfo', 'loadavg', 'meminfo', 'stat', 'uptime', 'version', 'sys/vm'].map((name) => `/proc/${name}`);
/** Not all of `/etc`: it holds keys, and a service's environment. */
const PUBLIC_SETTINGS =
  /^(ld\.so|(passwd|group|hosts|services|protocols|localtime|timezone|os-release|mime\.types|R)$|(nsswitch|resolv|host|gai)\.conf$|ca-certificates|crypto-policies|fonts|perl|python|java|texmf|ImageMagick)/;
const CERTIFICATES = ['ssl/certs', 'ssl/openssl.cnf', 'pki/ca-trust', 'pki/tls/certs', 'pki/tls/openssl.cnf'];
/** What lies beside a `bin` folder, as in an environment of Python or conda. */
const BESIDE_PROGRAMS = ['lib', 'lib64', 'libexec', 'ssl', 'pyvenv.cfg'];

export const DEVICES = ['null', 'zero', 'full', 'random', 'urandom'].map((name) => `/dev/${name}`);

export const isWithin = (path: string, folder: string): boolean =>
  path === folder || path.startsWith(join(folder, sep));

/** Without links, and only those that are there. */
export function realPaths(paths: string[]): string[] {
  const real = paths.flatMap((path) => {
    try {
      return realpathSync(path);
    } catch {
      return [];
    }
  });
  return [...new Set(real)];
}

function listFolder(folder: string) {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
}

/** A folder of the `PATH`, with what its programs load. Version managers keep theirs beside their shims. */
function installedWith(folder: string): string[] {
  if (basename(folder) === 'shims') return [dirname(folder)];
  return [folder, ...(basename(folder) === 'bin' ? BESIDE_PROGRAMS.map((name) => join(dirname(folder), name)) : [])];
}

export function listSystemPlaces(): string[] {
  const onPath = [...(process.env.PATH ?? '').split(delimiter).filter(isAbsolute), dirname(process.execPath)];
  const settings = listFolder('/etc')
    .map(({ name }) => name)
    .filter((name) => PUBLIC_SETTINGS.test(name));
  const inEtc = [...settings, ...CERTIFICATES].map((name) => `/etc/${name}`);
  return [...PROGRAMS, ...SHARED_STATE, ...MACHINE, ...inEtc, ...onPath.flatMap(installedWith)];
}

/** Where Node looks for the packages of a module in this folder, and for the kind of module that it is. */
export function listModulePlaces(folder: string): string[] {
  const here = resolve(folder);
  const above = dirname(here) === here ? [] : listModulePlaces(dirname(here));
  return [join(here, 'node_modules'), join(here, 'package.json'), ...above];
}

export const listPackagePlaces = (): string[] => [
  packagePath('dist'),
  packagePath('pipelines'),
  ...listModulePlaces(packagePath()),
];

/**
 * A right to a folder reaches all below it. So a folder that holds a secret is `split`, and stands for its other
 * entries. What is named inside a secret folder, such as a script's own folder in the data folder, stays.
 */
export function withoutSecrets(paths: string[], secrets: string[]): { whole: string[]; split: string[] } {
  const found = { whole: [] as string[], split: [] as string[] };
  function take(path: string): void {
    if (secrets.includes(path)) return;
    const holdsSecret = secrets.some((secret) => isWithin(secret, path));
    found[holdsSecret ? 'split' : 'whole'].push(path);
    if (!holdsSecret) return;
    for (const entry of listFolder(path)) if (!entry.isSymbolicLink()) take(join(path, entry.name));
  }
  for (const path of realPaths(paths)) take(path);
  return found;
}
