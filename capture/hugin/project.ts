import { InputError, readText } from '../../common/index.js';
import { MAX_PIXELS } from '../codec.js';
import { type Direction, fromAngles, radians } from '../geometry/direction.js';
import type { Box, Point, Size } from '../picture.js';
import {
  CIRCULAR_FISHEYE,
  EQUIRECTANGULAR_OUTPUT,
  INPUT_PROJECTIONS,
  OUTPUT_PROJECTIONS,
  type Projection,
  type Projections,
} from './projections.js';
import { parseLines, resolveLinks, type ScriptLine } from './script.js';

/** A picture that a project reads or makes. */
export interface Frame extends Size {
  projection: Projection;
  /** In pixels. */
  focal: number;
  crop?: Box;
}

/** One lens's part of the input. A dual fisheye has two, in the same picture. */
export interface ProjectImage extends Frame {
  picture: string;
  /** In radians. */
  pose: { yaw: number; pitch: number; roll: number };
  /** For a mosaic: where the camera stood, and towards which plane, which lies at distance 1. */
  translation?: { camera: Direction; plane: Direction };
  radial: { a: number; b: number; c: number };
  shift: Point;
  shear: Point;
  isCropRound: boolean;
  /** Outlines of what is left out, and of what is taken from this image rather than another. */
  masks: { isExcluded: boolean; outline: Point[] }[];
}

/** The geometry of a Hugin project. Exposure, vignetting and blending are left aside. */
export interface Project {
  file: string;
  output: Frame & { crop: Box };
  images: ProjectImage[];
}

/** A camera has a few lenses. A project with more images is a stitch of many photographs. */
const MAX_IMAGES = 16;

/** The `t` of the masks that include, in one image or in a stack of them. The other kinds exclude. */
const INCLUDING_MASKS = [1, 3];

function parseCrop(line: ScriptLine): Box | undefined {
  const sides = line.numbers('S');
  if (!sides) return undefined;
  const [left, right, top, bottom] = sides.map(Math.round);
  if (sides.length !== 4 || right <= left || bottom <= top) line.refuse('the crop S is not left,right,top,bottom');
  return { left, top, width: right - left, height: bottom - top };
}

function parseFrame(line: ScriptLine, projections: Projections): Frame {
  const [kind, width, height, fov] = ['f', 'w', 'h', 'v'].map((key) => line.number(key));
  const known = new Set(Object.values(projections).map((projection) => projection?.name));
  const projection =
    projections[kind] ?? line.refuse(`the projection f${kind} is not supported`, `use ${[...known].join(', ')}`);
  if (![width, height].every((side) => Number.isInteger(side) && side > 0)) {
    line.refuse(`w${width} h${height} is no size in pixels`);
  }
  if (fov <= 0 || fov >= projection.widestFov) line.refuse(`a ${projection.name} picture cannot span v${fov} degrees`);
  return { width, height, projection, focal: width / 2 / projection.reach(radians(fov) / 2), crop: parseCrop(line) };
}

function parseOutput(line: ScriptLine): Project['output'] {
  // Hugin widens an equirectangular output to an even number of pixels.
  const isWidened = line.number('f') === EQUIRECTANGULAR_OUTPUT && line.number('w') % 2 === 1;
  if (isWidened) line.values.set('w', String(line.number('w') + 1));
  const frame = parseFrame(line, OUTPUT_PROJECTIONS);
  const asked = frame.crop ?? { ...frame, left: 0, top: 0 };
  const [left, top] = [Math.max(0, asked.left), Math.max(0, asked.top)];
  const width = Math.min(frame.width, asked.left + asked.width) - left;
  const height = Math.min(frame.height, asked.top + asked.height) - top;
  if (width <= 0 || height <= 0) line.refuse('the crop S lies outside the output');
  if (width * height > MAX_PIXELS) {
    line.refuse(`the output is above the limit of ${MAX_PIXELS / 1e6} megapixels`, 'reduce its size in Hugin');
  }
  return { ...frame, crop: { left, top, width, height } };
}

function parseMask(line: ScriptLine): ProjectImage['masks'][number] {
  const numbers = line.numbers('p') ?? [];
  if (numbers.length < 6 || numbers.length % 2 === 1) line.refuse('the mask is no outline of three points or more');
  const outline = Array.from({ length: numbers.length / 2 }, (_, i): Point => [numbers[2 * i], numbers[2 * i + 1]]);
  return { isExcluded: !INCLUDING_MASKS.includes(line.number('t', 0)), outline };
}

function parseImage(line: ScriptLine, masks: ScriptLine[]): ProjectImage {
  const [word] = [...line.values].find(([key, value]) => value === '' && key !== 'n') ?? [];
  if (word) line.refuse(`"${word.slice(0, 40)}" has no value`);
  const frame = parseFrame(line, INPUT_PROJECTIONS);
  const value = (key: string): number => line.number(key, 0);
  const angle = (key: string): number => radians(value(key));
  const camera: Direction = [value('TrX'), value('TrY'), -value('TrZ')];
  return {
    ...frame,
    picture: line.values.get('n') ?? '',
    pose: { yaw: angle('y'), pitch: angle('p'), roll: angle('r') },
    translation: camera.some(Boolean) ? { camera, plane: fromAngles(angle('Tpy'), -angle('Tpp')) } : undefined,
    radial: { a: value('a'), b: value('b'), c: value('c') },
    shift: [value('d'), value('e')],
    shear: [value('g') / frame.height, value('t') / frame.width],
    isCropRound: value('f') === CIRCULAR_FISHEYE,
    masks: masks.map(parseMask),
  };
}

/** Reads a `.pto` file. Throws an InputError that names the line. */
export function readProject(file: string): Project {
  const text = readText(file);
  const [[output], images, masks] = ['p', 'i', 'k'].map((letter) => parseLines(text, file, letter));
  const last = images.at(-1);
  if (!output || !last) {
    const lacking = output ? 'image (i line)' : 'output (p line)';
    throw new InputError(`${file} has no ${lacking}: name a .pto project that Hugin saved`);
  }
  if (images.length > MAX_IMAGES) last.refuse(`there are more than ${MAX_IMAGES} images`, "keep one still's lenses");
  // Hugin ends an image's line with the picture's name.
  const isNamed = /^[^"]/.test(last.values.get('n') ?? '');
  if (!isNamed && /(^|\n)i [^\n]*$/.test(text)) last.refuse('the file is cut off', 'copy it again');
  resolveLinks(images);
  const masksOf = (index: number): ScriptLine[] => masks.filter((mask) => mask.number('i') === index);
  return { file, output: parseOutput(output), images: images.map((line, i) => parseImage(line, masksOf(i))) };
}
