import { z } from 'zod';
import { type Corners, cross, dot, type Lens, type Optics, opticsOf, type Point } from '../../capture/index.js';
import { flag, parseConfig, readYamlText, writeAtomically } from '../../common/index.js';
import { quadOf, type Room, type Surface } from './room.js';
import { stageOf } from './stage.js';

const FORMAT = 1;
/** And as many blanked areas. */
export const MAX_SURFACES = 16;
/** Pixels: far more than any still, and little enough to compute with. */
const MAX_COORDINATE = 100_000;

/** Past this a lens is a fisheye. */
const MAX_DISTORTION = 0.3;

const unquoted = (value: unknown): unknown =>
  typeof value === 'string' && /^-?\d+(\.\d+)?$/.test(value) ? Number(value) : value;
const numberFrom = (min: number, max: number, advice: string) =>
  z.preprocess(unquoted, z.number(advice).min(min, advice).max(max, advice));
const lowerCase = (value: unknown): unknown => (typeof value === 'string' ? value.trim().toLowerCase() : value);

const coordinate = numberFrom(-MAX_COORDINATE, MAX_COORDINATE, 'use a number of pixels, such as 640');
const point = z.tuple([coordinate, coordinate], 'use pixels from the left and from the top, such as [640, 200]');
const corners = z.tuple([point, point, point, point], 'give four corners, as in [[0, 0], [40, 0], [40, 30], [0, 30]]');
const pixels = numberFrom(1, MAX_COORDINATE, 'use a number of pixels, such as 1920');
const circle = { centre: point, radius: pixels };
const fisheyeFov = numberFrom(30, 300, 'use the degrees across the circle, such as 190');
const distortion = numberFrom(0, MAX_DISTORTION, `use a share from 0 to ${MAX_DISTORTION}, such as 0.08`).optional();
const projection = z
  .preprocess(lowerCase, z.enum(['equidistant', 'equisolid'], 'use equidistant or equisolid'))
  .optional();
const share = numberFrom(0, 1, 'use a share of the whole sphere, from 0 to 1');
const extent = numberFrom(0.01, 1, 'use a share of the whole sphere, from 0.01 to 1');

const lens = z.preprocess(
  (value) => (value instanceof Object && 'kind' in value ? { ...value, kind: lowerCase(value.kind) } : value),
  z.discriminatedUnion(
    'kind',
    [
      z.strictObject({
        kind: z.literal('flat'),
        fov: numberFrom(1, 170, 'use the degrees across, such as 70'),
        distortion,
      }),
      z.strictObject({ kind: z.literal('fisheye'), fov: fisheyeFov, projection, ...circle }),
      z.strictObject({
        kind: z.literal('dual-fisheye'),
        fov: fisheyeFov,
        projection,
        circles: z
          .array(z.strictObject(circle), 'list the open lenses, each with centre and radius')
          .min(1, 'list one or two open lenses')
          .max(2, 'list one or two open lenses'),
      }),
      z.strictObject({
        kind: z.literal('equirectangular'),
        area: z.strictObject({ left: share, top: share, width: extent, height: extent }).optional(),
      }),
    ],
    'use the kind flat, fisheye, dual-fisheye or equirectangular',
  ),
);

const NAME_ADVICE = 'use up to 40 letters, digits, spaces, - and _, such as board-1';
export const surfaceName = z.string(NAME_ADVICE).regex(/^[\p{L}\p{N}][\p{L}\p{M}\p{N} _-]{0,39}$/u, NAME_ADVICE);
const surface = z.strictObject(
  {
    name: z.preprocess(
      (value) => (['number', 'string'].includes(typeof value) ? String(value).replaceAll('\u00a0', ' ') : value),
      surfaceName,
    ),
    kind: z.preprocess(lowerCase, z.enum(['board', 'screen'], 'use board or screen')),
    corners,
    aspect: numberFrom(0.1, 20, 'use the width over the height, such as 1.78').optional(),
  },
  'give a name, a kind and corners',
);

export function isClockwise(optics: Optics, points: Corners): boolean {
  const quad = quadOf(optics, points);
  return quad.every((corner, i) => dot(cross(corner, quad[(i + 1) % 4]), quad[(i + 2) % 4]) > 1e-9);
}

