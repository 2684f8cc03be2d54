import { planeOf, type Quad } from '../../../capture/index.js';
import type { Trace } from '../../explain/trace.js';
import { mean, median } from '../../image/statistics.js';
import { boundsIn, jaccardOf, nameCandidate, overlapOf, partOf } from '../quads.js';
import type { SurfaceKind } from '../room.js';
import { changeBetween } from './marks.js';
import type { Sighting, StillSurvey } from './still-survey.js';

/** A surface, as all the stills together show it. */
export interface Finding {
  kind: SurfaceKind;
  /** Where it was first seen. */
  quad: Quad;
  score: number;
  /** Whether anything was written or shown on it. A screen that was not is a bare cloth. */
  inUse: boolean;
  /** Whether the still's border cuts it. */
  isCut: boolean;
  /** Whether it is darker than the wall, as a chalkboard is. */
  isDark: boolean;
  /** Whether all its sides show clearly. */
  isFirm: boolean;
}

type Seen = Sighting & { survey: StillSurvey };

interface Judged extends Finding {
  area: number;
  /** Whether it changed, or is for another reason beyond doubt. */
  isProven: boolean;
}

const LIKELY = 0.5;
/** The share of its marks that come or go when someone writes or turns a slide. */
const CHANGED = 0.12;
/** A screen that shows the same for so long may well be a poster or a window. */
const POSTER_SECONDS = 120;
/** Of the largest surface: anything smaller has to prove itself. */
const SMALL = 0.22;
/** An aspect: more than the widest single picture has. */
const TWO_PICTURES = 2.45;
/** So many people within a candidate are the audience before a wall. */
export const CROWD = 3;

const bestOf = ({ scores }: Sighting): number => Math.max(scores.board, scores.screen, scores.cloth);

/** Whether the one is straight above or below the other, and as wide. */
export function isInLine(a: Quad, b: Quad): boolean {
  const [left, , right] = boundsIn(a, b);
  return Math.abs(left) < 0.05 && Math.abs(right - 1) < 0.05;
}

/** Whether the one is the other moved up or down, as a sliding board is. */
function isSlid(a: Quad, b: Quad): boolean {
  const [, top, , bottom] = boundsIn(a, b);
  return isInLine(a, b) && Math.abs(bottom - top - 1) < 0.1;
}

/** The sighting that most others agree with. */
function typicalOf(seen: readonly Seen[], weightOf: (one: Seen) => number): Seen {
  const votes = seen.map(({ quad }) =>
    seen.reduce(
      (sum, other) =>
        sum +
        weightOf(other) * (isSlid(other.quad, quad) ? 0.5 : 0) +
        weightOf(other) * jaccardOf(other.quad, quad) ** 4,
      0,
    ),
  );
  return seen[votes.indexOf(Math.max(...votes))];
}

/** Sorts the sightings by the place that they show. */
function placesIn(surveys: readonly StillSurvey[]): Seen[][] {
  let left = surveys.flatMap((survey) => survey.sightings.map((sighting) => ({ ...sighting, survey })));
  const places: Seen[][] = [];
  for (;;) {
    const likely = left.filter((one) => bestOf(one) > 0.3);
    if (likely.length === 0) return places;
    const typical = typicalOf(likely, bestOf);
    const here = left.filter((one) => one === typical || overlapOf(one.quad, typical.quad) > 0.3);
    const slid = left.filter(
      ({ quad, survey }) => isInLine(quad, typical.quad) && here.every((one) => one.survey !== survey),
    );
    places.push(left.filter((one) => here.includes(one) || slid.includes(one)));
    left = left.filter((one) => !here.includes(one) && !slid.includes(one));
  }
}

/** One slide's layout may hide a part of the screen, so a larger outline wins if it shares sides and comes again. */
function wholeScreenOf(lit: readonly Seen[]): Seen {
  const typical = typicalOf(lit, ({ scores, projected }) => scores.screen * (projected ? 2 : 1));
  const wholes = lit.filter(({ quad }) => {
    const [left, top, right, bottom] = boundsIn(typical.quad, quad);
    const margins = [left, top, 1 - right, 1 - bottom];
    const comesAgain = lit.filter((other) => jaccardOf(other.quad, quad) > 0.93).length > 1;
    return comesAgain && Math.min(...margins) > -0.02 && Math.max(...margins) > 0.04 && median(margins) < 0.02;
  });
  return wholes.length > 0 ? typicalOf(wholes, bestOf) : typical;
}

/** Whether a sighting has the sides of the typical one, though the camera was shifted or the board has slid. */
function isAgain({ quad, area }: Seen, typical: Seen, kind: SurfaceKind): boolean {
  const jaccard = jaccardOf(quad, typical.quad);
  const isShifted = jaccard > 0.7 && Math.abs(area / typical.area - 1) < 0.04;
  const hasSlid = kind === 'board' && (typical.cut.includes(true) ? isInLine : isSlid)(quad, typical.quad);
  return jaccard > 0.92 || isShifted || hasSlid;
}

