import { isRendered } from '../ground.js';
import type { Box, Picture } from '../picture.js';
import { toGrey } from '../pixels.js';

/** How one key frame differs from the next. */
export interface Difference {
  /** The share of the cells that have changed, outside `ignored`. */
  share: number;
  /** In shares of the frame: strips along its edges that never rest, as a webcam's window does not. */
  ignored: Box[];
  /** Whether a computer has drawn both. */
  isRendered: boolean;
}

/** Pixels: a digit in small print still shows. */
const [CELL, COLUMNS, ROWS] = [10, 48, 27];
export const KEY_FRAME_SIZE = { width: CELL * COLUMNS, height: CELL * ROWS };
/** So many values of a cell that are so many levels off are more than a codec's noise. */
const CHANGE = { levels: 14, values: 5 };
/** A cell is restless if it changes in so many of the pairs of key frames, up to so far before and after. */
const RESTLESS = { pairs: 5, reach: 4 };
/** The share of the frame, from each edge, that such a window may take up. */
const MARGIN = 0.36;

function countOff(before: Uint8Array, after: Uint8Array, from: number, to: number): number {
  let count = 0;
  for (let at = from; at < to; at++) if (Math.abs(before[at] - after[at]) > CHANGE.levels) count++;
  return count;
}

function findChanges({ data: before }: Picture, { data: after }: Picture): Uint8Array {
  const counts = new Uint16Array(COLUMNS * ROWS);
  const stride = 3 * KEY_FRAME_SIZE.width;
  for (let y = 0; y < KEY_FRAME_SIZE.height; y++) {
    const start = y * stride;
    if (Buffer.compare(before.subarray(start, start + stride), after.subarray(start, start + stride)) === 0) continue;
    for (let column = 0, at = start; column < COLUMNS; column++, at += 3 * CELL)
      counts[Math.floor(y / CELL) * COLUMNS + column] += countOff(before, after, at, at + 3 * CELL);
  }
  return Uint8Array.from(counts, (count) => Number(count >= CHANGE.values));
}

const boxOf = (cell: number): Box => ({
  left: (cell % COLUMNS) / COLUMNS,
  top: Math.floor(cell / COLUMNS) / ROWS,
  width: 1 / COLUMNS,
  height: 1 / ROWS,
});

/** For the left and the right margin, the box around its restless cells and one more all round. */
function findRestless(changes: readonly Uint8Array[]): Box[] {
  const cells = [...changes[0].keys()].filter((cell) => changes.filter((one) => one[cell]).length >= RESTLESS.pairs);
  const boxes = cells.map(boxOf);
  return [boxes.filter(({ left }) => left < MARGIN), boxes.filter(({ left }) => left >= 1 - MARGIN)].flatMap((side) => {
    if (side.length === 0) return [];
    const [lefts, tops] = [side.map(({ left }) => left), side.map(({ top }) => top)];
    const [left, top] = [Math.min(...lefts) - 1 / COLUMNS, Math.min(...tops) - 1 / ROWS];
    return { left, top, width: Math.max(...lefts) + 2 / COLUMNS - left, height: Math.max(...tops) + 2 / ROWS - top };
  });
}

function isWithin(cell: number, { left, top, width, height }: Box): boolean {
  const box = boxOf(cell);
  const [x, y] = [box.left + box.width / 2 - left, box.top + box.height / 2 - top];
  return x > 0 && x < width && y > 0 && y < height;
}

/** One difference for each key frame but the last. They have `KEY_FRAME_SIZE`, and only one is held at a time. */
export async function compareKeyFrames(pictures: AsyncIterable<Picture>): Promise<Difference[]> {
  const [changes, drawn]: [Uint8Array[], boolean[]] = [[], []];
  let before: Picture | undefined;
  for await (const picture of pictures) {
    if (before) changes.push(findChanges(before, picture));
    drawn.push(isRendered(toGrey(picture), { inPart: true }));
    before = picture;
  }
  return changes.map((changed, at) => {
    const first = Math.max(0, Math.min(at - RESTLESS.reach, changes.length - 2 * RESTLESS.reach - 1));
    const isRendered = drawn[at] && drawn[at + 1];
    const ignored = isRendered ? findRestless(changes.slice(first, first + 2 * RESTLESS.reach + 1)) : [];
    const others = changed.filter((member, cell) => member && !ignored.some((box) => isWithin(cell, box)));
    return { share: others.length / changed.length, ignored, isRendered };
  });
}
