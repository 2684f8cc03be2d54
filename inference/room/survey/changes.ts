import { dot, planeOf, type Quad } from '../../../capture/index.js';
import { gridOf, jaccardOf, testWithin } from '../quads.js';
import { UNSEEN } from './backdrop.js';
import type { Look } from './look.js';
import { LEAST_ODDS, SAME_OUTLINE, type Sighting, SOME_LINES } from './sightings.js';
import { lightOf } from './tones.js';
import { recursIn, type Writing } from './writing.js';

/** Of a place's lines: fewer may have been hidden by an arm, or lost in a glare. */
const CHANGED_SHARE = 0.25;
/** A share of tones: a projector that comes on adds more. */
export const RELIT = 0.03;

/** The lines that another still does not show, though nobody stands before their place. */
export const listMissing = (writing: readonly Writing[], other: Look): Writing[] =>
  writing.filter(
    (line) => [line.middle, ...line.quad].every((at) => other.backdrop.spotAt(at) !== UNSEEN) && !recursIn(other, line),
  );

/** A poster is also missing in the dark, and behind somebody whom the detector has missed. Then so is its outline. */
function isInPlainSight({ quad, kind }: Sighting, other: Look): boolean {
  const isWithin = testWithin(quad);
  return (
    other.writing.filter(({ middle }) => isWithin(middle)).length >= SOME_LINES ||
    other.candidates.some(
      (candidate) =>
        candidate.odds[kind] > 2 * LEAST_ODDS &&
        dot(candidate.quad[0], quad[0]) > 0.99 &&
        jaccardOf(candidate.quad, quad) > SAME_OUTLINE,
    )
  );
}

/** Whether writing has come or gone between a sighting and any other still. */
export function hasComeOrGone(sighting: Sighting, looks: readonly Look[]): boolean {
  const { writing } = sighting;
  const enough = Math.max(SOME_LINES - 1, CHANGED_SHARE * writing.length);
  return looks.some(
    (other) =>
      other !== sighting.look && listMissing(writing, other).length >= enough && isInPlainSight(sighting, other),
  );
}

/** How light a place is against its whole still, which the exposure does not alter. */
export function measureLight({ backdrop }: Look, quad: Quad): number {
  const { toDirection } = planeOf(quad);
  const colour = backdrop.usualColourOf(gridOf(8, 6).map((cell) => backdrop.spotAt(toDirection(cell))));
  return colour ? lightOf(colour) / backdrop.usualLight : 0;
}

/** Whether it is the brighter for its writing, every time. No pen does that, but a projector does. */
export function lightsUp(seen: readonly Sighting[]): boolean {
  const [blank, written] = [false, true].map((isWritten) =>
    seen.filter(({ writing }) => writing.length > 0 === isWritten).map(({ look, quad }) => measureLight(look, quad)),
  );
  return blank.length > 0 && written.length > 0 && Math.min(...written) > (1 + 2 * RELIT) * Math.max(1, ...blank);
}

/** Whether it has writing at its dimmest too. A screen's cloth is blank then. */
export function isWrittenUnlit(seen: readonly Sighting[]): boolean {
  const lights = seen.map(({ look, quad }) => measureLight(look, quad));
  return seen.some(({ writing }, i) => writing.length > 0 && lights[i] <= (1 + RELIT) * Math.min(...lights));
}

/** How often writing was added to what stayed, as on a board, and how often it was all replaced, as on a screen. */
export function countChanges(seen: readonly Sighting[]): { added: number; replaced: number } {
  const counts = { added: 0, replaced: 0 };
  for (const [i, after] of seen.slice(1).entries()) {
    const before = seen[i];
    const [gone, come] = [
      listMissing(before.writing, after.look).length,
      listMissing(after.writing, before.look).length,
    ];
    if (come < SOME_LINES - 1) continue;
    const isRelit = measureLight(after.look, after.quad) > (1 + RELIT) * measureLight(before.look, after.quad);
    if (gone <= CHANGED_SHARE * before.writing.length && (before.writing.length >= SOME_LINES || (i === 0 && !isRelit)))
      counts.added++;
    else if (gone >= Math.max(SOME_LINES - 1, before.writing.length / 2) || isRelit) counts.replaced++;
  }
  return counts;
}
