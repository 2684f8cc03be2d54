import { boxBlur } from '../../capture/index.js';
import type { Grid } from '../image/grid.js';
import { count, intersect, type Mask } from '../image/mask.js';
import type { BoardState } from '../scenes/composition.js';

export interface Fullness {
  state: BoardState;
  /** The share of the board that is taken up by writing, the gaps between its words and lines included. */
  ink: number;
}

/** Shares of the board. Less than a word is empty. Margins and paragraphs leave most of a full board bare. */
const [PARTIAL_FROM, FULL_FROM] = [0.02, 0.25];

/** Half the gap between two lines, as a share of the board's height. */
const LINE_GAP = 0.035;

/** Of the cells within a line's gap, this many must have ink: a speck or a joint between panels has fewer. */
const DENSE = 0.22;

export function measureFullness(grid: Grid, inked: Mask, inSight: Mask = grid.inner): Fullness {
  const reach = Math.max(1, Math.round(LINE_GAP * Math.min(grid.rows, grid.columns)));
  const data = inked.map((member, cell) => 255 * member * inSight[cell]);
  const density = boxBlur({ width: grid.columns, height: grid.rows, channels: 1, data }, reach).data;
  const written = grid.dilate(
    grid.where((cell) => data[cell] && density[cell] >= 255 * DENSE),
    reach,
  );
  const share = count(intersect(written, inSight)) / Math.max(1, count(inSight));
  const ink = Math.round(1000 * share) / 1000;
  return { state: ink < PARTIAL_FROM ? 'empty' : ink < FULL_FROM ? 'partial' : 'full', ink };
}
