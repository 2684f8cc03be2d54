import type { Picture } from '../../capture/index.js';
import { withKernels } from '../image/kernels.js';

// What is done to every pixel of a colour picture.

export type Colour = readonly [red: number, green: number, blue: number];

/** How a pixel's distance from the background becomes its colour on the page. */
export interface Tone {
  /** The colour that background gets. */
  ground: Colour;
  /** A distance counts as 255 times its share of the background's level, which is taken to lie between these. */
  light: readonly [lowest: number, highest: number];
  contrast: number;
  saturation: number;
  /** A distance up to this is noise, and one of twice this is kept in full. */
  grain: number;
}

/** `shades` is the background behind each pixel. */
export function applyTone(
  picture: Picture,
  shades: Picture,
  { ground, light, contrast, saturation, grain }: Tone,
): Picture {
  const { length } = picture.data;
  return withKernels(({ liftPixels }, workspace) => {
    const sources = [workspace.put(picture.data), workspace.put(shades.data)];
    const target = workspace.reserve(length);
    liftPixels(...sources, target, length / 3, ...light, contrast, saturation, grain, ...ground);
    return { ...picture, data: workspace.take(target, length) };
  });
}
