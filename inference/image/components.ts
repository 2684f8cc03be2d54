import type { Box } from '../../capture/index.js';

export interface Region {
  /** Indices into the mask. */
  members: number[];
  box: Box;
}

/** The parts of a mask that hang together, corner to corner included. */
export function* regionsOf(mask: Uint8Array, width: number): Generator<Region> {
  const open = mask.slice();
  const height = mask.length / width;
  for (let start = 0; start < open.length; start++) {
    if (!open[start]) continue;
    open[start] = 0;
    const members = [start];
    let [left, right, bottom] = [width, 0, 0];
    for (const at of members) {
      const [x, y] = [at % width, Math.floor(at / width)];
      [left, right, bottom] = [Math.min(left, x), Math.max(right, x), Math.max(bottom, y)];
      for (let row = Math.max(0, y - 1); row <= Math.min(height - 1, y + 1); row++) {
        for (let next = row * width + Math.max(0, x - 1); next <= row * width + Math.min(width - 1, x + 1); next++) {
          if (open[next]) members.push(next);
          open[next] = 0;
        }
      }
    }
    const top = Math.floor(start / width);
    yield { members, box: { left, top, width: right - left + 1, height: bottom - top + 1 } };
  }
}
