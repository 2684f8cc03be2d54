import { execFileSync } from 'node:child_process';
import { copyFileSync, cpSync, existsSync, mkdtempSync, readFileSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { packagePath, readVersion } from '../../../common/index.js';
import { Lacking, need } from '../needs.js';
import { printTable } from '../tables.js';
import { bootNewCard, type Check, takeOverAndRemove } from './life-cycle.js';
import { INSTALL, makeNotebook, writeMaterial } from './material.js';
import { enter, makeRoot, type System, succeeds } from './roots.js';

const debOf = (architecture: string) => packagePath('release', `tafelbild_${readVersion()}_${architecture}.deb`);

/** Gives the work a folder with the material in `srv`, and prints each check that it makes. */
async function withMaterial(title: string, work: (home: string, check: Check) => Promise<void>): Promise<void> {
  const home = mkdtempSync(join(tmpdir(), 'tafelbild-package-'));
  const rows = [['', '']];
  try {
    await writeMaterial(join(home, 'srv'));
    await work(home, (name, holds) => {
      rows.push([name, holds ? 'met' : 'MISSED']);
      if (!holds) process.exitCode = 1;
    });
  } finally {
    printTable(title, rows);
    rmSync(home, { recursive: true });
  }
}

function isWholeNotebook(folder: string): boolean {
  const { scenes } = JSON.parse(readFileSync(join(folder, 'notebook.json'), 'utf8')) as { scenes: { kind: string }[] };
  return String(scenes.map(({ kind }) => kind).sort()) === 'board,slide' && existsSync(join(folder, 'notebook.pdf'));
}

function needRoots(...programs: string[]): void {
  need('debootstrap', 'ip', ...programs);
  if (process.getuid?.() !== 0) throw new Lacking('it needs root');
  if (!existsSync(debOf('amd64')) || !existsSync(debOf('arm64'))) throw new Lacking('it needs "npm run package"');
}

function prepareRoot(home: string, system: System): string {
  const root = join(mkdtempSync(join(home, 'system-')), 'root');
  makeRoot(system, root);
  cpSync(join(home, 'srv'), join(root, 'srv'), { recursive: true });
  copyFileSync(debOf(system.architecture), join(root, 'srv/tafelbild.deb'));
  return root;
}

export async function run(): Promise<void> {
  needRoots('qemu-aarch64-static');
  const systems: System[] = [
    { suite: 'trixie', architecture: 'amd64' },
    { suite: 'bookworm', architecture: 'arm64' },
  ];
  await withMaterial('The packages, in clean roots without a network', async (home, check) => {
    for (const system of systems) {
      const root = prepareRoot(home, system);
      const shell = enter(system, root);
      const name = `${system.architecture} (${Math.round(statSync(debOf(system.architecture)).size / 1e6)} MB) on ${system.suite}`;
      shell(`${INSTALL}; ${makeNotebook('/srv')}`);
      check(`${name} makes a notebook`, isWholeNotebook(join(root, 'srv/notebook')));
      const loadsAll = `cd /opt/tafelbild/app; ../bin/node -e "require('epoll'); require('@napi-rs/canvas')"`;
      check(
        '  with its other native modules, and without npm or a compiler',
        succeeds(shell, `${loadsAll}; ! which node npm cc | grep .`),
      );
    }
  });
}

export async function runLifeCycle(): Promise<void> {
  needRoots('systemd-nspawn');
  const system: System = { suite: 'bookworm', architecture: process.arch === 'arm64' ? 'arm64' : 'amd64', boots: true };
  await withMaterial('The package under a running systemd', async (home, check) => {
    await takeOverAndRemove(prepareRoot(home, system), check);
    const card = prepareRoot(home, system);
    await bootNewCard(card, enter(system, card), check);
  });
}

/** With Node 20 it runs no scripts either, and then the command that the error names. */
const NPM_WAYS = [
  { node: 20, npm: 10, flags: '--ignore-scripts' },
  { node: 22, npm: 11, flags: '--ignore-scripts' },
  { node: 24, npm: 12, flags: '' },
];

export async function runNpm(): Promise<void> {
  need('micromamba');
  await withMaterial('npm install -g, with Node from conda-forge', async (home, check) => {
    const tarball = execFileSync('npm', ['pack', '-s', '--ignore-scripts', `--pack-destination=${home}`], {
      cwd: packagePath(),
      encoding: 'utf8',
    });
    for (const { node, npm, flags } of NPM_WAYS) {
      const prefix = join(home, `node-${node}`);
      execFileSync('micromamba', ['create', '-qy', '-p', prefix, '-c', 'conda-forge', `nodejs=${node}`]);
      const env = {
        ...process.env,
        PATH: `${prefix}/bin:${process.env.PATH}`,
        npm_config_prefix: prefix,
        npm_config_nodedir: prefix,
      };
      const shell = (script: string) =>
        execFileSync('sh', ['-ec', script], { cwd: home, env, encoding: 'utf8', stdio: 'pipe' });
      shell(`npm install -g npm@${npm}; npm install -g ${flags} ./${tarball.trim()}`);
      const [, mending] = /^ {2}(cd .*)$/m.exec(shell('tafelbild enrol H1 --data campus 2>&1 || true')) ?? [];
      shell(`${mending ?? 'true'}; cd ${home}; rm -rf srv/notebook; ${makeNotebook('srv')}`);
      const versions = shell('echo "Node $(node -v), npm $(npm -v)"').trim();
      check(
        `${versions} ${flags} makes a notebook${mending ? ' after the command that it names' : ''}`,
        isWholeNotebook(join(home, 'srv/notebook')),
      );
    }
  });
}
