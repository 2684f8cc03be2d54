import type { Picture } from '../../capture/index.js';
import { withKernels } from './kernels.js';

/**
 * Change detection by frame differencing (Radke et al., 2005): for each column of two grey pictures, how many pixels
 * are more than so many levels apart. `gain` is how much brighter the camera's exposure has made the second.
 */
export function countChanges(before: Picture, after: Picture, { levels, gain = 1 }: { levels: number; gain?: number }) {
  const { width, height } = before;
  return withKernels((kernels, workspace) => {
    const [first, second, counts] = [workspace.put(before.data), workspace.put(after.data), workspace.zeros(2 * width)];
    kernels.countDiffering(first, second, counts, width, height, levels, gain);
    return new Uint16Array(workspace.take(counts, 2 * width).buffer);
  });
}
