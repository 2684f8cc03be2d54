import type { Picture } from '../../capture/index.js';
import { blur, meanProducts } from '../image/field.js';
import { CELL } from '../image/grid.js';
import type { Mask } from '../image/mask.js';
import { count, pick, subtract } from '../image/mask.js';
import { blend } from '../image/plate.js';
import { median } from '../image/statistics.js';
import { withoutSpecks } from './difference.js';
import { COLUMNS, GRID, NO_CELLS, ROWS } from './grid.js';
import { findStrokes } from './strokes.js';
import type { Thumbnail } from './thumbnail.js';
import { extractDetail, measureThumbnail, shrink } from './thumbnail.js';

/** Cleaning raises contrast, so a stroke with less than this share of what the camera saw has been clipped. */
const MIN_KEPT_CONTRAST = 0.6;
/** With less than this share of the usual stroke's energy, it may be a codec's ringing or dirt on the cloth. */
const CLEAR_SHARE = 0.3;
/** If more than this share of the clear strokes need patches, the background was misjudged, and the whole page is left plain. */
const MAX_PATCHED_SHARE = 0.15;

/** Lays `source` over some cells of the page, in place, and fades it out around them. */
export function blendAround(page: Picture, source: Picture, cells: Mask): void {
  const shares = blur({ width: COLUMNS, height: ROWS, values: new Float32Array(GRID.dilate(cells, 2)) }, 1).values;
  blend(page, source, { grid: GRID, shares });
}

/** What the camera saw of a slide, before any cleaning. */
export interface PlainView {
  small: Picture;
  thumbnail: Thumbnail;
  strokes: Mask;
}

export function takePlainView(small: Picture, plate: { thumbnail: Thumbnail; unseen: Mask }): PlainView {
  const thumbnail = measureThumbnail(extractDetail(small), NO_CELLS, plate.thumbnail.noise);
  return { small, thumbnail, strokes: withoutSpecks(subtract(findStrokes(thumbnail), GRID.dilate(plate.unseen))) };
}

/**
 * A page never shows less than the camera saw. Where it has lost strokes, a `gentle` rendition takes its place. Where
 * clear ones are lost even so, the `plain` picture does, though that shows as a patch.
 */
export function restoreStrokes(
  page: Picture,
  { thumbnail: { detail, energy }, strokes }: PlainView,
  renditions: { gentle(): Picture; plain?(): Picture },
): Picture {
  const least = CLEAR_SHARE * median(pick(energy, strokes), 0);
  const clear = GRID.where((cell) => strokes[cell] && energy[cell] > least);
  for (const [render, wanted] of [
    [renditions.gentle, strokes],
    [renditions.plain, clear],
  ] as const) {
    if (!render) break;
    const shared = meanProducts(detail, extractDetail(shrink(page)), CELL);
    const lost = withoutSpecks(GRID.where((cell) => wanted[cell] && shared[cell] < MIN_KEPT_CONTRAST * energy[cell]));
    if (!lost.includes(1)) break;
    if (render === renditions.plain && count(lost) > MAX_PATCHED_SHARE * count(clear)) return render();
    blendAround(page, render(), lost);
  }
  return page;
}
