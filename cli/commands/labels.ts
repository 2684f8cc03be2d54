import { type Command, InvalidArgumentError, Option } from 'commander';
import type { Size } from '../../capture/index.js';
import type { AdminOptions } from '../../collector/index.js';
import { InputError } from '../../common/index.js';
import { type LabelSet, loadLabels, type Maker } from '../../inference/index.js';
import { onDataFolder } from '../collector-options.js';

const { formatNamed, formatNames, labelNamesOf, readLabels, writeLabels } = await loadLabels();

interface Options {
  to: string;
  out: string;
  from?: string;
  pictures?: string;
  size?: Size;
  by?: Maker;
  force?: boolean;
}

function size(text: string): Size {
  const [width, height] = text.split(/[x×]/i).map(Number);
  if ([width, height].every((side) => Number.isInteger(side) && side > 0)) return { width, height };
  throw new InvalidArgumentError('Use pixels, such as 1920x1080.');
}

const labelsIn = ({ pictures }: LabelSet) => pictures.flatMap(({ labels, annotations }) => [...labels, ...annotations]);

async function convert(source: string, { to, out, from, pictures, size, by, force }: Options): Promise<void> {
  const format = formatNamed(to === 'lost' && /\.parquet$/i.test(out) ? 'lost-parquet' : to);
  const set = await readLabels(source, { format: from ? formatNamed(from) : undefined, pictures, size });
  for (const label of labelsIn(set)) label.by = by ?? label.by;
  const { path, written, losses } = await writeLabels(set, { format, out, force });

  for (const loss of set.losses) console.error(`Reading ${set.format}: ${loss}`);
  for (const loss of losses) console.error(`What ${format} cannot hold: ${loss}`);
  const labels = labelsIn(written);
  const byModel = labels.filter((label) => label.by === 'model').length;
  console.log(
    `${path}: pictures ${written.pictures.length}, classes ${labelNamesOf(written).length}, ` +
      `labels ${labels.length} (${labels.length - byModel} by people, ${byModel} by a model)`,
  );
}

async function importPictures(source: string, options: AdminOptions & { name?: string }): Promise<void> {
  const { asAdmin, loadPipelines } = await import('../../collector/index.js');
  const { PictureFolders } = await loadPipelines();
  const folders = asAdmin({ ...options, mayCreate: true }, ({ store }) => new PictureFolders(store.folder));
  const { name, pictures, skipped } = await folders.import(source, options.name);
  for (const reason of skipped) console.error(`Left out: ${reason}`);
  if (pictures === 0) throw new InputError(`${source} holds no readable picture: check the files`);
  console.log(`${name}: pictures ${pictures}. Start a pipeline on them under "Labelling" in the web page.`);
}

export function define(command: Command): void {
  command
    .command('convert')
    .description('write labels in another format, and say what that format cannot hold')
    .argument('<in>', 'a label file or a folder')
    .requiredOption('--to <format>', formatNames.join(', '))
    .requiredOption('--out <path>', 'a folder for voc, yolo and folders; otherwise a file')
    .option('--from <format>', 'the format to read, where a folder holds several')
    .option('--pictures <folder>', 'where the pictures are, if not beside their labels')
    .option('--size <WxH>', 'the size of pictures that are not at hand', size)
    .addOption(new Option('--by <maker>', 'who made all these labels').choices(['person', 'model']))
    .option('--force', 'replace files that exist')
    .action(convert);
  onDataFolder(command.command('import'))
    .description('copy a folder of pictures into a collector, to be labelled in its web page')
    .argument('<folder>', 'label files among the pictures come along')
    .option('--name <name>', "what to call it (default: the folder's name)")
    .action(importPictures);
}