const schema = z
  .strictObject(
    {
      format: z
        .preprocess(
          unquoted,
          z.literal(FORMAT, `this version reads format ${FORMAT}: update Tafelbild, or calibrate again`),
        )
        .optional(),
      size: z.tuple([pixels, pixels], "use the stills' width and height, such as [1920, 1080]"),
      lens,
      mirror: z.boolean('use true or false').default(false),
      surfaces: z
        .array(surface, 'list the boards and screens')
        .max(MAX_SURFACES, `list at most ${MAX_SURFACES} surfaces`),
      stage: corners.optional(),
      blanked: z
        .array(corners, 'list the areas, each as four corners')
        .max(MAX_SURFACES, `list at most ${MAX_SURFACES} areas`)
        .nullish(),
      confirmed: flag.optional(),
    },
    'write one with tafelbild calibrate',
  )
  .transform((file, context): Room => {
    const size = { width: file.size[0], height: file.size[1] };
    const optics = opticsOf(file.lens, size);
    const refuse = (message: string, ...path: (string | number)[]): void =>
      context.addIssue({ code: 'custom', message, path });
    const order = 'go clockwise: top left, top right, bottom right, bottom left';
    const names = file.surfaces.map(({ name }) => name.toLowerCase());
    file.surfaces.forEach(({ corners }, i) => {
      if (names.indexOf(names[i]) < i) refuse('give each surface its own name', 'surfaces', i, 'name');
      if (!isClockwise(optics, corners)) refuse(order, 'surfaces', i, 'corners');
    });
    file.blanked?.forEach((area, i) => {
      if (!isClockwise(optics, area)) refuse(order, 'blanked', i);
    });
    if (file.stage && !isClockwise(optics, file.stage)) refuse(order, 'stage');
    const stage = file.stage ?? stageOf(file.lens, size, file.surfaces);
    const { lens, mirror, surfaces, blanked, confirmed } = file;
    return { size, lens, mirror, surfaces, stage, ...(blanked && { blanked }), ...(confirmed && { confirmed }) };
  });

export const parseRoom = (text: string, file: string): Room => parseConfig(text, file, schema);

export const readRoom = (file: string): Room => parseRoom(readYamlText(file), file);

const rounded = (value: number, digits = 1): number => Number(value.toFixed(digits));
const pointText = ([x, y]: Point): string => `[${rounded(x)}, ${rounded(y)}]`;
const cornersText = (points: Corners): string => `[${points.map(pointText).join(', ')}]`;

function lensLines(lens: Lens): string[] {
  if (lens.kind === 'equirectangular') {
    const sides = Object.entries(lens.area ?? {}).map(([side, value]) => `${side}: ${rounded(value, 6)}`);
    return lens.area ? [`area: { ${sides.join(', ')} }`] : [];
  }
  const fov = `fov: ${rounded(lens.fov)}`;
  if (lens.kind === 'flat') return [fov, ...(lens.distortion ? [`distortion: ${rounded(lens.distortion, 3)}`] : [])];
  const angles = [fov, ...(lens.projection ? [`projection: ${lens.projection}`] : [])];
  if (lens.kind === 'fisheye')
    return [...angles, `centre: ${pointText(lens.centre)}`, `radius: ${rounded(lens.radius)}`];
  const circles = lens.circles.map(
    ({ centre, radius }) => `{ centre: ${pointText(centre)}, radius: ${rounded(radius)} }`,
  );
  return [...angles, `circles: [${circles.join(', ')}]`];
}

function surfaceLines({ name, kind, corners, aspect }: Surface): string[] {
  return [
    `  - name: ${/^[a-z]+-\d+$/.test(name) ? name : JSON.stringify(name)}`,
    `    kind: ${kind}`,
    `    corners: ${cornersText(corners)}`,
    ...(aspect === undefined ? [] : [`    aspect: ${rounded(aspect, 3)}`]),
  ];
}

export function formatRoom(room: Room): string {
  const lines = [
    '# A room for Tafelbild. Correct it as you like: whatever is listed under surfaces goes into the notebook.',
    '# Corners are [x, y] in pixels of a still, clockwise from the top left. An aspect is width over height.',
    `format: ${FORMAT}`,
    `size: [${room.size.width}, ${room.size.height}]`,
    'lens:',
    ...[`kind: ${room.lens.kind}`, ...lensLines(room.lens)].map((line) => `  ${line}`),
    `mirror: ${room.mirror}`,
    room.surfaces.length > 0 ? 'surfaces:' : 'surfaces: []',
    ...room.surfaces.flatMap(surfaceLines),
    `stage: ${cornersText(room.stage)}`,
    ...(room.blanked?.length ? ['blanked:', ...room.blanked.map((area) => `  - ${cornersText(area)}`)] : []),
    ...(room.confirmed ? ['confirmed: true'] : []),
  ];
  return `${lines.join('\n')}\n`;
}

export const writeRoom = (file: string, room: Room): Promise<void> => writeAtomically(file, formatRoom(room));
