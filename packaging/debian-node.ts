import { existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../common/index.js';
import { run } from './programs.js';
import type { Target } from './target.js';

/** Debian 13 has Node 20, and mends it and its libraries for as long as the release lives. */
const SUITE = 'trixie';
const KEYRING = '/usr/share/keyrings/debian-archive-keyring.gpg';

export interface DebianNode {
  /** Holds Node, its headers and all that they depend on, as they would be installed. */
  root: string;
  packages: { name: string; version: string }[];
}

/** The machine's apt, with its proxy but with lists of its own: that needs no root, and checks the signatures. */
function writeAptConfig(folder: string, { debian }: Target): string {
  if (!existsSync(KEYRING)) throw new InputError(`${KEYRING} is missing: sudo apt install debian-archive-keyring`);
  for (const name of ['lists/partial', 'archives/partial', 'none']) mkdirSync(join(folder, name), { recursive: true });
  const source = (archive: string, suite: string): string =>
    `deb [signed-by=${KEYRING}] http://deb.debian.org/${archive} ${suite} main\n`;
  writeFileSync(join(folder, 'sources.list'), source('debian', SUITE) + source('debian-security', `${SUITE}-security`));
  writeFileSync(join(folder, 'status'), '');
  const settings = {
    'Dir::State': folder,
    'Dir::State::status': join(folder, 'status'),
    'Dir::Cache': folder,
    'Dir::Etc::SourceList': join(folder, 'sources.list'),
    'Dir::Etc::SourceParts': join(folder, 'none'),
    'Dir::Etc::PreferencesParts': join(folder, 'none'),
    'APT::Architecture': debian,
    'APT::Architectures': debian,
    'APT::Install-Recommends': 'false',
    'Acquire::Languages': 'none',
  };
  const file = join(folder, 'apt.conf');
  const lines = Object.entries(settings).map(([key, value]) => `${key} "${value}";\n`);
  writeFileSync(file, ['#clear APT::Update;\n', ...lines].join(''));
  return file;
}

export function fetchNode(folder: string, target: Target): DebianNode {
  const options = ['--config-file', writeAptConfig(folder, target), '-qq'];
  run('apt-get', [...options, '--error-on=any', 'update']);
  run('apt-get', [...options, '--download-only', 'install', 'nodejs', 'libnode-dev']);
  const [root, archives] = [join(folder, 'root'), join(folder, 'archives')];
  const files = readdirSync(archives).filter((file) => file.endsWith('.deb'));
  for (const file of files) run('dpkg-deb', ['--extract', join(archives, file), root]);
  const packages = files.map((file) => decodeURIComponent(file).split('_'));
  return { root, packages: packages.map(([name, version]) => ({ name, version })) };
}
