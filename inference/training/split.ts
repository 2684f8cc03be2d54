import { InputError } from '../../common/index.js';
import { type Card, hashOf } from '../models/card.js';
import type { Example } from './examples.js';

export interface Split<Truth> {
  training: Example<Truth>[];
  test: Example<Truth>[];
  isSplitByLecture: boolean;
}

const TEST_SHARE = 0.25;

const lecturesOf = (examples: readonly Example<unknown>[]): string[] => [
  ...new Set(examples.map(({ lecture }) => lecture)),
];

export const labelsOf = (examples: readonly Example<unknown>[]): string[] => [
  ...new Set(examples.flatMap(({ labels }) => labels.map(({ name }) => name))),
];

function byLecture<Truth>(examples: readonly Example<Truth>[], lectures: readonly string[]): Split<Truth> {
  const tested = new Set(lectures);
  return {
    training: examples.filter(({ lecture }) => !tested.has(lecture)),
    test: examples.filter(({ lecture }) => tested.has(lecture)),
    isSplitByLecture: true,
  };
}

/** Lectures are ranked by a hash, so that the test stays much the same while more pictures get labelled. */
function drawLectures(examples: readonly Example<unknown>[], seed: number): string[] {
  const members = new Map(lecturesOf(examples).map((name): [string, Example<unknown>[]] => [name, []]));
  for (const example of examples) members.get(example.lecture)?.push(example);
  const lectures = [...members]
    .map(([name, own]) => ({ name, size: own.length, labels: labelsOf(own), rank: hashOf(`${seed} ${name}`) }))
    .sort((a, b) => (a.rank < b.rank ? -1 : 1));

  const left = new Set(lectures);
  const untested = new Set(labelsOf(examples));
  let testSize = 0;
  for (const lecture of lectures) {
    const isTaughtElsewhere = (label: string): boolean =>
      lectures.some((other) => other !== lecture && left.has(other) && other.labels.includes(label));
    const isWanted = testSize < TEST_SHARE * examples.length || lecture.labels.some((label) => untested.has(label));
    const leavesEnough = testSize === 0 || 2 * (testSize + lecture.size) <= examples.length;
    if (!isWanted || !leavesEnough || !lecture.labels.every(isTaughtElsewhere)) continue;
    left.delete(lecture);
    for (const label of lecture.labels) untested.delete(label);
    testSize += lecture.size;
  }
  return lectures.filter((lecture) => !left.has(lecture)).map(({ name }) => name);
}

/** The last pictures of each label: of all within one lecture, they are the least like the rest. */
function byTime<Truth>(examples: readonly Example<Truth>[]): Split<Truth> {
  const last = labelsOf(examples).flatMap((label) => {
    const members = examples.filter(({ labels }) => labels[0]?.name === label);
    return members.length < 2 ? [] : members.slice(-Math.ceil(TEST_SHARE * members.length));
  });
  const test = new Set(last);
  return { training: examples.filter((example) => !test.has(example)), test: [...test], isSplitByLecture: false };
}

function namedLectures(examples: readonly Example<unknown>[], names: readonly string[]): string[] {
  const lectures = lecturesOf(examples);
  return names.flatMap((name) => {
    const named = lectures.filter((lecture) => `/${lecture}/`.includes(`/${name.normalize().replace(/\/$/, '')}/`));
    if (named.length > 0) return named;
    throw new InputError(`There is no lecture ${JSON.stringify(name)} to test on: use one of ${lectures.join(', ')}`);
  });
}

/** Keeps about a quarter back for the test, or the lectures that are named, and never a label's only examples. */
export function split<Truth>(
  examples: readonly Example<Truth>[],
  { seed, test = [] }: { seed: number; test?: readonly string[] },
): Split<Truth> {
  const drawn = byLecture(examples, test.length > 0 ? namedLectures(examples, test) : drawLectures(examples, seed));
  const result = test.length > 0 || labelsOf(drawn.test).length > 0 ? drawn : byTime(examples);
  const taught = labelsOf(result.training);
  const unseen = labelsOf(examples).find((label) => !taught.includes(label));
  if (unseen) throw new InputError(`Only the test has pictures of "${unseen}": label more, or test on other lectures`);
  if (labelsOf(result.test).length === 0) {
    throw new InputError('No labelled picture is left to test on: label at least two of each kind, and better fifty');
  }
  return result;
}

export function describeSplit({ training, test, isSplitByLecture }: Split<unknown>): Card['data'] {
  const partOf = (examples: Example<unknown>[]) => ({
    pictures: examples.length,
    lectures: lecturesOf(examples),
    sha256: hashOf(JSON.stringify(examples.map(({ sha256, truth }) => [sha256, truth]))),
  });
  const labels = [...training, ...test].flatMap(({ labels }) => labels);
  const model = labels.filter(({ by }) => by === 'model').length;
  const labelsBy = { person: labels.length - model, model };
  return { training: partOf(training), test: partOf(test), isSplitByLecture, labelsBy };
}
