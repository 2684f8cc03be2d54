import { z } from 'zod';
import type { Picture } from '../../capture/index.js';
import type { Mask } from '../image/mask.js';
import { PAPER_LEVEL } from './page-content.js';

/** A change needs a migration in `checkpoint.ts`. */
export const growthSchema = z.strictObject({
  columns: z.int(),
  rows: z.int(),
  /** In the order of time. `runs` are pairs: a cell, counted row by row, and a length within its row. */
  steps: z.array(z.strictObject({ seconds: z.number(), runs: z.array(z.int()) })),
});

/** How a board grew: when the ink in each cell of its page was first seen. */
export type Growth = z.infer<typeof growthSchema>;

type Cells = Pick<Growth, 'columns' | 'rows'>;

/** The cells of a page that are not bare paper. */
export function findPrinted({ width, height, data }: Picture, { columns, rows }: Cells): Mask {
  const printed = new Uint8Array(columns * rows);
  for (let y = 0, at = 0; y < height; y++) {
    const first = Math.floor((y * rows) / height) * columns;
    for (let x = 0; x < width; x++, at += 3) {
      const isPaper = data[at] >= PAPER_LEVEL && data[at + 1] >= PAPER_LEVEL && data[at + 2] >= PAPER_LEVEL;
      if (!isPaper) printed[first + Math.floor((x * columns) / width)] = 1;
    }
  }
  return printed;
}

/** From each cell's time, or NaN where it has none. A page that came all at once has no growth. */
export function mapGrowth(times: Float32Array, { columns, rows }: Cells): Growth | undefined {
  const runsAt = new Map<number, number[]>();
  for (let cell = 0, end = 1; cell < times.length; cell = end++) {
    if (Number.isNaN(times[cell])) continue;
    const seconds = Math.round(times[cell]);
    while (end % columns > 0 && Math.round(times[end]) === seconds) end++;
    const runs = runsAt.get(seconds) ?? [];
    runs.push(cell, end - cell);
    runsAt.set(seconds, runs);
  }
  const steps = [...runsAt].sort(([a], [b]) => a - b).map(([seconds, runs]) => ({ seconds, runs }));
  return steps.length > 1 ? { columns, rows, steps } : undefined;
}

/** Without the cells that are bare on the page, so that the map cannot give away the shape of what was covered. */
export function trimGrowth(growth: Growth, page: Picture): Growth | undefined {
  const times = new Float32Array(growth.columns * growth.rows).fill(Number.NaN);
  for (const { seconds, runs } of growth.steps) {
    for (let i = 0; i < runs.length; i += 2) times.fill(seconds, runs[i], runs[i] + runs[i + 1]);
  }
  const printed = findPrinted(page, growth);
  return mapGrowth(
    times.map((seconds, cell) => (printed[cell] ? seconds : Number.NaN)),
    growth,
  );
}
