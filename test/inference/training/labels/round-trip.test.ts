import fc from 'fast-check';
import { expect, test } from 'vitest';
import { loadLabels } from '../../../../inference/index.js';
import { scratch } from '../../../support/scratch.js';

const { cornersOf, inUnit, readLabels, writeLabels } = await loadLabels();

const pixel = fc.integer({ min: -20, max: 900 });
const side = fc.integer({ min: 1, max: 400 });
const name = fc.constantFrom('board', 'Tafel groß', '=1+1', `a "b", 'c'; <d> & \\e`, '007', 'Доска');
const origin = fc.oneof(
  fc.constant({ by: 'person' }),
  fc.record({ by: fc.constant('model'), confidence: fc.constantFrom(undefined, 0, 0.25, 1) }),
);
const box = fc.record({
  shape: fc.constant('bbox'),
  points: fc.record({ left: pixel, top: pixel, width: side, height: side }).map(cornersOf),
  labels: fc.tuple(name),
});
const drawn = (shape: string, minLength: number, maxLength: number, labels) =>
  fc.record({ shape: fc.constant(shape), points: fc.array(fc.tuple(pixel, pixel), { minLength, maxLength }), labels });
const withOrigin = (thing) => fc.tuple(thing, origin).map((parts) => Object.assign({}, ...parts));
const anyLabels = fc.uniqueArray(name);

const setsOf = (shape, more = {}) =>
  fc
    .array(
      fc.record({
        size: fc.record({ width: fc.integer({ min: 600, max: 7000 }), height: fc.integer({ min: 600, max: 4000 }) }),
        annotations: fc.uniqueArray(withOrigin(shape), { maxLength: 4, selector: ({ points }) => String(points) }),
        labels: fc.constant([]),
        ...more,
      }),
      { minLength: 1, maxLength: 3 },
    )
    .map((pictures) => ({
      tree: [],
      pictures: pictures.map((picture, n) => ({ ...picture, file: `Saal ${n}/ä.png`, unit: 'pixels' })),
    }));

const boxes = setsOf(box);
const everything = setsOf(
  fc.oneof(box, drawn('point', 1, 1, anyLabels), drawn('line', 2, 5, anyLabels), drawn('polygon', 3, 6, anyLabels)),
  { junk: fc.constantFrom(true, undefined), labels: fc.array(withOrigin(fc.record({ name })), { maxLength: 1 }) },
);

function inWholePixels(picture) {
  const { annotations, ...rest } = inUnit(picture, 'pixels');
  const whole = (points) => points.map((point) => point.map((value) => Math.round(value) + 0));
  return {
    ...rest,
    annotations: annotations.map((annotation) => ({ ...annotation, points: whole(annotation.points) })),
  };
}

test.each([
  ['imglab', boxes],
  ['voc', boxes],
  ['yolo', boxes],
  ['coco', setsOf(fc.oneof(box, drawn('polygon', 3, 6, fc.tuple(name))))],
  ['lost-csv', everything],
  ['lost-parquet', everything],
] as const)('%s gives back all that it holds, and who made it', async (format, sets) => {
  const survives = async (set) => {
    const { path, losses } = await writeLabels(set, { format, out: `${scratch()}/` });
    expect(losses).toEqual([]);
    expect((await readLabels(path)).pictures.map(inWholePixels)).toEqual(set.pictures);
  };
  await fc.assert(fc.asyncProperty(sets, survives), { seed: 7, numRuns: 30 });
});
