import type { Picture } from '../../capture/index.js';
import { resize } from '../../capture/index.js';
import type { Field } from '../image/field.js';
import { bandPass, meanProducts } from '../image/field.js';
import { CELL } from '../image/grid.js';
import { type Mask, pick } from '../image/mask.js';
import { quantile } from '../image/statistics.js';
import { COLUMNS, GRID, NO_CELLS, ROWS, THUMBNAIL_SIZE } from './grid.js';

/** What is compared of a slide: a small picture of its strokes and edges, without the light that falls on it. */
export interface Thumbnail {
  /** Grey levels above or below the surroundings. */
  detail: Field;
  /** The mean square of each cell's detail. */
  energy: Float32Array;
  /** The energy of a cell that shows nothing. */
  noise: number;
  /** Cells that show something. */
  inked: Mask;
  /** Cells that say nothing about the slide: someone in front of it, or the rim of the screen. */
  unknown: Mask;
  /** Whether the background is as white as a picture can hold. A signature does not say. */
  isClipped?: boolean;
}

/** Detail lies between these blurs, in pixels. The first forgives a tremble, the second takes out the light. */
const FINE_RADIUS = 1;
const WIDE_RADIUS = 3;

/** Even a crowded slide leaves this share of its cells bare. */
export const BARE_SHARE = 0.2;
/** Rounding to whole grey levels leaves about this much energy, and compression a little more. */
export const MIN_NOISE = 0.03;
/** A photograph has no bare cells, and no usable camera is noisier than this. */
const MAX_NOISE = 1;
const INK_OVER_NOISE = 8;
/** What is this much weaker than the slide's strong ink is a watermark, or the ghost that a video codec leaves. */
const MIN_SHARE_OF_STRONG_INK = 0.012;

/** The rim of the screen may lie this far inside the view, as a share of its side. */
export const RIM_SHARE = 0.14;
/** An edge counts as straight when its slopes across hold this many times the energy of those along it. */
const STRAIGHTNESS = 8;

export function shrink(view: Picture): Picture {
  return resize(view, THUMBNAIL_SIZE);
}

/** `small` has the thumbnail's size and three channels. */
export function extractDetail(small: Picture): Field {
  return bandPass(small, FINE_RADIUS, WIDE_RADIUS);
}

/** `noise` is measured unless it is given. */
export function measureThumbnail(detail: Field, hidden: Mask = NO_CELLS, knownNoise?: number): Thumbnail {
  const energy = meanProducts(detail, detail, CELL);
  const noise = knownNoise ?? Math.min(MAX_NOISE, Math.max(MIN_NOISE, quantile(energy, BARE_SHARE)));
  const aboveNoise = INK_OVER_NOISE * noise;
  const unknown = GRID.where((cell) => hidden[cell] || (energy[cell] > aboveNoise && isRim(detail, cell)));
  const strong = quantile(
    pick(
      energy,
      GRID.where((cell) => energy[cell] > aboveNoise && !unknown[cell]),
    ),
    0.75,
    0,
  );
  const least = Math.max(aboveNoise, MIN_SHARE_OF_STRONG_INK * strong);
  return { detail, energy, noise, unknown, inked: GRID.where((cell) => energy[cell] > least && !unknown[cell]) };
}

/** Whether the cell lies near a side of the view and holds only an edge that runs along that side. */
function isRim({ width, values }: Field, cell: number): boolean {
  const column = GRID.column(cell);
  const row = GRID.row(cell);
  const atSide = Math.min(column, COLUMNS - 1 - column) < RIM_SHARE * COLUMNS;
  const atEnd = Math.min(row, ROWS - 1 - row) < RIM_SHARE * ROWS;
  if (!atSide && !atEnd) return false;
  let across = 0;
  let down = 0;
  for (let y = row * CELL; y < (row + 1) * CELL - 1; y++) {
    for (let at = y * width + column * CELL, end = at + CELL - 1; at < end; at++) {
      across += (values[at + 1] - values[at]) ** 2;
      down += (values[at + width] - values[at]) ** 2;
    }
  }
  return (atSide && across > STRAIGHTNESS * down) || (atEnd && down > STRAIGHTNESS * across);
}
