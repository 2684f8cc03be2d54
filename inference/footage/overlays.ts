import { type Box, decodeStill, findGround, type Picture, toGrey } from '../../capture/index.js';
import { labelComponents } from '../image/components.js';
import { count, intersect, type Mask, subtract } from '../image/mask.js';
import { median, sum } from '../image/statistics.js';
import { cutOut, measureCover } from '../scenes/frames.js';
import { boxAround, cellsUnder, encloseBoxes, type Frame, GRID, pickEvenly, SOME_WORDS, splitRuns } from './frames.js';
import { listMargins } from './panes.js';

/** Something that lies over the slides for some frames, and is no part of them. */
export interface Overlay {
  box: Box;
  frames: Frame[];
  /** Whether it hides all of the box in each of those frames, as a notification does. Captions come and go in it. */
  isSolid: boolean;
}

/** A frame in which something has changed near the pane's edge, and nothing further in. */
interface Event {
  frame: Frame;
  cells: Mask;
}

/** Shares of the pane: how far in an overlay reaches from each edge. */
const REACH = { top: 0.26, bottom: 0.32, sides: 0.38 };
/** Cells that a pointer or a clock changes. */
const SPECK = 6;
/** Seconds. A face never rests, captions are replaced as fast as people speak, and a chat or a notification stays. */
const [RESTLESS, SPEECH, LONGEST_REST, NOTIFICATION] = [2, 8, 30, 20];
const LEAST_EVENTS = 3;
/** Shares of the pane: how near to its side a chat or a webcam's window lies, and a notification to a corner. */
const [FLUSH, IN_A_CORNER] = [0.035, 0.1];
/** Levels from the slide's ground that are something else. */
const OFF_GROUND = 7;
/** A box and its rim are filled this well. It has at least this size, and is narrow one way or the other. */
const BOX = { fill: 0.65, rim: 0.96, width: 0.1, height: 0.03, narrow: 0.45 };
export const BOX_SIDE = 640;

const toPane = (box: Box, pane: Box): Box => ({
  left: (box.left - pane.left) / pane.width,
  top: (box.top - pane.top) / pane.height,
  width: box.width / pane.width,
  height: box.height / pane.height,
});

const isInBand = ({ top, height }: Box): boolean => top + height <= REACH.top || top >= 1 - REACH.bottom;
const isAtSide = ({ left, width }: Box): boolean => left + width <= REACH.sides || left >= 1 - REACH.sides;
const measureSideGap = ({ left, width }: Box): number => Math.min(left, 1 - left - width);

function maskOffGround(levels: Uint8Array, ground: number): Mask {
  const mask = new Uint8Array(levels.length);
  for (let at = 0; at < mask.length; at++) if (Math.abs(levels[at] - ground) > OFF_GROUND) mask[at] = 1;
  return mask;
}

/** The filled boxes at a place in a grey still, such as the one that captions are printed on. */
export function findBoxes(grey: Picture, { near, pane }: { near: Box; pane: Box }): Box[] {
  const { width, height, data } = cutOut(grey, pane);
  const { level } = findGround(data);
  const mask = maskOffGround(data, level);
  return labelComponents(mask, width).flatMap((component) => {
    if (component.width < BOX.width * width || component.height < BOX.height * height) return [];
    const [rows, columns] = [new Uint16Array(height), new Uint16Array(width)];
    for (const at of component.members) {
      rows[Math.floor(at / width)]++;
      columns[at % width]++;
    }
    // The slide's letters that touch the box are no part of it.
    const [[top, bottom], [left, right]] = [rows, columns].map((counts) => {
      const most = Math.max(...counts);
      const isFull = (members: number): boolean => members > most / 2;
      return [counts.findIndex(isFull), counts.findLastIndex(isFull) + 1];
    });
    const [across, down] = [(right - left) / width, (bottom - top) / height];
    const isFilled = sum(rows.subarray(top, bottom)) >= BOX.fill * (right - left) * (bottom - top);
    // Small print blurs into a bar too, but has no unbroken rim.
    const hasRim = [rows.subarray(top, top + 3), rows.subarray(bottom - 3, bottom)].every(
      (rim) => Math.max(...rim) >= BOX.rim * (right - left),
    );
    const box = {
      left: pane.left + (pane.width * left) / width,
      top: pane.top + (pane.height * top) / height,
      width: pane.width * across,
      height: pane.height * down,
    };
    const isThere = Math.max(measureCover(box, near), measureCover(near, box)) > 0.5;
    return isFilled && hasRim && isThere && down >= BOX.height && Math.min(across, down) < BOX.narrow ? box : [];
  });
}

export const countOffGround = ({ grey }: Frame, box: Box, level: number): number =>
  count(maskOffGround(cutOut(grey, box).data, level));

/** A box in a corner, or at the top, that has gone while the slide stayed. */
function findNotifications({ frame, cells }: Event, frames: readonly Frame[], pane: Box): Overlay[] {
  return GRID.components(cells).flatMap((component) => {
    const [box, inside] = [boxAround(component), GRID.paint([component])];
    const { top, height, ...place } = toPane(box, pane);
    const isInACorner = measureSideGap({ ...place, top, height }) < IN_A_CORNER && top + height > 1 - 1.5 * IN_A_CORNER;
    const rim = component.members.filter((cell) => {
      const [column, row] = [GRID.column(cell), GRID.row(cell)];
      return [component.left, component.right].includes(column) || [component.top, component.bottom].includes(row);
    });
    const isBox = component.height > 1 && rim.length >= 1.4 * (component.width + component.height - 2);
    const before = frames.slice(0, frames.indexOf(frame));
    const { level } = findGround(cutOut(frame.grey, pane).data);
    const hasGone = countOffGround(before[before.length - 1], box, level) > 1.3 * countOffGround(frame, box, level);
    if (!isBox || !hasGone || component.members.length < SOME_WORDS || !(isInACorner || top < IN_A_CORNER)) return [];
    const came = before.findLastIndex(
      ({ changed }) => 2 * count(intersect(changed, inside)) > component.members.length,
    );
    const shown = before.slice(Math.max(0, came));
    return frame.seconds - shown[0].seconds <= NOTIFICATION ? { box, frames: shown, isSolid: true } : [];
  });
}

