import {
  type Box,
  cross,
  type Direction,
  dot,
  normalised,
  type Plane,
  type Point,
  planeOf,
  type Quad,
  radians,
} from '../../capture/index.js';

/** The middles of a grid's cells on the unit square, row by row. */
export const gridOf = (columns: number, rows: number): Point[] =>
  Array.from({ length: columns * rows }, (_, i) => [
    ((i % columns) + 0.5) / columns,
    (Math.floor(i / columns) + 0.5) / rows,
  ]);

/** A point of the unit square by its side (top, right, bottom, left), its way along it, and how far inside it lies. */
export function besideSide(side: number, along: number, inward: number): Point {
  const depth = side === 0 || side === 3 ? inward : 1 - inward;
  return side % 2 === 0 ? [along, depth] : [depth, along];
}

/** A test of whether a direction lies within the quad. */
export function testWithin(quad: Quad): (direction: Direction) => boolean {
  const [a, b, c, d] = quad.map((corner, i) => cross(corner, quad[(i + 1) % 4]));
  return (way) => dot(a, way) > 0 && dot(b, way) > 0 && dot(c, way) > 0 && dot(d, way) > 0;
}

/** A part of the quad's own plane, by its sides: from 0 to 1 is the quad itself. */
export function partOf(quad: Quad, [left, top, right, bottom]: readonly number[]): Quad {
  const { toDirection } = planeOf(quad);
  return [
    toDirection([left, top]),
    toDirection([right, top]),
    toDirection([right, bottom]),
    toDirection([left, bottom]),
  ];
}

export const middleOf = (quad: Quad): Direction => planeOf(quad).toDirection([0.5, 0.5]);

/** The solid angle. */
export function areaOf([a, b, c, d]: Quad): number {
  const triangle = (p: Direction, q: Direction, r: Direction): number =>
    2 * Math.atan2(Math.abs(dot(p, cross(q, r))), 1 + dot(p, q) + dot(q, r) + dot(r, p));
  return triangle(a, b, c) + triangle(a, c, d);
}

/** A survey compares each of hundreds of quads with many others. */
const planes = new WeakMap<Quad, Plane>();

/** Where `quad` lies on the plane of `other`, as `partOf` takes it. Empty and far off if it does not meet that plane. */
export function boundsIn(quad: Quad, other: Quad): [left: number, top: number, right: number, bottom: number] {
  const plane = planes.get(other) ?? planeOf(other);
  planes.set(other, plane);
  const [a, b, c, d] = quad.map(plane.toUnit);
  if (!a || !b || !c || !d) return [-9, -9, -9, -9];
  return [(a[0] + d[0]) / 2, (a[1] + b[1]) / 2, (b[0] + c[0]) / 2, (c[1] + d[1]) / 2];
}

/** The share of `other` that `quad` covers. Both are upright, so their bounds tell. */
export function coverOf(quad: Quad, other: Quad): number {
  const [left, top, right, bottom] = boundsIn(quad, other).map((bound) => Math.min(1, Math.max(0, bound)));
  return Math.max(0, right - left) * Math.max(0, bottom - top);
}

/** The share of the smaller quad that the larger covers. */
export const overlapOf = (a: Quad, b: Quad): number => Math.max(coverOf(a, b), coverOf(b, a));

/** Intersection over union. */
export function jaccardOf(a: Quad, b: Quad): number {
  const [ofB, ofA] = [coverOf(a, b), coverOf(b, a)];
  return ofA && ofB ? 1 / (1 / ofA + 1 / ofB - 1) : 0;
}

/** The ways in the room that a quad's sides run: where each pair of them would meet. Their signs mean nothing. */
export function axesOf([a, b, c, d]: Quad): { across: Direction; down: Direction } {
  return { across: normalised(cross(cross(a, b), cross(d, c))), down: normalised(cross(cross(a, d), cross(b, c))) };
}

export const contains = ({ left, top, width, height }: Box, { 0: u, 1: v }: Point): boolean =>
  u >= left && u <= left + width && v >= top && v <= top + height;

/** The quad as it is in the room, from a still that may be mirrored. */
export const unmirror = ([a, b, c, d]: Quad, mirror: boolean): Quad => (mirror ? [b, a, d, c] : [a, b, c, d]);

/** A name by its direction, in degrees to the right and up, for what has no other yet. */
export function nameCandidate(quad: Quad): string {
  const [x, y, z] = middleOf(quad);
  const [yaw, pitch] = [Math.atan2(x, z), -Math.atan2(y, Math.hypot(x, z))].map((angle) =>
    Math.round(angle / radians(1)),
  );
  return `${yaw}°, ${pitch}°`;
}
