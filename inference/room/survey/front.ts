import { dot, type Lens, opticsOf, planeOf, type Quad, radians, type Size } from '../../../capture/index.js';
import { axesOf, middleOf } from '../quads.js';
import { cornersOf, type Surface } from '../room.js';
import { spreadOf, turned } from '../stage.js';
import type { Finding } from './findings.js';

/** To either side of the middle of the front. */
const MAX_HALF_WIDTH = radians(75);
const SAME_WALL = Math.cos(radians(15));
const PROJECTOR_ASPECTS = [4 / 3, 16 / 10, 16 / 9];
/** How far a measured aspect may be off. */
const ASPECT_SLACK = 0.05;

type Standing = Pick<Finding, 'inUse' | 'isRemembered'>;

/** Sorts those in use first, then those of an earlier lecture, and last the guesses. */
export const byEvidence = (a: Standing, b: Standing): number =>
  Number(b.inUse) - Number(a.inUse) || Number(b.isRemembered ?? false) - Number(a.isRemembered ?? false);

/** Those that one stage can hold together with the first. */
export function listOnStage<Item extends { quad: Quad }>(items: readonly Item[]): Item[] {
  const staged: Item[] = [];
  for (const item of items) {
    if (staged.length === 0 || spreadOf([...staged, item].flatMap(({ quad }) => quad)).half < MAX_HALF_WIDTH)
      staged.push(item);
  }
  return staged;
}

/**
 * The front of the room is where the first finding is. A guess on another wall is more likely a cupboard than a board,
 * and a second screen behind the audience repeats the first for the lecturer. All else that is in use stays.
 */
export function dropStrays<Item extends Standing & Pick<Finding, 'quad' | 'kind'>>(
  findings: readonly Item[],
  lens: Lens,
): Item[] {
  const kept: Item[] = [];
  for (const finding of findings) {
    const front = listOnStage([...kept, finding]);
    const isOnTheWall = ({ quad }: Item): boolean =>
      Math.abs(dot(axesOf(quad).across, axesOf(finding.quad).across)) > SAME_WALL;
    const isAttested = finding.inUse || finding.isRemembered;
    const belongs = front.includes(finding)
      ? isAttested || front.slice(0, -1).some(isOnTheWall)
      : isAttested && (finding.kind === 'board' || kept.every(({ kind }) => kind === 'board'));
    if (lens.kind === 'flat' || kept.length === 0 || belongs) kept.push(finding);
  }
  return kept;
}

/** From left to right, as the audience sees them. */
export function inOrder<Item extends { quad: Quad }>(items: readonly Item[], mirror: boolean): Item[] {
  const { yaw } = spreadOf(items.flatMap(({ quad }) => quad));
  const placeOf = ({ quad }: Item): number => turned(middleOf(quad), yaw)[0] * (mirror ? -1 : 1);
  return items.toSorted((a, b) => placeOf(a) - placeOf(b));
}

export function nameSurface(kind: Surface['kind'], taken: readonly string[]): string {
  let number = 1;
  while (taken.includes(`${kind}-${number}`)) number++;
  return `${kind}-${number}`;
}

/** Undefined if a corner lies where the lens cannot look. `taken` are the names to avoid. */
export function surfaceOf(
  { kind, quad }: Pick<Finding, 'kind' | 'quad'>,
  { lens, size, taken }: { lens: Lens; size: Size; taken: readonly string[] },
): Surface | undefined {
  const corners = cornersOf(opticsOf(lens, size), quad);
  return corners && { name: nameSurface(kind, taken), kind, corners };
}

/** The aspect of a projector, if the quad has nearly that. */
export function projectorAspectOf(quad: Quad): number | undefined {
  const offBy = (aspect: number): number => Math.abs(Math.log(planeOf(quad).aspect / aspect));
  return PROJECTOR_ASPECTS.toSorted((a, b) => offBy(a) - offBy(b)).find((aspect) => offBy(aspect) < ASPECT_SLACK);
}
