import { InputError, loadXml, readText, type XmlElement } from '../../../common/index.js';
import { type Format, LABEL_FILE_LIMIT } from './format.js';
import { type Annotation, boundsOf, cornersOf, type LabelledPicture, originOf } from './label-set.js';
import { fieldOf, flagOf, numberOf, optionalNumberOf, sizeOf } from './xml-values.js';

const { childrenNamed, formatXml, parseXml, xmlElement } = await loadXml();

function readBox(box: XmlElement): Annotation {
  const [left, top, width, height] = ['left', 'top', 'width', 'height'].map((name) => numberOf(box, name));
  const label = fieldOf(box, 'label');
  const landmarks = childrenNamed(box, 'part').map((part) => ({
    name: fieldOf(part, 'name') ?? '',
    point: [numberOf(part, 'x'), numberOf(part, 'y')] as const,
  }));
  return {
    shape: 'bbox',
    points: cornersOf({ left, top, width, height }),
    labels: label ? [label] : [],
    ignore: flagOf(box, 'ignore'),
    landmarks: landmarks.length > 0 ? landmarks : undefined,
    ...originOf(fieldOf(box, 'by'), optionalNumberOf(box, 'detection_confidence')),
  };
}

function readImage(image: XmlElement): LabelledPicture {
  const file = fieldOf(image, 'file');
  if (!file) throw new InputError(`${image.place}  this <image> names no picture: add file='…'`);
  const annotations = childrenNamed(image, 'box').map(readBox);
  return { file, size: sizeOf(image), unit: 'pixels', labels: [], annotations };
}

/** dlib reads whole pixels only. */
function writeBox({ points, labels, ignore, landmarks = [], by, confidence }: Annotation): XmlElement {
  const { top, left, width, height } = boundsOf(points.map(([x, y]) => [Math.round(x), Math.round(y)]));
  const parts = landmarks.map(({ name, point: [x, y] }) =>
    xmlElement('part', [], { name, x: Math.round(x), y: Math.round(y) }),
  );
  const marks = { ignore: ignore ? 1 : undefined, by, detection_confidence: confidence };
  const content = [...labels.map((label) => xmlElement('label', label)), ...parts];
  return xmlElement('box', content, { top, left, width, height, ...marks });
}

/** A hundredth of a pixel is the noise of shares written to six places. */
const isBetweenPixels = (value: number): boolean => Math.abs(value - Math.round(value)) > 0.01;

export const imglab: Format = {
  holds: ['boxes', 'landmarks', 'unnamed shapes', 'ignore marks'],
  unit: 'pixels',
  fileName: 'labels.xml',

  async read({ files: [file] }) {
    const root = parseXml(readText(file, LABEL_FILE_LIMIT), file);
    const [images] = childrenNamed(root, 'images');
    if (!images) throw new InputError(`${root.place}  has no <images>, so it is not ImgLab's XML: check the file`);
    return { tree: [], pictures: childrenNamed(images, 'image').map(readImage) };
  },

  async write({ pictures }, losses) {
    const images = pictures.map(({ file, size, annotations }) => {
      const moved = annotations.filter(({ points }) => points.flat().some(isBetweenPixels));
      losses.add('boxes rounded to whole pixels', moved.length);
      return xmlElement('image', annotations.map(writeBox), { file, ...size });
    });
    return formatXml(xmlElement('dataset', [xmlElement('name', 'Labels'), xmlElement('images', images)]));
  },
};
