import { type Box, findGround, type Picture, sizeText } from '../../capture/index.js';
import { count, intersect, type Mask, subtract } from '../image/mask.js';
import { median } from '../image/statistics.js';
import type { CleanViews } from './clean-view.js';
import { type Frame, GRID, pickEvenly, SOME_WORDS } from './frames.js';
import { estimateScroll, INK, type Range, type Scroll, STRIP_COLUMNS, toStrip } from './scrolling.js';

/** One frame of a document. */
export interface Sight {
  frame: Frame;
  /** The document's row at the top of the view. */
  offset: number;
  /** Lines were put in at this row of the view, and have pushed the rest down by so many pixels. */
  inserted?: { row: number; pixels: number };
  /** Whether writing is about to be erased that only this frame can keep. */
  isLastChance?: boolean;
}

/** Code or notes that scroll. */
export interface Document {
  views: CleanViews;
  sights: Sight[];
  /** In the view's pixels: the part that scrolls. */
  viewport: Box;
}

interface Step {
  frame: Frame;
  scroll?: Scroll;
  /** For a frame that comes back to the document: the earlier step that `scroll` is measured from. */
  from?: Step;
  strip?: Picture;
}

/** With more than this share of the ink gone, and none of it moved, something else is on show. */
const REPLACED = 0.4;
/** Shares of the view's height. A slide that makes room for a bullet moves less, and a list that scrolls in one is lower. */
const [LEAST_TRAVEL, LEAST_VIEWPORT] = [0.2, 0.4];
/** A share of the view's height. If so much of the viewport has stayed, lines were put in or taken out below it. */
const STAYED = 0.2;
/** A frame after a break is compared with so many earlier ones. */
const MOST_KEYS = 10;
/** A bar of another colour is at least so many pixels high, or columns wide. A ruling is thinner. */
const BAR = { rows: 6, columns: 2 };

const hull = (ranges: Range[]): Range => [
  Math.min(...ranges.map(([from]) => from)),
  Math.max(...ranges.map(([, to]) => to)),
];

/** Widens the range that was seen to move, up to a bar or to print that never moves. `line` gives a row or a column. */
function extend(
  [from, to]: Range,
  { end, bar, ground }: Record<string, number>,
  line: (at: number) => number[][],
): Range {
  const isOther = (at: number): boolean => Math.abs(median(line(at)[0]) - ground) > INK / 3;
  const within = Array.from({ length: to - from }, (_, i) => line(from + i)[0]);
  const ruling = within[0].map((_, i) => median(within.map((levels) => levels[i])));
  const isFixedPrint = (at: number): boolean => {
    const [first, ...others] = line(at);
    const usual = median(first);
    const isPrint = (level: number, i: number): boolean =>
      Math.min(Math.abs(level - usual), Math.abs(level - ruling[i])) > INK;
    const isFixed = (level: number, i: number): boolean => others.every((other) => Math.abs(other[i] - level) < INK);
    return first.filter((level, i) => isPrint(level, i) && isFixed(level, i)).length > 2;
  };
  const walk = (start: number, step: number): number => {
    let at = start;
    for (; at >= 0 && at < end; at += step) {
      const ahead = Array.from({ length: bar }, (_, i) => Math.max(0, Math.min(end - 1, at + i * step)));
      if (ahead.every(isOther) || isFixedPrint(at)) break;
    }
    return at;
  };
  return [walk(from - 1, -1) + 1, walk(to, 1)];
}

function findViewport(steps: readonly Step[], width: number): Box {
  const [scrolls, strips] = [
    steps.flatMap(({ scroll }) => scroll ?? []),
    pickEvenly(
      steps.flatMap(({ strip }) => strip ?? []),
      MOST_KEYS,
    ),
  ];
  const [rows, columns] = [hull(scrolls.map((one) => one.rows)), hull(scrolls.map((one) => one.columns))];
  const read = ([from, to]: Range, place: (i: number) => number): number[][] =>
    strips.map(({ data }) => Array.from({ length: to - from }, (_, i) => data[place(from + i)]));
  const readRow = (y: number): number[][] => read(columns, (x) => y * STRIP_COLUMNS + x);
  const { level: ground } = findGround(
    Uint8Array.from(Array.from({ length: rows[1] - rows[0] }, (_, y) => readRow(rows[0] + y)[0]).flat()),
  );
  const [top, bottom] = extend(rows, { end: strips[0].height, bar: BAR.rows, ground }, readRow);
  const [left, right] = extend(columns, { end: STRIP_COLUMNS, bar: BAR.columns, ground }, (x) =>
    read(rows, (y) => y * STRIP_COLUMNS + x),
  ).map((column) => Math.round((column * width) / STRIP_COLUMNS));
  return { left, top, width: right - left, height: bottom - top };
}