/** A place that keeps changing by itself, from one slide into the next. */
async function judgeZone(cells: Mask, box: Box, { events, frames, turns, pane }: Evidence): Promise<Overlay[]> {
  const own = events.filter((event) => count(intersect(event.cells, cells)) >= SPECK / 2);
  const overlays: Overlay[] = [];
  for (const spell of splitRuns(own, (a, b) => b.frame.seconds - a.frame.seconds > 2 * LONGEST_REST)) {
    const times = spell.map(({ frame }) => frame.seconds);
    const [from, to] = [times[0], times[times.length - 1]];
    const pace = median(times.slice(1).map((time, at) => time - times[at]));
    const outlastsSlides = turns.length === 0 || turns.some(({ seconds }) => seconds > from && seconds < to);
    if (spell.length < LEAST_EVENTS || !outlastsSlides) continue;
    const boxes: Box[] = [];
    for (const { frame } of pickEvenly(spell, 3)) {
      const grey = toGrey(await decodeStill(await frame.read(), { longSide: BOX_SIDE }));
      boxes.push(...findBoxes(grey, { near: box, pane }).slice(0, 1));
    }
    const [place, isBoxed] = [toPane(box, pane), boxes.length > 1];
    const isCentred = Math.abs(place.left + place.width / 2 - 0.5) < IN_A_CORNER && place.top > 0.5 && turns.length > 0;
    const isSpoken = isInBand(place) && pace <= SPEECH && (isBoxed || isCentred);
    const isIgnored = ({ frame }: Event) => frame.skimmed?.ignored.some((one) => measureCover(box, one) > 0.5);
    const gap = pace <= RESTLESS || spell.some(isIgnored) ? IN_A_CORNER : FLUSH;
    const isDocked = isBoxed && boxes.every((one) => measureSideGap(toPane(one, pane)) < gap) && pace <= LONGEST_REST;
    if (!isSpoken && !(isDocked && turns.length > 0)) continue;
    const shown = frames.filter(({ seconds }) => seconds > from - LONGEST_REST && seconds < to + LONGEST_REST);
    overlays.push({ box: encloseBoxes([box, ...boxes]), frames: shown, isSolid: false });
  }
  return overlays;
}

interface Evidence {
  events: Event[];
  frames: readonly Frame[];
  /** Those in which the slide has changed. */
  turns: Frame[];
  pane: Box;
}

/** Captions, tickers, chats, webcams' windows and notifications, in all the frames that show slides in one pane. */
export async function findOverlays(frames: readonly Frame[], pane: Box, known: readonly Overlay[]): Promise<Overlay[]> {
  const [events, turns]: [Event[], Frame[]] = [[], []];
  const inside = subtract(cellsUnder([pane]), cellsUnder(listMargins(pane)));
  const isOutlying = (box: Box): boolean => isInBand(toPane(box, pane)) || isAtSide(toPane(box, pane));
  for (const [at, frame] of frames.entries()) {
    if (at === 0) continue;
    const open = known.filter((overlay) => overlay.frames.includes(frame) || overlay.frames.includes(frames[at - 1]));
    const changed = subtract(intersect(frame.changed, inside), cellsUnder(open.map(({ box }) => box)));
    const cells = GRID.keep(changed, (component) => isOutlying(boxAround(component)), 2);
    const inner = subtract(changed, cells);
    if (frames[at - 1].index < frame.index - 1 || count(intersect(frame.lost, inner)) >= SOME_WORDS) turns.push(frame);
    else if (count(inner) <= SPECK && count(cells) >= SPECK) events.push({ frame, cells });
  }

  const counts = new Uint16Array(GRID.count);
  for (const { cells } of events) for (const [cell, member] of cells.entries()) counts[cell] += member;
  const overlays: Overlay[] = [];
  // A build changes a place once. So does a message that joins a chat, which is looked for afterwards.
  for (const least of [2, 1]) {
    const taken = GRID.dilate(cellsUnder(overlays.map(({ box }) => box)));
    const often = GRID.where((cell) => counts[cell] >= least && !taken[cell]);
    for (const component of GRID.components(GRID.dilate(often), 3)) {
      const cells = intersect(GRID.paint([component]), often);
      const core = encloseBoxes(GRID.components(cells).map(boxAround));
      if (least === 1 && !isAtSide(toPane(core, pane))) continue;
      const found = await judgeZone(cells, core, { events, frames, turns, pane });
      overlays.push(...found.map((overlay) => widen(overlay, events)));
    }
  }
  const taken = cellsUnder(overlays.map(({ box }) => box));
  const others = events.map(({ frame, cells }) => ({ frame, cells: subtract(cells, taken) }));
  return [...overlays, ...others.flatMap((event) => findNotifications(event, frames, pane))];
}

/** To the length of the longest caption. */
function widen(overlay: Overlay, events: readonly Event[]): Overlay {
  const { box } = overlay;
  const rows = cellsUnder([{ ...box, left: 0, width: 1 }]);
  const parts = events.flatMap(({ cells }) => GRID.components(intersect(cells, rows), 2).map(boxAround));
  const { left, width } = encloseBoxes([box, ...parts.filter((part) => measureCover(part, box) > 0.3)]);
  return { ...overlay, box: { ...box, left, width } };
}
