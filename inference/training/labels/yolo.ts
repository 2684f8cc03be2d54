import { existsSync } from 'node:fs';
import { join, relative } from 'node:path';
import { z } from 'zod';
import { InputError, readConfig, readText } from '../../../common/index.js';
import { type Content, type Format, LABEL_FILE_LIMIT, Losses } from './format.js';
import {
  type Annotation,
  centredOf,
  cornersOfCentred,
  type LabelledPicture,
  labelNamesOf,
  originOf,
  pairsOf,
} from './label-set.js';
import { placesFor, withoutEnding } from './picture-files.js';
import { formatSidecar, modelsPartOf, originIn, readSidecar, SIDECAR, type SidecarEntry } from './sidecar.js';
import { readVocFile } from './voc.js';

const NAME_FILES = ['obj.names', 'classes.txt', 'classes.names', 'data.yaml', 'dataset.yaml'];
const namesInYaml = z.object({
  names: z.union([z.array(z.coerce.string()), z.record(z.string(), z.coerce.string())], 'list the classes'),
});
/** A box may reach over the edge, but numbers past this are pixels. */
const MAX_SHARE = 3;
const MAX_CLASSES = 100_000;

function readNames(root: string): Partial<Record<number, string>> | undefined {
  const candidates = [root, join(root, 'labels'), join(root, '..')].flatMap((at) => NAME_FILES.map((n) => join(at, n)));
  const file = candidates.find(existsSync);
  if (!file) return undefined;
  if (file.endsWith('.yaml')) return readConfig(file, namesInYaml).names;
  return readText(file, LABEL_FILE_LIMIT)
    .trimEnd()
    .split('\n')
    .map((name) => name.trim());
}

function readLine(line: string, place: string, nameOf: (index: number) => string | undefined): Annotation {
  const [index, ...values] = line.split(/\s+/).map((word) => Number(word.replace(',', '.')));
  const isBox = values.length < 6;
  const isClass = Number.isInteger(index) && index >= 0 && index < MAX_CLASSES;
  if (!isClass || values.length < 4 || !values.every((v) => Math.abs(v) <= MAX_SHARE)) {
    throw new InputError(`${place}  is not a YOLO label: write a class number, then centre and size from 0 to 1`);
  }
  const name = nameOf(index);
  if (!name) throw new InputError(`${place}  class ${index} has no name: add it to obj.names`);
  return {
    shape: isBox ? 'bbox' : 'polygon',
    points: isBox ? cornersOfCentred(values) : pairsOf(values),
    labels: [name],
    ...originOf(undefined, values.length % 2 === 1 ? values.at(-1) : undefined),
  };
}

/** LabelImg leaves both forms beside a picture, and the other one knows its size. */
function sizeInVocBeside(file: string): LabelledPicture['size'] {
  const twin = `${withoutEnding(file)}.xml`;
  return existsSync(twin) ? readVocFile(twin, new Losses()).size : undefined;
}

export const yolo: Format = {
  holds: ['boxes'],
  unit: 'shares',

  async read({ root, files }, losses) {
    const names = readNames(root);
    const sidecar = readSidecar(root);
    const numbers = new Set<number>();
    const nameOf = (index: number) => {
      numbers.add(index);
      return names ? names[index] : String(index);
    };
    const pictures = files.map((file): LabelledPicture => {
      const at = relative(root, file);
      const entry = sidecar.get(at);
      const lines = readText(file).split('\n');
      const annotations = lines.flatMap((text, index) => {
        if (!text.trim()) return [];
        const annotation = readLine(text.trim(), `${file}:${index + 1}`, nameOf);
        return annotation.by === 'model' ? annotation : { ...annotation, ...originIn(entry, text.trim()) };
      });
      const size = entry?.size ?? sizeInVocBeside(file);
      const guess = `${withoutEnding(at).replace(/(^|\/)labels\//, '$1images/')}.jpg`;
      return { file: entry?.file ?? guess, size, unit: 'shares', labels: [], annotations };
    });
    if (!names) losses.add('classes named by their number, because there is no obj.names', numbers.size);
    const listed = names
      ? Object.values(names)
      : Array.from({ length: Math.max(-1, ...numbers) + 1 }, (_, n) => `${n}`);
    return { tree: listed.flatMap((name) => (name ? { name } : [])), pictures };
  },

  async write(set) {
    const names = labelNamesOf(set);
    const places = placesFor(set.pictures.map(({ file }) => file));
    const files = new Map<string, Content>([['obj.names', names.map((n) => `${n.replace(/\s+/g, ' ')}\n`).join('')]]);
    const entries = set.pictures.map(({ file, path, size, annotations }, index): SidecarEntry => {
      const lines = annotations.map((annotation) => {
        const numbers = centredOf(annotation.points).map((value) => value.toFixed(6));
        return { ...annotation, text: [names.indexOf(annotation.labels[0]), ...numbers].join(' ') };
      });
      const at = `${withoutEnding(places[index])}.txt`;
      files.set(at, lines.map(({ text }) => `${text}\n`).join(''));
      if (path) files.set(places[index], { copyOf: path });
      return { at, file: path ? places[index] : file, size, byModel: modelsPartOf(lines) };
    });
    return files.set(SIDECAR, formatSidecar(entries));
  },
};
