import { cross, type Direction, dot, normalised, type Quad, radians } from '../../../capture/index.js';
import { axesOf, middleOf } from '../quads.js';
import type { Backdrop } from './backdrop.js';
import { edgesOf } from './edges.js';
import { linesIn } from './lines.js';
import { angleBetween, type Overview } from './overview.js';
import { type Crossing, type Line, overrunOf, STEP_PIXELS, shortfallOf, supportOf, Tracer } from './tracer.js';

/** Four lines that may bound an upright rectangle. Sides are in the order top, right, bottom, left. */
export interface Outline {
  quad: Quad;
  /** For each side, the share of it that shows as an edge. */
  support: number[];
  /** For each side, whether it is the still's border. */
  cut: boolean[];
  /** Up to 1, if every side shows and ends at its corners. */
  firmness: number;
}

/** A level line between two upright ones. */
interface Rung {
  line: Line;
  from: Crossing;
  to: Crossing;
  support: number;
  /** What its ends take from the firmness. */
  flaw: number;
}

/** An outline before anything has been computed for it that takes time: there are thousands. */
interface Frame {
  top: Rung;
  right: Line;
  bottom: Rung;
  left: Line;
  firmness: number;
  rank: number;
}

const MAX_OUTLINES = 400;
/** A window with bars closes hundreds of outlines, which must not crowd out all else. */
const NEIGHBOURHOOD = { pixels: 40, outlines: 30 };
const MIN_WIDTH_PIXELS = 36;
const MIN_HEIGHT_PIXELS = 22;
const MAX_ASPECT = 8;
const MIN_SUPPORT = 0.5;
const MIN_FIRMNESS = 0.55;
/** Of the height: outlines whose corners are all nearer to each other than this are one. */
const SAME_CORNER = 0.04;
/** How far the camera may lean from upright. */
const MAX_LEAN = radians(40);
/** Seen more from the side than this, nothing could be read. */
const MAX_OBLIQUITY = radians(72);

/** Whether the quad can be a rectangle on a wall. A flat lens's field of view is only a guess so far. */
function hangsOnWall(quad: Quad, flat: boolean): boolean {
  const { across, down } = axesOf(quad);
  return (
    Math.abs(dot(across, down)) < Math.sin(radians(flat ? 24 : 12)) &&
    Math.abs(down[1]) > Math.cos(MAX_LEAN) &&
    Math.abs(dot(normalised(cross(across, down)), middleOf(quad))) > Math.cos(MAX_OBLIQUITY)
  );
}

const flawOf = (line: Line, from: number, to: number): number =>
  0.08 * overrunOf(line, from, to) + 0.05 * shortfallOf(line, from, to);

function rungsBetween(levels: Line[], onLeft: (Crossing | undefined)[], onRight: (Crossing | undefined)[]): Rung[] {
  const rungs: Rung[] = [];
  for (let i = 0; i < levels.length; i++) {
    const line = levels[i];
    const from = onLeft[i];
    const to = onRight[i];
    if (!from || !to || (to.onLevel - from.onLevel) * STEP_PIXELS < MIN_WIDTH_PIXELS) continue;
    const support = supportOf(line, from.onLevel, to.onLevel);
    if (support >= MIN_SUPPORT) rungs.push({ line, from, to, support, flaw: flawOf(line, from.onLevel, to.onLevel) });
  }
  return rungs;
}

function frameBetween(top: Rung, right: Line, bottom: Rung, left: Line): Frame | undefined {
  const width = top.to.onLevel - top.from.onLevel;
  const height = Math.min(bottom.from.onUpright - top.from.onUpright, bottom.to.onUpright - top.to.onUpright);
  if (height * STEP_PIXELS < MIN_HEIGHT_PIXELS || width < 0.6 * height || width > MAX_ASPECT * height) return undefined;
  const onLeft = supportOf(left, top.from.onUpright, bottom.from.onUpright);
  const onRight = supportOf(right, top.to.onUpright, bottom.to.onUpright);
  const least = Math.min(top.support, onRight, bottom.support, onLeft);
  if (least < MIN_SUPPORT) return undefined;
  const flaws =
    top.flaw +
    bottom.flaw +
    flawOf(left, top.from.onUpright, bottom.from.onUpright) +
    flawOf(right, top.to.onUpright, bottom.to.onUpright);
  const firmness = (0.7 * (top.support + onRight + bottom.support + onLeft)) / 4 + 0.3 * least - flaws;
  if (firmness < MIN_FIRMNESS) return undefined;
  return { top, right, bottom, left, firmness, rank: firmness + 0.02 * Math.log(width * height) };
}

function framesOf(levels: Line[], uprights: Line[], tracer: Tracer): Frame[] {
  const crossings = uprights.map((upright) => levels.map((level) => tracer.crossing(level, upright)));
  const frames: Frame[] = [];
  for (const [l, left] of uprights.entries()) {
    for (const [r, right] of uprights.entries()) {
      const rungs = rungsBetween(levels, crossings[l], crossings[r]);
      for (const top of rungs) {
        for (const bottom of rungs) {
          const frame = frameBetween(top, right, bottom, left);
          if (frame) frames.push(frame);
        }
      }
    }
  }
  return frames.sort((a, b) => b.rank - a.rank);
}

/** The upright rectangles that the overview's straight edges close, or nearly close. The firmest come first. */
export function outlinesIn(overview: Overview, backdrop: Backdrop): Outline[] {
  const edges = edgesOf(overview.picture, overview.margin);
  const tracer = new Tracer(overview, edges, backdrop);
  const { levels, uprights } = linesIn(overview, edges, tracer);
  const outlines: Outline[] = [];
  const middles: Direction[] = [];
  const nearby = Math.cos(NEIGHBOURHOOD.pixels * overview.pixel);
  for (const { top, right, bottom, left, firmness } of framesOf(levels, uprights, tracer)) {
    const quad: Quad = [top.from.at, top.to.at, bottom.to.at, bottom.from.at];
    const near = Math.cos(Math.max(3 * overview.pixel, SAME_CORNER * angleBetween(quad[0], quad[3])));
    const isRepeat = ({ quad: other }: Outline): boolean =>
      dot(quad[0], other[0]) > near &&
      dot(quad[2], other[2]) > near &&
      dot(quad[1], other[1]) > near &&
      dot(quad[3], other[3]) > near;
    if (outlines.some(isRepeat) || !hangsOnWall(quad, overview.flat)) continue;
    const middle = middleOf(quad);
    if (middles.filter((other) => dot(other, middle) > nearby).length >= NEIGHBOURHOOD.outlines) continue;
    middles.push(middle);
    const support = [
      top.support,
      supportOf(right, top.to.onUpright, bottom.to.onUpright),
      bottom.support,
      supportOf(left, top.from.onUpright, bottom.from.onUpright),
    ];
    const cut = [top.line, right, bottom.line, left].map(({ isBorder }) => isBorder);
    if (outlines.push({ quad, support, cut, firmness }) === MAX_OUTLINES) break;
  }
  return outlines;
}
