// Shapes under the pointer. Points are shares of the picture; `scale` is the picture's size on the display.

import type { Point, Size, Sketch } from '../../../labelling/work.js';

export interface Handle {
  at: Point;
  /** Which point of a line or a polygon it is. */
  vertex?: number;
  /** Lies between two points, and dragging it makes a new one. */
  isBetween?: boolean;
  cursor: string;
  movedTo(point: Point): Point[];
}

/** In pixels of the display. */
export const REACH = 8;

const clamp = (value: number, min: number, max: number): number => Math.min(Math.max(value, min), max);
export const inPicture = ([x, y]: Point): Point => [clamp(x, 0, 1), clamp(y, 0, 1)];

export const apart = (a: Point, b: Point, scale: Size): number =>
  Math.hypot((a[0] - b[0]) * scale.width, (a[1] - b[1]) * scale.height);

/** Top left and bottom right. */
export function boundsOf(points: Point[]): [Point, Point] {
  const [xs, ys] = [points.map(([x]) => x), points.map(([, y]) => y)];
  return [
    [Math.min(...xs), Math.min(...ys)],
    [Math.max(...xs), Math.max(...ys)],
  ];
}

export function outlineOf({ shape, points }: Pick<Sketch, 'shape' | 'points'>): Point[] {
  if (shape !== 'bbox') return shape === 'polygon' ? [...points, points[0]] : points;
  const [first, last] = points;
  return [first, [last[0], first[1]], last, [first[0], last[1]], first];
}

/** Stops at the picture's edge. What reaches over it already can come in, but go no further out. */
export function shifted(points: Point[], by: Point): Point[] {
  const [low, high] = boundsOf(points);
  const [dx, dy] = by.map((way, axis) => clamp(way, Math.min(0, -low[axis]), Math.max(0, 1 - high[axis])));
  return points.map(([x, y]) => [x + dx, y + dy]);
}

function boxHandles([[left, top], [right, bottom]]: Point[]): Handle[] {
  return ['nw', 'ne', 'se', 'sw', 'n', 'e', 's', 'w'].map((side) => {
    const on = <Value>(letter: string, value: Value, otherwise: Value) => (side.includes(letter) ? value : otherwise);
    return {
      at: [on('w', left, on('e', right, (left + right) / 2)), on('n', top, on('s', bottom, (top + bottom) / 2))],
      cursor: `${side}-resize`,
      movedTo: ([x, y]) =>
        boundsOf([
          [on('w', x, left), on('n', y, top)],
          [on('e', x, right), on('s', y, bottom)],
        ]),
    };
  });
}

export function placeHandles(sketch: Sketch): Handle[] {
  const { shape, points } = sketch;
  if (shape === 'bbox') return boxHandles(points);
  const corners = points.map(
    (at, vertex): Handle => ({ at, vertex, cursor: 'move', movedTo: (to) => points.with(vertex, to) }),
  );
  const between = outlineOf(sketch)
    .slice(1)
    .map(
      ([x, y], index): Handle => ({
        at: [(x + points[index][0]) / 2, (y + points[index][1]) / 2],
        isBetween: true,
        cursor: 'copy',
        movedTo: (to) => points.toSpliced(index + 1, 0, to),
      }),
    );
  return [...corners, ...between];
}

function nearestOn(a: Point, b: Point, point: Point, scale: Size): Point {
  const [ab, ap, bp] = [apart(a, b, scale), apart(a, point, scale), apart(b, point, scale)];
  const along = ab === 0 ? 0 : clamp((ab ** 2 + ap ** 2 - bp ** 2) / (2 * ab ** 2), 0, 1);
  return [a[0] + along * (b[0] - a[0]), a[1] + along * (b[1] - a[1])];
}

export function isOn(sketch: Sketch, point: Point, scale: Size): boolean {
  const edges = outlineOf(sketch).map((to, index, all) => [all[Math.max(0, index - 1)], to]);
  if (edges.some(([a, b]) => apart(nearestOn(a, b, point, scale), point, scale) <= REACH)) return true;
  const [x, y] = point;
  const crossed = edges.filter(
    ([[ax, ay], [bx, by]]) => ay > y !== by > y && x < ax + ((y - ay) * (bx - ax)) / (by - ay),
  );
  return sketch.shape !== 'line' && crossed.length % 2 === 1;
}

/** The smallest there, so that a person in front of a board can be picked. */
export function sketchAt(sketches: Sketch[], point: Point, scale: Size): number | undefined {
  const extentOf = (index: number): number => apart(...boundsOf(sketches[index].points), scale);
  return [...sketches.keys()]
    .filter((index) => isOn(sketches[index], point, scale))
    .sort((a, b) => extentOf(a) - extentOf(b))
    .at(0);
}
