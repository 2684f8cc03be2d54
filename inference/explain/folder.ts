import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { checkWritableFolder, InputError, SYSTEM_FILES } from '../../common/index.js';

export const [PAGE, SCORES, PICTURES] = ['index.html', 'scores.csv', 'pictures'];
const SCORES_HEADER = 'still,seconds,step,subject,score,value\n';

export const namePicture = (number: number): string => `${PICTURES}/${String(number).padStart(6, '0')}.jpg`;
const OWN_PICTURE = /^\d{6,}\.jpg$/;

/** Makes the folder ready. It may be new, empty, or hold an earlier explanation, which goes. */
export function prepareFolder(folder: string): void {
  checkWritableFolder(folder);
  const [scores, pictures] = [join(folder, SCORES), join(folder, PICTURES)];
  const isEarlier = existsSync(scores) && readFileSync(scores, 'utf8').startsWith(SCORES_HEADER);
  const stranger = existsSync(folder) && readdirSync(folder).find((name) => !SYSTEM_FILES.has(name));
  if (stranger && !isEarlier) {
    throw new InputError(`${folder} is not an explanation, and holds ${stranger}: name a new or empty folder`);
  }
  // The pictures show the audience, so other users of this machine may not see them.
  mkdirSync(pictures, { recursive: true, mode: 0o700 });
  writeFileSync(scores, SCORES_HEADER);
  rmSync(join(folder, PAGE), { force: true });
  for (const name of readdirSync(pictures)) if (OWN_PICTURE.test(name)) rmSync(join(pictures, name));
}
