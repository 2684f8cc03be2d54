import type { Quad } from '../../../capture/index.js';
import type { Trace } from '../../explain/trace.js';
import { median, ramp, sum } from '../../image/statistics.js';
import { sigmoid } from '../../models/detector/boxes.js';
import { areaOf, boundsIn, coverOf, jaccardOf, nameCandidate, overlapOf, testWithin } from '../quads.js';
import type { SurfaceKind } from '../room.js';
import { windowAt } from '../stage.js';
import { countChanges, hasComeOrGone, lightsUp, listMissing, measureLight, RELIT } from './changes.js';
import type { Look } from './look.js';
import { ALIKE, LEAST_ODDS, RIVALS, SAME_OUTLINE, type Sighting, SOME_LINES } from './sightings.js';
import { recursIn, type Writing } from './writing.js';
import { clusterWriting, faceDirections } from './zooms.js';

/** A surface, as all the stills together show it. `look` is the one that its corners are from. */
export interface Finding extends Sighting {
  /** Whether writing came or went on it, or a trained head named it. */
  inUse: boolean;
  /** Whether it was in the hall in an earlier lecture. */
  isRemembered?: boolean;
  /** Every still's sighting of it, in the order of time. */
  seen: Sighting[];
}

/** What a single still must give. A surface that is missed loses a lecture, and a false one only time. */
const FIRST_ODDS = -0.7;
/** Screens come in pairs, and one projector is often too weak to read. So little does beside a screen of its size. */
const TWIN = { odds: -3.5, areas: 1.5 };
/** What never changes needs better odds the longer it is watched, up to these: a poster looks much like a slide. */
export const UNCHANGED = { fromSeconds: 20, toSeconds: 120, odds: { board: 1, screen: 1.5 } };
/** What changes add to the odds of a board against a screen. Slides build up too, so growth counts only once. */
const FOR_A_BOARD = { added: 5, replaced: -1.5, blank: 3, lit: -7 };
const SURE_ODDS = 2;
/** A flat lens is aimed at something. If nothing else is found, these odds do for what has writing on it. */
const AIMED_ODDS = -4;
/** Of the largest surface in use. What is smaller is a laptop, or a notice. */
const LEAST_AREA = 0.1;
/** So many people within an outline are the audience before a wall. */
export const CROWD = 3;
/** Shares of a screen: the most that a band with a title takes, and by how much its other sides may differ. */
const TITLE_BAND = { height: 0.3, slack: 0.04 };
/** The share of a line's box that holds its letters. */
const WHOLE_LINE = 0.7;
/** Without any outline, so many new lines make a board. It reaches past them by a share of their extent. */
const UNFRAMED = { lines: 6, margin: 0.15 };

export const countCrowd = ({ people }: Look, quad: Quad): number =>
  people.filter((person) => coverOf(quad, person.quad) > 0.3).length;

/** The sighting that the others agree with most. Those with writing count for more: a false one never hides them. */
function elect(sightings: readonly Sighting[]): Sighting {
  const weigh = ({ odds, writing }: Sighting): number => sigmoid(odds / 2) * (writing.length > 0 ? 1 : 0.2);
  const votes = sightings.map(({ kind, quad }) =>
    sum(sightings.map((other) => (other.kind === kind ? weigh(other) * jaccardOf(other.quad, quad) ** 4 : 0))),
  );
  return sightings[votes.indexOf(Math.max(...votes))];
}

/** A dark band makes a screen look smaller than it is. So the vote is overruled where it would cut off a slide's title. */
function takeInTitles(elected: Sighting, seen: readonly Sighting[]): Sighting {
  const isCutOff = ({ quad }: Writing): boolean => coverOf(elected.quad, quad) < WHOLE_LINE;
  const isTaller = ({ quad }: Sighting): boolean => {
    const [left, top, right, bottom] = boundsIn(elected.quad, quad);
    return top < TITLE_BAND.height && Math.max(...[left, right - 1, bottom - 1].map(Math.abs)) < TITLE_BAND.slack;
  };
  const taller = seen.filter((one) => one.odds > 0 && isTaller(one) && one.writing.some(isCutOff));
  return elected.kind === 'screen' && !elected.isTaught && taller.length > 0 ? elect(taller) : elected;
}

