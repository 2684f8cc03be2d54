import type { Picture } from '../../capture/index.js';
import type { Grid } from './grid.js';
import { withKernels } from './kernels.js';
import type { Mask } from './mask.js';

/** The kernel's fixed points: the weight that replaces a pixel, and the gain that leaves it as it is. */
const [WHOLE, UNITY] = [128, 2048];

/**
 * Moves each cell of the target, in place, by its share towards the source, whose channels are multiplied by `gains`
 * first. The pictures may have any size: the grid is stretched over them.
 */
export function blend(
  target: Picture,
  source: Picture,
  { grid, shares, gains = [1, 1, 1] }: { grid: Grid; shares: ArrayLike<number>; gains?: readonly number[] },
): void {
  const { width, height, channels, data } = target;
  const stride = width * channels;
  const weights = new Uint8Array(stride);
  const factors = repeatGains(gains, channels, stride);
  for (let row = 0; row < grid.rows; row++) {
    if (!spreadShares(weights, channels, shares, row * grid.columns, grid.columns)) continue;
    const start = findEdge(row, grid.rows, height) * stride;
    const end = findEdge(row + 1, grid.rows, height) * stride;
    blendBand(data.subarray(start, end), source.data.subarray(start, end), weights, factors);
  }
}

/** The first pixel of a cell. */
const findEdge = (index: number, count: number, length: number): number => Math.ceil((index * length) / count);

function repeatGains(gains: readonly number[], channels: number, length: number): Int16Array {
  const factors = new Int16Array(length);
  for (let at = 0; at < channels; at++) factors[at] = Math.min(0x7fff, Math.round(UNITY * gains[at]));
  for (let filled = channels; filled < length; filled *= 2) factors.copyWithin(filled, 0, filled);
  return factors;
}

/** Gives each byte of a row its cell's weight. False if all are zero. */
function spreadShares(weights: Uint8Array, channels: number, shares: ArrayLike<number>, first: number, count: number) {
  let isTouched = false;
  for (let column = 0, at = 0; column < count; column++) {
    const weight = Math.round(WHOLE * shares[first + column]);
    for (const end = channels * findEdge(column + 1, count, weights.length / channels); at < end; at++)
      weights[at] = weight;
    isTouched ||= weight > 0;
  }
  return isTouched;
}

function blendBand(target: Uint8Array, source: Uint8Array, weights: Uint8Array, factors: Int16Array): void {
  withKernels(({ blendRows }, workspace) => {
    const own = workspace.put(target);
    const rows = target.length / weights.length;
    blendRows(own, workspace.put(source), workspace.put(weights), workspace.put(factors), weights.length, rows);
    target.set(workspace.bytesAt(own, target.length));
  });
}

/**
 * A surface as last seen with nothing in front of it: a background model by running mean (Wren et al., "Pfinder",
 * 1997), cell by cell. It may hold several pictures of the same surface.
 */
export class Plate<Part extends string> {
  /** How many views each cell is the mean of. */
  readonly views: Uint8Array;

  /** Past `depth` views, the older ones fade. */
  constructor(
    private readonly grid: Grid,
    readonly pictures: Record<Part, Picture>,
    private readonly depth: number,
  ) {
    this.views = grid.none();
  }

  isFull(cell: number): boolean {
    return this.views[cell] === this.depth;
  }

  /** Takes some cells of a view into the mean, which takes out noise. */
  average(view: Record<Part, Picture>, cells: Mask, gains?: readonly number[]): void {
    const { grid, pictures } = this;
    const shares = this.count(cells);
    for (const part in pictures) blend(pictures[part], view[part], { grid, shares, gains });
  }

  /** Counts one more view of some cells, and gives its share in each. That is all for a view that the plate is a copy of. */
  count(cells: Mask): Float32Array {
    const { views, depth } = this;
    const shares = new Float32Array(cells.length);
    for (let cell = 0; cell < cells.length; cell++) {
      if (cells[cell] !== 1) continue;
      views[cell] = Math.min(depth, views[cell] + 1);
      shares[cell] = 1 / views[cell];
    }
    return shares;
  }

  /** The next view replaces these cells. */
  forget(cells: Mask): void {
    for (let cell = cells.indexOf(1); cell >= 0; cell = cells.indexOf(1, cell + 1)) this.views[cell] = 0;
  }
}
