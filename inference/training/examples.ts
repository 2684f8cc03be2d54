import { readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { decodePicture, type Picture } from '../../capture/index.js';
import { InputError, messageOf } from '../../common/index.js';
import { hashOf } from '../models/card.js';
import { reduced } from '../models/trained-model.js';
import type { LabelledPicture, Maker } from './labels/label-set.js';
import { withoutEnding, withSlashes } from './labels/picture-files.js';

/** A labelled picture that is known to open. */
export interface Example<Truth> {
  file: string;
  path: string;
  lecture: string;
  /** Of the picture's file. */
  sha256: string;
  truth: Truth;
  /** One for each box, or the one of the whole picture. */
  labels: { name: string; by: Maker }[];
}

/** Folders that say how a data set is laid out, and not where a picture was taken. */
const LAYOUT_FOLDER = /^(\.*|stills|images|img|pictures|jpegimages|obj_train_data|train|val|valid|test)$/i;
const DAY = /(?<!\d)((?:19|20)\d\d)[-_.]?(0[1-9]|1[0-2])[-_.]?([0-2]\d|3[01])(?:(?!\d)|(?=\d{6}))/;

/**
 * Stills of one lecture are nearly alike, so they must stay on one side of the split. A picture's lecture is its
 * folder and the day in its name; with neither, it is the name without its last number.
 */
export function lectureOf(file: string, classFolder?: string): string {
  const { dir, base } = posix.parse(withSlashes(file).normalize());
  const folders = dir.split('/').filter((name) => !LAYOUT_FOLDER.test(name) && name.toLowerCase() !== classFolder);
  const day = DAY.exec(base)?.slice(1).join('-');
  const stem = withoutEnding(base).replace(/[-_ .]*\d+\D*$/, '');
  return [...folders, ...(day ? [day] : [])].join('/') || stem || 'lecture';
}

export const pictureOf = async ({ path }: Example<unknown>): Promise<Picture> => reduced(await decodePicture(path));

/** Junk is left out silently. A picture that is missing, broken or there twice is reported, and training goes on. */
export async function loadExamples<Truth>(
  pictures: readonly LabelledPicture[],
  describe: (picture: LabelledPicture) => Pick<Example<Truth>, 'lecture' | 'truth' | 'labels'>,
  onSkip?: (reason: string) => void,
): Promise<Example<Truth>[]> {
  const examples = new Map<string, Example<Truth>>();
  for (const picture of pictures.filter(({ junk }) => !junk)) {
    const { file, path } = picture;
    try {
      if (!path) throw new InputError(`${file} was not found: name its folder with --pictures`);
      const { width, height } = await decodePicture(path);
      const size = picture.size ?? { width, height };
      const example = { file, path, sha256: hashOf(readFileSync(path)), ...describe({ ...picture, size }) };
      // The same picture on both sides of the split would flatter the model.
      const twin = examples.get(example.sha256);
      if (twin) throw new InputError(`${file} is the same picture as ${twin.file}: remove one`);
      examples.set(example.sha256, example);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      onSkip?.(messageOf(error));
    }
  }
  return [...examples.values()];
}
