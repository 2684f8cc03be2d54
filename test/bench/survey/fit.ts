import { opticsOf, type Point, type Quad } from '../../../capture/index.js';
import { solve } from '../../../inference/image/least-squares.js';
import { sum } from '../../../inference/image/statistics.js';
import { jaccardOf, overlapOf } from '../../../inference/room/quads.js';
import { cornersOf, quadOf, type SurfaceKind } from '../../../inference/room/room.js';
import { frameOf } from '../../../inference/room/stage.js';
import type { Look } from '../../../inference/room/survey/look.js';
import type { Features, Weights } from '../../../inference/room/survey/odds.js';
import { RIVALS } from '../../../inference/room/survey/sightings.js';
import type { Label, Sample } from './material.js';
import { measureOverlap } from './polygons.js';

// A conditional logit (McFadden, 1974): of the outlines at one place and "nothing", whose odds are 0, one is chosen.
// That is just what the survey does with the odds.

/** The outlines at one place. If none is right, "nothing" is. */
export interface Choice {
  kind: SurfaceKind;
  room: string;
  weight: number;
  options: { values: Float64Array; isRight: boolean }[];
}

/** Intersections over union: the best outline must reach the first, and those within the second of it are as good. */
const [LEAST_FIT, AS_GOOD] = [0.72, 0.05];
/** A long sample counts as so many stills, since they are much alike. */
const MOST_STILLS = 10;
/** Real rooms all around are few, and drawn walls are cheap. */
const WEIGHTS: Partial<Record<Sample['set'], number>> = { classrooms: 3, drawn: 0.7 };
/** Draws the weights towards zero, and firmly that of a flaw which would count in an outline's favour. */
const RIDGE = { usual: 0.1, wrongSign: 300 };
const FLAWS: readonly string[] = [
  'gaps',
  'worstGap',
  'shortfall',
  'overrun',
  'partedAcross',
  'partedDown',
  'linedAcross',
  'linedDown',
  'skew',
  'uneven',
  'unlit',
  'brown',
  'topRim',
  'rim',
  'leak',
  'spill',
  'sliced',
  'stranded',
  'surrounds',
  'margined',
  'headed',
  'vast',
  'low',
] satisfies (keyof Features)[];
/** An outline with less of a chance hardly bends the loss, and most have less. */
const LEAST_CHANCE = 5e-4;
const ROUNDS = 40;

/** How well quads, taken together, meet a label. */
export function measureFit(quads: readonly Quad[], { outline }: Label, { lens, still }: Look): number {
  const optics = opticsOf(lens, still);
  if (lens.kind === 'flat') {
    return measureOverlap(
      quads.map((quad) => cornersOf(optics, quad) ?? []),
      outline ?? frameOf(still),
      still,
    );
  }
  const [a, b, c, d] = outline ?? frameOf(still);
  return sum(quads.map((quad) => jaccardOf(quad, quadOf(optics, [a, b, c, d]))));
}

/** A quad's intersection over union with a label, or undefined if it is elsewhere. */
function compareWith(label: Label, look: Look): (quad: Quad) => number | undefined {
  const { lens, still } = look;
  const isInStill = ([x, y]: Point): boolean => x >= 0 && y >= 0 && x <= still.width && y <= still.height;
  if (label.outline?.length !== 4) return (quad) => measureFit([quad], label, look) || undefined;
  const [a, b, c, d] = label.outline;
  const truth = quadOf(opticsOf(lens, still), [a, b, c, d]);
  const isCut = lens.kind === 'flat' && !label.outline.every(isInStill);
  return (quad) => {
    if (overlapOf(quad, truth) <= RIVALS) return undefined;
    const fit = jaccardOf(quad, truth);
    // That takes both for upright, which is near enough to rule out the most.
    return lens.kind === 'flat' && (isCut || fit > 0.6) ? measureFit([quad], label, look) : fit;
  };
}

