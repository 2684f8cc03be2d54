import { cross, type Direction, dot, normalised, type Quad, radians } from '../../../capture/index.js';
import { mean } from '../../image/statistics.js';
import { axesOf, middleOf, partOf, testWithin } from '../quads.js';
import type { Backdrop } from './backdrop.js';
import { edgesOf } from './edges.js';
import { linesIn } from './lines.js';
import { angleBetween, type Overview } from './overview.js';
import { type Crossing, type Line, overrunsOf, STEP_PIXELS, shortfallOf, supportOf, Tracer } from './tracer.js';

/** Four lines that may bound an upright rectangle. Sides are in the order top, right, bottom, left. */
export interface Outline {
  quad: Quad;
  /** For each side, the share of it that shows as an edge. */
  support: number[];
  /** For each side, whether it is the still's border. */
  cut: boolean[];
  /** For each side, how much both its neighbours run on past it. */
  overrun: number[];
  /** How much the sides stop short of their corners. */
  shortfall: number;
  /** The lines that cross it from side to side: where, from 0 to 1, and their support. */
  bars: { isUpright: boolean; at: number; support: number }[];
  /** Whether it is half of an outline: two projectors may meet without a seam. */
  isHalf: boolean;
}

/** A part of a line between two others. */
interface Side {
  line: Line;
  from: number;
  to: number;
}

/** An outline before anything has been computed for it that takes time: there are thousands. Lines are by index. */
interface Frame {
  top: number;
  right: number;
  bottom: number;
  left: number;
  rank: number;
}

interface Lattice {
  levels: Line[];
  uprights: Line[];
  /** By upright line, then by level one. */
  crossings: (Crossing | undefined)[][];
}

/** With writing in them, and without. A window with bars closes hundreds, which must not crowd out all else. */
const QUOTAS = { written: { all: 400, nearby: 60 }, bare: { all: 150, nearby: 12 } };
const NEARBY_PIXELS = 40;
const MIN_SIDE_PIXELS = 22;
const ASPECTS = { least: 0.5, most: 8, ofTwoPictures: 2.3 };
const MIN_SUPPORT = 0.35;
/** Of the height: outlines whose corners are all nearer to each other than this are one. */
const SAME_CORNER = 0.03;
/** How far the camera may lean from upright. */
const MAX_LEAN = radians(40);
/** Seen more from the side than this, nothing could be read. */
const MAX_OBLIQUITY = radians(72);

/** Whether the quad can be a rectangle on a wall. A flat lens's field of view is only a guess so far. */
function hangsOnWall(quad: Quad, flat: boolean): boolean {
  const { across, down } = axesOf(quad);
  return (
    Math.abs(dot(across, down)) < Math.sin(radians(flat ? 30 : 12)) &&
    Math.abs(down[1]) > Math.cos(MAX_LEAN) &&
    Math.abs(dot(normalised(cross(across, down)), middleOf(quad))) > Math.cos(MAX_OBLIQUITY)
  );
}

function flawOf(line: Line, from: number, to: number): number {
  const [before, after] = overrunsOf(line, from, to);
  return 0.04 * (before + after) + 0.05 * shortfallOf(line, from, to);
}

/** The frames between two upright lines. The rank only decides which are worth judging. */
function framesBetween({ levels, uprights, crossings }: Lattice, left: number, right: number): Frame[] {
  const rungs = [];
  for (let level = 0; level < levels.length; level++) {
    const from = crossings[left][level];
    const to = crossings[right][level];
    if (!from || !to || (to.onLevel - from.onLevel) * STEP_PIXELS < MIN_SIDE_PIXELS) continue;
    const support = supportOf(levels[level], from.onLevel, to.onLevel);
    if (support < MIN_SUPPORT) continue;
    rungs.push({ level, from, to, worth: support / 4 - flawOf(levels[level], from.onLevel, to.onLevel) });
  }
  const frames: Frame[] = [];
  for (const top of rungs) {
    for (const bottom of rungs) {
      const width = top.to.onLevel - top.from.onLevel;
      const height = Math.min(bottom.from.onUpright - top.from.onUpright, bottom.to.onUpright - top.to.onUpright);
      if (height * STEP_PIXELS < MIN_SIDE_PIXELS) continue;
      if (width < ASPECTS.least * height || width > ASPECTS.most * height) continue;
      const onLeft = supportOf(uprights[left], top.from.onUpright, bottom.from.onUpright);
      const onRight = supportOf(uprights[right], top.to.onUpright, bottom.to.onUpright);
      if (Math.min(onLeft, onRight) < MIN_SUPPORT) continue;
      const flaws =
        flawOf(uprights[left], top.from.onUpright, bottom.from.onUpright) +
        flawOf(uprights[right], top.to.onUpright, bottom.to.onUpright);
      const rank = top.worth + bottom.worth + (onLeft + onRight) / 4 - flaws + 0.02 * Math.log(width * height);
      frames.push({ top: top.level, right, bottom: bottom.level, left, rank });
    }
  }
  return frames;
}

