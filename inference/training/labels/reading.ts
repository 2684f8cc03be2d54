import { statSync } from 'node:fs';
import { basename, dirname, extname, join, resolve } from 'node:path';
import type { Size } from '../../../capture/index.js';
import { InputError, loadSheets, readText } from '../../../common/index.js';
import { LABEL_FILE_LIMIT, Losses } from './format.js';
import { type FormatName, formatNames, formats } from './formats.js';
import type { LabelSet } from './label-set.js';
import { TREE_COLUMNS } from './lost-tree.js';
import { filesUnder, isPicture, pictureFinder, sizeOfPicture, withoutEnding } from './picture-files.js';

const { hasColumns } = await loadSheets();

/** Text files that lie among YOLO labels and are none. */
const NOT_YOLO = /^(classes|labels|train|trainval|val|valid|test)\.txt$|readme|licen[cs]e|^notes/i;

function formatOfFile(file: string): FormatName | undefined {
  const text = () => readText(file, LABEL_FILE_LIMIT);
  switch (extname(file).toLowerCase()) {
    case '.xml':
      return /<dataset[\s>]/i.test(text()) ? 'imglab' : 'voc';
    case '.json':
      return 'coco';
    case '.txt':
      return NOT_YOLO.test(basename(file)) || file.includes('/ImageSets/') ? undefined : 'yolo';
    case '.csv':
    case '.tsv':
      return hasColumns(text(), TREE_COLUMNS) ? 'lost-tree' : 'lost-csv';
    case '.parquet':
      return 'lost-parquet';
    default:
      return isPicture(file) ? 'folders' : undefined;
  }
}

function sourceAt(path: string, wanted: FormatName | undefined, losses: Losses) {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats) throw new InputError(`${path} does not exist: check the path`);
  if (!stats.isDirectory()) {
    const format = wanted ?? formatOfFile(path);
    if (!format || format === 'folders') {
      throw new InputError(`${path} is not a known kind of label file: name its format with --from`);
    }
    return { format, root: dirname(path), files: [path] };
  }
  const found = filesUnder(path).map((name) => ({ file: join(path, name), format: formatOfFile(join(path, name)) }));
  const filesOf = (format: FormatName) => found.filter((entry) => entry.format === format).map(({ file }) => file);
  // Pictures lie beside labels of every format, so class folders are the last guess.
  const guesses = [...formatNames.filter((name) => name !== 'folders'), 'folders' as const];
  const [format, other] = (wanted ? [wanted] : guesses).filter((name) => filesOf(name).length > 0);
  if (!format) throw new InputError(`${path} holds no ${wanted ? `${wanted} ` : ''}labels: check the path`);
  const files = filesOf(format);
  if (formats[format].fileName && files.length > 1) {
    throw new InputError(
      `${path} holds ${files.length} ${format} files, each a whole set: name one, such as ${files[0]}`,
    );
  }
  if (other && other !== 'folders') losses.add(`files not read (--from ${other} reads them)`, filesOf(other).length);
  return { format, root: path, files };
}

export interface ReadOptions {
  format?: FormatName;
  /** Where to look for the pictures first. */
  pictures?: string;
  /** Of the pictures that are not found and whose labels give none. */
  size?: Size;
}

/** A file or a folder in any of the formats, with its pictures looked up. `losses` says what was not read. */
export async function readLabels(
  path: string,
  options: ReadOptions = {},
): Promise<LabelSet & { format: FormatName; losses: string[] }> {
  const losses = new Losses();
  const { format, root, files } = sourceAt(path, options.format, losses);
  if (options.pictures && !statSync(options.pictures, { throwIfNoEntry: false })?.isDirectory()) {
    throw new InputError(`${options.pictures} is not a folder: name the one that holds the pictures`);
  }
  const set = await formats[format].read({ root, files }, losses);
  const usual = ['.', 'images', 'JPEGImages', '../images', '../JPEGImages'].map((folder) => join(root, folder));
  const find = pictureFinder([...(options.pictures ? [options.pictures] : []), ...usual]);
  const findBeside = pictureFinder(['/']);
  for (const [index, picture] of set.pictures.entries()) {
    // Where each picture has its own label file, the one beside it wins: names repeat from lecture to lecture.
    const isOneEach = !formats[format].fileName && !options.pictures;
    picture.path ??= (isOneEach && findBeside(resolve(files[index]))) || find(picture.file);
    if (picture.path && format === 'yolo') picture.file = withoutEnding(picture.file) + extname(picture.path);
    picture.size ??= (picture.path && (await sizeOfPicture(picture.path))) || options.size;
  }
  return { ...set, format, losses: losses.lines() };
}
