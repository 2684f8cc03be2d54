import { basename } from 'node:path';
import { InputError, loadXml, readText, type XmlElement } from '../../../common/index.js';
import type { Format, Losses } from './format.js';
import { type Annotation, boundsOf, cornersOf, type LabelledPicture, originOf, rounded } from './label-set.js';
import { placesFor, withoutEnding } from './picture-files.js';
import { fieldOf, flagOf, numberOf, optionalNumberOf, sizeOf } from './xml-values.js';

const { childrenNamed, formatXml, parseXml, xmlElement } = await loadXml();
const EDGES = ['xmin', 'ymin', 'xmax', 'ymax'];

function readObject(object: XmlElement, losses: Losses): Annotation {
  const [bndbox] = childrenNamed(object, 'bndbox');
  if (!bndbox) throw new InputError(`${object.place}  this <object> has no <bndbox>: add one, or remove the object`);
  const [left, top, right, bottom] = EDGES.map((edge) => numberOf(bndbox, edge));
  const name = fieldOf(object, 'name');
  const hasPose = (fieldOf(object, 'pose') ?? 'Unspecified') !== 'Unspecified';
  if (hasPose || flagOf(object, 'truncated') || flagOf(object, 'occluded') || childrenNamed(object, 'part').length) {
    losses.add('objects read without their pose, parts, truncated or occluded');
  }
  return {
    shape: 'bbox',
    points: cornersOf(boundsOf(cornersOf({ left, top, width: right - left, height: bottom - top }))),
    labels: name ? [name] : [],
    ignore: flagOf(object, 'difficult'),
    ...originOf(fieldOf(object, 'by'), optionalNumberOf(object, 'confidence') ?? optionalNumberOf(object, 'score')),
  };
}

export function readVocFile(file: string, losses: Losses): LabelledPicture {
  const root = parseXml(readText(file), file);
  if (root.name.toLowerCase() !== 'annotation') {
    throw new InputError(`${root.place}  begins with <${root.name}>, so it is not Pascal VOC: move it away`);
  }
  return {
    file: fieldOf(root, 'filename') ?? `${withoutEnding(basename(file))}.jpg`,
    size: sizeOf(childrenNamed(root, 'size')[0]),
    unit: 'pixels',
    labels: [],
    annotations: childrenNamed(root, 'object').map((object) => readObject(object, losses)),
  };
}

function fields(values: Record<string, string | number | undefined>): (XmlElement | undefined)[] {
  return Object.entries(values).map(([name, value]) => (value === undefined ? undefined : xmlElement(name, value)));
}

function writeObject({ points, labels: [name], ignore, by, confidence }: Annotation): XmlElement {
  const edges = points.flat().map((value, index) => xmlElement(EDGES[index], rounded(value, 2)));
  const facts = fields({ name, pose: 'Unspecified', truncated: 0, difficult: ignore ? 1 : 0, by, confidence });
  return xmlElement('object', [...facts, xmlElement('bndbox', edges)]);
}

function writeVocFile({ file, size, annotations }: LabelledPicture): string {
  const head = [xmlElement('filename', file), size && xmlElement('size', fields({ ...size, depth: 3 }))];
  return formatXml(xmlElement('annotation', [...head, ...annotations.map(writeObject)]));
}

export const voc: Format = {
  holds: ['boxes', 'ignore marks'],
  unit: 'pixels',

  async read({ files }, losses) {
    return { tree: [], pictures: files.map((file) => readVocFile(file, losses)) };
  },

  async write({ pictures }, losses) {
    losses.add('pictures written without a size, which is not known', pictures.filter(({ size }) => !size).length);
    const places = placesFor(pictures.map(({ file }) => file));
    return new Map(pictures.map((picture, index) => [`${withoutEnding(places[index])}.xml`, writeVocFile(picture)]));
  },
};
