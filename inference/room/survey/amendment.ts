import { opticsOf, type Quad } from '../../../capture/index.js';
import type { Trace } from '../../explain/trace.js';
import { coverOf, jaccardOf, overlapOf } from '../quads.js';
import { cornersOf, quadOf, type Room, type Surface } from '../room.js';
import { frameOf, stageOf } from '../stage.js';
import type { Surveyed } from '../state.js';
import { type Finding, isInLine } from './findings.js';
import { atTheFront, projectorAspectOf, surfaceOf } from './front.js';
import { roomOf, type Series, surfacesIn } from './survey.js';

/** One still is less to go on than a survey. */
const SURE = 0.65;
/** The share of a surface that another must cover to take its place. */
const COVERING = 0.6;

export const quadIn = ({ lens, size }: Room, { corners }: Pick<Surface, 'corners'>): Quad =>
  quadOf(opticsOf(lens, size), corners);

const isBare = ({ kind, inUse }: Finding): boolean => kind === 'screen' && !inUse;

/** Whether one surface in use takes up nearly the whole still, which leaves no place for another. */
export const isFull = ({ room, unused }: Surveyed): boolean =>
  room.lens.kind === 'flat' &&
  room.surfaces.some(
    (surface) =>
      !unused.includes(surface.name) &&
      coverOf(quadIn(room, surface), quadIn(room, { corners: frameOf(room.size) })) > 0.85,
  );

/** What the last lecture knows of a bare cloth: that it is a screen, and where the picture falls on it. */
function recalled(findings: readonly Finding[], { lens, size }: Series, last: Room | undefined): Finding[] {
  const isSameCamera =
    last?.size.width === size.width && last.size.height === size.height && last.lens.kind === lens.kind;
  return findings.map((finding) => {
    const known = (isSameCamera && isBare(finding) ? last.surfaces : [])
      .map(({ kind, corners }) => ({ kind, quad: quadOf(opticsOf(lens, size), corners) }))
      .find(({ quad }) => jaccardOf(quad, finding.quad) > 0.6 && coverOf(finding.quad, quad) > 0.98);
    return known ? { ...finding, ...known, inUse: true } : finding;
  });
}

/** A bare cloth is on the stage, where it is watched, but no surface yet: the picture will be smaller than it. */
export function surveyedFrom(
  series: Series,
  { mirror, lastRoom, trace }: { mirror: boolean; lastRoom?: Room; trace?: Trace },
): Surveyed {
  const findings = recalled(surfacesIn(series, trace), series, lastRoom);
  const room = roomOf(
    series,
    findings.filter((finding) => !isBare(finding)),
    mirror,
  );
  const optics = opticsOf(series.lens, series.size);
  const cloths = findings.filter(isBare).flatMap(({ quad }) => {
    const corners = cornersOf(optics, quad);
    return corners ? { corners } : [];
  });
  const isUnused = ({ corners }: Surface): boolean =>
    findings.some(({ quad, inUse }) => !inUse && jaccardOf(quad, quadOf(optics, corners)) > 0.9);
  return {
    room: { ...room, stage: stageOf(room.lens, room.size, [...room.surfaces, ...cloths]) },
    unused: room.surfaces.filter(isUnused).map(({ name }) => name),
    names: room.surfaces.map(({ name }) => name),
    isWaiting: cloths.length > 0,
  };
}

/** The known surfaces that a finding would take the place of, or undefined if it is only one of them again. */
function replacedBy(
  finding: Finding,
  { room, unused }: Surveyed,
  seen: readonly Finding[],
  hasLitUp: boolean,
): Surface[] | undefined {
  const replaced: Surface[] = [];
  for (const surface of room.surfaces) {
    const quad = quadIn(room, surface);
    const hasLeft = seen.every((other) => other === finding || jaccardOf(other.quad, quad) < 0.7);
    if (surface.kind === finding.kind) {
      if (overlapOf(finding.quad, quad) > 0.25 || (surface.kind === 'board' && hasLeft && isInLine(finding.quad, quad)))
        return undefined;
    } else if (finding.kind === 'board') {
      // A screen has been rolled up, and a chalkboard is behind it. On a whiteboard, one still cannot tell.
      if (finding.isDark && coverOf(finding.quad, quad) > COVERING) replaced.push(surface);
      else if (overlapOf(finding.quad, quad) > 0.25) return undefined;
    } else if (overlapOf(finding.quad, quad) > 0.25) {
      const isUnused = unused.includes(surface.name);
      if (finding.isCut || !(hasLitUp || isUnused)) return undefined;
      if (coverOf(finding.quad, quad) > COVERING || (isUnused && coverOf(quad, finding.quad) > 0.9))
        replaced.push(surface);
    }
  }
  return replaced;
}

function withSurface(surveyed: Surveyed, finding: Finding, replaced: readonly Surface[]): Surveyed {
  const { room, unused, names } = surveyed;
  const added = surfaceOf(finding, { ...room, taken: names });
  if (!added) return surveyed;
  const aspect = finding.kind === 'screen' && !finding.isCut && projectorAspectOf(finding.quad);
  if (aspect) added.aspect = aspect;
  // The front is where things happen: an empty board on another wall gives way.
  const all = [...room.surfaces.filter((surface) => !replaced.includes(surface)), added];
  const ranked = all
    .map((surface) => ({ surface, quad: quadIn(room, surface), inUse: !unused.includes(surface.name) }))
    .sort((a, b) => Number(b.inUse) - Number(a.inUse));
  const front = atTheFront(ranked, room.lens).map(({ surface }) => surface);
  if (!front.includes(added)) return surveyed;
  const surfaces = all.filter((surface) => front.includes(surface));
  const isOnStage = coverOf(quadIn(room, { corners: room.stage }), finding.quad) > 0.99;
  const stage = isOnStage ? room.stage : stageOf(room.lens, room.size, surfaces);
  return { ...surveyed, room: { ...room, surfaces, stage }, names: [...names, added.name] };
}

/** Adds what a later still shows. The room stays the same object unless its surfaces change. */
export function amended(before: Surveyed, seen: readonly Finding[], { hasLitUp }: { hasLitUp: boolean }): Surveyed {
  const inUse = seen.filter((finding) => finding.inUse && finding.score > SURE);
  const isWanted = ({ kind, isFirm }: Finding): boolean =>
    isFirm ? kind === 'screen' || !before.wasPreviewed || before.isWaiting : kind === 'screen' && hasLitUp;
  const isWrittenOn = (surface: Surface): boolean =>
    inUse.some(({ kind, quad }) => kind === 'board' && overlapOf(quad, quadIn(before.room, surface)) > 0.5);
  const written = before.room.surfaces.filter(isWrittenOn).map(({ name }) => name);
  let surveyed = { ...before, unused: before.unused.filter((name) => !written.includes(name)) };
  for (const finding of inUse.filter(isWanted)) {
    const replaced = replacedBy(finding, surveyed, seen, hasLitUp);
    if (replaced) surveyed = withSurface(surveyed, finding, replaced);
  }
  const isUnknown = ({ quad }: Finding): boolean =>
    surveyed.room.surfaces.every((surface) => overlapOf(quad, quadIn(before.room, surface)) < 0.5);
  return { ...surveyed, isWaiting: seen.filter(isBare).some(isUnknown) };
}
