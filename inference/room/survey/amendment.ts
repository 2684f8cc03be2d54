import { opticsOf, type Quad } from '../../../capture/index.js';
import { areaOf, boundsIn, coverOf, jaccardOf, overlapOf, testWithin } from '../quads.js';
import { quadOf, type Room, type Surface } from '../room.js';
import { frameOf, stageOf } from '../stage.js';
import type { Surveyed } from '../state.js';
import { isWrittenUnlit, listMissing } from './changes.js';
import { type Finding, UNCHANGED } from './findings.js';
import { byEvidence, dropStrays, listOnStage, nameSurface, projectorAspectOf, surfaceOf } from './front.js';
import type { Look } from './look.js';
import { isInLine } from './placement.js';
import { RIVALS, SOME_LINES } from './sightings.js';
import { roomOf } from './survey.js';

/** An intersection over union: above it, two outlines are the same surface. */
export const SAME_SURFACE = 0.8;

/** The same for a screen and its cloth, which is somewhat larger than the picture. */
export const ON_ITS_CLOTH = 0.65;
/** Of an area. What is larger is no part of it, but the same after a camera shift. */
const MOST_PART = 0.92;
/** One of several panels takes more than this share of their height, or of their width. */
const PANEL = 0.7;

export const quadIn = ({ lens, size }: Pick<Room, 'lens' | 'size'>, { corners }: Pick<Surface, 'corners'>): Quad =>
  quadOf(opticsOf(lens, size), corners);

/** Whether one surface in use takes up nearly the whole still, which leaves no place for another. */
export const isFull = ({ room, unused }: Surveyed): boolean =>
  room.lens.kind === 'flat' &&
  room.surfaces.some(
    (surface) =>
      !unused.includes(surface.name) &&
      coverOf(quadIn(room, surface), quadIn(room, { corners: frameOf(room.size) })) > 0.85,
  );

/** Whether no surface has been in use, in this lecture or an earlier one. */
export const isIdle = ({ room, unused, remembered = [] }: Surveyed): boolean =>
  room.surfaces.every(({ name }) => unused.includes(name) && !remembered.includes(name));

/** Whether a screen could come on unnoticed: there is no stage, or it is a guess among the walls of a wide lens. */
export const isBlind = (surveyed: Surveyed): boolean =>
  surveyed.room.surfaces.length === 0 || (surveyed.room.lens.kind !== 'flat' && isIdle(surveyed));

export function surveyedFrom(look: Look, findings: readonly Finding[], mirror: boolean): Surveyed {
  const room = roomOf(look, findings, mirror);
  const listNames = (some: readonly Finding[]): string[] =>
    room.surfaces
      .filter((surface) =>
        some.some(
          ({ kind, quad }) =>
            kind === surface.kind && jaccardOf(quad, quadIn({ ...room, lens: look.lens }, surface)) > SAME_SURFACE,
        ),
      )
      .map(({ name }) => name);
  return {
    room,
    names: room.surfaces.map(({ name }) => name),
    unused: listNames(findings.filter(({ inUse }) => !inUse)),
    remembered: listNames(findings.filter(({ isRemembered }) => isRemembered)),
  };
}

/** The room with left and right swapped. Its surfaces get new names, so that the trackers begin afresh. */
export function turnOver(before: Surveyed): Surveyed {
  const names = [...before.names];
  const renamed = new Map<string, string>();
  const surfaces = before.room.surfaces.map((surface) => {
    const name = nameSurface(surface.kind, names);
    names.push(name);
    renamed.set(surface.name, name);
    return { ...surface, name };
  });
  const [unused, remembered] = [before.unused, before.remembered ?? []].map((old) =>
    old.flatMap((name) => renamed.get(name) ?? []),
  );
  return { ...before, room: { ...before.room, mirror: !before.room.mirror, surfaces }, names, unused, remembered };
}

interface Known {
  surface: Surface;
  kind: Surface['kind'];
  quad: Quad;
  inUse: boolean;
  isRemembered?: boolean;
}

