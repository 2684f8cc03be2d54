import { z } from 'zod';
import { checked, InputError } from '../../../common/index.js';
import {
  type Annotation,
  centredOf,
  cornersOf,
  cornersOfCentred,
  type LabelledPicture,
  originOf,
  pairsOf,
  rounded,
  SHAPES,
} from './label-set.js';

/** LOST's columns and their kinds. From `img_width` on they are ours, for what LOST has no column for. */
export const COLUMNS = {
  img_uid: 'integer',
  img_path: 'text',
  img_iteration: 'integer',
  img_lbl: 'texts',
  img_is_junk: 'flag',
  anno_uid: 'integer',
  anno_dtype: 'text',
  anno_lbl: 'texts',
  anno_style: 'text',
  anno_format: 'text',
  anno_confidence: 'number',
  anno_data: 'coordinates',
  img_width: 'integer',
  img_height: 'integer',
  img_lbl_by: 'texts',
  img_lbl_confidence: 'number',
  anno_by: 'text',
} as const;

export type Column = keyof typeof COLUMNS;
export type Row = Partial<Record<Column, string | number | boolean | string[] | number[][]>>;

const number = z
  .union([z.number(), z.bigint().transform(Number), z.nan().transform(() => undefined)], 'write a number')
  .nullish();
const texts = z.array(z.coerce.string().nullable(), "write a list, such as ['board']").nullish();
const rowSchema = z.object({
  img_uid: number,
  img_path: z.string('name the picture').min(1),
  img_iteration: number,
  img_lbl: texts,
  img_is_junk: z.coerce.boolean().optional(),
  anno_dtype: z.enum([...SHAPES, ''], `use one of ${SHAPES.join(', ')}`).nullish(),
  anno_lbl: texts,
  anno_style: z.enum(['xcycwh', 'xywh', 'x1y1x2y2', 'xy', ''], 'use xcycwh, xywh, x1y1x2y2 or xy').nullish(),
  anno_format: z.enum(['rel', 'abs', ''], 'use rel or abs').nullish(),
  anno_confidence: number,
  anno_data: z.array(z.union([number, z.array(number)], 'write numbers')).nullish(),
  anno_user: z.unknown().optional(),
  img_width: number,
  img_height: number,
  img_lbl_by: texts,
  img_lbl_confidence: number,
  anno_by: z.string().nullish(),
});
type CheckedRow = z.output<typeof rowSchema>;

const namesIn = (list: CheckedRow['img_lbl']): string[] => list?.flatMap((name) => name || []) ?? [];

function parsePoints({ anno_dtype: shape, anno_style: style, anno_data: data }: CheckedRow, place: string) {
  const values = data?.flat().filter((value) => typeof value === 'number') ?? [];
  const fits = shape === 'bbox' ? values.length === 4 : values.length > 0 && values.length % 2 === 0;
  if (!fits) throw new InputError(`${place}  anno_data has ${values.length} numbers, which is no ${shape}: correct it`);
  if (shape !== 'bbox' || style === 'x1y1x2y2') return pairsOf(values);
  const [left, top, width, height] = values;
  return style === 'xywh' ? cornersOf({ left, top, width, height }) : cornersOfCentred(values);
}

function parsePicture(row: CheckedRow): LabelledPicture {
  const { img_width: width, img_height: height, img_lbl_by: makers, img_lbl_confidence: confidence } = row;
  return {
    file: row.img_path,
    size: width && height ? { width, height } : undefined,
    unit: 'shares',
    junk: row.img_is_junk || undefined,
    iteration: row.img_iteration || undefined,
    labels: namesIn(row.img_lbl).map((name, index) => ({
      name,
      ...originOf(makers?.[index], index === 0 ? confidence : undefined),
    })),
    annotations: [],
  };
}

export function picturesOfRows(rows: Iterable<{ place: string; values: unknown }>): LabelledPicture[] {
  const pictures = new Map<string, LabelledPicture>();
  for (const { place, values } of rows) {
    const row = checked(values, place, rowSchema);
    const key = `${row.img_uid} ${row.img_path}`;
    const picture = pictures.get(key) ?? parsePicture(row);
    pictures.set(key, picture);
    if (!row.anno_dtype) {
      if (!row.anno_data?.flat().some((value) => typeof value === 'number')) continue;
      throw new InputError(`${place}  has anno_data but no anno_dtype: write one of ${SHAPES.join(', ')}`);
    }
    const unit = row.anno_format === 'abs' ? 'pixels' : 'shares';
    if (picture.annotations.length > 0 && picture.unit !== unit) {
      throw new InputError(`${place}  ${row.img_path} has both rel and abs rows: use one anno_format for a picture`);
    }
    picture.unit = unit;
    picture.annotations.push({
      shape: row.anno_dtype,
      points: parsePoints(row, place),
      labels: namesIn(row.anno_lbl),
      ...originOf(row.anno_by ?? (row.anno_user ? 'person' : undefined), row.anno_confidence),
    });
  }
  return [...pictures.values()];
}

function formatCells({ shape, points, labels, by, confidence }: Annotation): Row {
  const data = shape === 'bbox' ? [centredOf(points)] : points;
  return {
    anno_dtype: shape,
    anno_lbl: labels,
    anno_style: shape === 'bbox' ? 'xcycwh' : 'xy',
    anno_confidence: confidence,
    anno_data: data.map((values) => values.map((value) => rounded(value, 10))),
    anno_by: by,
  };
}

/** One row for each picture, then one for each of its annotations. */
export function rowsOfPictures(pictures: readonly LabelledPicture[]): Row[] {
  let annotationCount = 0;
  return pictures.flatMap(({ file, size, unit, junk, iteration, labels, annotations }, index) => {
    const head: Row = {
      img_uid: index + 1,
      img_path: file,
      img_iteration: iteration ?? 0,
      img_lbl: labels.map(({ name }) => name),
      img_is_junk: junk ?? false,
      anno_lbl: [],
      anno_format: unit === 'pixels' ? 'abs' : 'rel',
      img_width: size?.width,
      img_height: size?.height,
      img_lbl_by: labels.map(({ by }) => by),
      img_lbl_confidence: labels[0]?.confidence,
    };
    return [
      head,
      ...annotations.map((annotation) => ({ ...head, anno_uid: ++annotationCount, ...formatCells(annotation) })),
    ];
  });
}
