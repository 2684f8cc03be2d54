// What a person may do to one picture. The page offers no more than this, and the collector takes no more.

import type { Annotation, LabelledPicture } from '../../inference/index.js';
import type { SiaConfiguration } from './configuration.js';

export type Point = Annotation['points'][number];
export type Size = NonNullable<LabelledPicture['size']>;

/** An annotation in the making, in shares of the picture. */
export interface Sketch extends Pick<Annotation, 'shape' | 'points' | 'labels'> {
  /** Which of the proposals it began as. */
  proposal?: number;
}

export interface Work {
  sketches: Sketch[];
  labels: string[];
  junk: boolean;
}

export interface Rules {
  configuration: SiaConfiguration;
  /** The labels that may be given. */
  names: string[];
  size: Size;
  proposed: Work;
}

const SHAPE_NAMES = { bbox: 'box', point: 'point', line: 'line', polygon: 'polygon' } as const;
const LEAST_POINTS = { bbox: 2, point: 1, line: 2, polygon: 3 } as const;

export const isSame = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);

export function hasItsPoints({ shape, points: { length } }: Pick<Sketch, 'shape' | 'points'>): boolean {
  return shape === 'bbox' || shape === 'point' ? length === LEAST_POINTS[shape] : length >= LEAST_POINTS[shape];
}

export function workOn({ annotations, labels, junk = false }: LabelledPicture): Work {
  return {
    sketches: annotations.map(({ shape, points, labels }, proposal) => ({ shape, points, labels, proposal })),
    labels: labels.map(({ name }) => name),
    junk,
  };
}

/** In square pixels. Points and lines have none. */
function areaOf({ shape, points }: Sketch, { width, height }: Size): number | undefined {
  if (shape === 'point' || shape === 'line') return undefined;
  const [[left, top], [right, bottom]] = points;
  const swept = points.reduce((sum, [x, y], index) => {
    const [nextX, nextY] = points[(index + 1) % points.length];
    return sum + (x * nextY - nextX * y) / 2;
  }, 0);
  return Math.abs(shape === 'bbox' ? (right - left) * (bottom - top) : swept) * width * height;
}

function labelFault(
  given: string[],
  before: string[],
  allowed: { label: boolean; multilabels: boolean; names: string[] },
  whose: string,
): string | undefined {
  if (isSame(given, before)) return undefined;
  if (!allowed.label) return `this task does not let you label ${whose}`;
  if (given.length > 1 && !allowed.multilabels) return `this task allows one label for ${whose}`;
  const unknown = given.find((name) => !allowed.names.includes(name) && !before.includes(name));
  return unknown === undefined ? undefined : `${JSON.stringify(unknown)} is not a label of this task`;
}

function sketchFault(sketch: Sketch, { configuration: { tools, annos }, names, size, proposed }: Rules) {
  const name = SHAPE_NAMES[sketch.shape];
  const before = sketch.proposal === undefined ? undefined : proposed.sketches[sketch.proposal];
  if (sketch.proposal !== undefined && before?.shape !== sketch.shape) return `no such ${name} was proposed`;
  if (!before && !(annos.actions.draw && tools[sketch.shape])) return `this task does not let you draw a ${name}`;
  if (!isSame(sketch.points, before?.points)) {
    if (before && !annos.actions.edit) return 'this task does not let you change a proposal';
    const least = annos.minArea ?? 0;
    if ((areaOf(sketch, size) ?? least) < least) return `a ${name} must cover at least ${least} square pixels`;
  }
  return labelFault(sketch.labels, before?.labels ?? [], { ...annos, ...annos.actions, names }, 'a shape');
}

/** The first thing in the work that the task's configuration forbids. */
export function findFault(work: Work, rules: Rules): string | undefined {
  const { configuration, names, proposed } = rules;
  const { tools, annos, img } = configuration;
  const kept = work.sketches.flatMap(({ proposal }) => proposal ?? []);
  if (new Set(kept).size < kept.length) return 'a proposal stands twice';
  if (kept.length < proposed.sketches.length && !annos.actions.edit) {
    return 'this task does not let you remove a proposal';
  }
  // Proposals past the limit are not the person's doing.
  if (work.sketches.length > Math.max(annos.maxAnnos ?? Number.POSITIVE_INFINITY, kept.length)) {
    return `this task allows at most ${annos.maxAnnos} ${annos.maxAnnos === 1 ? 'shape' : 'shapes'} on a picture`;
  }
  if (work.junk !== proposed.junk && !tools.junk) return 'this task does not let you mark junk';
  return (
    labelFault(work.labels, proposed.labels, { ...img, ...img.actions, names }, 'the picture') ??
    work.sketches.map((sketch) => sketchFault(sketch, rules)).find(Boolean)
  );
}