type Corners = readonly [Crossing, Crossing, Crossing, Crossing];

function barsIn({ levels, uprights, crossings }: Lattice, frame: Frame, [a, b, , d]: Corners): Outline['bars'] {
  const across = levels.flatMap((line, i) => {
    const [from, to] = [crossings[frame.left][i], crossings[frame.right][i]];
    if (!from || !to || line.isBorder) return [];
    const at = (from.onUpright - a.onUpright) / (d.onUpright - a.onUpright);
    return { isUpright: false, at, support: supportOf(line, from.onLevel, to.onLevel) };
  });
  const down = uprights.flatMap((line, i) => {
    const [from, to] = [crossings[i][frame.top], crossings[i][frame.bottom]];
    if (!from || !to || line.isBorder) return [];
    const at = (from.onLevel - a.onLevel) / (b.onLevel - a.onLevel);
    return { isUpright: true, at, support: supportOf(line, from.onUpright, to.onUpright) };
  });
  return [...across, ...down].filter(({ at, support }) => at > 0 && at < 1 && support > MIN_SUPPORT);
}

function describe(lattice: Lattice, frame: Frame, corners: Corners): Outline {
  const [a, b, c, d] = corners;
  const sides: Side[] = [
    { line: lattice.levels[frame.top], from: a.onLevel, to: b.onLevel },
    { line: lattice.uprights[frame.right], from: b.onUpright, to: c.onUpright },
    { line: lattice.levels[frame.bottom], from: d.onLevel, to: c.onLevel },
    { line: lattice.uprights[frame.left], from: a.onUpright, to: d.onUpright },
  ];
  const overruns = sides.map(({ line, from, to }) => overrunsOf(line, from, to));
  return {
    quad: [a.at, b.at, c.at, d.at],
    support: sides.map(({ line, from, to }) => supportOf(line, from, to)),
    cut: sides.map(({ line }) => line.isBorder),
    overrun: [0, 1, 1, 0].map((end, side) => Math.min(overruns[(side + 1) % 4][end], overruns[(side + 3) % 4][end])),
    shortfall: mean(sides.map(({ line, from, to }) => shortfallOf(line, from, to))),
    bars: barsIn(lattice, frame, corners),
    isHalf: false,
  };
}

function halve(whole: Outline): Outline[] {
  const [a, b, , d] = whole.quad;
  if (angleBetween(a, b) < ASPECTS.ofTwoPictures * angleBetween(a, d)) return [];
  return [0, 0.5].map((left) => ({
    ...whole,
    quad: partOf(whole.quad, [left, 0, left + 0.5, 1]),
    bars: whole.bars
      .map((bar) => (bar.isUpright ? { ...bar, at: 2 * (bar.at - left) } : bar))
      .filter(({ at }) => at > 0 && at < 1),
    isHalf: true,
  }));
}

/** The upright rectangles that the overview's straight edges close, or nearly close. Most are around `writing`. */
export function outlinesIn(overview: Overview, backdrop: Backdrop, writing: readonly Direction[]): Outline[] {
  const edges = edgesOf(overview.picture, overview.margin);
  const tracer = new Tracer(overview, edges, backdrop);
  const { levels, uprights } = linesIn(overview, edges, tracer);
  const crossings = uprights.map((upright) => levels.map((level) => tracer.crossing(level, upright)));
  const lattice = { levels, uprights, crossings };
  const frames = uprights.flatMap((_, left) => uprights.flatMap((_, right) => framesBetween(lattice, left, right)));

  const taken: Record<keyof typeof QUOTAS, Outline[]> = { written: [], bare: [] };
  const nearby = Math.cos(NEARBY_PIXELS * overview.pixel);
  for (const frame of frames.sort((a, b) => b.rank - a.rank).slice(0, 20 * QUOTAS.written.all)) {
    const [a, d] = [crossings[frame.left][frame.top], crossings[frame.left][frame.bottom]];
    const [b, c] = [crossings[frame.right][frame.top], crossings[frame.right][frame.bottom]];
    if (!a || !b || !c || !d) continue;
    const quad: Quad = [a.at, b.at, c.at, d.at];
    const sort = writing.some(testWithin(quad)) ? 'written' : 'bare';
    if (taken[sort].length >= QUOTAS[sort].all) continue;
    const neighbours = taken[sort].filter(({ quad: [e, , g] }) => dot(e, a.at) > nearby && dot(g, c.at) > nearby);
    const same = Math.cos(Math.max(2 * overview.pixel, SAME_CORNER * angleBetween(a.at, d.at)));
    const isRepeat = (other: Outline): boolean => quad.every((corner, i) => dot(corner, other.quad[i]) > same);
    if (neighbours.length >= QUOTAS[sort].nearby || neighbours.some(isRepeat)) continue;
    if (hangsOnWall(quad, overview.flat)) taken[sort].push(describe(lattice, frame, [a, b, c, d]));
  }
  return [...taken.written, ...taken.written.slice(0, QUOTAS.written.nearby).flatMap(halve), ...taken.bare];
}
