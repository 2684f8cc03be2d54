import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { InputError, messageOf, readYamlText } from '../../common/index.js';
import { readRoom, writeRoom } from '../../inference/index.js';
import { type HallAddress, hallKey } from '../../sync/index.js';
import { readDeviceConfig, STAND_INS } from '../config.js';
import { withConfirmedRoom } from '../known-room.js';
import { BOOT_FOLDERS, CONFIG_FILE, DATA_FOLDER, REMOTE_SETTINGS_FILE } from '../places.js';
import { draftConfig } from './config-file.js';
import { describeFinding, type Finding, failed, ok, skipped, warning } from './finding.js';
import { Service } from './service.js';
import { storeConfig } from './setup.js';

/** Also what browsers and editors make of the name, such as `tafelbild-H1 (2).yaml` and `TAFELBILD.YML.txt`. */
const BOOT_FILE = /^tafelbild.*\.ya?ml(\.txt)?$/i;
/** Without a terminal, the card is the only place where a technician can read what went wrong. */
const REPORT_FILE = 'tafelbild-report.txt';

const bootFilesIn = (folder: string): string[] =>
  (existsSync(folder) ? readdirSync(folder) : []).filter((name) => BOOT_FILE.test(name)).sort();

/** Any computer can read the boot partition, and can undelete a file there. So the bytes go before the name. */
function erase(file: string): Finding {
  try {
    writeFileSync(file, Buffer.alloc(statSync(file).size), { flag: 'r+', flush: true });
    rmSync(file);
    return ok('Boot file', `${file} is erased`);
  } catch (error) {
    return failed('Boot file', `${file} cannot be erased (${messageOf(error)})`, 'it holds a password: delete it');
  }
}

/** A power cut in the middle of `erase` leaves such a file. */
const isHalfErased = (file: string): boolean => statSync(file).size > 0 && readFileSync(file).every((byte) => !byte);

/** A card that moves to another hall must not go by the old one's timetable, nor trust its surfaces. */
async function* leaveOldHall(service: Service, root: string, hall: HallAddress): AsyncGenerator<Finding> {
  const [file, data] = [join(root, CONFIG_FILE), join(root, DATA_FOLDER)];
  const old = existsSync(file) && readDeviceConfig({ ...STAND_INS, data, config: file });
  if (!old || hallKey(old) === hallKey(hall)) return;
  rmSync(join(data, REMOTE_SETTINGS_FILE), { force: true });
  const { room } = withConfirmedRoom({ ...old, room: undefined }, data);
  if (room === undefined) return;
  await writeRoom(room, { ...readRoom(room), confirmed: false });
  service.handOver(room, 0o640);
  yield warning('Room', `it was confirmed for ${hallKey(old)}`, 'confirm it again on the aiming page');
}

async function* take(file: string, root: string): AsyncGenerator<Finding> {
  const service = new Service('tafelbild', root);
  if (isHalfErased(file)) return yield erase(file);
  if (!/^\s*[^\s#]/m.test(readYamlText(file))) throw new InputError(`${file} is empty: copy it to the card again`);
  const { text, config } = draftConfig(join(root, CONFIG_FILE), { config: file });
  yield* leaveOldHall(service, root, config);
  yield* storeConfig(service, root, text);
  yield ok('Hall', config.device);
  yield await service.install();
  // Only now, so that a power cut before this has the next boot start over.
  yield erase(file);
  // The service is ordered after this one, so to wait for it would be to wait for ever.
  yield service.start({ wait: false });
}

/** Sets the device up by the file on its boot partition, if there is one. A file with a mistake stays where it is. */
export async function* setUpFromBootFile(root: string): AsyncGenerator<Finding> {
  const folder = BOOT_FOLDERS.map((place) => join(root, place)).find((place) => bootFilesIn(place).length > 0);
  if (!folder) return yield skipped('Boot file', `there is no tafelbild*.yaml in ${BOOT_FOLDERS.join(' or ')}`);
  const names = bootFilesIn(folder);
  const findings: Finding[] = [];
  try {
    if (names.length > 1) throw new InputError(`${folder} holds ${names.join(' and ')}: keep only this hall's newest`);
    for await (const finding of take(join(folder, names[0]), root)) findings.push(finding);
  } catch (error) {
    const fix = "correct that and boot again. Until then the hall's password lies on the card";
    findings.push(failed('Boot file', messageOf(error), fix));
  }
  yield* findings;
  const report = `${findings.map(describeFinding).join('\n')}\n`;
  try {
    writeFileSync(join(folder, REPORT_FILE), report.replaceAll('\n', '\r\n'), { flush: true });
  } catch (error) {
    yield skipped('Report', `${REPORT_FILE} cannot be written: ${messageOf(error)}`);
  }
}
