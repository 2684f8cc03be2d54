import type { Picture } from '../../capture/index.js';
import { resize } from '../../capture/index.js';
import type { Field } from '../image/field.js';
import { bandPass } from '../image/field.js';
import type { Mask } from '../image/mask.js';
import type { Colours } from './colours.js';
import { measureColours } from './colours.js';
import { CLOSE_SIZE, COLUMNS, GRID } from './grid.js';
import type { Reading } from './reading.js';
import type { Thumbnail } from './thumbnail.js';
import { findInsets } from './video-region.js';

/** What a thumbnail is too small and too grey to show. It is asked only about slides whose thumbnails agree. */
export interface CloseUp {
  detail: Field;
  colours: Colours;
  /** Pictures in the corners, where the speaker's webcam goes. A signature does not keep them. */
  insets?: Mask;
}

export interface Seen {
  thumbnail: Thumbnail;
  closeUp: CloseUp;
}

/** Pixels, as for a thumbnail. */
const [FINE_RADIUS, WIDE_RADIUS] = [1, 4];

const closeUps = new WeakMap<Picture, CloseUp>();

/** The close-up is made once for a view, which stands for all stills until the screen changes. */
export function lookClosely({ view, small, background, thumbnail }: Reading): Seen {
  const closeUp = closeUps.get(view) ?? {
    detail: bandPass(resize(view, CLOSE_SIZE), FINE_RADIUS, WIDE_RADIUS),
    colours: measureColours(small, background),
    insets: findInsets(background),
  };
  closeUps.set(view, closeUp);
  return { thumbnail, closeUp };
}

/** `detail` with some cells from `source`. Unlike a patch on the picture, it brings no edges of its own. */
export function patchDetail(detail: Field, source: Field, cells: Mask): Field {
  const [values, side] = [detail.values.slice(), detail.width / COLUMNS];
  for (let cell = cells.indexOf(1); cell >= 0; cell = cells.indexOf(1, cell + 1)) {
    const first = side * (GRID.row(cell) * detail.width + GRID.column(cell));
    for (let at = first; at < first + side * detail.width; at += detail.width)
      values.set(source.values.subarray(at, at + side), at);
  }
  return { ...detail, values };
}

export const patchCloseUp = ({ detail, colours, insets }: CloseUp, source: CloseUp, cells: Mask): CloseUp => ({
  insets,
  detail: patchDetail(detail, source.detail, cells),
  colours: colours.map((level, at) =>
    cells[Math.floor((at * GRID.count) / colours.length)] ? source.colours[at] : level,
  ),
});
