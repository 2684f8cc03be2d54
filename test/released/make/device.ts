import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeSmallLecture } from '../../support/small-lecture.js';
import { type Build, readJson, until } from '../build.js';
import { keep } from './files.js';

/** The camera and the broker are named by flags, since their ports differ from run to run. */
const DEVICE_CONFIG = `device: H1
camera:
  interval: 2s
gpio: none
keepFreeMegabytes: 1
`;

/** A device that surveys its hall, records the small lecture with no broker in reach, and is killed before the stop. */
export async function makeDevice(release: Build, out: string): Promise<void> {
  const data = join(release.cwd, 'device');
  const stills = await writeSmallLecture(join(release.cwd, 'stills'));
  mkdirSync(data);
  writeFileSync(join(data, 'device.yaml'), DEVICE_CONFIG);
  release.setClock({ minutesAfterStart: 0 });
  const [camera, broker] = [await release.camera(stills), `mqtt://${await release.deadEnd()}`];
  const daemon = await release.daemon('device', '--camera', camera, '--broker', broker);
  const { lecture } = await daemon.tell('start', '--title', 'Sorting and searching', '--course', 'Algorithms');
  const index = join(data, 'lectures', lecture.id, 'checkpoint/index.json');
  const hasSaved = (count: number) => existsSync(index) && readJson(index).progress.stills >= count;
  await until('the first slide', () => hasSaved(6));
  await daemon.tell('mark');
  // A pause writes a checkpoint at once, where the daemon might otherwise put it off to spare the card.
  await until('the last still', async () => (await daemon.tell('status')).stills > stills.length + 2);
  await daemon.tell('pause');
  await until('the checkpoint', () => hasSaved(stills.length));
  await daemon.tell('resume');
  await daemon.kill();
  keep(data, join(out, 'device'));
}
