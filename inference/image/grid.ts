import type { Box, Point, Size } from '../../capture/index.js';
import { type Bounds, type Component, labelComponents } from './components.js';
import { invert, type Mask } from './mask.js';
import { dilate } from './morphology.js';

/** Pixels. Surfaces are judged in square cells of this side. */
export const CELL = 8;

/** The cells over a picture, and what can be done to masks of them. */
export class Grid {
  readonly columns: number;
  readonly rows: number;
  readonly count: number;
  /** All but the rim. */
  readonly inner: Mask;

  /** `rim` is a share of each side, and takes one more cell. */
  constructor(
    readonly size: Size,
    rim = 0,
  ) {
    this.columns = size.width / CELL;
    this.rows = size.height / CELL;
    this.count = this.columns * this.rows;
    const [left, top] = [rim * size.width + CELL, rim * size.height + CELL];
    this.inner = this.under([{ left, top, width: size.width - 2 * left, height: size.height - 2 * top }]);
  }

  column(cell: number): number {
    return cell % this.columns;
  }

  row(cell: number): number {
    return Math.floor(cell / this.columns);
  }

  /** The cell of a pixel. */
  cellAt(x: number, y: number): number {
    return Math.floor(y / CELL) * this.columns + Math.floor(x / CELL);
  }

  /** The cell nearest to a point in the surface's own coordinates, which run from 0 to 1. */
  nearest([u, v]: Point): number {
    const along = (share: number, length: number): number => Math.max(0, Math.min(length - 1, share * length));
    return this.cellAt(along(u, this.size.width), along(v, this.size.height));
  }

  isWithin(cell: number, { left, top, right, bottom }: Bounds): boolean {
    const column = this.column(cell);
    const row = this.row(cell);
    return column >= left && column <= right && row >= top && row <= bottom;
  }

  none(): Mask {
    return new Uint8Array(this.count);
  }

  where(test: (cell: number) => unknown): Mask {
    const mask = this.none();
    for (let cell = 0; cell < this.count; cell++) if (test(cell)) mask[cell] = 1;
    return mask;
  }

  measure(value: (cell: number) => number): Float32Array {
    const values = new Float32Array(this.count);
    for (let cell = 0; cell < this.count; cell++) values[cell] = value(cell);
    return values;
  }

  /** The cells that the boxes touch. They are in the pixels of a picture of that size. */
  under(boxes: readonly Box[], { width, height }: Size = this.size): Mask {
    const [mask, across, down] = [this.none(), width / this.columns, height / this.rows];
    for (const box of boxes) {
      const from = Math.max(0, Math.floor(box.left / across));
      const to = Math.min(this.columns, Math.ceil((box.left + box.width) / across));
      const end = Math.min(this.rows, Math.ceil((box.top + box.height) / down));
      for (let row = Math.max(0, Math.floor(box.top / down)); row < end && from < to; row++) {
        mask.fill(1, row * this.columns + from, row * this.columns + to);
      }
    }
    return mask;
  }

  components(mask: Mask, reach = 1): Component[] {
    return labelComponents(mask, this.columns, { reach });
  }

  /** The components that pass a test. */
  keep(mask: Mask, test: (component: Component) => unknown, reach = 1): Mask {
    return this.paint(this.components(mask, reach).filter(test));
  }

  paint(components: readonly Component[]): Mask {
    const mask = this.none();
    for (const { members } of components) for (const cell of members) mask[cell] = 1;
    return mask;
  }

  dilate(mask: Mask, reach = 1): Mask {
    return dilate({ width: this.columns, height: this.rows, channels: 1, data: mask }, reach).data;
  }

  /** With the gaps filled that are at most twice `reach` wide. */
  close(mask: Mask, reach: number): Mask {
    return invert(this.dilate(invert(this.dilate(mask, reach)), reach));
  }

  /** With everything below, down to the lower edge. */
  extendDown(mask: Mask): Mask {
    const extended = mask.slice();
    for (let cell = this.columns; cell < this.count; cell++) extended[cell] |= extended[cell - this.columns];
    return extended;
  }
}
