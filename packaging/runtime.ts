import { chmodSync, copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { packagePath } from '../common/index.js';
import type { DebianNode } from './debian-node.js';
import { run } from './programs.js';
import { HOME, type Target } from './target.js';

/** Debian's Node reads some of its own JavaScript from the first. The second is as long, so it fits in its place. */
const SCRIPTS = { debian: '/usr/share/nodejs/', carried: `${HOME}/js/` };
/** Native modules ask for these. The system's own must not be mixed with the carried C library. */
const FOR_NATIVE_MODULES = ['libdl.so.2', 'libgcc_s.so.1', 'libpthread.so.0', 'libresolv.so.2', 'librt.so.1'];

function listNeeded(file: string, { triplet }: Target): string[] {
  return [...run(`${triplet}-objdump`, ['-p', file]).matchAll(/^\s*NEEDED\s+(\S+)/gm)].map(([, name]) => name);
}

function copy(from: string, to: string): string {
  mkdirSync(dirname(to), { recursive: true });
  copyFileSync(from, to);
  return to;
}

/** Copies the named libraries and all that they need. Gives their names. */
function copyLibraries(from: string, to: string, names: string[], target: Target): string[] {
  const all = new Set(names);
  for (const name of all) {
    for (const needed of listNeeded(copy(join(from, name), join(to, name)), target)) all.add(needed);
  }
  return [...all];
}

/** Copies the scripts that the library names, and has it look for them in their new place. */
function moveScripts(library: string, debianRoot: string, root: string): void {
  const bytes = readFileSync(library, 'latin1');
  for (const [, script] of bytes.matchAll(new RegExp(`\0${SCRIPTS.debian}([\\w./-]+\\.js)(?=\0)`, 'g'))) {
    copy(join(debianRoot, SCRIPTS.debian, script), join(root, SCRIPTS.carried, script));
  }
  writeFileSync(library, bytes.replaceAll(SCRIPTS.debian, SCRIPTS.carried), 'latin1');
}

function copyLicences({ root, packages }: DebianNode, folder: string): void {
  for (const { name } of packages) copy(join(root, 'usr/share/doc', name, 'copyright'), join(folder, name));
  const lines = packages.map(({ name, version }) => `${name} ${version}\n`);
  const head =
    'Node and its libraries were taken from these Debian packages. snapshot.debian.org has their source.\n\n';
  writeFileSync(join(folder, 'README'), head + lines.join(''));
}

/**
 * Puts Node under `root`, with every library that it loads, down to the C library and the loader. So it runs on a
 * system that is older than Debian 13, and no upgrade of the system changes it.
 */
export function carryNode(debian: DebianNode, root: string, target: Target): void {
  const folder = join(root, HOME, 'lib');
  const wanted = [...listNeeded(join(debian.root, 'usr/bin/node'), target), ...FOR_NATIVE_MODULES];
  const libraries = copyLibraries(join(debian.root, 'usr/lib', target.triplet), folder, wanted, target);
  const [libnode, loader] = ['libnode.', 'ld-linux'].map((start) => libraries.find((name) => name.startsWith(start)));
  if (!libnode || !loader) throw new Error(`Debian's Node has changed: it loads ${libraries.join(', ')}`);
  moveScripts(join(folder, libnode), debian.root, root);
  chmodSync(join(folder, loader), 0o755);
  copyLicences(debian, join(root, HOME, 'licences'));

  // Linked anew, since patchelf 0.14 leaves an arm64 program that cannot be started. An RPATH holds for the libraries'
  // own needs too, and unlike LD_LIBRARY_PATH it is not handed on to ffmpeg.
  const paths = `-Wl,--dynamic-linker=${HOME}/lib/${loader},--disable-new-dtags,-rpath=${HOME}/lib`;
  const linked = [
    '-Wl,--no-as-needed,--allow-shlib-undefined',
    ...[libnode, ...FOR_NATIVE_MODULES].map((name) => join(folder, name)),
  ];
  mkdirSync(join(root, HOME, 'bin'));
  run(`${target.triplet}-gcc`, [
    '-O2',
    '-s',
    packagePath('packaging/node.cc'),
    paths,
    ...linked,
    '-o',
    join(root, HOME, 'bin/node'),
  ]);
}