/** A whiteboard on a dark wall looks much like a lit screen, but its writing grows. `seen` is in the order of time. */
function tellKind(seen: readonly Sighting[]): SurfaceKind {
  const written = seen.filter(({ writing }) => writing.length > 0);
  const leans = (written.length > 0 ? written : seen).map(
    ({ kind, odds, otherwise }) => (kind === 'board' ? 1 : -1) * (odds - (otherwise?.odds ?? 3 * LEAST_ODDS)),
  );
  const { added, replaced } = countChanges(seen);
  const change =
    written.length > 0
      ? FOR_A_BOARD.added * Math.min(added, 1) + FOR_A_BOARD.replaced * Math.min(replaced, 2)
      : FOR_A_BOARD.blank;
  return median(leans) + change + (lightsUp(seen) ? FOR_A_BOARD.lit : 0) > 0 ? 'board' : 'screen';
}

/** Whether the one that is taken for a screen is far brighter than the board, in their own stills. */
function isLitOver(a: Sighting, b: Sighting): boolean {
  const [board, screen] = a.kind === 'board' ? [a, b] : [b, a];
  return measureLight(screen.look, screen.quad) > (1 + 3 * RELIT) * measureLight(board.look, screen.quad);
}

/** Sorts the sightings by the place that they show. The best attested come first. */
function gatherPlaces(sightings: readonly Sighting[], looks: readonly Look[]): Finding[] {
  const places: Finding[] = [];
  for (let left = sightings; left.length > 0; ) {
    const first = elect(left);
    const here = left.filter(
      (one) =>
        one === first ||
        (one.kind === first.kind
          ? overlapOf(one.quad, first.quad) > RIVALS
          : jaccardOf(one.quad, first.quad) > SAME_OUTLINE && !isLitOver(one, first)),
    );
    const kind = first.isTaught
      ? first.kind
      : tellKind(here.filter((one) => one === first || jaccardOf(one.quad, first.quad) > ALIKE));
    // That it is a surface stays as likely, whatever its kind.
    const seen = here.map((one) => (one.kind === kind ? one : { ...one, ...one.otherwise, kind, odds: one.odds }));
    const best = takeInTitles(elect(seen), seen);
    const alike = seen.filter(({ quad }) => jaccardOf(quad, best.quad) > ALIKE);
    const odds = Math.max(best.odds, ...alike.map(({ odds }) => odds));
    places.push({ ...best, odds, seen, inUse: best.isTaught || alike.some((one) => hasComeOrGone(one, looks)) });
    left = left.filter((one) => !here.includes(one));
  }
  return places;
}

/** Two white boards that slide pass for one screen whose slides change. But a cloth would hide their writing. */
function showsBoard(screen: Finding, board: Finding): boolean {
  if (coverOf(screen.quad, board.quad) < SAME_OUTLINE || jaccardOf(screen.quad, board.quad) > ALIKE) return false;
  return board.seen.some(({ writing }) =>
    screen.seen.some(
      ({ look }) => writing.filter((line) => recursIn(look, line)).length >= Math.max(SOME_LINES, writing.length / 2),
    ),
  );
}

/** Whether a board and a screen are both there: one is pulled down over the other, or projected on it. */
function canShare(weaker: Finding, stronger: Finding): boolean {
  if (weaker.kind === stronger.kind) return false;
  if (jaccardOf(weaker.quad, stronger.quad) > SAME_OUTLINE && !isLitOver(weaker, stronger)) return false;
  const [board, screen] = weaker.kind === 'board' ? [weaker, stronger] : [stronger, weaker];
  if (showsBoard(screen, board)) return false;
  // A screen's cloth is larger than its picture, and nobody writes on it.
  if (coverOf(screen.quad, board.quad) > 0.5 && !board.inUse) return weaker === screen;
  const lightIn = ({ seen }: Finding): number => median(seen.map(({ look }) => measureLight(look, screen.quad)));
  const isSideBySide = board.seen.some(({ look }) => screen.seen.some((other) => other.look === look));
  // A cloth that is pulled down need be no brighter than the whiteboard behind it.
  if (weaker.inUse && weaker.odds > SURE_ODDS) return true;
  return weaker.odds > -1 && (isSideBySide || lightIn(screen) > (1 + RELIT) * lightIn(board));
}

function areTwins(a: Finding, b: Finding): boolean {
  const [smaller, larger] = [areaOf(a.quad), areaOf(b.quad)].sort((x, y) => x - y);
  return a.kind === 'screen' && b.kind === 'screen' && larger < TWIN.areas * smaller;
}

