import { type Box, type Picture, resize, type Size, scaleBox } from '../../capture/index.js';
import type { Report } from '../explain/trace.js';
import { type Foreground, maskForeground } from '../image/foreground.js';
import { CELL, Grid } from '../image/grid.js';
import { count, subtract, unite } from '../image/mask.js';
import type { SurfaceView } from '../tracker.js';
import { BoardBackground } from './background.js';
import { readFills } from './fills.js';
import { type Fullness, measureFullness } from './fullness.js';
import { blankLayer, findInk, type Layer, readInk } from './layer.js';
import { measureLevel, Pen, SURELY_INK } from './pen.js';
import type { PenState } from './state.js';
import { RIM } from './writing.js';

/** Pixels. A smaller view is enlarged, at most twofold: cells and stroke widths are made for boards of about this area. */
const LEAST_AREA = 1200 * 600;

/** The size at which a board is read, from the size that it has in the still. */
export function chooseBoardSize({ width, height }: Size): Size {
  const scale = Math.max(1, Math.min(2, Math.sqrt(LEAST_AREA / (width * height))));
  const inSteps = (length: number, step: number): number => step * Math.max(4, Math.round((scale * length) / step));
  return { width: inSteps(width, 2 * CELL), height: inSteps(height, CELL) };
}

/** One view of a board: what is written, and what stands in front. */
export interface Reading extends Foreground {
  layer: Layer;
  seconds: number;
  threshold: number;
}

export type InFront = Pick<SurfaceView, 'people' | 'covered'>;

export class BoardReader {
  readonly pen: Pen;
  readonly #background: BoardBackground;
  readonly #layer: Layer;

  constructor(
    private readonly grid: Grid,
    pen?: PenState,
    private readonly report?: Report,
  ) {
    this.pen = new Pen(pen);
    this.#background = new BoardBackground(grid);
    this.#layer = blankLayer(grid.size);
  }

  /** Undefined if the board is covered, or too dark to read. The reading's layer lasts until the next call. */
  read(view: Picture, { people, covered = [] }: InFront, seconds: number): Reading | undefined {
    const { grid, pen, report } = this;
    const [layer, behind] = [this.#layer, grid.under(covered)];
    const [level, boxed] = [measureLevel(view, grid, behind), unite(grid.under(people), behind)];
    pen.reconsider(view, { grid, boxed, level });
    const chalk = pen.chalkOn(level);
    const ground = readInk(view, chalk, layer);

    const written = grid.dilate(findInk(layer.strokes, SURELY_INK));
    const signs = this.#background.subtract({ ground, written, boxed, behind, seconds, isChalk: pen.isChalk });
    if (!signs) return this.#passOver(view, 'too little of the board is in sight');
    const { hidden, doubtful } = maskForeground(grid, signs, { gaps: 2, nearness: 4 });
    this.#background.learn(doubtful);

    const clear = subtract(grid.inner, unite(hidden, doubtful));
    const threshold = pen.chooseThreshold(layer.strokes, { clear, level });
    if (threshold === undefined) return this.#passOver(view, 'the noise would drown the pen');
    readFills({ view, ground, chalk }, { grid, filled: signs.filled }, layer);
    report?.scores({ level, threshold, hidden: count(hidden) / grid.count });
    report?.picture('view', view, [
      { kind: 'doubtful', grid, cells: subtract(doubtful, hidden) },
      { kind: 'hidden', grid, cells: hidden },
    ]);
    return { layer, hidden, doubtful, seconds, threshold };
  }

  #passOver(view: Picture, cause: string): undefined {
    this.report?.picture('view', view);
    this.report?.event(`the view is passed over: ${cause}`);
    return undefined;
  }
}

/** How full a board is, from one view of any size. `people` are in the view's pixels. */
export function boardStateOf(view: Picture, people: readonly Box[] = []): Fullness {
  const grid = new Grid(chooseBoardSize(view), RIM);
  const [across, down] = [grid.size.width / view.width, grid.size.height / view.height];
  const boxes = people.map((box) => scaleBox(box, across, down));
  const reading = new BoardReader(grid).read(resize(view, grid.size), { people: boxes }, 0);
  if (!reading) return { state: 'empty', ink: 0 };
  const inSight = subtract(grid.inner, unite(reading.hidden, grid.under(boxes)));
  return measureFullness(grid, findInk(reading.layer.strokes, reading.threshold), inSight);
}
