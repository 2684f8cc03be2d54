import { coverOf, jaccardOf, overlapOf, testWithin } from '../quads.js';
import { fitsRoom, type Room } from '../room.js';
import { ON_ITS_CLOTH, quadIn, SAME_SURFACE } from './amendment.js';
import type { Finding } from './findings.js';
import { byEvidence } from './front.js';
import type { Look } from './look.js';
import { MOST_GAPS } from './placement.js';
import { LEAST_ODDS, RIVALS } from './sightings.js';

/**
 * The surfaces of the lecture before, if one of them shows that the camera is where it was. A screen is believed
 * though it is dark or rolled up, and a board if its outline shows.
 */
export function recall(last: Room | undefined, look: Look): Finding[] {
  if (!last || !fitsRoom(look.still, last) || last.lens.kind !== look.lens.kind) return [];
  const remembered = last.surfaces.map((surface) => {
    const quad = quadIn({ ...last, lens: look.lens }, surface);
    const isThere = look.candidates.some((one) => {
      const fit = jaccardOf(one.quad, quad);
      const isCloth = surface.kind === 'screen' && fit > ON_ITS_CLOTH && coverOf(one.quad, quad) > 0.98;
      return (fit > 0.9 || isCloth) && (one.features.gaps < MOST_GAPS || one.odds[surface.kind] > LEAST_ODDS);
    });
    return { kind: surface.kind, quad, isThere };
  });
  if (!remembered.some(({ isThere }) => isThere)) return [];
  return remembered
    .filter(({ kind, isThere }) => isThere || kind === 'screen')
    .map(({ kind, quad }) => {
      const isWithin = testWithin(quad);
      const writing = look.writing.filter(({ middle }) => isWithin(middle));
      // A screen that is lit from the start must prove itself again, or a poster would be remembered for ever.
      const isRemembered = kind === 'board' || writing.length === 0;
      return {
        look,
        kind,
        quad,
        cut: [false, false, false, false],
        odds: 0,
        writing,
        isTaught: false,
        inUse: false,
        isRemembered,
        seen: [],
      };
    });
}

/** What is remembered outweighs a lecture's first stills, unless they show the same, or writing that comes and goes. */
export function mergeRecalled(findings: readonly Finding[], recalled: readonly Finding[]): Finding[] {
  const areRivals = (a: Finding, b: Finding): boolean => a.kind === b.kind && overlapOf(a.quad, b.quad) > RIVALS;
  const standing = findings.flatMap((one) => {
    const rivals = recalled.filter((old) => areRivals(one, old));
    const isCloth =
      one.kind === 'board' &&
      one.writing.length === 0 &&
      recalled.some((old) => old.kind === 'screen' && coverOf(old.quad, one.quad) > ON_ITS_CLOTH);
    const holds = one.inUse || (!isCloth && rivals.every((old) => jaccardOf(one.quad, old.quad) > SAME_SURFACE));
    return holds ? { ...one, isRemembered: rivals.some(({ isRemembered }) => isRemembered) } : [];
  });
  const missing = recalled.filter((old) => !standing.some((one) => areRivals(one, old)));
  return [...standing, ...missing].sort(byEvidence);
}
