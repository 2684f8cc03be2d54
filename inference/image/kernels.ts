import { kernelsOf, type Workspace } from '../../capture/index.js';

export const withKernels = kernelsOf<
  | 'absorption'
  | 'blendCells'
  | 'cellPeaks'
  | 'countDiffering'
  | 'countUnknown'
  | 'dilate'
  | 'strongest'
  | 'subtract'
  | 'blurField'
  | 'cellProducts'
  | 'correlate'
  | 'fieldSlopes'
  | 'halveField'
  | 'lumaField'
  | 'warpField'
  | 'liftPixels'
  | 'mixRow'
  | 'spreadBytes'
>('inference');

/** The `count` floats that `fill` writes to the address that it is given. */
export function floatsFrom(workspace: Workspace, count: number, fill: (target: number) => unknown): Float32Array {
  const target = workspace.reserve(4 * count);
  fill(target);
  return new Float32Array(workspace.take(target, 4 * count).buffer);
}
