import { cross, type Direction, dot, normalised, type Point, radians, scaled } from '../../../capture/index.js';
import type { Arc } from './arcs.js';
import type { Backdrop } from './backdrop.js';
import { DOWNWARDS, type Edges, RIGHTWARDS } from './edges.js';
import type { Overview } from './overview.js';

/** A line, with running counts of the steps along it that lie on an edge, and of those in plain sight. */
export interface Line {
  normal: Direction;
  origin: Direction;
  along: Direction;
  onEdge: Uint16Array;
  inSight: Uint16Array;
  isBorder: boolean;
}

/** Where a level line meets an upright one: the direction, and the step on each. */
export interface Crossing {
  at: Direction;
  onLevel: number;
  onUpright: number;
}

export const STEP_PIXELS = 2;
/** How far a line is followed to either side of its middle. */
const REACH = radians(80);
/** A line this long may stray by one more pixel, since cheap lenses bend it. */
const LONG_PIXELS = 90;
const MAX_ASKEW = Math.sin(radians(17));
/** A border counts for less than a clear edge, and for more than a broken one. */
const BORDER_SUPPORT = 0.8;
/** The share of a side that must be seen, however much a lecturer hides. */
const MIN_SEEN = 0.2;

/** Steps by which an edge may stop short of its corner. */
const CORNER_GAP = 14;

/** False if the line is in plain sight around that step, and nowhere an edge. */
function mayReach({ onEdge, inSight }: Line, step: number): boolean {
  const [from, to] = [Math.max(0, step - CORNER_GAP), Math.min(onEdge.length - 1, step + CORNER_GAP)];
  return onEdge[to] - onEdge[from] > 1 || inSight[to] - inSight[from] < to - from;
}

/** Follows lines through the whole overview, to see where they lie on an edge. */
export class Tracer {
  private readonly step: number;
  private readonly steps: number;
  /** Of each step's angle from a line's middle. */
  private readonly cosines: Float64Array;
  private readonly sines: Float64Array;

  constructor(
    private readonly overview: Overview,
    private readonly edges: Edges,
    private readonly backdrop: Backdrop,
  ) {
    this.step = STEP_PIXELS * overview.pixel;
    this.steps = Math.ceil(REACH / this.step);
    const angles = Float64Array.from({ length: 2 * this.steps + 1 }, (_, i) => (i - this.steps) * this.step);
    [this.cosines, this.sines] = [angles.map(Math.cos), angles.map(Math.sin)];
  }

  /** Steps count rightwards on a level line, and downwards on an upright one. */
  trace({ normal, points }: Arc, upright: boolean, isBorder = false): Line {
    const [first, last] = [points[0], points[points.length - 1]];
    const tangent = normalised(cross(normal, [first[0] + last[0], first[1] + last[1], first[2] + last[2]]));
    const origin = cross(tangent, normal);
    const along = dot(tangent, upright ? [0, 1, 0] : cross([0, 1, 0], origin)) > 0 ? tangent : scaled(tangent, -1);
    const [onEdge, inSight] = [new Uint16Array(2 * this.steps + 1), new Uint16Array(2 * this.steps + 1)];
    const { width, height } = this.edges;
    const slack = points.length > LONG_PIXELS ? 2 : 1;
    let before: Point | undefined;
    for (let i = 1; i < onEdge.length && !isBorder; i++) {
      const cos = this.cosines[i];
      const sin = this.sines[i];
      const point = this.overview.optics.toPoint([
        origin[0] * cos + along[0] * sin,
        origin[1] * cos + along[1] * sin,
        origin[2] * cos + along[2] * sin,
      ]);
      const inside = point && point[0] > 3 && point[1] > 3 && point[0] < width - 3 && point[1] < height - 3;
      const seen = inside && before && this.hasEdge(point, before, slack);
      onEdge[i] = onEdge[i - 1] + (seen ? 1 : 0);
      inSight[i] = inSight[i - 1] + (seen || (inside && !this.backdrop.isHidden(point)) ? 1 : 0);
      before = point;
    }
    return { normal, origin, along, onEdge, inSight, isBorder };
  }

  /** Undefined unless the two lines can make a corner. */
  crossing(level: Line, upright: Line): Crossing | undefined {
    const either = normalised(cross(level.normal, upright.normal));
    const at = dot(either, upright.origin) > 0 ? either : scaled(either, -1);
    const onLevel = Math.round(Math.atan2(dot(at, level.along), dot(at, level.origin)) / this.step);
    const onUpright = Math.round(Math.atan2(dot(at, upright.along), dot(at, upright.origin)) / this.step);
    if (!(Math.abs(onLevel) < this.steps && Math.abs(onUpright) < this.steps)) return undefined;
    const crossing = { at, onLevel: onLevel + this.steps, onUpright: onUpright + this.steps };
    return mayReach(level, crossing.onLevel) && mayReach(upright, crossing.onUpright) ? crossing : undefined;
  }

  private hasEdge(point: Point, before: Point, slack: number): boolean {
    const { across, width } = this.edges;
    const dx = point[0] - before[0];
    const dy = point[1] - before[1];
    const middle = Math.floor(point[1]) * width + Math.floor(point[0]);
    const aside = Math.abs(dx) > Math.abs(dy) ? width : 1;
    for (let i = middle - slack * aside; i <= middle + slack * aside; i += aside) {
      if (
        across[i] > 0 &&
        Math.abs(RIGHTWARDS[across[i]] * dx + DOWNWARDS[across[i]] * dy) < MAX_ASKEW * Math.sqrt(dx * dx + dy * dy)
      )
        return true;
    }
    return false;
  }
}

/** The share of a line between two steps that shows as an edge. */
export function supportOf({ onEdge, inSight, isBorder }: Line, from: number, to: number): number {
  if (isBorder) return BORDER_SUPPORT;
  const seen = onEdge[to] - onEdge[from];
  if (seen < MIN_SEEN * (to - from)) return 0;
  // What is hidden counts a little against a side, so that one in plain sight wins.
  const visible = inSight[to] - inSight[from];
  return seen / (visible + 0.15 * (to - from - visible));
}

/** How much a line runs on before one step and after another, from 0 to 1: the side of a part of something does. */
export function overrunsOf({ onEdge }: Line, from: number, to: number): [before: number, after: number] {
  const gap = 2;
  const length = Math.max(4, Math.round((to - from) / 12));
  const before = from >= gap + length ? onEdge[from - gap] - onEdge[from - gap - length] : 0;
  const after = to + gap + length < onEdge.length ? onEdge[to + gap + length] - onEdge[to + gap] : 0;
  return [before / length, after / length];
}

/** How much of its worse end a line lacks between two steps, from 0 to 1: one that is drawn out to a far corner does. */
export function shortfallOf({ onEdge, inSight }: Line, from: number, to: number): number {
  const length = Math.max(4, Math.round((to - from) / 8));
  const lacks = (start: number): number =>
    inSight[start + length] - inSight[start] - (onEdge[start + length] - onEdge[start]);
  return Math.max(lacks(from + 1), lacks(to - length - 1)) / length;
}