function placeSteps(steps: readonly Step[], views: CleanViews): Sight[] {
  const top = Math.min(...steps.map(({ scroll }) => scroll?.rows[0] ?? Number.POSITIVE_INFINITY));
  const sights: Sight[] = [];
  /** The cells that the last frame to be kept whole holds as they are now. */
  let kept: Mask = GRID.none();
  for (const [at, { frame, scroll, from, strip }] of steps.entries()) {
    const before = sights[from ? steps.indexOf(from) : at - 1];
    const sight: Sight = { frame, offset: before?.offset ?? 0 };
    const earlier = steps.slice(0, at).findLast((step) => step.strip)?.strip;
    const isEdit =
      scroll && strip && earlier && !from && countFixedRows(earlier, strip, top, scroll) > STAYED * strip.height;
    if (isEdit) sight.inserted = { row: scroll.rows[0], pixels: -scroll.by };
    else if (scroll) [sight.offset, kept] = [sight.offset + scroll.by, GRID.none()];
    const isErasing = isEdit ? scroll.by > (STAYED / 2) * strip.height : !scroll && !from;
    if (
      before &&
      isErasing &&
      count(subtract(intersect(frame.lost, views.findClearCells([frame])), kept)) >= SOME_WORDS
    )
      [before.isLastChance, kept] = [true, before.frame.inked];
    kept = subtract(kept, subtract(frame.changed, frame.lost));
    sights.push(sight);
  }
  return sights;
}

/** The rows above a scroll that hold print, and the same in both strips. */
function countFixedRows(a: Picture, b: Picture, top: number, { rows, columns }: Scroll): number {
  let [first, last] = [rows[0], top];
  for (let y = top; y < rows[0]; y++) {
    const [own, other] = [a, b].map(({ data }) => data.subarray(y * a.width + columns[0], y * a.width + columns[1]));
    const isPrinted = Math.max(...own) - Math.min(...own) > 2 * INK;
    if (isPrinted && own.every((level, x) => Math.abs(level - other[x]) <= INK))
      [first, last] = [Math.min(first, y), y];
  }
  return last - first;
}

const hasScrolled = (steps: readonly Step[]): boolean => steps.some(({ scroll }) => scroll);

/** The documents among the frames that show slides in one pane. */
export async function findDocuments(frames: readonly Frame[], views: CleanViews): Promise<Document[]> {
  const runs: Step[][] = [];
  let [run, width]: [Step[], number] = [[], 0];
  const look = async (step: Step): Promise<Picture> => {
    if (step.strip) return step.strip;
    const view = await views.sketch(step.frame);
    [width, step.strip] = [view.width, toStrip(view)];
    return step.strip;
  };
  for (const frame of frames) {
    const [before, step]: [Step | undefined, Step] = [run.at(-1), { frame }];
    const clear = views.findClearCells([frame]);
    const lost = count(intersect(frame.lost, clear));
    const follows = before?.frame.index === frame.index - 1 && sizeText(before.frame) === sizeText(frame);
    if (follows && lost >= SOME_WORDS) {
      before.strip ??= run.findLast((earlier) => earlier.strip || !views.looksAsBefore(earlier.frame))?.strip;
      step.scroll = estimateScroll(await look(before), await look(step));
    }
    const isEdited = follows && lost <= REPLACED * count(intersect(before.frame.inked, clear));
    if (!step.scroll && !isEdited) {
      if (!hasScrolled(run)) for (const passed of run) passed.strip = undefined;
      const keys = runs.filter(hasScrolled).flatMap((earlier) => earlier.filter(({ strip }) => strip));
      for (const key of pickEvenly(keys, MOST_KEYS)) {
        const [known, strip] = [await look(key), await look(step)];
        const isSame =
          known.height === strip.height && known.data.every((v, at) => Math.abs(v - strip.data[at]) < 4 * INK);
        step.scroll = isSame ? undefined : estimateScroll(known, strip);
        if (isSame || step.scroll) step.from = key;
        if (step.from) break;
      }
      run = runs.find((earlier) => step.from && earlier.includes(step.from)) ?? runs[runs.push([]) - 1];
    }
    run.push(step);
  }
  return runs.filter(hasScrolled).flatMap((steps) => {
    const [sights, { height }] = [placeSteps(steps, views), steps.flatMap(({ strip }) => strip ?? [])[0]];
    const [offsets, moved] = [
      sights.map(({ offset }) => offset),
      hull(steps.flatMap(({ scroll }) => (scroll ? [scroll.rows] : []))),
    ];
    const hasTravelled = Math.max(...offsets) - Math.min(...offsets) >= LEAST_TRAVEL * height;
    if (!hasTravelled || moved[1] - moved[0] < LEAST_VIEWPORT * height) return [];
    return { views, sights, viewport: findViewport(steps, width) };
  });
}
