import type { Box, Size } from '../../capture/index.js';
import type { Bounds, Component } from '../image/components.js';
import type { ForegroundSigns } from '../image/foreground.js';
import type { Mask } from '../image/mask.js';
import { count, intersect, subtract, unite } from '../image/mask.js';
import type { Background } from './background.js';
import { COLUMNS, GRID, NO_CELLS } from './grid.js';

/** A real person has legs, and so reaches out of the view by at least this share of it. A pictured one does not. */
const MIN_OVERHANG = 0.04;
/** No one is wider than this share of the view. */
const MAX_PERSON_WIDTH = 0.55;
/** Head and shoulders leave corners of their box free, which a picture on the slide does not. */
const MAX_OUTLINE_FILL = 0.85;
/** Cells. What stirs at the lower edge and is not this tall is a footnote. */
const MIN_STIR_HEIGHT = 4;
/** Cells. Of someone at the side only a shoulder may show, which fills its corner, and a sliver of the head above. */
const [MAX_SHOULDER_WIDTH, MAX_HEAD_HEIGHT] = [8, 8];
/** Nobody stands still to the pixel for this many stills in a row, so a shape that does is part of the slide. */
const STILLS_TO_BE_PICTURED = 2;
/** A shape that was seen to move is given this long instead. */
const MAX_FROZEN_SECONDS = 60;

export interface Evidence {
  seconds: number;
  size: Size;
  background: Background;
  boxes: readonly Box[];
  /** Crowns at the lower edge, which are masked closely and need no other sign. */
  heads: Mask;
  /** The cells that have changed since the last still, if that was only a moment ago. */
  moved?: Mask;
}

/** A slide may show anything, so no colour tells a person from it. They are known by the detector's boxes, by outline, and by movement. */
export class PeopleSigns {
  #shapes = NO_CELLS;
  #frozen = { stills: 0, since: 0, hasMoved: false };

  find(evidence: Evidence): ForegroundSigns {
    const { background, moved, boxes, size } = evidence;
    const solids = subtract(findSolids(background), evidence.heads);
    const signs = [solids, findSideBands(background), moved ?? NO_CELLS].reduce(unite);
    const detected = boxes
      .filter((box) => reachesOut(box, size) && !isOfHeads(box, evidence))
      .map((box) => traceOutline(box, evidence, signs));
    const stirring = moved ? findStirring(moved, background.inner) : NO_CELLS;
    const shapes = this.#findLivingShapes(background.pictorial ? NO_CELLS : solids, evidence);
    const bodies = GRID.extendDown([...detected, stirring, GRID.dilate(withHeads(shapes, background))].reduce(unite));
    return { foreign: bodies, bodies };
  }

  #findLivingShapes(solids: Mask, { background, moved, seconds }: Evidence): Mask {
    const shapes = GRID.keep(solids, (patch) => hasOutlineOfPerson(patch, background.inner));
    const before = this.#shapes;
    this.#shapes = shapes;
    if (!moved || count(shapes) === 0) {
      this.#frozen = { stills: 0, since: seconds, hasMoved: false };
      return shapes;
    }
    const wasThere = count(intersect(shapes, before)) > 0;
    if (!wasThere || count(intersect(GRID.dilate(shapes), moved)) > 0) {
      this.#frozen = {
        stills: 0,
        since: seconds,
        hasMoved: count(before) > 0 && count(subtract(moved, GRID.dilate(unite(shapes, before), 3))) === 0,
      };
      return shapes;
    }
    const { hasMoved, since } = this.#frozen;
    const isPictured = hasMoved ? seconds - since > MAX_FROZEN_SECONDS : ++this.#frozen.stills >= STILLS_TO_BE_PICTURED;
    return isPictured ? NO_CELLS : shapes;
  }
}

/** What covers at least two cells by two inside the bands: too broad for print. */
export function findSolids({ covered, inner }: Background): Mask {
  const solids = NO_CELLS.slice();
  for (let row = inner.top; row < inner.bottom; row++) {
    for (let cell = row * COLUMNS + inner.left; cell < row * COLUMNS + inner.right; cell++) {
      const square = [cell, cell + 1, cell + COLUMNS, cell + COLUMNS + 1];
      if (square.every((member) => covered[member])) for (const member of square) solids[member] = 1;
    }
  }
  return solids;
}

/** Someone who stands at the side of the screen looks like its cloth there. */
function findSideBands({ covered, inner }: Background): Mask {
  return GRID.where((cell) => covered[cell] && (GRID.column(cell) < inner.left || GRID.column(cell) > inner.right));
}

function reachesOut({ left, top, width, height }: Box, view: Size): boolean {
  const sideways = Math.max(-left, left + width - view.width) / view.width;
  return Math.max(sideways, (top + height) / view.height - 1) > MIN_OVERHANG;
}

/** The detector may draw one box around a whole row of heads, and the slide's last line lies between them. */
function isOfHeads(box: Box, { heads, size }: Evidence): boolean {
  const whole = GRID.under([box], size);
  const crown = intersect(heads, whole).indexOf(1);
  return crown >= 0 && GRID.row(crown) <= GRID.row(whole.indexOf(1)) + 1;
}

/** The box's corners often hold the ends of lines, so keep to the signs of a person where there are enough. */
function traceOutline(box: Box, { size, moved }: Evidence, signs: Mask): Mask {
  const whole = GRID.under([{ ...box, height: Number.POSITIVE_INFINITY }], size);
  const outline = GRID.extendDown(intersect(signs, GRID.dilate(whole)));
  const middle = (box.left + box.width / 2) / size.width;
  const isBeside = middle < 0 || middle > 1;
  const isOutlined = moved !== undefined && count(outline) > count(whole) / 3;
  return isBeside || isOutlined ? outline : whole;
}

/** With what is covered right above, though too narrow to be solid. */
function withHeads(shapes: Mask, { covered, inner }: Background): Mask {
  const taller = shapes.slice();
  for (let step = 0; step < MAX_HEAD_HEIGHT && shapes.includes(1); step++) {
    for (let cell = (inner.top + 2) * COLUMNS; cell < taller.length - COLUMNS; cell++)
      if (covered[cell] && taller[cell + COLUMNS] && GRID.isWithin(cell, inner)) taller[cell] = 1;
  }
  return taller;
}

const isGrounded = (patch: Component, inner: Bounds) =>
  patch.bottom >= inner.bottom - 1 && patch.width <= MAX_PERSON_WIDTH * COLUMNS;

function hasOutlineOfPerson(patch: Component, inner: Bounds): boolean {
  if (!isGrounded(patch, inner) || patch.bottom < inner.bottom || patch.top <= inner.top) return false;
  const foot = patch.members.filter((cell) => GRID.row(cell) === patch.bottom);
  const isCutOff = patch.left === inner.left || patch.right === inner.right;
  const isSliver = isCutOff && patch.width <= MAX_SHOULDER_WIDTH;
  const fill = patch.members.length / (patch.width * patch.height);
  return foot.length >= patch.width / 2 && (isSliver || fill <= MAX_OUTLINE_FILL);
}

/** Movement that rises from the lower edge while the rest of the slide stands. */
function findStirring(moved: Mask, inner: Bounds): Mask {
  const patches = GRID.components(GRID.dilate(moved));
  const isPerson = (patch: Component) =>
    isGrounded(patch, inner) && patch.bottom > inner.bottom - 1 && patch.height > MIN_STIR_HEIGHT;
  return patches.every(isPerson) ? moved : NO_CELLS;
}
