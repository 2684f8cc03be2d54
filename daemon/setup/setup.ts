import { chownSync, mkdirSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { decodeStill, encodeJpeg } from '../../capture/index.js';
import { type Log, writeAtomically } from '../../common/index.js';
import { sketchOf, writeRoom } from '../../inference/index.js';
import type { DeviceFlags } from '../config.js';
import { withConfirmedRoom } from '../known-room.js';
import { COLLECTOR_FOLDER, CONFIG_FILE, DATA_FOLDER, LAST_ROOM_FILE, SETUP_PICTURES } from '../places.js';
import type { CameraCheck } from './camera-checks.js';
import { draftConfig } from './config-file.js';
import { checkCameraUnlessInUse, statusIfRunning } from './doctor.js';
import { type Finding, ok } from './finding.js';
import { checkBroker } from './network-checks.js';
import { Service } from './service.js';

/** These show the whole hall, so they lie in memory until the next boot, for whoever ran sudo alone. */
async function* showPictures({ still, room }: CameraCheck, folder: string): AsyncGenerator<Finding> {
  rmSync(folder, { recursive: true, force: true });
  if (!still) return;
  mkdirSync(dirname(folder), { recursive: true });
  mkdirSync(folder, { mode: 0o700 });
  const [stillFile, roomFile] = [join(folder, 'still.jpg'), join(folder, 'room.jpg')];
  await writeAtomically(stillFile, await encodeJpeg(await decodeStill(still)));
  if (room) await writeAtomically(roomFile, await sketchOf(room, still));
  const { SUDO_UID, SUDO_GID } = process.env;
  if (SUDO_UID && process.getuid?.() === 0) chownSync(folder, Number(SUDO_UID), Number(SUDO_GID));
  yield ok('Test still', `${stillFile}: if writing is mirrored there, repeat this with --mirror`);
  if (room) yield ok('Survey', `${roomFile}: boards in green, screens in orange`);
}

/** Makes the service's user, its config and its data folder. */
export async function* storeConfig(service: Service, root: string, text: string): AsyncGenerator<Finding> {
  const file = join(root, CONFIG_FILE);
  yield await service.addUser();
  await writeAtomically(file, text, { mode: 0o600 });
  service.handOver(file, 0o640, { onlyToRead: true });
  service.handOver(dirname(file), 0o755, { onlyToRead: true });
  yield ok('Config', file);
  service.makeFolder(join(root, DATA_FOLDER), 0o750);
}

/**
 * From a new board to a running service. It can be repeated, and then keeps all that the flags do not change.
 * A camera or a broker that fails is reported and stops nothing, since the daemon keeps trying both.
 */
export async function* setUpDevice(root: string, flags: Partial<DeviceFlags>, log: Log): AsyncGenerator<Finding> {
  const service = new Service('tafelbild', root);
  const [file, data] = [join(root, CONFIG_FILE), join(root, DATA_FOLDER)];
  const draft = draftConfig(file, flags);
  yield* storeConfig(service, root, draft.text);
  const config = withConfirmedRoom(draft.config, data);

  const checked = await checkCameraUnlessInUse(config, { data, daemon: await statusIfRunning(data), log });
  yield* checked.findings;
  yield* showPictures(checked, join(root, SETUP_PICTURES));
  if (checked.room && config.room === undefined) {
    await writeRoom(join(data, LAST_ROOM_FILE), checked.room);
    service.handOver(join(data, LAST_ROOM_FILE), 0o640);
  }
  yield await checkBroker(config);
  yield await service.install();
  yield service.start();
}

export async function* setUpCollector(root: string): AsyncGenerator<Finding> {
  const service = new Service('tafelbild-collector', root);
  yield await service.addUser();
  service.makeFolder(join(root, COLLECTOR_FOLDER), 0o700);
  yield ok('Data', `${join(root, COLLECTOR_FOLDER)}; its settings go into collector.yaml there`);
  yield await service.install();
  yield service.start();
}
