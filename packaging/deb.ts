import { mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { packagePath, readVersion } from '../common/index.js';
import { run } from './programs.js';
import { HOME, type Target } from './target.js';

const COMMAND = '/usr/bin/tafelbild';
const NEEDRESTART = '/etc/needrestart/conf.d/tafelbild.conf';
/** From `packaging/debian/`, and where each goes. */
const SCRIPTS = {
  postinst: '/DEBIAN/postinst',
  prerm: '/DEBIAN/prerm',
  postrm: '/DEBIAN/postrm',
  tafelbild: COMMAND,
  'restart-when-idle': `${HOME}/bin/restart-when-idle`,
};
/** `tafelbild setup` enables these, since only it knows whether the machine is a device or a collector. */
const ROLES = ['tafelbild.service', 'tafelbild-collector.service'];

const read = (...path: string[]): string => readFileSync(packagePath(...path), 'utf8');
const fill = (text: string, values: Record<string, string>): string =>
  text.replace(/@([A-Z_]+)@/g, (_, name: string) => values[name]);

/** Adds all but Node and the application: every unit in `systemd/`, the command, and the scripts that dpkg runs. */
export function addSystemFiles(root: string): void {
  const write = (path: string, text: string, mode = 0o644): void => {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), text, { mode });
  };
  const files = readdirSync(packagePath('systemd'));
  const units = files.filter((name) => /\.(service|path|timer)$/.test(name));
  for (const unit of units) {
    // Not by the path: an install by npm may have left a command that comes first.
    write(`/usr/lib/systemd/system/${unit}`, read('systemd', unit).replaceAll('/usr/bin/env tafelbild', COMMAND));
  }
  for (const name of files.filter((each) => each.endsWith('.sysusers'))) {
    write(`/usr/lib/sysusers.d/${name.replace(/sysusers$/, 'conf')}`, read('systemd', name));
  }
  const atBoot = units.filter((unit) => !ROLES.includes(unit) && read('systemd', unit).includes('[Install]'));
  const values = { HOME, UNITS: units.join(' '), ENABLED_UNITS: atBoot.join(' ') };
  for (const [name, path] of Object.entries(SCRIPTS)) write(path, fill(read('packaging/debian', name), values), 0o755);
  write(NEEDRESTART, read('packaging/debian/needrestart.conf'));
  write('/DEBIAN/conffiles', `${NEEDRESTART}\n`);
  write('/usr/share/doc/tafelbild/copyright', `${read('LICENSE')}\n${read('NOTICE.md')}`);
}

/** Packs `root` into a file in the folder, and gives that file. */
export function writeDeb(root: string, { folder, target }: { folder: string; target: Target }): string {
  const version = readVersion();
  const values = {
    // To Debian, 1.0.0~rc.1 comes before 1.0.0.
    VERSION: version.replace('-', '~'),
    ARCHITECTURE: target.debian,
    KILOBYTES: run('du', ['-sk', root]).split('\t')[0],
  };
  writeFileSync(join(root, 'DEBIAN/control'), fill(read('packaging/debian/control'), values));
  // Whatever the umask and the cache have left, everyone reads and only root writes.
  run('chmod', ['-R', 'u=rwX,go=rX', root]);
  const file = join(folder, `tafelbild_${version}_${target.debian}.deb`);
  run('dpkg-deb', ['--root-owner-group', '-Zzstd', '-z9', '--build', root, `${file}.part`]);
  renameSync(`${file}.part`, file);
  return file;
}
