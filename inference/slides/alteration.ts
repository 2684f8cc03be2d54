import type { Bounds } from '../image/components.js';
import { enclose } from '../image/components.js';
import type { Field } from '../image/field.js';
import type { Mask } from '../image/mask.js';
import { count, intersect, listMembers, subtract, unite } from '../image/mask.js';
import { refineWarp } from '../image/registration.js';
import { NO_WARP, warpField } from '../image/warp.js';
import type { Aligned } from './alignment.js';
import { getPyramid, warpThumbnail } from './alignment.js';
import type { Seen } from './close-up.js';
import { lookClosely } from './close-up.js';
import { isRecoloured } from './colours.js';
import { compare, listChanges, withoutSpecks } from './difference.js';
import type { Spot } from './digits.js';
import { findChangedSpots, isInLine, isReplacement } from './digits.js';
import { CLOSE_SIZE, COLUMNS, GRID, NO_CELLS, ROWS } from './grid.js';
import type { Reading } from './reading.js';
import type { Thumbnail } from './thumbnail.js';

/** A change that thumbnails pass over. The first two make another slide. */
export type Alteration =
  | { of: 'a digit' | 'a colour' }
  /** `isOnWriting` if only its leaving another place tells it from a digit. */
  | { of: 'the pointer'; cells: Mask; isOnWriting: boolean };

/** Cells. Outside, a digit that changes is a clock's or the page number. */
const BODY: Bounds = { left: 1, top: 1, right: COLUMNS - 2, bottom: ROWS - 4 };
const CLOCK: Bounds = { left: COLUMNS - 6, top: 0, right: COLUMNS, bottom: 2 };
/** The steps of a build are often numbered as pages, and bare cloth below the beam lifts that number. */
const BODY_OF_A_BUILD: Bounds = { ...BODY, bottom: ROWS - 6 };
/** Cells a side. */
const POINTER = 2;
/** A cell with this many times the energy that it had was bare. */
const OVER_BARE = 10;

const paintSpots = (spots: Spot[]): Mask => GRID.under(spots, CLOSE_SIZE);

function findSpecksOnBare(a: Thumbnail, b: Thumbnail): Mask {
  const isNew = (own: Thumbnail, other: Thumbnail, cell: number) =>
    own.inked[cell] && !other.inked[cell] && own.energy[cell] > OVER_BARE * other.energy[cell];
  return GRID.where((cell) => isNew(a, b, cell) || isNew(b, a, cell));
}

function hasOtherColour(before: Seen, after: Seen, { difference, warp }: Aligned, judged: Mask): boolean {
  // A build often moves a highlight on to its new line.
  if (warp !== NO_WARP || withoutSpecks(subtract(listChanges(difference), difference.kept)).includes(1)) return false;
  const bare = subtract(judged, unite(before.thumbnail.inked, after.thumbnail.inked));
  return isRecoloured(before.closeUp.colours, after.closeUp.colours, {
    inked: intersect(judged, difference.kept),
    bare,
  });
}

/**
 * How two pictures differ that are the same by their thumbnails, or steps of one build. `pointer` is where that was
 * last seen to move.
 */
export function findAlteration(
  before: Seen,
  after: Seen,
  aligned: Aligned,
  pointer = NO_CELLS,
): Alteration | undefined {
  const { difference, warp } = aligned;
  const isBuild = difference.verdict !== 'same';
  const laid = warp === NO_WARP ? after.thumbnail : warpThumbnail(after.thumbnail, warp);
  const unknown = [before.thumbnail.unknown, laid.unknown, after.closeUp.insets ?? NO_CELLS].reduce(unite);
  const body = isBuild ? BODY_OF_A_BUILD : BODY;
  const judged = GRID.where((cell) => !unknown[cell] && GRID.isWithin(cell, body) && !GRID.isWithin(cell, CLOCK));
  if (hasOtherColour(before, after, aligned, judged)) return { of: 'a colour' };
  // Glare takes single strokes from a letter.
  if (difference.glares) return undefined;

  const sortSpots = (detail: Field): [inLines: Mask, others: Mask] => {
    const fields = [before.closeUp.detail, detail] as const;
    const spots = findChangedSpots(...fields, judged);
    const inLines = spots.filter((spot) => isInLine(spot, fields) && (!isBuild || isReplacement(spot, fields)));
    return [paintSpots(inLines), paintSpots(spots.filter((spot) => !inLines.includes(spot)))];
  };
  let [inLines, others] = sortSpots(after.closeUp.detail);
  if (warp !== NO_WARP || inLines.includes(1)) {
    // Thumbnails forgive a shift that close-ups do not.
    const exact = refineWarp(getPyramid(before.thumbnail), getPyramid(after.thumbnail), warp, ['fine']);
    [inLines, others] = sortSpots(warpField(after.closeUp.detail, exact));
  }

  // What a build adds may touch older writing, unless it adds no more than a stroke to a large digit.
  const changes = listChanges(difference);
  if (subtract(changes, GRID.dilate(inLines, 2)).includes(1)) inLines = subtract(inLines, GRID.dilate(changes));

  // A pointer on a word looks like another letter, but it has left some other place.
  const digits = subtract(inLines, pointer);
  const strays = [others, intersect(inLines, pointer), findSpecksOnBare(before.thumbnail, laid)].reduce(unite);
  const explained = unite(unknown, GRID.dilate(unite(digits, changes), 2));
  const hasMoved = count(subtract(strays, explained)) > 0;
  const { width, height, members } = enclose(listMembers(digits), COLUMNS);
  const isOnWriting = members.length > 0;
  if (isOnWriting && (!hasMoved || Math.max(width, height) > POINTER)) return { of: 'a digit' };
  return hasMoved ? { of: 'the pointer', cells: GRID.dilate(unite(strays, inLines)), isOnWriting } : undefined;
}

export const isOtherSlide = (alteration?: Alteration): boolean => !!alteration && alteration.of !== 'the pointer';

/** A timer runs on, while a digit that was changed stays. */
function isRepeated(first: Reading, second: Reading): boolean {
  const aligned = { difference: compare(first.thumbnail, second.thumbnail), warp: NO_WARP };
  const isSame = aligned.difference.verdict === 'same';
  return isSame && !isOtherSlide(findAlteration(lookClosely(first), lookClosely(second), aligned));
}

/** Watches one plate for a digit or a colour that changes, and keeps up with the pointer. */
export class AlterationWatch {
  /** The slide as it was when the pointer last moved, and where that came and went. */
  #pointed?: { seen: Seen; cells: Mask };
  #altered?: Reading;
  /** The last comparison in which nothing was found. */
  #unaltered?: { aligned: Aligned; thumbnail: Thumbnail };

  /** `since` is given once a second reading shows the same change, and is the first. */
  update(plate: Seen, reading: Reading, aligned: Aligned): { of: string; since?: Reading } | undefined {
    if (this.#unaltered?.aligned === aligned && this.#unaltered.thumbnail === plate.thumbnail) return undefined;
    const [first, seen] = [this.#altered, lookClosely(reading)];
    const alteration = findAlteration(this.#pointed?.seen ?? plate, seen, aligned, this.#pointed?.cells);
    this.#unaltered = alteration ? undefined : { aligned, thumbnail: plate.thumbnail };
    if (alteration?.of === 'the pointer') this.#pointed = { seen, cells: alteration.cells };
    this.#altered = isOtherSlide(alteration) ? reading : undefined;
    if (!alteration || !this.#altered) return undefined;
    return { of: alteration.of, since: first && isRepeated(first, reading) ? first : undefined };
  }
}
