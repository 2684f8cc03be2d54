import {
  type Corners,
  type Direction,
  type Lens,
  normalised,
  opticsOf,
  type Quad,
  radians,
  type Size,
} from '../../capture/index.js';
import { cornersOf, quadOf } from './room.js';

/** A lecturer also stands beside the boards. */
const WINGS = radians(20);
/** Half of the widest stage: further out, a flat window stretches people until the detector misses them. */
const HALF_WIDTH = radians(65);
/** In distances to the front wall: room for a head above the surfaces, and for legs below. */
const ABOVE = 0.15;
const BELOW = 0.5;
/** Nearer to the side than this, a corner lies too far out on the window to be held. */
const MIN_DEPTH = 0.25;

export const frameOf = ({ width, height }: Size): Corners => [
  [0, 0],
  [width, 0],
  [width, height],
  [0, height],
];

/** A direction as seen after turning right by `yaw` radians. */
export function turned([x, y, z]: Direction, yaw: number): Direction {
  return [x * Math.cos(yaw) - z * Math.sin(yaw), y, x * Math.sin(yaw) + z * Math.cos(yaw)];
}

/** An upright window that faces `yaw`. Its sides are given at distance 1. */
export function windowAt(yaw: number, { half, top, bottom }: { half: number; top: number; bottom: number }): Quad {
  const corner = (x: number, y: number): Direction => turned(normalised([x, y, 1]), -yaw);
  return [corner(-half, top), corner(half, top), corner(half, bottom), corner(-half, bottom)];
}

/** The yaw that faces the middle of the directions, and how far they spread to either side of it. */
export function spreadOf(directions: readonly Direction[]): { yaw: number; half: number } {
  const sum = (axis: number): number => directions.reduce((total, direction) => total + direction[axis], 0);
  const mean = Math.atan2(sum(0), sum(2));
  const aside = directions.map((direction) => turned(direction, mean)).map(([x, , z]) => Math.atan2(x, z));
  const [left, right] = [Math.min(...aside), Math.max(...aside)];
  return { yaw: mean + (left + right) / 2, half: (right - left) / 2 };
}

/** The stage around some surfaces. For a flat lens it is the whole still. */
export function stageOf(lens: Lens, size: Size, surfaces: readonly { corners: Corners }[]): Corners {
  if (lens.kind === 'flat') return frameOf(size);
  const optics = opticsOf(lens, size);
  const directions = surfaces.flatMap(({ corners }) => quadOf(optics, corners));
  if (directions.length === 0) directions.push(...windowAt(0, { half: 1, top: -0.4, bottom: 0.2 }));
  const { yaw, half } = spreadOf(directions);
  const heights = directions.map((direction) => turned(direction, yaw)).map(([, y, z]) => y / Math.max(z, MIN_DEPTH));
  const width = Math.tan(Math.min(half + WINGS, Math.max(half, HALF_WIDTH), Math.acos(MIN_DEPTH)));
  const [top, bottom] = [Math.min(...heights) - ABOVE, Math.max(...heights) + BELOW];
  // Next to a fisheye's rim, the window shrinks and turns towards the axis until the lens sees its corners.
  for (let share = 1; ; share *= 0.95) {
    const window = windowAt(yaw * share, { half: width * share, top: top * share, bottom: bottom * share });
    const corners = cornersOf(optics, window);
    if (corners) return corners;
  }
}
