import type { Box, Plane, Point, Quad } from '../../capture/index.js';

/** Somebody on the stage: the directions of their box's corners. */
export interface Figure {
  score: number;
  quad: Quad;
}

/** Where a figure is, in a surface's own coordinates. Undefined if it is beside the surface's plane altogether. */
export function boxOn(plane: Plane, { quad }: Figure): Box | undefined {
  const points = quad.map((direction) => plane.toUnit(direction)).filter((point) => point !== undefined);
  if (points.length < quad.length) return undefined;
  const [across, down] = [points.map(([u]) => u), points.map(([, v]) => v)];
  const [left, top] = [Math.min(...across), Math.min(...down)];
  return { left, top, width: Math.max(...across) - left, height: Math.max(...down) - top };
}

export const contains = ({ left, top, width, height }: Box, [u, v]: Point): boolean =>
  u >= left && u <= left + width && v >= top && v <= top + height;

/** The quad as it is in the room, from a still that may be mirrored. */
export const unmirrored = ([a, b, c, d]: Quad, mirror: boolean): Quad => (mirror ? [b, a, d, c] : [a, b, c, d]);
