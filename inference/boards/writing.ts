import type { Box, Picture, Size } from '../../capture/index.js';
import { type Component, labelComponents } from '../image/components.js';
import { Grid } from '../image/grid.js';
import type { Layer } from './layer.js';
import { findWritten, listLost } from './lost-writing.js';
import { findSharp, keepSharpEdged } from './sharpness.js';

/** Within this share of a board's width or height from its edge, a sliver of the frame may show. */
export const RIM = 0.025;

/** A stroke's soft edge reaches down to this share of the threshold, and still belongs to it. */
export const EDGE_OF_STROKE = 0.5;

/** Ink too wide for a stroke is a filled shape, not a smear, from this many times the threshold. */
const SOLID = 2.6;

/** Pixels. No letter has a straight stroke as long as this. */
const FRAME_RUN = 56;

/** As a share of the board's height. A bracket is shorter, and keeps to the rim's inner half. */
const BRACKET = 0.3;

/** Pixels. A letter's dot is narrower, and what is wider was drawn. */
const MAGNET_SIDE = { from: 13, to: 44 };

/** Strokes with fewer pixels than this above the threshold are dust. */
const FEWEST_PIXELS = 3;

/** In cells, from each side: the gaps between words. */
const GROUP_REACH = 2;

/** Specks are at most so many marks of so many pixels across. */
const SPECKS = { marks: 3, across: 16 };

/** The margin, as a share of the board's height, and the pixels of filled ink that make a mark there a thing. */
const [MARGIN, THICK_PIXELS] = [0.18, 150];

/** So many marks of a letter's height are words. */
const LETTERS = 8;

/** No line under a heading is as long as this share of the board. */
const RAIL = 0.8;

/** How deep the ink is at each pixel of a stroke or a filled shape: in the plain view, and without the smears. */
function measureDepths({ ink, strokes }: Layer, threshold: number): { plain: Uint8Array; clean: Uint8Array } {
  const strongest = strokes.data.map((_, at) => Math.max(ink.data[3 * at], ink.data[3 * at + 1], ink.data[3 * at + 2]));
  const broad = strongest.map((depth, at) => (depth - strokes.data[at] >= SOLID * threshold ? 1 : 0));
  const [solid, sharp] = [keepSharpEdged(broad, { ...strokes, data: strongest }), findSharp(strokes, threshold)];
  const plain = strokes.data.map((depth, at) => {
    if (solid[at]) return strongest[at];
    return depth >= EDGE_OF_STROKE * threshold ? depth : 0;
  });
  return { plain, clean: plain.map((depth, at) => (solid[at] || sharp?.[at] !== 0 ? depth : 0)) };
}

/** Long runs along the rim are the board's frame. Taking them out first frees the words that touch it. */
function clearFrame(depths: Uint8Array, { width, height }: Size): void {
  const clearLine = (start: number, step: number, length: number, isOuter: boolean): void => {
    const least = isOuter ? FRAME_RUN : Math.max(FRAME_RUN, BRACKET * height);
    for (let i = 0, run = 0; i <= length; i++) {
      if (i < length && depths[start + i * step]) run++;
      else if (run < least) run = 0;
      else for (; run > 0; run--) depths[start + (i - run) * step] = 0;
    }
  };
  for (let y = 0; y < RIM * height; y++) for (const row of [y, height - 1 - y]) clearLine(row * width, 1, width, true);
  for (let x = 0; x < RIM * width; x++)
    for (const column of [x, width - 1 - x]) clearLine(column, width, height, x < (RIM * width) / 2);
}

function isOnRim({ left, top, width, height }: Box, board: Size): boolean {
  const [across, down] = [RIM * board.width, RIM * board.height];
  const atSide = left + width <= across || left >= board.width - across;
  const atEnd = top + height <= down || top >= board.height - down;
  const touchesEdge = Math.min(left, top, board.width - left - width, board.height - top - height) < 2;
  const isBracket = height < BRACKET * board.height && Math.min(left, board.width - left - width) >= across / 2;
  return (
    (atSide && (touchesEdge || (height > 4 * width && !isBracket))) || (atEnd && (touchesEdge || width > 4 * height))
  );
}

