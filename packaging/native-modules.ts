import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { runCached } from '../build/cached-step.js';
import type { DebianNode } from './debian-node.js';
import { run } from './programs.js';
import type { Target } from './target.js';

interface NativeModule {
  name: string;
  binding: string;
  /** What GCC is given in the module's folder, as its `binding.gyp` has it. */
  arguments(folder: string): string[];
}

/** These two come as source for Node 20. The other native modules come built, for each architecture. */
const MODULES: NativeModule[] = [
  {
    name: 'better-sqlite3',
    binding: 'better_sqlite3.node',
    arguments(folder) {
      const defines = readFileSync(join(folder, 'deps/defines.gypi'), 'utf8').matchAll(/'([A-Z]\w+(?:=[^']*)?)'/g);
      const sources = ['deps/sqlite3/sqlite3.c', 'src/better_sqlite3.cpp'];
      return [...[...defines].map(([, define]) => `-D${define}`), '-Ideps/sqlite3', ...sources];
    },
  },
  { name: 'epoll', binding: 'epoll.node', arguments: () => ['-I../nan', 'src/epoll.cc'] },
];

const FLAGS = ['-shared', '-fPIC', '-pthread', '-O2', '-s', '-w', '-DNDEBUG', '-std=gnu++20', '-Wl,-Bsymbolic'];

function compile(module: NativeModule, folder: string, debian: DebianNode, { triplet }: Target): Buffer {
  process.stderr.write(`Compiling ${module.name} for ${triplet} (once)\n`);
  const scratch = mkdtempSync(join(tmpdir(), 'tafelbild-binding-'));
  const headers = ['-I', join(debian.root, 'usr/include/node'), '-idirafter', join(debian.root, 'usr/include')];
  try {
    const output = ['-lstdc++', '-lm', '-o', join(scratch, module.binding)];
    run(`${triplet}-gcc`, [...FLAGS, ...headers, ...module.arguments(folder), ...output], folder);
    return readFileSync(join(scratch, module.binding));
  } finally {
    rmSync(scratch, { recursive: true });
  }
}

export async function buildNativeModules(modules: string, debian: DebianNode, target: Target): Promise<void> {
  // Its name holds the version of Node's binary interface.
  const library = debian.packages.find(({ name }) => /^libnode\d/.test(name))?.name;
  for (const module of MODULES) {
    const folder = join(modules, module.name);
    const { version } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')) as { version: string };
    await runCached({
      name: [module.name, version, library, target.debian].join('-'),
      recipe: ['packaging/native-modules.ts'],
      products: { binding: join(folder, 'build/Release', module.binding) },
      make: async () => ({ binding: compile(module, folder, debian, target) }),
    });
  }
}
