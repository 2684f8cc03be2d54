import type { Box, Point, Quad } from '../../capture/index.js';
import { pixelOf, type Surround } from '../image/edges.js';
import { median } from '../image/statistics.js';
import { boundsIn, contains } from '../room/quads.js';

/** A screen that is pulled down over a board, or slides that are projected on it. */
export interface Projection {
  /** What it takes of the board, with a cloth's border, in the board's own coordinates. */
  box: Box;
  /** Undefined while too little of its edge is in sight to tell. */
  isOn?: boolean;
}

/** As shares of the picture's width and height: how far a cloth's border reaches, and corners may be off. */
const [OUTSIDE, INSIDE]: Point[] = [
  [0.08, 0.14],
  [0.05, 0.08],
];
/** A natural logarithm. A projector adds more than this to a lit room, and a board's own light changes by less. */
const STEP = 0.15;
const [PAIRS_A_SIDE, FEWEST_PAIRS] = [16, 6];
/** Of the way between the two points of a pair: about a pixel apart, for a cloth's thin border. */
const SHARES = Array.from({ length: 33 }, (_, i) => i / 32);
const ON_BOARD: Box = { left: 0.01, top: 0.02, width: 0.98, height: 0.96 };

/** Points just inside and just outside the picture's edge, in its own coordinates. */
const PAIRS = Array.from({ length: PAIRS_A_SIDE }, (_, i) => 0.1 + (0.8 * i) / (PAIRS_A_SIDE - 1)).flatMap(
  (along): Point[][] => [
    [INSIDE[0], -OUTSIDE[0]].map((u) => [u, along]),
    [INSIDE[0], -OUTSIDE[0]].map((u) => [1 - u, along]),
    [INSIDE[1], -OUTSIDE[1]].map((v) => [along, v]),
    [INSIDE[1], -OUTSIDE[1]].map((v) => [along, 1 - v]),
  ],
);

/**
 * Whether a screen is on show in front of a board: then the light steps where its edge crosses the board, or dips at
 * the border of a cloth that is as bright as a whiteboard. Undefined if no edge of it does. `people` are in the board's own coordinates.
 */
export function findProjection(
  screen: Quad,
  { quad, thumbnail, people }: { quad: Quad; thumbnail: Surround; people: readonly Box[] },
): Projection | undefined {
  const [left, top, right, bottom] = boundsIn(screen, quad);
  const [width, height] = [right - left, bottom - top];
  const onBoard = ([u, v]: Point): Point => [left + u * width, top + v * height];
  const crossing = PAIRS.map((pair) => pair.map(onBoard)).filter((pair) => pair.every((at) => contains(ON_BOARD, at)));
  if (width <= 0 || crossing.length < FEWEST_PAIRS) return undefined;

  const levelAt = (at: Point): number => {
    const [x, y] = pixelOf(thumbnail, at).map(Math.floor);
    return Math.log(thumbnail.picture.data[y * thumbnail.picture.width + x] + 12);
  };
  // For each pair in sight, the levels on the way from outside to inside, against the first.
  const ways = crossing
    .filter((pair) => !pair.some((at) => people.some((box) => contains(box, at))))
    .map(([[u, v], outside]) =>
      SHARES.map(
        (share) =>
          levelAt([outside[0] + share * (u - outside[0]), outside[1] + share * (v - outside[1])]) - levelAt(outside),
      ),
    );
  const step = median(ways.map((way) => Math.abs(way[SHARES.length - 1])));
  const border = -Math.min(...SHARES.map((_, i) => median(ways.map((way) => way[i]))));
  const [x, y] = onBoard([-OUTSIDE[0], -OUTSIDE[1]]);
  return {
    box: { left: x, top: y, width: (1 + 2 * OUTSIDE[0]) * width, height: (1 + 2 * OUTSIDE[1]) * height },
    isOn: ways.length < FEWEST_PAIRS ? undefined : Math.max(step, border) >= STEP,
  };
}
