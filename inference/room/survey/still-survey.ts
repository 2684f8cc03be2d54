import { decodeStill, type Lens, opticsOf, type Quad, type Still } from '../../../capture/index.js';
import type { Mark, Trace } from '../../explain/trace.js';
import { outlineQuad } from '../../explain/trace.js';
import type { Detector } from '../../models/detector/detector.js';
import type { ObjectModel } from '../../models/trained-model.js';
import { boundsIn, coverOf, jaccardOf, nameCandidate, overlapOf } from '../quads.js';
import type { SurfaceKind } from '../room.js';
import { Backdrop } from './backdrop.js';
import { measureCandidate } from './candidates.js';
import { type Choice, chosenAmong } from './choice.js';
import { type CloseUp, closeUpsOf } from './close-up.js';
import { marksOn } from './marks.js';
import { type Found, peopleIn, taughtIn } from './networks.js';
import { type Outline, outlinesIn } from './outlines.js';
import { type Overview, overviewOf, overviewSideFor } from './overview.js';
import { type Rendering, renderingOf } from './rendering.js';
import { darkSidesOf, framedSidesOf, innermost, nearest, quadBetween, sidesOf } from './sides.js';
import { isWorthACloseUp, type Scores, type Signs, scoresOf } from './verdict.js';

export interface Networks {
  detector: Detector;
  /** A detection head that was trained for this hall. What it calls a board or a screen is one. */
  objects?: Pick<ObjectModel, 'find' | 'labels'>;
  trace?: Trace;
}

/** A candidate in one still. */
export interface Sighting extends Signs {
  scores: Scores;
  /** Its corners, if it is of that kind. */
  exact: Record<SurfaceKind, Quad>;
  /** How many people are mostly within it. */
  crowd: number;
  /** Whether the trained head named it. */
  taught: boolean;
}

/** What one still tells of its room. It holds no picture. */
export interface StillSurvey {
  seconds: number;
  people: Found[];
  /** All that the trained head found. */
  taught: Found[];
  sightings: Sighting[];
  rendering?: Rendering;
}

type Named = Choice & { name?: Found };

export const isSurface = (label: string): label is SurfaceKind => label === 'board' || label === 'screen';

/** A network gives upright boxes, so the outline that fits best stands in for one. */
function outlineFor({ quad }: Found, outlines: readonly Outline[]): Outline {
  const fits = outlines
    .map((outline) => ({ outline, fit: jaccardOf(outline.quad, quad) }))
    .filter(({ fit }) => fit > 0.65);
  const [best] = fits.sort((a, b) => b.fit + b.outline.firmness - a.fit - a.outline.firmness);
  return best?.outline ?? { quad, support: [0, 0, 0, 0], cut: [false, false, false, false], firmness: 0 };
}

function candidatesIn(overview: Overview, backdrop: Backdrop, taught: readonly Found[]): Named[] {
  const outlines = outlinesIn(overview, backdrop);
  const named = taught.flatMap((name) => {
    const candidate = isSurface(name.label) && measureCandidate(outlineFor(name, outlines), backdrop);
    return candidate ? { ...candidate, projected: false, name } : [];
  });
  const isUnnamed = ({ quad }: Choice): boolean => named.every((other) => overlapOf(quad, other.quad) < 0.25);
  return [...named, ...chosenAmong(outlines, backdrop).filter(isWorthACloseUp).filter(isUnnamed)];
}

function sightingOf({ name, ...candidate }: Named, closeUp: CloseUp, backdrop: Backdrop, people: Found[]): Sighting {
  const sides = sidesOf(closeUp, candidate.cut);
  const signs = {
    ...candidate,
    marks: marksOn(closeUp, backdrop),
    framedSides: framedSidesOf(sides),
    darkSides: darkSidesOf(sides),
    isOutOfReach: people.length > 0 && people.every(({ quad }) => boundsIn(quad, candidate.quad)[1] > 1),
  };
  const scores = scoresOf(signs);
  return {
    ...signs,
    scores: name ? { ...scores, board: 0, screen: 0, cloth: 0, [name.label]: 0.5 + name.score / 2 } : scores,
    exact: { board: quadBetween(closeUp, sides, innermost), screen: quadBetween(closeUp, sides, nearest) },
    crowd: people.filter(({ quad }) => coverOf(candidate.quad, quad) > 0.3).length,
    taught: name !== undefined,
  };
}

/** Throws an InputError for a damaged still. */
export async function surveyStill(
  still: Still,
  lens: Lens,
  { detector, objects, trace }: Networks,
): Promise<StillSurvey> {
  const overview = overviewOf(await decodeStill(still, { longSide: overviewSideFor(lens) }), lens, still);
  const people = await peopleIn(overview, detector);
  const taught = objects ? await taughtIn(overview, objects) : [];
  const backdrop = new Backdrop(
    overview,
    people.map(({ quad }) => quad),
  );
  const candidates = candidatesIn(overview, backdrop, taught);
  const closeUps = await closeUpsOf(
    still,
    opticsOf(lens, still),
    candidates.map(({ quad }) => quad),
  );
  // Of a kind that the head knows, there is nothing but what it has named.
  const isRuledOut = ({ taught, scores }: Sighting): boolean =>
    !taught && objects?.labels.includes(scores.screen > scores.board ? 'screen' : 'board') === true;
  const sightings = candidates
    .map((candidate, i) => sightingOf(candidate, closeUps[i], backdrop, people))
    .filter((sighting) => !isRuledOut(sighting));
  if (trace) explain(trace, { still, overview, sightings, people });
  const rendering = overview.flat ? renderingOf(overview.picture) : undefined;
  return { seconds: still.seconds, people, taught, sightings, rendering };
}

function explain(
  trace: Trace,
  seen: { still: Still; overview: Overview } & Pick<StillSurvey, 'sightings' | 'people'>,
): void {
  const {
    still,
    overview: { picture, optics },
    sightings,
    people,
  } = seen;
  trace.enter(still);
  const marks = sightings.map(({ quad, scores, firmness, plainness, glow }): Mark => {
    const label = nameCandidate(quad);
    trace.about('survey', label).scores({ ...scores, firmness, plainness, glow });
    const isLikely = Math.max(scores.board, scores.screen, scores.cloth) > 0.5;
    return { kind: isLikely ? 'kept' : 'dropped', label, outline: outlineQuad(quad, optics) };
  });
  const figures = people.map(({ quad }): Mark => ({ kind: 'person', outline: outlineQuad(quad, optics) }));
  trace.about('survey', 'room').picture('candidates', picture, [...figures, ...marks]);
}
