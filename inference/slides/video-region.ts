import type { Component } from '../image/components.js';
import type { Mask } from '../image/mask.js';
import { count, intersect, unite } from '../image/mask.js';
import type { Background } from './background.js';
import { COLUMNS, GRID, NO_CELLS } from './grid.js';
import type { Evidence } from './people.js';
import { findSolids } from './people.js';
import type { Thumbnail } from './thumbnail.js';

/** A speaker in a webcam's window never holds still for this long. */
const MAX_CALM_SECONDS = 60;
/** A picture that has stood this long and then changes all over was no video: it is the next picture. */
const STOOD_SECONDS = 7;
const ALL_OVER = 0.6;
/** With fewer changes than this before it stood, some pictures were only flicked past. */
const MIN_MOVES = 3;
/** A webcam's window takes at most this share of the width, and lies within so many cells of a corner. */
const INSET = { width: 1 / 3, margin: 2 };

/** The pictures on either background in which something has moved. */
export function findMovingPictures(moved: Mask, backgrounds: Background[]): Mask {
  const pictures = GRID.dilate(backgrounds.map(findSolids).reduce(unite));
  return GRID.dilate(GRID.keep(pictures, ({ members }) => members.some((cell) => moved[cell])));
}

/** Small pictures in a corner. A speaker in one may move too little to be taken for a video. */
export function findInsets(background: Background): Mask {
  const { inner } = background;
  const isInset = ({ left, top, right, bottom, width }: Component) =>
    width <= INSET.width * COLUMNS &&
    Math.min(left - inner.left, inner.right - right) <= INSET.margin &&
    Math.min(top - inner.top, inner.bottom - bottom) <= INSET.margin;
  return GRID.dilate(GRID.keep(findSolids(background), isInset));
}

/** A moving picture within the slides, such as a clip or the speaker's webcam. It says nothing about which slide is on. */
export class VideoRegion {
  #cells = NO_CELLS;
  #movedAt = 0;
  #moves = 0;

  start(cells: Mask, seconds: number): void {
    this.#cells = cells;
    this.#movedAt = seconds;
    this.#moves = 0;
  }

  /** Where it plays now. `moved` has changed since the last still. */
  update(thumbnail: Thumbnail, { seconds, background, moved = NO_CELLS }: Evidence): Mask {
    const cells = this.#cells;
    if (cells === NO_CELLS) return cells;
    const [inked, stirred, solid] = [thumbnail.inked, moved, GRID.dilate(findSolids(background), 2)].map((some) =>
      count(intersect(cells, some)),
    );
    const calm = seconds - this.#movedAt;
    const wasNoFilm = calm > STOOD_SECONDS && (this.#moves < MIN_MOVES || stirred > ALL_OVER * inked);
    if (wasNoFilm || calm > MAX_CALM_SECONDS || 2 * solid < count(cells)) this.#cells = NO_CELLS;
    else if (stirred > 0) [this.#movedAt, this.#moves] = [seconds, this.#moves + 1];
    return this.#cells;
  }
}
