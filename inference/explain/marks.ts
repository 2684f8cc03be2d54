import { fitSize, type Picture, resize } from '../../capture/index.js';
import type { Mark, MarkKind } from './trace.js';

export const MARKS = {
  hidden: { colour: [230, 40, 160], means: 'hidden by somebody' },
  doubtful: { colour: [245, 190, 20], means: 'in doubt' },
  gained: { colour: [20, 190, 70], means: 'new ink' },
  lost: { colour: [235, 50, 30], means: 'lost ink' },
  person: { colour: [0, 170, 255], means: 'a person' },
  kept: { colour: [20, 220, 120], means: 'a likely surface' },
  dropped: { colour: [255, 130, 40], means: 'an unlikely one' },
} satisfies Record<MarkKind, { colour: number[]; means: string }>;

/** Enough to see what is under a mark. */
const OPACITY = 0.38;

/** A copy of the picture, reduced if it is longer than `longSide`, with the marked cells tinted. */
export function tintCells(picture: Picture, marks: readonly Mark[], longSide: number): Picture {
  const small = resize(picture, fitSize(picture, Math.min(longSide, Math.max(picture.width, picture.height))));
  const { width, height, channels } = small;
  const data = channels === 3 ? small.data.slice() : new Uint8Array(3 * width * height);
  if (channels === 1) for (let at = 0; at < data.length; at++) data[at] = small.data[Math.floor(at / 3)];
  for (const mark of marks) {
    if (!('cells' in mark) || !mark.cells.includes(1)) continue;
    const [{ grid, cells }, { colour }] = [mark, MARKS[mark.kind]];
    for (let y = 0; y < height; y++) {
      const row = Math.floor((y * grid.rows) / height) * grid.columns;
      for (let x = 0, at = 3 * y * width; x < width; x++, at += 3) {
        if (!cells[row + Math.floor((x * grid.columns) / width)]) continue;
        for (let channel = 0; channel < 3; channel++)
          data[at + channel] += OPACITY * (colour[channel] - data[at + channel]);
      }
    }
  }
  return { width, height, channels: 3, data };
}