/** The known surfaces that a finding takes the place of, or undefined if it is only one of them again. */
function listReplaced(finding: Finding, known: readonly Known[], findings: readonly Finding[]): Known[] | undefined {
  const isBorneOut = ({ kind, quad }: Known): boolean =>
    findings.some((one) => one.kind === kind && overlapOf(one.quad, quad) > RIVALS);
  const isRival = (other: Known): boolean => {
    if (other.kind === finding.kind) return overlapOf(other.quad, finding.quad) > RIVALS;
    // Slides may fill a whiteboard that is also written on.
    if (other.inUse && finding.inUse && (other.kind === 'board' || isBorneOut(other))) return false;
    return (
      jaccardOf(other.quad, finding.quad) > (other.inUse || finding.kind === 'board' ? SAME_SURFACE : ON_ITS_CLOTH)
    );
  };
  const isOnIt = ({ kind, quad, inUse }: Known): boolean =>
    kind === 'screen' && inUse && coverOf(quad, finding.quad) > ON_ITS_CLOTH;
  // A slide that builds up passes for writing that grows, and the cloth around it for a board.
  if (finding.kind === 'board' && known.some(isOnIt) && !isWrittenUnlit(finding.seen)) return undefined;
  const rivals = known.filter(isRival);
  const taken = known.map(({ quad }) => testWithin(quad));
  const unseen = finding.writing.filter(({ middle }) => !taken.some((isWithin) => isWithin(middle)));
  const isBeingWritten = finding.seen.some(({ look }) => listMissing(unseen, look).length >= SOME_LINES);
  // A guess gives way to a surface in use, and a part to the whole once writing is lost beside it.
  const givesWay = ({ kind, quad, inUse }: Known): boolean => {
    if (kind !== finding.kind) return finding.inUse || (!inUse && kind === 'board' && finding.writing.length > 0);
    if (!inUse) return finding.inUse && jaccardOf(quad, finding.quad) < SAME_SURFACE;
    const isPart = coverOf(finding.quad, quad) > SAME_SURFACE && areaOf(quad) < MOST_PART * areaOf(finding.quad);
    // A wall takes in a board and the notices around it too, but is neither as tall nor as wide, and they never change.
    const [left, top, right, bottom] = boundsIn(quad, finding.quad);
    const isCredible = Math.max(right - left, bottom - top) > PANEL || !finding.cut.includes(false) || isBeingWritten;
    return finding.inUse && isPart && isCredible && unseen.length >= SOME_LINES;
  };
  const hasSlidHere = ({ surface, quad }: Known): boolean =>
    surface.kind === 'board' &&
    isInLine({ quad, cut: finding.cut }, finding) &&
    !findings.some((other) => other !== finding && jaccardOf(other.quad, quad) > SAME_SURFACE);
  if (finding.kind === 'board' && rivals.length === 0 && known.some(hasSlidHere)) return undefined;
  return rivals.every(givesWay) ? rivals : undefined;
}

/**
 * Brings the room up to what all looks so far show. It stays the same object unless its surfaces change.
 * After a long watch, a screen that was only a guess goes once the looks no longer bear it out.
 */
export function amend(
  before: Surveyed,
  findings: readonly Finding[],
  { look, watchedSeconds }: { look: Look; watchedSeconds: number },
): Surveyed {
  const { room } = before;
  const camera = { lens: look.lens, size: room.size };
  const names = [...before.names];
  let known = room.surfaces
    .map(
      (surface): Known => ({
        surface,
        kind: surface.kind,
        quad: quadIn(camera, surface),
        inUse: !before.unused.includes(surface.name),
        isRemembered: before.remembered?.includes(surface.name),
      }),
    )
    .filter(
      ({ surface, quad, inUse, isRemembered }) =>
        inUse ||
        isRemembered ||
        watchedSeconds < UNCHANGED.toSeconds ||
        surface.kind === 'board' ||
        findings.some((one) => overlapOf(one.quad, quad) > RIVALS),
    );
  for (const finding of findings) {
    const replaced = listReplaced(finding, known, findings);
    const surface = replaced && surfaceOf(finding, { ...camera, taken: names });
    if (surface) {
      const aspect =
        surface.kind === 'screen' && !finding.cut.includes(true) && projectorAspectOf(quadIn(room, surface));
      if (aspect) surface.aspect = aspect;
      names.push(surface.name);
      known = [
        ...known.filter((one) => !replaced.includes(one)),
        { surface, kind: surface.kind, quad: finding.quad, inUse: finding.inUse },
      ];
    }
    for (const one of known) {
      one.inUse ||= finding.inUse && one.surface.kind === finding.kind && overlapOf(one.quad, finding.quad) > RIVALS;
    }
  }
  // The front is where things happen: a guess on another wall gives way.
  const front = dropStrays(known.toSorted(byEvidence), room.lens);
  known = known.filter((one) => front.includes(one));
  const surfaces = known.map(({ surface }) => surface);
  const unused = known.filter(({ inUse }) => !inUse).map(({ surface }) => surface.name);
  const isSame = surfaces.length === room.surfaces.length && surfaces.every((one, i) => one === room.surfaces[i]);
  if (isSame) return { ...before, unused };
  const staged = listOnStage(front).map(({ surface }) => surface);
  const isOnStage = staged.every((one) => coverOf(quadIn(room, { corners: room.stage }), quadIn(room, one)) > 0.99);
  const stage = isOnStage ? room.stage : stageOf(room.lens, room.size, staged);
  return { ...before, room: { ...room, surfaces, stage }, unused, names };
}
