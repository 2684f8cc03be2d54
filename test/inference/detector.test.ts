import { describe, expect, test } from 'vitest';
import { PRODUCTS } from '../../build/detector/step.js';
import { decodePicture, toGrey } from '../../capture/index.js';
import { Script, writeStills } from '../../cli/demo/index.js';
import { openDetector } from '../../inference/index.js';
import { averagePrecision } from '../../inference/models/detector/average-precision.js';
import { overlapOf } from '../../inference/models/detector/boxes.js';
import { ap50OnCoco } from '../support/coco-person.js';
import { lacks } from '../support/needs.js';
import { scratch } from '../support/scratch.js';
import { FLAT_CAMERA } from '../support/small-lecture.js';

async function lecturerInTheMiddle() {
  const moments = new Script().walk(0).talk(1).moments.slice(-1);
  const [file] = await writeStills(scratch(), { camera: FLAT_CAMERA, moments, interval: 2 });
  return decodePicture(file);
}
const WHERE_HE_STANDS = { left: 590, top: 255, width: 170, height: 390 };

test('finds the lecturer and nobody else, in colour and in grey', async () => {
  const still = await lecturerInTheMiddle();
  const detector = await openDetector();
  for (const picture of [still, toGrey(still)]) {
    const people = await detector.people(picture);
    expect(people).toHaveLength(1);
    expect(overlapOf(people[0].box, WHERE_HE_STANDS)).toBeGreaterThan(0.6);
  }
  await detector.close();
});

test('takes a picture of any shape', async () => {
  const detector = await openDetector();
  for (const [width, height] of [
    [1, 1],
    [3000, 2],
    [33, 900],
  ]) {
    expect(await detector.people({ width, height, channels: 1, data: new Uint8Array(width * height) })).toEqual([]);
  }
  await detector.close();
});

test('logs a missing execution provider and works on the CPU', async () => {
  const warnings = [];
  const detector = await openDetector({ provider: 'tensorrt', log: { warn: (_, message) => warnings.push(message) } });
  expect(warnings).toEqual(['the execution provider tensorrt is missing: using the CPU']);
  expect(await detector.people(await lecturerInTheMiddle())).toHaveLength(1);
  await detector.close();
});

test.skipIf(lacks('shared'))('reaches an AP50 of 0.62 on photographs, within 0.02 of the float model', async () => {
  const [int8, float] = [await ap50OnCoco(PRODUCTS.int8), await ap50OnCoco(PRODUCTS.float)];
  expect(int8).toBeGreaterThanOrEqual(0.62);
  expect(Math.abs(int8 - float)).toBeLessThanOrEqual(0.02);
});

describe('average precision', () => {
  const at = (left: number) => ({ left, top: 0, width: 10, height: 10 });
  const truth = [at(0), at(100)];

  test('counts a second box on the same thing as wrong', () => {
    const found = [
      { box: at(0), score: 0.9 },
      { box: at(1), score: 0.8 },
      { box: at(100), score: 0.7 },
    ];
    expect(averagePrecision([{ truth, found }])).toBeCloseTo((1 + 2 / 3) / 2);
  });

  test('counts a thing as missed when its box overlaps by less than half', () => {
    const found = [
      { box: at(0), score: 0.9 },
      { box: at(104), score: 0.8 },
    ];
    expect(averagePrecision([{ truth, found }])).toBe(0.5);
  });
});
