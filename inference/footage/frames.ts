import { type Box, decodeStill, type Picture, resize, type Still, spread, toGrey } from '../../capture/index.js';
import { InputError } from '../../common/index.js';
import type { Component } from '../image/components.js';
import { bandPass, correlate, type Field, meanProducts } from '../image/field.js';
import { CELL, Grid } from '../image/grid.js';
import { count, type Mask } from '../image/mask.js';
import { Spool } from '../room/survey/spool.js';
import { findRectangles } from './rectangles.js';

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

/** A cell is about as high as a line of small print. */
export const GRID = new Grid({ width: 48 * CELL, height: 27 * CELL });
/** Pixels: enough to place the edge of a window. */
export const SCAN_SIDE = 960;
/** So many pixels of a cell that are so many levels off are more than a codec's noise. */
const CHANGE = { levels: 14, pixels: 3 };
/** The energy of a cell with faint print, and the share of it that must be found again. */
const [INK, STILL_THERE] = [8, 0.6];
/** The share of one exact level from which a picture may have been rendered, and from which a part of it may. */
const [RENDERED, PARTLY_RENDERED] = [0.35, 0.12];
/** Of the pixels within so many levels of a rendered ground, this share has just its level. On a wall, light falls off. */
const EXACT = { levels: 8, share: 0.92 };
/** With fewer cells of ink gone, no slide has changed: three or four words. */
export const SOME_WORDS = 12;

export const cellsUnder = (boxes: readonly Box[]): Mask => GRID.under(boxes, { width: 1, height: 1 });

export function boxAround({ left, top, width, height }: Component): Box {
  return { left: left / GRID.columns, top: top / GRID.rows, width: width / GRID.columns, height: height / GRID.rows };
}

export function encloseBoxes(boxes: readonly Box[], margin = 0): Box {
  const [left, top] = [Math.min(...boxes.map((box) => box.left)), Math.min(...boxes.map((box) => box.top))];
  const width = Math.max(...boxes.map((box) => box.left + box.width)) - left;
  const height = Math.max(...boxes.map((box) => box.top + box.height)) - top;
  return { left: left - margin, top: top - margin, width: width + 2 * margin, height: height + 2 * margin };
}

/** The commonest level, and the share that has it, give or take one. */
export function findGround(levels: ArrayLike<number>): { level: number; share: number } {
  const counts = new Uint32Array(256);
  for (let at = 0; at < levels.length; at++) counts[levels[at]]++;
  const level = counts.indexOf(Math.max(...counts));
  return { level, share: ((counts[level - 1] ?? 0) + counts[level] + (counts[level + 1] ?? 0)) / levels.length };
}

/** Whether a computer has drawn a grey picture, or a large part of it, and no camera taken it. */
export function isRendered({ data }: Picture, { inPart = false } = {}): boolean {
  const { level, share } = findGround(data);
  const near = data.filter((value) => Math.abs(value - level) <= EXACT.levels).length / data.length;
  return share >= (inPart ? 2 * PARTLY_RENDERED : RENDERED) && share >= EXACT.share * near;
}

function findChanges({ data: before }: Picture, { data: after, width }: Picture): Mask {
  const counts = GRID.none();
  for (let at = 0; at < before.length; at++)
    if (Math.abs(before[at] - after[at]) > CHANGE.levels) counts[GRID.cellAt(at % width, at / width)]++;
  return GRID.where((cell) => counts[cell] >= CHANGE.pixels);
}

export const extractDetail = ({ width, height, data }: Picture, radius = 3): Field =>
  bandPass({ width, height, values: new Float32Array(data) }, 0, radius);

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
  if (!before) return { inked, changed: GRID.none(), lost: GRID.none() };
  const [changed, earlier] = [findChanges(before.grey, grey), extractDetail(before.grey)];
  const [own, shared] = [meanProducts(earlier, earlier, CELL), meanProducts(earlier, detail, CELL)];
  const lost = GRID.where((cell) => changed[cell] && before.inked[cell] && shared[cell] < STILL_THERE * own[cell]);
  return { inked, changed, lost };
}

/** Reads a recording once. Its stills wait in `folder`, so that a video is not decoded twice. */
export async function scanFrames(stills: AsyncIterable<Still>, { folder, onStill }: ScanOptions) {
  const [spool, frames, damaged]: [Spool, Frame[], Damaged[]] = [new Spool(folder), [], []];
  for await (const still of stills) {
    await spool.add(still);
    onStill?.();
    try {
      const picture = toGrey(await decodeStill(still, { longSide: SCAN_SIDE }));
      const [{ bytes: _, ...header }, place, before] = [still, spool.length - 1, frames.at(-1)];
      const grey = resize(picture, GRID.size);
      const cells = compare(before, grey);
      const isAsBefore = before && count(cells.changed) === 0;
      const mayHavePanes = !isAsBefore && findGround(grey.data).share >= PARTLY_RENDERED;
      frames.push({
        ...header,
        ...cells,
        index: frames.length,
        grey: isAsBefore ? before.grey : grey,
        rectangles: mayHavePanes ? findRectangles(picture) : isAsBefore ? before.rectangles : [],
        read: () => spool.at(place),
      });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      damaged.push({ cause: error.message, seconds: still.seconds });
    }
  }
  return { frames, damaged, spool };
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
