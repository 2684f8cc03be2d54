import { chmodSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { InputError, messageOf, packagePath } from '../common/index.js';
import { installApplication, packApplication } from './application.js';
import { addSystemFiles, writeDeb } from './deb.js';
import { fetchNode } from './debian-node.js';
import { checkPrograms } from './programs.js';
import { carryNode } from './runtime.js';
import { HOME, TARGETS, type Target } from './target.js';

// `npm run package [-- ARCHITECTURE…]` writes Debian packages to `release/`, and prints their files.

function findTarget(name: string): Target {
  const target = TARGETS.find(({ debian }) => debian === name);
  if (target) return target;
  throw new InputError(`There is no package for "${name}": use ${TARGETS.map(({ debian }) => debian).join(' or ')}`);
}

async function makePackages(targets: Target[], work: string): Promise<void> {
  const folder = packagePath('release');
  mkdirSync(folder, { recursive: true });
  const tarball = packApplication(join(work, 'npm'));
  for (const target of targets) {
    process.stderr.write(`Making the package for ${target.debian}\n`);
    const root = join(work, target.debian);
    const debian = fetchNode(join(work, `apt-${target.debian}`), target);
    carryNode(debian, root, target);
    await installApplication(join(root, HOME, 'app'), { tarball, debian, target });
    addSystemFiles(root);
    console.log(writeDeb(root, { folder, target }));
  }
}

const work = mkdtempSync(join(tmpdir(), 'tafelbild-package-'));
// Started by root, apt downloads as another user.
chmodSync(work, 0o755);
try {
  const { positionals } = parseArgs({ allowPositionals: true });
  const targets = positionals.length > 0 ? [...new Set(positionals)].map(findTarget) : TARGETS;
  checkPrograms(targets);
  await makePackages(targets, work);
} catch (error) {
  process.stderr.write(`${messageOf(error)}\n`);
  process.exitCode = error instanceof InputError ? 2 : 1;
} finally {
  rmSync(work, { recursive: true, force: true });
}
