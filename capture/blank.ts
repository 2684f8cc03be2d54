import type { Box, Picture } from './picture.js';
import type { Still } from './still.js';

/** Neither a whiteboard nor a chalkboard, and no fisheye's dark rim. */
const GREY = 128;

/** Paints over what the picture shows of the still's blanked boxes. `region` is what it shows, in the still's pixels. */
export function blank(picture: Picture, still: Still, region: Box): Picture {
  const { width, height, channels, data } = picture;
  const toColumn = (share: number): number => ((share * still.width - region.left) * width) / region.width;
  const toRow = (share: number): number => ((share * still.height - region.top) * height) / region.height;
  for (const box of still.blanked ?? []) {
    const left = Math.max(0, Math.floor(toColumn(box.left)));
    const right = Math.min(width, Math.ceil(toColumn(box.left + box.width)));
    const bottom = Math.min(height, Math.ceil(toRow(box.top + box.height)));
    for (let y = Math.max(0, Math.floor(toRow(box.top))); left < right && y < bottom; y++) {
      data.fill(GREY, (y * width + left) * channels, (y * width + right) * channels);
    }
  }
  return picture;
}
