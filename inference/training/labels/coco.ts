import { z } from 'zod';
import { InputError, parseJson, readText } from '../../../common/index.js';
import { type Format, LABEL_FILE_LIMIT, type Losses } from './format.js';
import {
  type Annotation,
  boundsOf,
  cornersOf,
  type LabelledPicture,
  labelNamesOf,
  originOf,
  pairsOf,
  rounded,
} from './label-set.js';

const id = z.union([z.number(), z.string()], 'give a number').transform(String);
const cocoAnnotation = z.object({
  image_id: id,
  category_id: id.nullish(),
  bbox: z.array(z.number(), 'give [left, top, width, height]').nullish(),
  segmentation: z.union([z.array(z.array(z.number())), z.looseObject({})], 'give lists of x, y').nullish(),
  keypoints: z.array(z.number()).nullish(),
  iscrowd: z.coerce.boolean().optional(),
  score: z.number().nullish(),
  by: z.string().nullish(),
});
const cocoFile = z.object(
  {
    images: z.array(
      z.object({ id, file_name: z.string().min(1), width: z.number().nullish(), height: z.number().nullish() }),
      'a COCO file lists its pictures here',
    ),
    annotations: z.array(cocoAnnotation).nullish(),
    categories: z
      .array(z.object({ id, name: z.string().trim(), supercategory: z.string().trim().nullish() }))
      .nullish(),
  },
  'a COCO file is an object with images, annotations and categories',
);

/** In pixels. COCO writes two decimals, of the corner and of the size. */
const SAME_EDGE = 0.02;

function parseShape(
  { bbox, segmentation, keypoints }: z.output<typeof cocoAnnotation>,
  losses: Losses,
): Pick<Annotation, 'shape' | 'points' | 'outlines'> | undefined {
  if (segmentation && !Array.isArray(segmentation)) losses.add('run-length masks read as their boxes');
  if (keypoints?.length) losses.add('objects read without their keypoints');
  const outlines = Array.isArray(segmentation) ? segmentation.map(pairsOf).filter(({ length }) => length > 2) : [];
  const around = outlines.length > 0 ? cornersOf(boundsOf(outlines.flat())) : undefined;
  const [left, top, width, height] = bbox ?? [];
  const points = bbox?.length === 4 ? cornersOf({ left, top, width, height }) : around;
  if (!points) return undefined;
  const addsNothing = around?.flat().every((edge, index) => Math.abs(edge - points.flat()[index]) <= SAME_EDGE);
  if (outlines.length === 1 && addsNothing) return { shape: 'polygon', points: outlines[0] };
  return { shape: 'bbox', points, outlines: around && outlines };
}

function writeAnnotation({ shape, points, outlines = [], ignore, by, confidence }: Annotation) {
  const { left, top, width, height } = boundsOf(points);
  const tidy = (values: number[]) => values.map((value) => rounded(value, 3));
  return {
    bbox: tidy([left, top, width, height]),
    area: rounded(width * height, 3),
    segmentation: (shape === 'polygon' ? [points] : outlines).map((outline) => tidy(outline.flat())),
    iscrowd: ignore ? 1 : 0,
    by,
    score: confidence,
  };
}

export const coco: Format = {
  holds: ['boxes', 'polygons', 'outlines', 'ignore marks'],
  unit: 'pixels',
  fileName: 'annotations.json',

  async read({ files: [file] }, losses) {
    const { images, annotations, categories } = parseJson(readText(file, LABEL_FILE_LIMIT), file, cocoFile);
    const names = new Map(categories?.map((category) => [category.id, category.name]));
    const pictures = new Map<string, LabelledPicture>();
    for (const { id, file_name, width, height } of images) {
      if (pictures.has(id)) throw new InputError(`${file}  two images have the id ${id}: give each its own`);
      const size = width && height ? { width, height } : undefined;
      pictures.set(id, { file: file_name, size, unit: 'pixels', labels: [], annotations: [] });
    }
    for (const [index, annotation] of (annotations ?? []).entries()) {
      const { image_id, category_id, iscrowd, by, score } = annotation;
      const wrong = (cause: string) => new InputError(`${file}  annotations.${index} ${cause}: correct or remove it`);
      const picture = pictures.get(image_id);
      if (!picture) throw wrong(`has image_id ${image_id}, which no image has`);
      const name = names.get(category_id ?? '');
      if (category_id && name === undefined) throw wrong(`has category_id ${category_id}, which no category has`);
      const shape = parseShape(annotation, losses);
      if (!shape) throw wrong('has neither a bbox of four numbers nor a polygon');
      const ignore = iscrowd || undefined;
      picture.annotations.push({ ...shape, labels: name ? [name] : [], ignore, ...originOf(by, score) });
    }
    const known = new Set(names.values());
    const tree = (categories ?? []).map(({ name, supercategory: above }) => ({
      name,
      parent: above && above !== name && known.has(above) ? above : undefined,
    }));
    return { tree, pictures: [...pictures.values()] };
  },

  async write(set, losses) {
    const names = labelNamesOf(set);
    const parents = new Map(set.tree.map(({ name, parent }) => [name, parent]));
    const categories = names.map((name, index) => ({ id: index + 1, name, supercategory: parents.get(name) ?? '' }));
    const images = set.pictures.map(({ file, size }, index) => ({ id: index + 1, file_name: file, ...size }));
    losses.add('pictures written without a size, which is not known', images.filter(({ width }) => !width).length);
    const annotations = set.pictures
      .flatMap((picture, index) => picture.annotations.map((annotation) => ({ annotation, image_id: index + 1 })))
      .map(({ annotation, image_id }, index) => ({
        id: index + 1,
        image_id,
        category_id: names.indexOf(annotation.labels[0]) + 1,
        ...writeAnnotation(annotation),
      }));
    return `${JSON.stringify({ info: {}, licenses: [], images, annotations, categories })}\n`;
  },
};
