import { copyFileSync, mkdirSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { packagePath } from '../common/index.js';
import type { DebianNode } from './debian-node.js';
import { buildNativeModules } from './native-modules.js';
import { run } from './programs.js';
import type { Target } from './target.js';

/** An npm that runs this hands its own options down, so those that matter are spelled out. */
const NPM_OPTIONS = ['--ignore-scripts', '--dry-run=false', '--no-audit', '--no-fund', '--loglevel=error'];

/** Writes the npm package into an empty folder, and gives its file. The Debian packages hold just the same files. */
export function packApplication(folder: string): string {
  mkdirSync(folder);
  run('npm', ['pack', ...NPM_OPTIONS, `--pack-destination=${folder}`], packagePath());
  return join(folder, readdirSync(folder)[0]);
}

/** Binaries for other systems or for a later Node, sources that are compiled by now, and what only editors read. */
function listUnneeded(modules: string, { node }: Target): string[] {
  const binaries = 'onnxruntime-node/bin/napi-v3';
  const othersIn = (folder: string, kept: string): string[] =>
    readdirSync(join(modules, folder)).flatMap((name) => (name === kept ? [] : join(folder, name)));
  const sources = ['better-sqlite3/deps', 'better-sqlite3/src', 'nan'];
  const forEditors = readdirSync(modules, { recursive: true, encoding: 'utf8' }).filter((path) =>
    /\.(d\.[cm]?ts|[cm]?[jt]s\.map)$/.test(path),
  );
  return [
    ...forEditors,
    ...othersIn(binaries, 'linux'),
    ...othersIn(`${binaries}/linux`, node),
    'better-sqlite3-13',
    ...sources,
  ];
}

/** Unpacks the npm package, and gives it the dependencies that the lock file names, for the target's architecture. */
export async function installApplication(
  folder: string,
  { tarball, debian, target }: { tarball: string; debian: DebianNode; target: Target },
): Promise<void> {
  mkdirSync(folder, { recursive: true });
  run('tar', ['-xzf', tarball, '--strip-components=1'], folder);
  copyFileSync(packagePath('package-lock.json'), join(folder, 'package-lock.json'));
  const platform = ['--os=linux', '--libc=glibc', `--cpu=${target.node}`];
  const choice = ['--omit=dev', '--include=optional', '--no-bin-links', '--prefer-offline'];
  run('npm', ['ci', `--prefix=${folder}`, ...NPM_OPTIONS, ...platform, ...choice], folder);
  const modules = join(folder, 'node_modules');
  await buildNativeModules(modules, debian, target);
  for (const path of listUnneeded(modules, target)) rmSync(join(modules, path), { recursive: true, force: true });
}