export function listChoices({ set, room, stills }: Sample, looks: readonly Look[]): Choice[] {
  const weight = (WEIGHTS[set] ?? 1) * Math.min(1, MOST_STILLS / stills.length);
  return looks.flatMap((look, i) => {
    const all = look.candidates.map(({ quad, features }) => ({
      quad,
      values: Float64Array.from(Object.values(features)),
    }));
    return (['board', 'screen'] as const).flatMap((kind) => {
      const choices: Choice[] = [];
      let rest = all;
      for (const label of stills[i].labels.filter((label) => label.kind === kind)) {
        const allFits = all.map(({ quad }) => quad).map(compareWith(label, look));
        const here = all.filter((_, at) => allFits[at] !== undefined);
        const taken = new Set(here);
        rest = rest.filter((one) => !taken.has(one));
        const fits = allFits.filter((fit) => fit !== undefined);
        const best = Math.max(...fits);
        const options = here.map(({ values }, at) => ({ values, isRight: fits[at] > best - AS_GOOD }));
        if (best >= LEAST_FIT && !label.isOptional) choices.push({ kind, room, weight, options });
      }
      // The halls' boards are not labelled, so only their screens are known to be none.
      if (set === 'halls' && kind === 'board') {
        const screens = stills[i].labels.map((label) => compareWith(label, look));
        rest = rest.filter(({ quad }) => screens.some((compare) => (compare(quad) ?? 0) > RIVALS / 2));
      }
      return [...choices, { kind, room, weight, options: rest.map(({ values }) => ({ values, isRight: false })) }];
    });
  });
}

/** The loss, and Newton's equations for a step that lessens it. */
function assess(choices: readonly Choice[], names: readonly string[], weights: readonly number[]) {
  const count = weights.length;
  const ridges = weights.map((weight, i) => (weight > 0 && FLAWS.includes(names[i]) ? RIDGE.wrongSign : RIDGE.usual));
  const system = weights.map((weight, row) => {
    const equation = new Float64Array(count + 1);
    [equation[row], equation[count]] = [ridges[row], -ridges[row] * weight];
    return equation;
  });
  let loss = sum(weights.map((weight, i) => ridges[i] * weight ** 2)) / 2;
  for (const { options, weight } of choices) {
    const odds = options.map(({ values }) => {
      let total = 0;
      for (let i = 0; i < count; i++) total += values[i] * weights[i];
      return Math.exp(total);
    });
    const all = 1 + sum(odds);
    const right = sum(odds.filter((_, at) => options[at].isRight)) || 1;
    loss += weight * Math.log(all / right);
    const expected = new Float64Array(count);
    for (let at = 0; at < options.length; at++) {
      const { values, isRight } = options[at];
      const chance = odds[at] / all;
      const error = weight * ((isRight ? odds[at] / right : 0) - chance);
      if (chance + Math.abs(error) < 1e-6) continue;
      for (let row = 0; row < count; row++) system[row][count] += error * values[row];
      for (let row = 0; row < count && chance > LEAST_CHANCE; row++) {
        const [equation, factor] = [system[row], chance * values[row]];
        expected[row] += factor;
        for (let i = 0; i < count; i++) equation[i] += weight * factor * values[i];
      }
    }
    for (let row = 0; row < count; row++) {
      for (let i = 0; i < count; i++) system[row][i] -= weight * expected[row] * expected[i];
    }
  }
  return { loss, system };
}

function descend(choices: readonly Choice[], names: readonly string[]): number[] {
  const start = names.map(() => 0);
  let [weights, { loss, system }] = [start, assess(choices, names, start)];
  for (let round = 0, gain = 1; round < ROUNDS && gain > 0.02; round++) {
    const step = solve(system);
    for (let share = 1; ; share /= 2) {
      const tried = weights.map((weight, i) =>
        Math.min(weight + share * step[i], FLAWS.includes(names[i]) ? 1e-3 : Number.POSITIVE_INFINITY),
      );
      const after = assess(choices, names, tried);
      if (!(after.loss <= loss) && share > 1e-3) continue;
      [weights, gain, loss, system] = [tried, loss - after.loss, after.loss, after.system];
      break;
    }
  }
  return weights;
}

/** `names` are the features', in their order. */
export function fitWeights(choices: readonly Choice[], names: readonly string[]): Weights {
  const fit = (kind: SurfaceKind) => {
    const weights = descend(
      choices.filter((choice) => choice.kind === kind),
      names,
    );
    return Object.fromEntries(names.map((name, i) => [name, Number(weights[i].toFixed(2))]));
  };
  return { board: fit('board'), screen: fit('screen') };
}
