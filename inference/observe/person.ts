import type { Box, Plane, Quad } from '../../capture/index.js';

/** Somebody on the stage: the directions of their box's corners. */
export interface Person {
  score: number;
  quad: Quad;
}

/** A lecturer reaches sideways by about their width, and points at what hangs this many surfaces' heights above. */
const REACH = { widths: 1, heights: 1 };

/** Where people are, in a surface's own coordinates. Those who are beside its plane altogether are left out. */
export function placeOn(plane: Plane, people: readonly Pick<Person, 'quad'>[]): Box[] {
  return people.flatMap(({ quad }) => {
    const points = quad.map((direction) => plane.toUnit(direction)).filter((point) => point !== undefined);
    if (points.length < quad.length) return [];
    const [across, down] = [points.map(([u]) => u), points.map(([, v]) => v)];
    const [left, top] = [Math.min(...across), Math.min(...down)];
    return { left, top, width: Math.max(...across) - left, height: Math.max(...down) - top };
  });
}

// Each of these takes a box in a surface's own coordinates.

export const isInFront = ({ left, top, width, height }: Box): boolean =>
  left < 1 && top < 1 && left + width > 0 && top + height > 0;

/** Somebody who stands in front of a screen reaches below it. */
export const isPictured = ({ left, top, width, height }: Box): boolean =>
  left > 0 && top > 0 && left + width < 1 && top + height < 0.98;

export function isNear({ left, top, width, height }: Box): boolean {
  const arm = REACH.widths * width;
  return isInFront({
    left: left - arm,
    top: top - REACH.heights,
    width: width + 2 * arm,
    height: height + REACH.heights,
  });
}
