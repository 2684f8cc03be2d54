import type { Picture } from '../../capture/index.js';
import { CELL, type Grid } from '../image/grid.js';
import { type Mask, subtract } from '../image/mask.js';
import { median } from '../image/statistics.js';
import type { Layer } from './layer.js';

/** In 255ths of full ink. Less, around a filled shape, is the board's own unevenness. */
const LEAST_DEPTH = 50;
/** A filled shape counts as strokes of this share of its depth, so that drawing and wiping it are seen. */
const AS_STROKE = 1 / 3;

/** Adds filled shapes to the layer. The top-hat takes them for ground, so each is measured against the board around it. */
export function readFills(
  { view, ground, chalk }: { view: Picture; ground: Picture; chalk?: number },
  { grid, filled }: { grid: Grid; filled: Mask },
  { ink, strokes }: Layer,
): void {
  for (const shape of grid.components(filled)) {
    const cells = grid.dilate(grid.paint([shape]), 2);
    const ring = [...subtract(grid.dilate(cells), cells).entries()].flatMap(([cell, isIn]) => (isIn ? cell : []));
    const bare = [0, 1, 2].map((channel) => median(ring.map((cell) => ground.data[3 * cell + channel])));
    const depthAt = (at: number, channel: number): number =>
      Math.max(0, Math.min(255, (255 * (view.data[3 * at + channel] - bare[channel])) / (chalk ?? -bare[channel])));
    for (let y = Math.max(0, CELL * (shape.top - 2)); y < Math.min(view.height, CELL * (shape.bottom + 3)); y++) {
      for (let x = Math.max(0, CELL * (shape.left - 2)); x < Math.min(view.width, CELL * (shape.right + 3)); x++) {
        const at = y * view.width + x;
        const depths = [0, 1, 2].map((channel) => depthAt(at, channel));
        if (!cells[grid.cellAt(x, y)] || Math.max(...depths) < LEAST_DEPTH) continue;
        ink.data.set(depths, 3 * at);
        strokes.data[at] = Math.max(strokes.data[at], AS_STROKE * Math.max(...depths));
      }
    }
  }
}
