import { InputError } from '../../../common/index.js';
import { coco } from './coco.js';
import { folders } from './folders.js';
import { imglab } from './imglab.js';
import { lostCsv, lostParquet } from './lost-export.js';
import { lostTree } from './lost-tree.js';
import { voc } from './voc.js';
import { yolo } from './yolo.js';

export const formats = {
  imglab,
  voc,
  coco,
  yolo,
  folders,
  'lost-csv': lostCsv,
  'lost-parquet': lostParquet,
  'lost-tree': lostTree,
};

export type FormatName = keyof typeof formats;
export const formatNames = Object.keys(formats) as FormatName[];

const OTHER_NAMES = new Map(Object.entries({ dlib: 'imglab', 'pascal-voc': 'voc', lost: 'lost-csv' }));

export function formatNamed(text: string): FormatName {
  const wanted = OTHER_NAMES.get(text.toLowerCase()) ?? text.toLowerCase();
  const name = formatNames.find((known) => known === wanted || known === `lost-${wanted}`);
  if (!name) throw new InputError(`"${text}" is not a label format: use one of ${formatNames.join(', ')}`);
  return name;
}
