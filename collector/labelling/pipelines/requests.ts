import { basename } from 'node:path';
import { z } from 'zod';
import { checked, InputError } from '../../../common/index.js';
import { type Annotation, type Label, type LabelledPicture, loadLabels } from '../../../inference/index.js';
import type { Request } from '../tasks.js';
import { hasItsPoints } from '../work.js';

const { cornersOfCentred, inUnit, pairsOf, SHAPES, sizeOfPicture } = await loadLabels();

const SHARES = 'use shares of the picture, from 0 to 1';
/** A box may reach over the edge, but numbers past this are pixels. */
const share = z.number(SHARES).min(-1, SHARES).max(2, SHARES);
const confidence = z
  .number('use 0 to 1')
  .min(0, 'use 0 to 1')
  .max(1, 'use 0 to 1')
  .nullish()
  .transform((value) => value ?? undefined);
const names = z.union([z.string().transform((name) => [name]), z.array(z.string())], 'use a name or a list of names');
const simClass = z.union([z.string(), z.number().transform(String)], 'use a name or a number');

const schema = z.strictObject({
  /** A box is `[xc, yc, w, h]`, a point `[x, y]`, and a line or a polygon a list of points. */
  annos: z.array(z.array(z.union([share, z.array(share)], SHARES))).default([]),
  annoTypes: z.array(z.enum(SHAPES, `use one of ${SHAPES.join(', ')}`)).default([]),
  annoLabels: z.array(names).default([]),
  annoConfidences: z.array(confidence).default([]),
  /** What has the same class goes into one grid. */
  annoSimClasses: z.array(simClass).optional(),
  imgLabels: names.default([]),
  imgConfidence: confidence,
  imgSimClass: simClass.optional(),
});

/** As in LOST's `request_annos`: lists with one entry for each annotation. */
export type Proposals = z.input<typeof schema>;

function readProposals(proposals: Proposals, file: string) {
  const place = `requestAnnos(${JSON.stringify(file)})`;
  const given = checked(proposals, place, schema);
  const annotations = given.annos.map((data, index): Annotation => {
    const [shape, numbers] = [given.annoTypes.at(index), data.flat()];
    if (!shape) throw new InputError(`${place}  annos.${index} has no type: give one in annoTypes for each`);
    const points = shape === 'bbox' && numbers.length === 4 ? cornersOfCentred(numbers) : pairsOf(numbers);
    if (numbers.length % 2 === 1 || !hasItsPoints({ shape, points })) {
      throw new InputError(`${place}  annos.${index} has ${numbers.length} numbers, which is no ${shape}: correct it`);
    }
    const labels = given.annoLabels.at(index) ?? [];
    return { shape, points, labels, by: 'model', confidence: given.annoConfidences[index] };
  });
  const labels = given.imgLabels.map((name): Label => ({ name, by: 'model', confidence: given.imgConfidence }));
  return { annotations, labels, cluster: given.imgSimClass, cropClusters: given.annoSimClasses };
}

/** One call of `requestAnnos`, as the script made it. */
export interface AnnoRequest {
  picture: LabelledPicture & { path: string };
  proposals: Proposals;
}

/** Proposals take the place of the labels that the picture came with. */
export async function prepareRequest({ picture, proposals }: AnnoRequest): Promise<Request> {
  const { path } = picture;
  const { annotations, labels, ...clusters } = readProposals(proposals, basename(path));
  const size = picture.size ?? (await sizeOfPicture(path));
  if (!size) throw new InputError(`${path} is not a readable picture: leave it out of requestAnnos`);
  const known = inUnit({ ...picture, size }, 'shares');
  const proposed = { ...(annotations.length > 0 && { annotations }), ...(labels.length > 0 && { labels }) };
  return { ...clusters, picture: { ...known, ...proposed, path, size } };
}
