import { cross, type Direction, dot, minus, normalised, scaled } from '../../../capture/index.js';

/** What is straight in the room is part of a great circle around the camera, whatever the lens. */
export interface Arc {
  /** Of the great circle's plane. */
  normal: Direction;
  points: Direction[];
}

const MIN_ARC_PIXELS = 10;

/** Pixels by which an edge may stray from straight. A long one may stray more, since no lens is perfect. */
const slackFor = (pixels: number): number => 0.8 + pixels / 250;

/** The great circle nearest to the points, by least squares around a first guess. */
export function fitCircle(points: readonly Direction[], guess: Direction): Direction {
  const middle = points[points.length >> 1];
  const along = normalised(cross(guess, middle));
  const ahead = cross(along, guess);
  let [aa, ab, bb, an, bn] = [0, 0, 0, 0, 0];
  for (const point of points) {
    const [a, b, off] = [dot(point, ahead), dot(point, along), dot(point, guess)];
    aa += a * a;
    ab += a * b;
    bb += b * b;
    an += a * off;
    bn += b * off;
  }
  const determinant = aa * bb - ab * ab;
  const [lift, turn] = [(an * bb - bn * ab) / determinant, (bn * aa - an * ab) / determinant];
  return normalised(minus(minus(guess, scaled(ahead, lift)), scaled(along, turn)));
}

export const chordOf = (points: readonly Direction[]): Direction =>
  normalised(cross(points[0], points[points.length - 1]));

/** Cuts a chain at its corners. `pixel` is the angle that one pixel spans. */
export function arcsOf(points: Direction[], pixel: number): Arc[] {
  if (points.length < MIN_ARC_PIXELS) return [];
  const chord = chordOf(points);
  let [corner, furthest] = [0, 0];
  points.forEach((point, i) => {
    const distance = Math.abs(dot(point, chord));
    if (distance > furthest) [corner, furthest] = [i, distance];
  });
  if (furthest <= 1.5 * slackFor(points.length) * pixel) return [{ normal: fitCircle(points, chord), points }];
  return [...arcsOf(points.slice(0, corner), pixel), ...arcsOf(points.slice(corner + 1), pixel)];
}

const endsOf = ({ points }: Arc): Direction[] => [points[0], points[points.length - 1]];

/** The arc with a piece added that continues it, as an edge does behind a lecturer; undefined if it does not. */
function continued(arc: Arc, piece: Arc, pixel: number): Arc | undefined {
  const slack = slackFor(arc.points.length) * pixel;
  // The same way round as well: the two edges of a thin frame stay apart.
  if (dot(arc.normal, piece.normal) < 0.97) return undefined;
  if (endsOf(piece).some((end) => Math.abs(dot(end, arc.normal)) > 3 * slack)) return undefined;
  const nearest = Math.max(...endsOf(arc).flatMap((from) => endsOf(piece).map((to) => dot(from, to))));
  if (Math.acos(Math.min(1, nearest)) > 0.6 * (arc.points.length + piece.points.length) * pixel) return undefined;
  const comesAfter = dot(cross(arc.points[0], piece.points[0]), arc.normal) > 0;
  const points = comesAfter ? [...arc.points, ...piece.points] : [...piece.points, ...arc.points];
  const normal = fitCircle(points, arc.normal);
  const fits = [...endsOf(arc), ...endsOf(piece)].every((end) => Math.abs(dot(end, normal)) <= slack);
  return fits ? { normal, points } : undefined;
}

/** Joins arcs that lie on one line. */
export function joined(arcs: readonly Arc[], pixel: number): Arc[] {
  const byLength = (a: Arc, b: Arc): number => b.points.length - a.points.length;
  const left = new Set(arcs.toSorted(byLength));
  const lines: Arc[] = [];
  for (let line of left) {
    left.delete(line);
    for (const piece of left) {
      const longer = continued(line, piece, pixel);
      if (longer) left.delete(piece);
      line = longer ?? line;
    }
    lines.push(line);
  }
  return lines;
}
