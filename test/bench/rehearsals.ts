import { execFileSync } from 'node:child_process';
import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { openRecording } from '../../capture/index.js';
import { packagePath } from '../../common/index.js';
import { openDetectors, type Room, SURVEY_STILLS, surveyRoom } from '../../inference/index.js';
import { shared } from '../support/needs.js';
import { need, PYTHON } from './needs.js';

/** The first rooms from 901 on that draw a 360° camera. Nothing was tuned or profiled on them. */
export const WIDE_SEEDS = [901, 903, 905];

/** Staging takes up to 90 s, so the folder is kept in `.cache/rehearsals`, or where TAFELBILD_REHEARSALS says. */
function stageOnce(name: string, script: string, args: (folder: string) => string[]): string {
  const folder = join(process.env.TAFELBILD_REHEARSALS ?? packagePath('.cache/rehearsals'), name);
  // The truth is written last.
  if (existsSync(join(folder, 'truth.json'))) return folder;
  need('shared', 'python3-opencv', 'pdftoppm');
  console.error(`Staging ${folder}`);
  rmSync(folder, { recursive: true, force: true });
  execFileSync(PYTHON, ['-B', shared('rehearsal', script), ...args(folder)], {
    stdio: ['ignore', process.stderr, 'inherit'],
  });
  return folder;
}

/** The folder of a staged rehearsal, with `stills/` and `truth.json`. `lectures` names a script of our own. */
export function staged(name: string, { seed = 1, lectures }: { seed?: number; lectures?: string } = {}): string {
  const more = ['--seed', String(seed), ...(lectures ? ['--lectures', lectures] : [])];
  return stageOnce(`${name}-${seed}`, 'stage.py', (folder) => [name, folder, ...more]);
}

/** The same for a room that the seed draws by lot, or for the photograph of a real classroom. */
export function stagedRoom(seed: number, classroom?: string): string {
  const photo = classroom ? ['--photo', shared('data/classrooms/rooms.json'), classroom] : [];
  return stageOnce(`${classroom ?? 'campus'}-${seed}`, 'campus.py', (folder) => [String(seed), folder, ...photo]);
}

export async function surveyed(stills: string, { mirror }: { mirror: boolean }): Promise<Room> {
  const [recording, detectors] = [await openRecording(stills), await openDetectors()];
  return surveyRoom(recording.sample(SURVEY_STILLS), { ...detectors, mirror }).finally(() => detectors.close());
}
