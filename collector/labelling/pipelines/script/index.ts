// What a script gets from "tafelbild/script".

import { loadLabels, loadProposer, loadTraining } from '../../../../inference/index.js';

export { InputError } from '../../../../common/index.js';
export { type Card, type LabelledPicture, scoreText } from '../../../../inference/index.js';
export type { AnnoTask } from './job.js';
export type { Script } from './script.js';
export { zipFolder } from './zip-folder.js';

export const { formatNamed, readLabels, rowsOfPictures, writeLabels } = await loadLabels();
export { loadProposer, loadTraining };
