import { planeOf, type Quad } from '../../../capture/index.js';
import type { SurfaceKind } from '../room.js';
import type { Look, Sighting } from './look.js';
import { changeBetween } from './marks.js';
import { boundsIn, likenessOf, overlapOf, partOf } from './quads.js';
import { mean, median } from './tones.js';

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

type Seen = Sighting & { look: Look };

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
/** So many people within a panel are the audience before a wall. */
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
        weightOf(other) * likenessOf(other.quad, quad) ** 4,
      0,
    ),
  );
  return seen[votes.indexOf(Math.max(...votes))];
}

/** Sorts the sightings by the place that they show. */
function placesIn(looks: readonly Look[]): Seen[][] {
  let left = looks.flatMap((look) => look.sightings.map((sighting) => ({ ...sighting, look })));
  const places: Seen[][] = [];
  for (;;) {
    const likely = left.filter((one) => bestOf(one) > 0.3);
    if (likely.length === 0) return places;
    const typical = typicalOf(likely, bestOf);
    const here = left.filter((one) => one === typical || overlapOf(one.quad, typical.quad) > 0.3);
    const slid = left.filter(
      ({ quad, look }) => isInLine(quad, typical.quad) && here.every((one) => one.look !== look),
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
    const comesAgain = lit.filter((other) => likenessOf(other.quad, quad) > 0.93).length > 1;
    return comesAgain && Math.min(...margins) > -0.02 && Math.max(...margins) > 0.04 && median(margins) < 0.02;
  });
  return wholes.length > 0 ? typicalOf(wholes, bestOf) : typical;
}

/** Whether a sighting has the sides of the typical one, though the camera was knocked or the board has slid. */
function isAgain({ quad, area }: Seen, typical: Seen, kind: SurfaceKind): boolean {
  const likeness = likenessOf(quad, typical.quad);
  const isShifted = likeness > 0.7 && Math.abs(area / typical.area - 1) < 0.04;
  const hasSlid = kind === 'board' && (typical.cut.includes(true) ? isInLine : isSlid)(quad, typical.quad);
  return likeness > 0.92 || isShifted || hasSlid;
}

function judged(place: readonly Seen[], looks: readonly Look[], flat: boolean): Judged | undefined {
  const count = (test: (scores: Seen['scores']) => boolean): number =>
    place.filter(({ scores }) => test(scores)).length;
  const lit = count(({ screen }) => screen > LIKELY);
  const written = count(({ board, inUse }) => board > LIKELY && inUse > LIKELY);
  const bare = count(({ cloth, board }) => cloth > board) > count(({ cloth, board }) => board > cloth);
  const use = lit > 0 && lit >= written ? 'screen' : written === 0 && bare ? 'cloth' : 'board';
  const kind = use === 'board' ? 'board' : 'screen';
  const likely = place.filter(({ scores }) => scores[use] > 0.3);
  if (likely.length === 0) return undefined;

  const typical = use === 'screen' ? wholeScreenOf(likely) : typicalOf(likely, ({ scores }) => scores[use]);
  const same = place.filter((one) => one === typical || isAgain(one, typical, kind));
  const changed =
    same.some(({ scores }) => scores.inUse > LIKELY) &&
    same.slice(1).some(({ marks }, i) => changeBetween(same[i].marks, marks) > CHANGED);
  const taught = place.some((one) => one.taught);
  const inUse = use === 'screen' || written > 0;

  // A projector may be off and a board empty for most of the time, but what is neither shows in half of the stills.
  const best = likely.map(({ scores }) => scores[use]).sort((a, b) => b - a);
  const needed = Math.ceil(looks.length / (use === 'screen' || (inUse && changed) ? 6 : 2));
  const once = best.length === 1 && looks.length > 2;
  const score = Math.min(
    1,
    mean(Array.from({ length: needed }, (_, i) => best[i] ?? 0)) + (changed && inUse ? 0.1 : 0) - (once ? 0.2 : 0),
  );

  const watchedFor = same[same.length - 1].look.seconds - same[0].look.seconds;
  const isPoster =
    use === 'screen' &&
    !changed &&
    same.length === looks.length &&
    watchedFor > POSTER_SECONDS &&
    typical.glow < 60 &&
    !typical.projected;
  const isAudience = median(place.map(({ crowd }) => crowd)) >= CROWD && !(flat && inUse);
  if (score <= LIKELY || isAudience || (isPoster && !taught)) return undefined;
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

/** What the looks show, surest first. They come from one camera that has not been moved, in the order of time. */
export function findingsIn(looks: readonly Look[], flat: boolean): Finding[] {
  const all = placesIn(looks).flatMap((place) => judged(place, looks, flat) ?? []);
  const largest = Math.max(0, ...all.map(({ area }) => area));
  const worthOf = ({ score, inUse, isProven, area }: Judged): number =>
    score + Number(inUse) + Number(isProven) + area / largest;
  const findings: Finding[] = [];
  for (const { area, isProven, ...finding } of all.sort((a, b) => worthOf(b) - worthOf(a))) {
    const isFree = findings.every(({ quad }) => overlapOf(quad, finding.quad) < 0.5);
    if (isFree && (isProven || area > SMALL * largest)) findings.push(finding);
  }
  return findings.flatMap(picturesOf);
}