/** The surface at a place, or why there is none. */
function judge(place: readonly Seen[], surveys: readonly StillSurvey[], flat: boolean): Judged | string {
  const count = (test: (scores: Seen['scores']) => boolean): number =>
    place.filter(({ scores }) => test(scores)).length;
  const lit = count(({ screen }) => screen > LIKELY);
  const written = count(({ board, inUse }) => board > LIKELY && inUse > LIKELY);
  const bare = count(({ cloth, board }) => cloth > board) > count(({ cloth, board }) => board > cloth);
  const use = lit > 0 && lit >= written ? 'screen' : written === 0 && bare ? 'cloth' : 'board';
  const kind = use === 'board' ? 'board' : 'screen';
  const likely = place.filter(({ scores }) => scores[use] > 0.3);
  if (likely.length === 0) return 'the stills disagree on what it is';

  const typical = use === 'screen' ? wholeScreenOf(likely) : typicalOf(likely, ({ scores }) => scores[use]);
  const same = place.filter((one) => one === typical || isAgain(one, typical, kind));
  const changed =
    same.some(({ scores }) => scores.inUse > LIKELY) &&
    same.slice(1).some(({ marks }, i) => changeBetween(same[i].marks, marks) > CHANGED);
  const taught = place.some((one) => one.taught);
  const inUse = use === 'screen' || written > 0;

  // A projector may be off and a board empty for most of the time, but what is neither shows in half of the stills.
  const best = likely.map(({ scores }) => scores[use]).sort((a, b) => b - a);
  const needed = Math.ceil(surveys.length / (use === 'screen' || (inUse && changed) ? 6 : 2));
  const once = best.length === 1 && surveys.length > 2;
  const score = Math.min(
    1,
    mean(Array.from({ length: needed }, (_, i) => best[i] ?? 0)) + (changed && inUse ? 0.1 : 0) - (once ? 0.2 : 0),
  );

  const watchedFor = same[same.length - 1].survey.seconds - same[0].survey.seconds;
  const isPoster =
    use === 'screen' &&
    !changed &&
    same.length === surveys.length &&
    watchedFor > POSTER_SECONDS &&
    typical.glow < 60 &&
    !typical.projected;
  const isAudience = median(place.map(({ crowd }) => crowd)) >= CROWD && !(flat && inUse);
  if (score <= LIKELY) return `as a ${use} it scores only ${score.toFixed(2)}`;
  if (isAudience) return 'a crowd is in front of it';
  if (isPoster && !taught) return 'it never changes, like a poster or a window';
  const first = kind === 'board' ? same[0] : (same.find(({ scores }) => scores[use] > LIKELY) ?? typical);
  return {
    kind,
    quad: first.exact[kind],
    score,
    inUse,
    isCut: first.cut.includes(true),
    isDark: first.glow < -25,
    isFirm: first.taught || first.firmness > 0.85,
    area: first.area,
    isProven: taught || (changed && inUse) || (use === 'screen' && place.some(({ scores }) => scores.cloth > LIKELY)),
  };
}

/** Two projectors may meet without a seam. */
function picturesOf(finding: Finding): Finding[] {
  if (finding.kind !== 'screen' || planeOf(finding.quad).aspect < TWO_PICTURES) return [finding];
  return [0, 0.5].map((left) => ({ ...finding, quad: partOf(finding.quad, [left, 0, left + 0.5, 1]) }));
}

/** What the surveys show, surest first. They come from one camera that has not been moved, in the order of time. */
export function findingsIn(surveys: readonly StillSurvey[], flat: boolean, trace?: Trace): Finding[] {
  const say = (quad: Quad, text: string): void => trace?.about('survey', nameCandidate(quad)).event(text);
  const all = placesIn(surveys).flatMap((place) => {
    const verdict = judge(place, surveys, flat);
    if (typeof verdict === 'string') say(place[0].quad, `dropped: ${verdict}`);
    return typeof verdict === 'string' ? [] : verdict;
  });
  const largest = Math.max(0, ...all.map(({ area }) => area));
  const worthOf = ({ score, inUse, isProven, area }: Judged): number =>
    score + Number(inUse) + Number(isProven) + area / largest;
  const findings: Finding[] = [];
  for (const { area, isProven, ...finding } of all.sort((a, b) => worthOf(b) - worthOf(a))) {
    const isFree = findings.every(({ quad }) => overlapOf(quad, finding.quad) < 0.5);
    const isWorthIt = isProven || area > SMALL * largest;
    if (isFree && isWorthIt) findings.push(finding);
    const kept = `kept as a ${finding.kind} with ${finding.score.toFixed(2)}${finding.inUse ? '' : ', though it is bare'}`;
    say(
      finding.quad,
      !isFree ? 'dropped: a better one is there' : isWorthIt ? kept : 'dropped: it is small, and never changed',
    );
  }
  return findings.flatMap(picturesOf);
}
