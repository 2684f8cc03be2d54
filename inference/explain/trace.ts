import {
  type Box,
  type Optics,
  type Picture,
  type Point,
  planeOf,
  type Quad,
  type Size,
  type Still,
} from '../../capture/index.js';
import type { Grid } from '../image/grid.js';
import type { Mask } from '../image/mask.js';

export type Step = 'footage' | 'survey' | 'observe' | 'boards' | 'slides' | 'gate' | 'filter';

/** What a mark on a picture stands for. */
export type MarkKind = 'hidden' | 'doubtful' | 'gained' | 'lost' | 'person' | 'kept' | 'dropped';

/** Some cells, or a polygon in coordinates that run from 0 to 1. */
export type Mark = { kind: MarkKind } & ({ grid: Grid; cells: Mask } | { outline: readonly Point[]; label?: string });

/** Takes down what one step makes of one thing, such as a surface. It keeps none of what it is handed. */
export interface Report {
  scores(values: Record<string, number>): void;
  /** `scene` is the id of the scene that this bears on. */
  event(text: string, scene?: string): void;
  picture(name: string, picture: Picture, marks?: readonly Mark[]): void;
}

/** Where the steps say what they saw and decided. They call it with `?.`, so that without one it costs nothing. */
export interface Trace {
  /** What is reported from now on belongs to this still. */
  enter(still: Pick<Still, 'name' | 'seconds'>): void;
  about(step: Step, subject: string): Report;
}

/** A box in a picture of that size, for a mark. */
export function outlineBox({ left, top, width, height }: Box, size: Size): Point[] {
  const [x, y, right, bottom] = [
    left / size.width,
    top / size.height,
    (left + width) / size.width,
    (top + height) / size.height,
  ];
  return [
    [x, y],
    [right, y],
    [right, bottom],
    [x, bottom],
  ];
}

const POINTS_A_SIDE = 12;

/** The same for a quad, whose sides a lens may bend. */
export function outlineQuad(quad: Quad, optics: Optics): Point[] {
  const { toDirection } = planeOf(quad);
  const steps = Array.from({ length: POINTS_A_SIDE }, (_, step) => step / POINTS_A_SIDE);
  const sides: ((along: number) => Point)[] = [(u) => [u, 0], (v) => [1, v], (u) => [1 - u, 1], (v) => [0, 1 - v]];
  const points = sides.flatMap((side) => steps.map((along) => optics.toPoint(toDirection(side(along)))));
  return points.filter((point) => point !== undefined).map(([x, y]) => [x / optics.size.width, y / optics.size.height]);
}
