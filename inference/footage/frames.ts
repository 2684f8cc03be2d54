import {
  type Box,
  decodeStill,
  findGround,
  type Picture,
  resize,
  type Still,
  spread,
  toGrey,
} from '../../capture/index.js';
import { InputError } from '../../common/index.js';
import type { Component } from '../image/components.js';
import { bandPass, correlate, type Field, meanProducts } from '../image/field.js';
import { CELL, Grid } from '../image/grid.js';
import { count, invert, type Mask } from '../image/mask.js';
import { Spool } from '../room/survey/spool.js';
import { findRectangles } from './rectangles.js';
import { Thumbnails } from './thumbnails.js';

/** What is kept in memory of one still. Boxes in this folder are in shares of the still, from 0 to 1. */
export interface Frame extends Omit<Still, 'bytes'> {
  index: number;
  /** The whole still, at the grid's size. */
  grey: Picture;
  inked: Mask;
  /** The cells that differ from the frame before, and those among them whose ink is gone. */
  changed: Mask;
  lost: Mask;
  rectangles: Box[];
  read(): Promise<Still>;
}

type Scanned = Pick<Frame, 'grey' | 'inked' | 'changed' | 'lost' | 'rectangles'>;

/** A cell is about as high as a line of small print. */
export const GRID = new Grid({ width: 48 * CELL, height: 27 * CELL });
const NO_CELLS = GRID.none();
/** Pixels: enough to place the edge of a window. */
export const SCAN_SIDE = 960;
/** So many pixels of a cell that are so many levels off are more than a codec's noise. */
const CHANGE = { levels: 14, pixels: 3 };
/** The energy of a cell with faint print, and the share of it that must be found again. */
const [INK, STILL_THERE] = [8, 0.6];
/** The share of one exact level from which a picture may hold a computer's window. */
const MAY_HAVE_PANES = 0.12;
/** With fewer cells of ink gone, no slide has changed: three or four words. */
export const SOME_WORDS = 12;

export const cellsUnder = (boxes: readonly Box[]): Mask => GRID.under(boxes, { width: 1, height: 1 });

/** Without those that the edges of the boxes cut or touch. */
export const cellsWithin = (boxes: readonly Box[]): Mask => invert(GRID.dilate(invert(cellsUnder(boxes))));

export function boxAround({ left, top, width, height }: Component): Box {
  return { left: left / GRID.columns, top: top / GRID.rows, width: width / GRID.columns, height: height / GRID.rows };
}

export function encloseBoxes(boxes: readonly Box[], margin = 0): Box {
  const [left, top] = [Math.min(...boxes.map((box) => box.left)), Math.min(...boxes.map((box) => box.top))];
  const width = Math.max(...boxes.map((box) => box.left + box.width)) - left;
  const height = Math.max(...boxes.map((box) => box.top + box.height)) - top;
  return { left: left - margin, top: top - margin, width: width + 2 * margin, height: height + 2 * margin };
}

function findChanges({ data: before }: Picture, { data: after, width }: Picture): Mask {
  const counts = GRID.none();
  for (let y = 0, at = 0; at < before.length; y++)
    for (let x = 0; x < width; x++, at++)
      if (Math.abs(before[at] - after[at]) > CHANGE.levels) counts[GRID.cellAt(x, y)]++;
  return GRID.where((cell) => counts[cell] >= CHANGE.pixels);
}

export const extractDetail = (grey: Picture, radius = 3): Field => bandPass(grey, 0, radius);

/** Whether two frames have their edges in the same places, whatever the light: from 1 down to about 0. */
export function correlateLayouts(a: Pick<Frame, 'grey'>, b: Pick<Frame, 'grey'>): number {
  const [first, second] = [a, b].map(({ grey }) => {
    const detail = extractDetail(grey);
    const values = meanProducts(detail, detail, CELL / 2).map((energy) => Math.log1p(energy));
    return bandPass({ width: 2 * GRID.columns, height: 2 * GRID.rows, values }, 0, 6);
  });
  return correlate(first, second);
}

function compare(before: Frame | undefined, grey: Picture): Pick<Frame, 'inked' | 'changed' | 'lost'> {
  const detail = extractDetail(grey);
  const energies = meanProducts(detail, detail, CELL);
  const inked = GRID.where((cell) => energies[cell] > INK);
  if (!before) return { inked, changed: NO_CELLS, lost: NO_CELLS };
  const [changed, earlier] = [findChanges(before.grey, grey), extractDetail(before.grey)];
  const [own, shared] = [meanProducts(earlier, earlier, CELL), meanProducts(earlier, detail, CELL)];
  const lost = GRID.where((cell) => changed[cell] && before.inked[cell] && shared[cell] < STILL_THERE * own[cell]);
  return { inked, changed, lost };
}

async function scan(still: Still, before: Frame | undefined, thumbnails: Thumbnails): Promise<Scanned> {
  if (before && still.skimmed?.isRepeat) return { ...before, changed: NO_CELLS, lost: NO_CELLS };
  const picture = toGrey(await decodeStill(still, { longSide: SCAN_SIDE }));
  const grey = resize(picture, GRID.size);
  const cells = compare(before, grey);
  if (before && count(cells.changed) === 0) return { ...before, ...cells };
  const rectangles = findGround(grey.data).share >= MAY_HAVE_PANES ? findRectangles(picture) : [];
  return { ...cells, grey: thumbnails.keep(grey), rectangles };
}

/** Reads a recording once. Its stills wait in `folder`, so that a video is not decoded twice. `reads` has the damaged too. */
export async function scanFrames(stills: AsyncIterable<Still>, { folder, onStill }: ScanOptions) {
  const [spool, frames, damaged, reads]: [Spool, Frame[], Damaged[], Frame['read'][]] = [new Spool(folder), [], [], []];
  const thumbnails = new Thumbnails(folder);
  for await (const still of stills) {
    if (!still.skimmed?.isRepeat) await spool.add(still);
    onStill?.();
    const [{ bytes: _, ...header }, place] = [still, spool.length - 1];
    const read = async (): Promise<Still> => ({ ...(await spool.at(place)), ...header });
    reads.push(read);
    try {
      frames.push({ ...(await scan(still, frames.at(-1), thumbnails)), ...header, index: frames.length, read });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      damaged.push({ cause: error.message, seconds: still.seconds });
    }
  }
  return { frames, damaged, reads };
}

export interface Damaged {
  cause: string;
  seconds: number;
}

interface ScanOptions {
  folder?: string;
  onStill?(): void;
}

/** Cuts a list wherever `isApart` says so of two neighbours. */
export function splitRuns<Item>(items: readonly Item[], isApart: (before: Item, item: Item) => unknown): Item[][] {
  const runs: Item[][] = [];
  for (const [at, item] of items.entries()) {
    if (at === 0 || isApart(items[at - 1], item)) runs.push([]);
    runs[runs.length - 1].push(item);
  }
  return runs;
}

/** At most `wanted` of the items, each from the middle of an equal share. */
export const pickEvenly = <Item>(items: readonly Item[], wanted: number): Item[] =>
  spread(items.length, wanted).map((at) => items[at]);