const isJoint = ({ width, height }: Box, board: Size): boolean =>
  height > 0.95 * board.height && width < RIM * board.width;

function isMagnet({ members, width, height }: Component, depths: Uint8Array): boolean {
  const [narrow, wide] = [Math.min(width, height), Math.max(width, height)];
  if (
    narrow < MAGNET_SIDE.from ||
    narrow > MAGNET_SIDE.to ||
    wide > 3 * narrow ||
    members.length < 0.65 * narrow * wide
  )
    return false;
  const deepest = members.reduce((most, at) => Math.max(most, depths[at]), 0);
  return members.filter((at) => depths[at] > 0.6 * deepest).length > 0.55 * narrow * wide;
}

/** Marks that lie together, as the letters of a line do. */
function groupMarks(marks: Component[], board: Size): Component[][] {
  const grid = new Grid(board);
  const cellOf = (at: number): number => grid.cellAt(at % board.width, at / board.width);
  const inked = grid.none();
  for (const { members } of marks) for (const at of members) inked[cellOf(at)] = 1;
  return grid.components(grid.dilate(inked, GROUP_REACH)).map(({ members }) => {
    const zone = new Set(members);
    return marks.filter((mark) => zone.has(cellOf(mark.members[0])));
  });
}

/** A dot belongs to the writing around it. Where there is none, it is a stain, or the corner of some thing. */
const areSpecks = (group: Component[]): boolean =>
  group.length <= SPECKS.marks && group.every(({ width, height }) => Math.max(width, height) <= SPECKS.across);

/**
 * Without pens in their tray, a sponge or a rail: they keep to the margin, and are thicker or longer than a stroke.
 * Their small parts go with them, unless those are enough to be words.
 */
function withoutThings(group: Component[], depths: Uint8Array, { strokes }: Layer): Component[] {
  const { width, height } = strokes;
  const margin = MARGIN * Math.min(width, height);
  const isInMargin = (at: number): boolean =>
    Math.min(at % width, at / width, width - (at % width), height - at / width) < margin;
  const isThick = ({ members }: Component): boolean =>
    members.filter((at) => depths[at] > strokes.data[at]).length > THICK_PIXELS;
  const isRail = (mark: Component): boolean => mark.width > RAIL * width;
  const thin = group.filter((mark) => !isThick(mark) && !isRail(mark));
  if (thin.length === group.length || !group.every(({ members }) => members.every(isInMargin))) return group;
  return thin.filter((mark) => mark.height > SPECKS.across / 2).length >= LETTERS ? thin : [];
}

/** Without dust, the frame, or the joints between a board's parts. */
function listMarks(depths: Uint8Array, board: Size, threshold: number): Component[] {
  clearFrame(depths, board);
  return labelComponents(depths, board.width).filter((mark) => {
    const isDust = mark.members.filter((at) => depths[at] >= threshold).length < FEWEST_PIXELS;
    return !isDust && !isOnRim(mark, board) && !isJoint(mark, board);
  });
}

/** A grey picture of what somebody wrote, without smears, specks or things. */
export function extractWriting(layer: Layer, threshold: number): Picture {
  const board = layer.strokes;
  const { plain, clean } = measureDepths(layer, threshold);
  const page = { ...board, data: new Uint8Array(plain.length) };
  const print = (marks: readonly Component[]): void => {
    for (const { members } of marks) for (const at of members) page.data[at] = plain[at];
  };
  // A filled square among writing was drawn; one on its own is a magnet.
  const listGroups = (marks: Component[]): Component[][] =>
    groupMarks(marks, board).filter((group) => !areSpecks(group) && !group.every((mark) => isMagnet(mark, plain)));

  const kept = listGroups(listMarks(clean, board, threshold)).flatMap((group) => withoutThings(group, clean, layer));
  print(kept);
  print(findWritten(listGroups(listLost(listMarks(plain, board, threshold), page)), kept, plain));
  return page;
}
