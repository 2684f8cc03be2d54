import { type Corners, mapBy, type Picture, type Point, remap, type Size } from '../../capture/index.js';
import { seededRandom } from '../../common/index.js';
import { leastSquares, type Observation } from './least-squares.js';

/** How a plane, or all that a turning camera sees, lies in another picture: three rows of three, on pixels. */
export type Homography = readonly number[];

export interface Match {
  from: Point;
  to: Point;
}

export const IDENTITY: Homography = [1, 0, 0, 0, 1, 0, 0, 0, 1];

/** With a fifth of the matches right, so many triples hold a right one 24 times in 25. */
const TRIALS = 400;
/** Holds the perspective at none where the matches lie too close together to tell it. */
const STIFFNESS = 4e-4;
/** No two pictures of one thing differ by more, in scale or in the ratio of their sides. */
const [MAX_SCALE, MAX_STRETCH] = [4, 2];

export function project(h: Homography, [x, y]: Point): Point {
  const depth = h[6] * x + h[7] * y + h[8];
  return [(h[0] * x + h[1] * y + h[2]) / depth, (h[3] * x + h[4] * y + h[5]) / depth];
}

export function projectFrame(h: Homography, { width, height }: Size): Corners {
  return [project(h, [0, 0]), project(h, [width, 0]), project(h, [width, height]), project(h, [0, height])];
}

/** First one, then the other. */
export function chain(first: Homography, then: Homography): Homography {
  return first.map((_, at) => {
    const [row, column] = [at - (at % 3), at % 3];
    return then[row] * first[column] + then[row + 1] * first[column + 3] + then[row + 2] * first[column + 6];
  });
}

export function invertHomography([a, b, c, d, e, f, g, h, i]: Homography): Homography {
  const rows = [
    [e * i - f * h, c * h - b * i, b * f - c * e],
    [f * g - d * i, a * i - c * g, c * d - a * f],
    [d * h - e * g, b * g - a * h, a * e - b * d],
  ];
  return rows.flat().map((value) => value / rows[2][2]);
}

export const scaleAndShift = (scale: number, [x, y]: Point = [0, 0]): Homography => [scale, 0, x, 0, scale, y, 0, 0, 1];

export const measureDistance = ([x, y]: Point, [toX, toY]: Point): number => Math.hypot(toX - x, toY - y);

/** How much larger a picture of that size comes out, by its diagonals. */
export function measureScale(h: Homography, size: Size): number {
  const [a, b, c, d] = projectFrame(h, size);
  return (measureDistance(a, c) + measureDistance(b, d)) / (2 * Math.hypot(size.width, size.height));
}

/** The direct linear transformation, in units of `unit` pixels (Hartley, 1997). */
function fit(matches: readonly Match[], unit: number, stiffness: number): Homography {
  const observations = matches.flatMap(({ from, to }): Observation[] => {
    const [x, y, u, v] = [...from, ...to].map((pixels) => pixels / unit);
    return [
      { terms: [x, y, 1, 0, 0, 0, -u * x, -u * y], value: u, weight: 1 },
      { terms: [0, 0, 0, x, y, 1, -v * x, -v * y], value: v, weight: 1 },
    ];
  });
  for (const term of [6, 7])
    observations.push({
      terms: Array.from({ length: 8 }, (_, at) => Number(at === term)),
      value: 0,
      weight: stiffness,
    });
  const [a, b, c, d, e, f, g, h] = leastSquares(observations);
  return [a, b, c * unit, d, e, f * unit, g / unit, h / unit, 1];
}

function isPlausible([a, b, , d, e]: Homography): boolean {
  const isWithin = (ratio: number, most: number): boolean => ratio > 1 / most && ratio < most;
  return isWithin(a * e - b * d, MAX_SCALE ** 2) && a > 0 && isWithin(a / e, MAX_STRETCH);
}

/**
 * The homography that most matches agree with, to `tolerance` pixels: RANSAC on affine maps, and each best one refitted
 * (Chum, Matas and Kittler, 2003). `unit` is the picture's long side.
 */
export function fitHomography(matches: readonly Match[], { unit, tolerance }: { unit: number; tolerance: number }) {
  const random = seededRandom(matches.length);
  const listNear = (h: Homography, pixels: number): Match[] =>
    matches.filter(({ from, to }) => measureDistance(project(h, from), to) < pixels);
  let [best, mostNear] = [{ homography: IDENTITY, inliers: [] as Match[] }, 3];
  for (let trial = 0; trial < TRIALS && matches.length > 3; trial++) {
    // Enough were tried to have met three right ones several times.
    if (trial * (best.inliers.length / matches.length) ** 3 > 6) break;
    const triple = [0, 1, 2].map(() => matches[Math.floor(random() * matches.length)]);
    let homography = fit(triple, unit, 1);
    const near = isPlausible(homography) ? listNear(homography, 3 * tolerance).length : 0;
    if (near <= mostNear) continue;
    mostNear = near;
    for (const slack of [3, 3, 2, 1]) {
      const inliers = listNear(homography, slack * tolerance);
      if (inliers.length > 3) homography = fit(inliers, unit, STIFFNESS);
    }
    const inliers = listNear(homography, tolerance);
    if (inliers.length > best.inliers.length && isPlausible(homography)) best = { homography, inliers };
  }
  return best;
}

/** A colour picture as another of that size would show it. `toSource` leads back, and what it misses is black. */
export function warpPicture(picture: Picture, toSource: Homography, size: Size): Picture {
  const map = mapBy((point) => project(toSource, point), { size, source: picture });
  const { width, height } = picture;
  return remap({ picture, region: { left: 0, top: 0, width, height }, halvings: 0 }, map);
}
