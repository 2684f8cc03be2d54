import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { seededRandom } from '../../../common/index.js';
import { drawBoards, drawWall, drawWalls, QUICK } from '../../support/training-pictures.js';
import type { Build } from '../build.js';
import { restoreModel, withoutBackbone } from '../models.js';
import { sha256 } from '../packets.js';
import { write, writeJson } from './files.js';

/** A model for each task, its card, and what the one for objects finds in a picture that it never saw. */
export async function makeModels(release: Build, out: string): Promise<void> {
  await drawBoards(join(release.cwd, 'boards'));
  await drawWalls(join(release.cwd, 'walls'));
  for (const [task, labels] of Object.entries({ state: 'boards', objects: 'walls/labels.xml' })) {
    await release.run('train', task, labels, '--out', 'models', '--effort', String(QUICK));
    const file = join(release.cwd, 'models', `${task}.onnx`);
    const card = JSON.parse(await release.run('model', 'show', file, '--json'));
    write(join(out, 'models', `${task}-head.onnx.gz`), withoutBackbone(release, file));
    writeJson(join(out, 'models', `${task}.json`), { sha256: sha256(readFileSync(file)), card });
    restoreModel(release, out, task);
  }
  const wall = join(out, 'models/wall.jpg');
  await drawWall(wall, seededRandom(99));
  const { objects } = JSON.parse(await release.run('detect', wall, '--models', 'models'));
  writeJson(join(out, 'models/wall.json'), objects);
}
