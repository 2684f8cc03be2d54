import {
  type Box,
  type Corners,
  opticsOf,
  type Plane,
  type Point,
  type Size,
  type Still,
} from '../../capture/index.js';
import { testWithin } from './quads.js';
import { quadOf, type Room } from './room.js';
import type { Stills } from './survey/survey.js';
import type { Placed } from './surveyor.js';

/** An area is blanked in whole cells, so many to the still's width. It comes out up to one cell too large. */
const COLUMNS = 640;
const SURFACE_GRID = { width: 96, height: 48 };

type Blanked = Pick<Room, 'lens' | 'size' | 'blanked'>;

const traced = new WeakMap<Corners, Box[]>();

/** The cells of a grid over the unit square that have a corner within the area, as runs along the rows. */
function traceCells({ width: columns, height: rows }: Size, isWithin: (unit: Point) => boolean): Box[] {
  const testRow = (row: number): boolean[] =>
    Array.from({ length: columns + 1 }, (_, column) => isWithin([column / columns, row / rows]));
  const runs: Box[] = [];
  for (let row = 0, upper = testRow(0); row < rows; row++) {
    const lower = testRow(row + 1);
    const isTouched = (at: number): boolean =>
      at < columns && (upper[at] || upper[at + 1] || lower[at] || lower[at + 1]);
    for (let column = 0; column < columns; column++) {
      const first = column;
      while (isTouched(column)) column++;
      if (column > first)
        runs.push({ left: first / columns, top: row / rows, width: (column - first) / columns, height: 1 / rows });
    }
    upper = lower;
  }
  return runs;
}

/** In a still, an area's sides bend with the lens, and it may cross a seam. */
function traceInStill(corners: Corners, { lens, size }: Blanked): Box[] {
  const optics = opticsOf(lens, size);
  const isWithin = testWithin(quadOf(optics, corners));
  const grid = { width: COLUMNS, height: Math.ceil((COLUMNS * size.height) / size.width) };
  return traceCells(grid, ([u, v]) => isWithin(optics.toDirection([u * size.width, v * size.height])));
}

/** The blanked parts of a surface, in its own coordinates, with a margin: the edge of the grey is no stroke. */
export function traceOnSurface(plane: Plane, { lens, size, blanked = [] }: Blanked): Box[] {
  const [across, down] = [1 / SURFACE_GRID.width, 1 / SURFACE_GRID.height];
  return blanked
    .map((corners) => testWithin(quadOf(opticsOf(lens, size), corners)))
    .flatMap((isWithin) => traceCells(SURFACE_GRID, (unit) => isWithin(plane.toDirection(unit))))
    .map(({ left, top, width }) => ({
      left: left - across,
      top: top - down,
      width: width + 2 * across,
      height: 3 * down,
    }));
}

/** The still with the room's blanked areas added to its own. Whatever decodes it then finds them grey. */
export function blankAreas(still: Still, room: Blanked | undefined): Still {
  if (!room?.blanked?.length) return still;
  const boxes = room.blanked.flatMap((corners) => {
    const runs = traced.get(corners) ?? traceInStill(corners, room);
    traced.set(corners, runs);
    return runs;
  });
  return { ...still, blanked: [...new Set([...(still.blanked ?? []), ...boxes])] };
}

/** Blanks a lecture's stills by the room file that it began with, which holds even when that room is given up. */
export class Blanker {
  constructor(private readonly given: Room | undefined) {}

  blank(still: Still): Still {
    return blankAreas(still, this.given);
  }

  async *blankAll(stills: Stills): AsyncGenerator<Still> {
    for await (const still of stills) yield this.blank(still);
  }

  /** Where the room has followed a camera shift, the areas are blanked in their new places too. */
  async *follow(placed: AsyncIterable<Placed>): AsyncGenerator<Placed> {
    for await (const { still, room } of placed) yield { still: blankAreas(still, room), room };
  }
}
