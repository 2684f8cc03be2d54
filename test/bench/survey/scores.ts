import { mean } from '../../../inference/image/statistics.js';
import type { Finding } from '../../../inference/room/survey/findings.js';
import type { Look } from '../../../inference/room/survey/look.js';
import { type Weights, weigh } from '../../../inference/room/survey/odds.js';
import { sight } from '../../../inference/room/survey/sightings.js';
import { concludeFrom } from '../../../inference/room/survey/survey.js';
import { type Choice, fitWeights, measureFit } from './fit.js';
import type { Label, Sample } from './material.js';

export interface Examined {
  sample: Sample;
  looks: Look[];
  choices: Choice[];
}

/** What the survey has made of one still, or of all the stills of a staged lecture. */
export interface Outcome {
  sample: Sample;
  look: Look;
  labels: Label[];
  found: Finding[];
  /** For each label, an intersection over union. */
  fits: number[];
}

/** Each fold leaves out one hall or none, one run of the boards' photographs, and a sixth of the other rooms. */
const FOLDS = 6;

export function fitOn(material: readonly Examined[]): Weights {
  const names = Object.keys(material.flatMap(({ looks }) => looks[0].candidates)[0].features);
  return fitWeights(
    material.flatMap(({ choices }) => choices),
    names,
  );
}

function surveyWith(weights: Weights, { sample, looks }: Examined): Outcome[] {
  const series = looks.map((unweighed, i) => {
    const look = {
      ...unweighed,
      still: { ...unweighed.still, seconds: sample.stills[i].seconds ?? 0 },
      candidates: unweighed.candidates.map((one) => ({ ...one, odds: weigh(one.features, weights) })),
    };
    return { look, sightings: sight(look) };
  });
  const judge = (some: typeof series, labels: Label[]): Outcome => {
    const [{ look }] = some;
    const found = concludeFrom(some, look);
    const fits = labels.map((label) => {
      // As `score-boards.py` has it: all surfaces together, whatever they are called.
      if (sample.set === 'boards')
        return measureFit(
          found.map(({ quad }) => quad),
          label,
          look,
        );
      return Math.max(
        0,
        ...found.filter(({ kind }) => kind === label.kind).map(({ quad }) => measureFit([quad], label, look)),
      );
    });
    return { sample, look, labels, found, fits };
  };
  return sample.surfaces
    ? [
        judge(
          series.toSorted((a, b) => a.look.still.seconds - b.look.still.seconds),
          sample.surfaces,
        ),
      ]
    : series.map((one, i) => judge([one], sample.stills[i].labels));
}

/** Surveys each room with weights that were fitted without it. */
export function crossValidate(material: readonly Examined[]): Outcome[] {
  const rooms = [...new Set(material.map(({ sample }) => sample.room))];
  return Array.from({ length: FOLDS }).flatMap((_, fold) => {
    const isLeftOut = ({ sample }: Examined): boolean => rooms.indexOf(sample.room) % FOLDS === fold;
    const weights = fitOn(material.filter((one) => !isLeftOut(one)));
    return material.filter(isLeftOut).flatMap((one) => surveyWith(weights, one));
  });
}

/** Only what is of a labelled kind counts as reported, if `kind` is given. */
export function tally(outcomes: readonly Outcome[], leastFit: number, kind?: Label['kind']) {
  const fits = outcomes.flatMap(({ fits }) => fits);
  const hits = fits.filter((fit) => fit >= leastFit);
  const reported = outcomes.flatMap(({ found }) => found).filter((one) => !kind || one.kind === kind).length;
  return { labelled: fits.length, reported, right: hits.length, meanFit: mean(hits) };
}
