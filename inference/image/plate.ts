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
  const [weights, factors] = [new Uint8Array(stride), new Int16Array(stride)];
  for (let at = 0; at < stride; at++) factors[at] = Math.min(0x7fff, Math.round(UNITY * gains[at % channels]));
  const edge = (index: number, count: number, length: number): number => Math.ceil((index * length) / count);
  const starts = Array.from({ length: grid.columns + 1 }, (_, column) => channels * edge(column, grid.columns, width));
  for (let row = 0; row < grid.rows; row++) {
    let isTouched = false;
    for (let column = 0; column < grid.columns; column++) {
      const weight = Math.round(WHOLE * shares[row * grid.columns + column]);
      for (let at = starts[column]; at < starts[column + 1]; at++) weights[at] = weight;
      isTouched ||= weight > 0;
    }
    if (!isTouched) continue;
    const [start, end] = [edge(row, grid.rows, height) * stride, edge(row + 1, grid.rows, height) * stride];
    withKernels(({ blendRows }, workspace) => {
      const [own, other] = [data, source.data].map((bytes) => workspace.put(bytes.subarray(start, end)));
      blendRows(own, other, workspace.put(weights), workspace.put(factors), stride, (end - start) / stride);
      data.set(workspace.bytesAt(own, end - start), start);
    });
  }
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
    const { grid, views, pictures } = this;
    const shares = new Float32Array(grid.count);
    for (let cell = cells.indexOf(1); cell >= 0; cell = cells.indexOf(1, cell + 1)) {
      views[cell] = Math.min(this.depth, views[cell] + 1);
      shares[cell] = 1 / views[cell];
    }
    for (const part in pictures) blend(pictures[part], view[part], { grid, shares, gains });
  }

  /** The next view replaces these cells. */
  forget(cells: Mask): void {
    for (let cell = cells.indexOf(1); cell >= 0; cell = cells.indexOf(1, cell + 1)) this.views[cell] = 0;
  }
}
