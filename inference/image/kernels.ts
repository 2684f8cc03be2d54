import { kernelsOf, type Workspace } from '../../capture/index.js';

export const withKernels = kernelsOf<
  | 'absorption'
  | 'blendRows'
  | 'blurField'
  | 'cellPeaks'
  | 'cellProducts'
  | 'centralSlopes'
  | 'colourGradient'
  | 'correlate'
  | 'countDiffering'
  | 'countOtherBits'
  | 'countUnknown'
  | 'dilate'
  | 'fieldSlopes'
  | 'greyField'
  | 'halveField'
  | 'liftPixels'
  | 'lumaField'
  | 'multiplyFields'
  | 'smallerEigenvalues'
  | 'strongest'
  | 'subtract'
  | 'subtractField'
  | 'warpField'
>('inference');

export type Kernels = Parameters<Parameters<typeof withKernels>[0]>[0];

/** The `count` floats that `fill` writes to the address that it is given. */
export function takeFloats(workspace: Workspace, count: number, fill: (target: number) => unknown): Float32Array {
  const target = workspace.reserve(4 * count);
  fill(target);
  return new Float32Array(workspace.take(target, 4 * count).buffer);
}
