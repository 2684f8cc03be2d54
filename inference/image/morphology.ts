import { crop, type Picture, type Workspace } from '../../capture/index.js';
import { type Kernels, withKernels } from './kernels.js';

// Grey-scale morphology with a square (Serra, 1982). An erosion is the dilation of the inverse, so there is one kernel.

/** What the bytes are XORed with before they are dilated. */
export const [AS_IS, INVERTED] = [0, 255];

type Shape = Omit<Picture, 'data'>;

/** For work that stays in the workspace: a function that dilates what is at one address into another. */
export function prepareDilation(kernels: Kernels, workspace: Workspace, { width, height, channels }: Shape) {
  const spare = workspace.reserve(width * height * channels);
  return (source: number, target: number, how: { reach: number; flip: number; channels?: number }): void => {
    const line = workspace.reserve((width + 4 * how.reach) * channels);
    kernels.dilate(source, target, spare, line, width, height, how.channels ?? channels, how.reach, how.flip);
  };
}

/** Each value becomes the greatest within `reach` pixels. Each further flip dilates the result again. */
export function dilate(picture: Picture, reach: number, flips: readonly number[] = [AS_IS]): Picture {
  const { length } = picture.data;
  return withKernels((kernels, workspace) => {
    const run = prepareDilation(kernels, workspace, picture);
    let [source, target] = [workspace.put(picture.data), workspace.reserve(length)];
    for (const flip of flips) {
      run(source, target, { reach, flip });
      [source, target] = [target, source];
    }
    return { ...picture, data: workspace.take(source, length) };
  });
}

/** A closing for dark strokes, an opening for light ones: what is at most `2 * reach` thick goes, and slopes stay. */
export function removeStrokes(picture: Picture, ink: 'dark' | 'light', reach: number): Picture {
  const { width, height } = picture;
  const flips = [ink === 'dark' ? AS_IS : INVERTED, INVERTED];
  const ground = crop(dilate(pad(picture, 2 * reach), reach, flips), {
    left: 2 * reach,
    top: 2 * reach,
    width,
    height,
  });
  if (ink === 'dark') for (let at = 0; at < ground.data.length; at++) ground.data[at] ^= INVERTED;
  return ground;
}

/** With the edge pixels repeated outwards. */
function pad({ width, height, channels, data }: Picture, margin: number): Picture {
  const size = { width: width + 2 * margin, height: height + 2 * margin };
  const [wide, stride] = [new Uint8Array(channels * size.width * size.height), channels * width];
  for (let y = 0; y < size.height; y++) {
    const from = stride * Math.max(0, Math.min(height - 1, y - margin));
    const to = channels * (y * size.width + margin);
    wide.set(data.subarray(from, from + stride), to);
    for (let at = 0; at < channels * margin; at++) {
      wide[to - channels * margin + at] = data[from + (at % channels)];
      wide[to + stride + at] = data[from + stride - channels + (at % channels)];
    }
  }
  return { ...size, channels, data: wide };
}