function findFault(place: Finding, kept: readonly Finding[], looks: readonly Look[]): string | undefined {
  const { kind, quad, odds, inUse, seen } = place;
  const watched = looks[looks.length - 1].still.seconds - seen[0].look.still.seconds;
  const isAimedAt =
    place.look.lens.kind === 'flat' &&
    place.writing.length >= SOME_LINES &&
    kept.every(({ writing }) => writing.length === 0);
  const patience = ramp(watched, UNCHANGED.fromSeconds, UNCHANGED.toSeconds);
  const atFirst = kept.some((other) => areTwins(place, other)) ? TWIN.odds : FIRST_ODDS;
  const needed = isAimedAt ? AIMED_ODDS : (1 - patience) * atFirst + patience * UNCHANGED.odds[kind];
  if (!inUse && place.cut.filter(Boolean).length > 2 && seen.every(({ writing }) => writing.length === 0))
    return 'it has neither writing nor a frame';
  if (!inUse && odds < needed)
    return `no writing came or went, and its odds of ${odds.toFixed(1)} are too low for that`;
  if (
    !inUse &&
    median(looks.map((look) => countCrowd(look, quad))) >= CROWD &&
    seen.every(({ writing }) => writing.length < SOME_LINES)
  ) {
    return 'a crowd is in front of it';
  }
  if (kept.some((other) => overlapOf(quad, other.quad) > RIVALS && !canShare(place, other)))
    return 'a better one is there';
  if (!place.isTaught && kept.some((other) => other.inUse && areaOf(quad) < LEAST_AREA * areaOf(other.quad)))
    return 'it is far smaller than a surface in use';
  return undefined;
}

/** Writing that came or went where no outline closes, as on a wall of whiteboard paint. */
function findUnframed(kept: readonly Finding[], looks: readonly Look[]): Finding[] {
  const taken = kept.map(({ quad }) => testWithin(quad));
  // A board that slides takes its writing along.
  const framed = new Set(kept.flatMap(({ seen }) => seen.flatMap(({ writing }) => writing)));
  const changed = looks.map((look) => {
    const loose = look.writing.filter((line) => !framed.has(line) && !taken.some((isWithin) => isWithin(line.middle)));
    const missing = looks.flatMap((other) => (other === look ? [] : listMissing(loose, other)));
    // Missing from one still of many, it was only hidden.
    return loose.filter((line) => missing.filter((one) => one === line).length > looks.length / 3);
  });
  return clusterWriting(changed.flat()).flatMap((writing) => {
    const counts = changed.map((lines) => lines.filter((line) => writing.includes(line)).length);
    if (Math.max(...counts) < UNFRAMED.lines) return [];
    const { yaw, half, heights } = faceDirections(writing.flatMap(({ quad }) => quad));
    const [top, bottom] = [Math.min(...heights), Math.max(...heights)];
    const margin = UNFRAMED.margin * (bottom - top);
    const quad = windowAt(yaw, { half: Math.tan(half) + margin, top: top - margin, bottom: bottom + margin });
    if (kept.some((other) => overlapOf(quad, other.quad) > RIVALS)) return [];
    const look = looks[counts.indexOf(Math.max(...counts))];
    const sighting: Sighting = {
      look,
      kind: 'board',
      quad,
      cut: [true, true, true, true],
      odds: 0,
      writing,
      isTaught: false,
    };
    return { ...sighting, inUse: true, seen: [sighting] };
  });
}

/** What the looks show, those in use first. They come from one camera that has not been moved, in the order of time. */
export function findSurfaces(looks: readonly Look[], sightings: readonly Sighting[], trace?: Trace): Finding[] {
  const say = ({ quad }: Finding, text: string): void => trace?.about('survey', nameCandidate(quad)).event(text);
  const kept: Finding[] = [];
  for (const place of gatherPlaces(sightings, looks).sort((a, b) => Number(b.inUse) - Number(a.inUse))) {
    const fault = findFault(place, kept, looks);
    const reason = place.inUse ? 'its writing came or went' : 'it looks like one, though no writing came or went';
    say(place, fault ? `dropped as a ${place.kind}: ${fault}` : `kept as a ${place.kind}: ${reason}`);
    if (!fault) kept.push(place);
  }
  const unframed = findUnframed(kept, looks);
  for (const board of unframed) say(board, 'kept as a board: writing came or went, though no outline is around it');
  return [...kept, ...unframed].sort((a, b) => Number(b.inUse) - Number(a.inUse));
}
