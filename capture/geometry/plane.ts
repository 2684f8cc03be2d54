import type { Point, Size } from '../picture.js';
import { cross, type Direction, dot, lengthOf, minus, normalised, scaled } from './direction.js';
import type { Optics } from './lens.js';

/** The corners of a flat rectangle in the room, clockwise from the top left of its view. */
export type Quad = readonly [Direction, Direction, Direction, Direction];

/** A rectangle's own coordinates: (0, 0) is its top left corner and (1, 1) its bottom right. They go on outside it. */
export interface Plane {
  /** Width over height, as it is in the room. */
  aspect: number;
  toDirection(unit: Point): Direction;
  /** Undefined for a direction that never meets the plane. */
  toUnit(direction: Direction): Point | undefined;
}

export function planeOf([topLeft, topRight, bottomRight, bottomLeft]: Quad): Plane {
  // Up to scale, only one set of distances puts the corners on a parallelogram, whose diagonals bisect each other.
  const volume = (a: Direction, b: Direction, c: Direction): number => dot(a, cross(b, c));
  const whole = volume(topLeft, topRight, bottomLeft);
  const origin = scaled(topLeft, -volume(bottomRight, topRight, bottomLeft) / whole);
  const across = minus(scaled(topRight, volume(topLeft, bottomRight, bottomLeft) / whole), origin);
  const down = minus(scaled(bottomLeft, volume(topLeft, topRight, bottomRight) / whole), origin);
  const [normal, perAcross, perDown] = [cross(across, down), cross(down, origin), cross(origin, across)];
  const side = dot(origin, normal);
  return {
    aspect: lengthOf(across) / lengthOf(down),
    toDirection: (unit) =>
      normalised([
        origin[0] + unit[0] * across[0] + unit[1] * down[0],
        origin[1] + unit[0] * across[1] + unit[1] * down[1],
        origin[2] + unit[0] * across[2] + unit[1] * down[2],
      ]),
    toUnit(direction) {
      const facing = dot(direction, normal);
      return facing * side > 0 ? [dot(direction, perAcross) / facing, dot(direction, perDown) / facing] : undefined;
    },
  };
}

/** Pieces in which a line is measured: enough to follow its bend in a fisheye. */
const PIECES = 16;

/** A piece this many times the usual length has jumped a panorama's seam, or from one circle to the other. */
const JUMP = 5;

/** How many of the still's pixels the quad spans, along its two middle lines. */
export function nativeSize(optics: Optics, quad: Quad): Size {
  const plane = planeOf(quad);
  const span = (unitAt: (share: number) => Point): number => {
    const points = Array.from({ length: PIECES + 1 }, (_, i) => optics.toPoint(plane.toDirection(unitAt(i / PIECES))));
    const lengths = points.flatMap((to, i) => {
      const from = points[i - 1];
      return from && to ? Math.hypot(to[0] - from[0], to[1] - from[1]) : [];
    });
    const usual = lengths.toSorted((a, b) => a - b)[lengths.length >> 1] ?? 0;
    const unbroken = lengths.filter((length) => length <= JUMP * usual);
    const sum = unbroken.reduce((total, length) => total + length, 0);
    return Math.max(1, Math.round((PIECES * sum) / Math.max(1, unbroken.length)));
  };
  return { width: span((u) => [u, 0.5]), height: span((v) => [0.5, v]) };
}
