import type { Box, Point, Size } from '../../../capture/index.js';
import { InputError } from '../../../common/index.js';

export type Maker = 'person' | 'model';
export const SHAPES = ['bbox', 'point', 'line', 'polygon'] as const;
export type Shape = (typeof SHAPES)[number];

export interface Origin {
  by: Maker;
  /** A model's, from 0 to 1. */
  confidence?: number;
}

/** A label of the whole picture. */
export interface Label extends Origin {
  name: string;
}

export interface Annotation extends Origin {
  shape: Shape;
  /** In the picture's unit. A box has two: top left and bottom right. */
  points: Point[];
  labels: string[];
  /** Counts neither for nor against a model: VOC's `difficult`, dlib's `ignore`, COCO's `iscrowd`. */
  ignore?: boolean;
  /** The object inside a box, which may be in several pieces. */
  outlines?: Point[][];
  landmarks?: { name: string; point: Point }[];
}

/** Some formats give pixels and no size, others shares of the size and no size, so neither can stand for both. */
export type Unit = 'pixels' | 'shares';

export interface LabelledPicture {
  /** As the labels name it. */
  file: string;
  /** Where it was found on disk. */
  path?: string;
  size?: Size;
  unit: Unit;
  junk?: boolean;
  /** The round of a pipeline's loop that labelled it. */
  iteration?: number;
  labels: Label[];
  annotations: Annotation[];
}

/** One label that may be given. Parents come before their children. */
export interface Leaf {
  name: string;
  parent?: string;
  description?: string;
  color?: string;
  externalId?: string;
}

export interface LabelSet {
  /** What the root of a LOST label tree says. */
  root?: Leaf;
  tree: Leaf[];
  pictures: LabelledPicture[];
}

export function cornersOf({ left, top, width, height }: Box): Point[] {
  return [
    [left, top],
    [left + width, top + height],
  ];
}

export function boundsOf(points: readonly Point[]): Box {
  const along = (axis: 0 | 1, pick: typeof Math.min) =>
    points.reduce((best, point) => pick(best, point[axis]), points[0][axis]);
  const [left, top] = [along(0, Math.min), along(1, Math.min)];
  return { left, top, width: along(0, Math.max) - left, height: along(1, Math.max) - top };
}

/** Centre and size, as YOLO and LOST write a box. */
export function centredOf(points: readonly Point[]): number[] {
  const { left, top, width, height } = boundsOf(points);
  return [left + width / 2, top + height / 2, width, height];
}

export function cornersOfCentred([x, y, width, height]: readonly number[]): Point[] {
  return cornersOf({ left: x - width / 2, top: y - height / 2, width, height });
}

export function pairsOf(numbers: readonly number[]): Point[] {
  return Array.from({ length: numbers.length >> 1 }, (_, index) => [numbers[2 * index], numbers[2 * index + 1]]);
}

export function rounded(value: number, digits: number): number {
  return Number(value.toFixed(digits));
}

/** A file that does not say who made a label is taken for a person's work, unless it gives a confidence. */
export function originOf(by: unknown, confidence?: number | null): Origin {
  const guess = typeof confidence === 'number' ? 'model' : 'person';
  return { by: by === 'model' || by === 'person' ? by : guess, confidence: confidence ?? undefined };
}

/** The tree's names first and in its order, so that class numbers survive. */
export function labelNamesOf({ tree, pictures }: LabelSet): string[] {
  const used = pictures.flatMap(({ labels, annotations }) => [
    ...labels.map((label) => label.name),
    ...annotations.flatMap((annotation) => annotation.labels),
  ]);
  return [...new Set([...tree.map((leaf) => leaf.name), ...used])];
}

export function inUnit(picture: LabelledPicture, unit: Unit): LabelledPicture {
  const { size, annotations } = picture;
  if (picture.unit === unit || annotations.length === 0) return { ...picture, unit };
  if (!size) {
    throw new InputError(
      `${picture.file} was not found, and its size is needed to turn ${picture.unit} into ${unit}: ` +
        'name the folder of the pictures with --pictures',
    );
  }
  const scale = ([x, y]: Point): Point =>
    unit === 'pixels' ? [x * size.width, y * size.height] : [x / size.width, y / size.height];
  const scaled = annotations.map((annotation) => ({
    ...annotation,
    points: annotation.points.map(scale),
    outlines: annotation.outlines?.map((outline) => outline.map(scale)),
    landmarks: annotation.landmarks?.map(({ name, point }) => ({ name, point: scale(point) })),
  }));
  return { ...picture, unit, annotations: scaled };
}

/** For formats and models that cannot do without a name. */
export const UNNAMED = 'object';

/** What a detector can learn from: boxes and the bounds of polygons, in pixels, one for each label. */
export function boxesOf(picture: LabelledPicture): { label: string; box: Box; by: Maker }[] {
  return inUnit(picture, 'pixels')
    .annotations.filter(({ shape, ignore }) => !ignore && (shape === 'bbox' || shape === 'polygon'))
    .flatMap(({ labels, points, by }) =>
      (labels.length > 0 ? labels : [UNNAMED]).map((label) => ({ label, box: boundsOf(points), by })),
    );
}
