import type { Picture } from '../../capture/index.js';
import { withKernels } from '../image/kernels.js';

/** For each column of two grey pictures, how many pixels are more than so many levels apart. */
export function differingByColumn(first: Picture, second: Picture, levels: number): Uint16Array {
  const { width, height } = first;
  return withKernels((kernels, workspace) => {
    const counts = workspace.zeros(2 * width);
    kernels.countDiffering(workspace.put(first.data), workspace.put(second.data), counts, width, height, levels);
    return new Uint16Array(workspace.take(counts, 2 * width).buffer);
  });
}

export function totalOf(values: Uint8Array | Uint16Array): number {
  let total = 0;
  for (let at = 0; at < values.length; at++) total += values[at];
  return total;
}

/** Levels. Noise hardly moves the mean of a block, and a faint stroke through it moves it by about this much. */
const BLOCK_CHANGE = 5;

/** Whether no block has changed by more than the camera's exposure has. */
export function areAlike(now: Uint8Array, before: Uint8Array): boolean {
  if (now.length !== before.length) return false;
  const gain = (1 + totalOf(now)) / (1 + totalOf(before));
  for (let block = 0; block < now.length; block++)
    if (Math.abs(now[block] - gain * before[block]) > BLOCK_CHANGE) return false;
  return true;
}
