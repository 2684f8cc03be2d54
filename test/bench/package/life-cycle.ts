import { readdirSync, readFileSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { packagePath } from '../../../common/index.js';
import { INSTALL, SETTINGS } from './material.js';
import { boot, comesTrue, type Shell, succeeds } from './roots.js';

export type Check = (name: string, holds: boolean) => void;

const OLD_HOME = '/usr/local/lib/node_modules/tafelbild';
const BOTH_RUN = 'systemctl is-active tafelbild; systemctl is-active tafelbild-collector';
const PID = 'systemctl show --property=MainPID --value tafelbild';
const runsFromPackage = (unit: string) =>
  `[ "$(readlink /proc/$(systemctl show --property=MainPID --value ${unit})/exe)" = /opt/tafelbild/bin/node ]`;
const LIST_DATA =
  'find /etc/tafelbild /var/lib/tafelbild /var/lib/tafelbild-collector -type f -exec sha256sum {} + | sort';

/** Installs the package while a lecture records. */
async function installInLecture(shell: Shell, check: Check, what: string): Promise<void> {
  shell('tafelbild start');
  await comesTrue(shell, `tafelbild status --json | grep '"stills":[1-9]'`);
  const pid = shell(PID);
  const said = shell(INSTALL);
  await sleep(5000);
  check(
    `${what} in mid-lecture restarts no device, and says so`,
    shell(PID) === pid && said.includes('A lecture is open'),
  );
  await comesTrue(shell, `tafelbild status --json | grep '"stills":28'`);
  shell('tafelbild stop');
  const hasRestarted = `[ "$(${PID})" != ${pid} ]; ${runsFromPackage('tafelbild')}; tafelbild status --json | grep '"unsent":0'`;
  check(`after the lecture, the device runs from the new package`, await comesTrue(shell, hasRestarted));
}

function countPulledPages(shell: Shell, root: string): number[] {
  shell(
    'tafelbild pull http://127.0.0.1:8080 --out /srv/pulled --token "$(cat /var/lib/tafelbild-collector/admin-token)"',
  );
  const files = readdirSync(join(root, 'srv/pulled'), { recursive: true, encoding: 'utf8' });
  const notebooks = files.filter((file) => file.endsWith('notebook.json'));
  return notebooks.map((file) => JSON.parse(readFileSync(join(root, 'srv/pulled', file), 'utf8')).scenes.length);
}

/** From an install by npm, through a take-over and an upgrade, to a purge. This clone stands for what npm installed. */
export async function takeOverAndRemove(root: string, check: Check): Promise<void> {
  const binds = { '/usr/local/bin/node': realpathSync(process.execPath), [OLD_HOME]: packagePath() };
  const { shell, shutDown } = await boot(root, binds);
  try {
    shell(`ln -s ${OLD_HOME}/dist/cli/main.js /usr/local/bin/tafelbild
      tafelbild setup --collector; tafelbild setup --config ${SETTINGS}`);
    await installInLecture(shell, check, 'taking over an install by npm');
    check('the collector runs from the package', succeeds(shell, runsFromPackage('tafelbild-collector')));
    check("the command is the package's", shell('tafelbild --help').includes('/opt/tafelbild/'));
    await installInLecture(shell, check, 'an upgrade');
    check('both lectures are whole notebooks of 4 pages', String(countPulledPages(shell, root)) === '4,4');

    const pid = shell(PID);
    shell(INSTALL);
    check('an upgrade restarts an idle device at once', shell(PID) !== pid && succeeds(shell, BOTH_RUN));
    const keepsUnit = 'tafelbild setup --collector; [ ! -e /etc/systemd/system/tafelbild-collector.service ]';
    check("setup leaves the package's unit in force", succeeds(shell, keepsUnit));
    shell('apt-get -y remove tafelbild');
    check('a removal stops both services', !succeeds(shell, 'systemctl is-active tafelbild tafelbild-collector'));
    shell(INSTALL);
    check('installing again brings them back', succeeds(shell, BOTH_RUN));
    const data = shell(`systemctl stop tafelbild tafelbild-collector; ${LIST_DATA}`);
    shell('apt-get -y purge tafelbild');
    check('a purge leaves settings and data as they were', shell(LIST_DATA) === data && data.includes('.jpg'));
    check(
      'and leaves no program and no unit',
      shell('[ ! -e /opt/tafelbild ]; find /etc/systemd /usr/bin /usr/local/bin -name "tafelbild*"') === '',
    );
  } finally {
    await shutDown();
  }
}

/** An image that holds the package, with a hall's file on its boot partition. */
export async function bootNewCard(root: string, prepare: Shell, check: Check): Promise<void> {
  prepare(`${INSTALL}; mkdir -p /boot/firmware; cp ${SETTINGS} /boot/firmware/tafelbild-H1.yaml`);
  const { shell, shutDown } = await boot(root);
  try {
    const isSetUp = `tafelbild status --json | grep '"device":"H1"'; [ ! -e /boot/firmware/tafelbild-H1.yaml ]`;
    check('a new card sets itself up from its boot partition', await comesTrue(shell, isSetUp, { seconds: 60 }));
    check('and starts no collector', !succeeds(shell, 'systemctl is-active tafelbild-collector'));
  } finally {
    await shutDown();
  }
}
