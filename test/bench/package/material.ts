import { copyFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { SMALL_ROOM, writeSmallLecture } from '../../support/small-lecture.js';

export const INSTALL = 'apt-get -y --no-install-recommends --reinstall install /srv/tafelbild.deb';
export const SETTINGS = '/srv/device.yaml';
/** Two stills of a written board beside a slide: the least that makes a page of each. */
const SHORT = [10, 11];

/** Writes what a root gets in `/srv`: the small lecture, a short part of it, its room and a device's settings. */
export async function writeMaterial(folder: string): Promise<void> {
  const stills = await writeSmallLecture(join(folder, 'stills'));
  mkdirSync(join(folder, 'short'));
  for (const n of SHORT) copyFileSync(stills[n], join(folder, 'short', `${n}.jpg`));
  writeFileSync(join(folder, 'room.yaml'), SMALL_ROOM);
  const camera = { url: 'folder:/srv/stills', interval: 1 };
  const settings = { device: 'H1', camera, broker: 'mqtt://127.0.0.1:1883', gpio: 'none', room: '/srv/room.yaml' };
  writeFileSync(join(folder, 'device.yaml'), JSON.stringify(settings));
}

/** The command that makes a notebook of the short part. */
export const makeNotebook = (folder: string) =>
  `tafelbild run ${folder}/short --interval 20 --room ${folder}/room.yaml --out ${folder}/notebook`;
