import { type Box, findGround } from '../../capture/index.js';
import { count, intersect, invert, type Mask, subtract, unite } from '../image/mask.js';
import { median } from '../image/statistics.js';
import { overlapOf } from '../models/detector/boxes.js';
import { correlateDetail, cutOut, measureCover, WHOLE } from '../scenes/frames.js';
import { type Contents, hasWriting, listLines } from './contents.js';
import { cellsUnder, cellsWithin, type Frame, GRID, SOME_WORDS, splitRuns } from './frames.js';

/** The rectangle in which a call or an edited talk shows the slides, for as long as its layout lasts. */
export interface Pane {
  box: Box;
  /** Whether something else is shown beside it, such as faces or a chat. */
  isLive: boolean;
  /** The grey level around it. */
  surround: number;
}

interface Candidate {
  box: Box;
  frames: Frame[];
}

/** An intersection over union. */
const SAME_RECTANGLE = 0.975;
const [SLIDE_SHAPES, SHAPE_SLACK] = [[4 / 3, 16 / 10, 16 / 9], 0.015];
/** Cells that a pointer or a clock changes. */
const SPECK = 4;
/** So many changes of its own make a margin live. */
const LIVE_CHANGES = 2;
/** A grey level. What lies on white is more likely a figure on a slide than a slide in a layout. */
const WHITE = 245;
/** Shares of the still: the least of a shared window that has no slide's shape, and the height of somebody on a stage. */
const [WINDOW_AREA, STANDING] = [0.4, 0.35];

const measureArea = ({ width, height }: Box): number => width * height;
const countIn = (cells: Mask, region: Mask): number => count(intersect(cells, region));
/** A pane's own edge blurs into the next cell. */
const cellsBeside = (box: Box): Mask => invert(GRID.dilate(cellsUnder([box])));

/** What lies to the left, to the right, above and below. */
export function listMargins({ left, top, width, height }: Box): Box[] {
  const margins = [
    { ...WHOLE, width: left },
    { ...WHOLE, left: left + width, width: 1 - left - width },
    { left, top: 0, width, height: top },
    { left, top: top + height, width, height: 1 - top - height },
  ];
  return margins.filter((margin) => Math.min(margin.width, margin.height) > 1e-6);
}

function gatherCandidates(frames: readonly Frame[]): Candidate[] {
  const candidates: Candidate[] = [];
  for (const frame of frames) {
    for (const box of frame.rectangles) {
      const known = candidates.find((other) => overlapOf(other.box, box) > SAME_RECTANGLE);
      if (!known) candidates.push({ box, frames: [frame] });
      else if (known.frames.at(-1) !== frame) known.frames.push(frame);
    }
  }
  return candidates.filter(({ frames }) => frames.length > 1);
}

/** A slide changes all at once. So what changes together with the rectangle, such as a title, belongs to it. */
function watchMargins({ box, frames }: Candidate) {
  const [inside, outside] = [cellsWithin([box]), cellsBeside(box)];
  const steps = frames.filter(({ index }, at) => frames[at - 1]?.index === index - 1);
  const turns = steps.filter(({ lost }) => countIn(lost, inside) >= SOME_WORDS);
  const rests = steps.filter((frame) => !turns.includes(frame));
  const live = listMargins(box)
    .map((margin) => intersect(cellsUnder([margin]), outside))
    .filter((cells) => rests.filter(({ changed }) => countIn(changed, cells) >= SPECK).length >= LIVE_CHANGES);
  const quiet = live.reduce(subtract, outside);
  const together = turns.filter(({ changed }) => countIn(changed, quiet) > SPECK).length;
  return { isLive: live.length > 0, together, alone: turns.length - together };
}

function measureSurround({ box, frames: [{ grey }] }: Candidate): number {
  const ring = subtract(GRID.dilate(cellsUnder([box]), 2), cellsUnder([box]));
  return findGround(grey.data.filter((_, at) => ring[GRID.cellAt(at % grey.width, at / grey.width)])).level;
}

/** The frames just before and after a candidate's, each with its neighbour among those. */
function listBorders({ frames: own }: Candidate, frames: readonly Frame[]): [within: Frame, beyond: Frame][] {
  return splitRuns(own, (a, b) => b.index > a.index + 1).flatMap((run) => {
    const [first, last] = [run[0], run[run.length - 1]];
    const pairs: [Frame, Frame][] = [
      [first, frames[first.index - 1]],
      [last, frames[last.index + 1]],
    ];
    return pairs.filter(([, beyond]) => beyond);
  });
}

const isAlike = (a: Frame['grey'], b: Frame['grey']): boolean => correlateDetail(a, b, { radius: 4 }) > 0.85;

async function judge(candidate: Candidate, frames: readonly Frame[], contents: Contents): Promise<Pane | undefined> {
  const { box, frames: own } = candidate;
  const { isLive, together, alone } = watchMargins(candidate);
  if (together > alone) return undefined;
  const aspect = (box.width * own[0].width) / (box.height * own[0].height);
  const hasSlideShape = SLIDE_SHAPES.some((shape) => Math.abs(aspect / shape - 1) < SHAPE_SLACK);
  const surround = measureSurround(candidate);
  const isBare = median(own.map(({ inked }) => countIn(inked, cellsBeside(box)))) <= SPECK;
  const isInset = box.width < 1 && box.height < 1;
  const wasWhole = listBorders(candidate, frames).some(([own, next]) => isAlike(cutOut(own.grey, box), next.grey));
  if (surround >= WHITE && !(isLive && alone > 0) && !wasWhole) return undefined;

  const seen = await contents.sample(own);
  const hasFaces = seen.some(({ people }) => people.some((person) => measureCover(person, box) < 0.2));
  const isLaidOut =
    isLive || hasFaces
      ? alone > 0 || hasSlideShape || measureArea(box) >= WINDOW_AREA
      : hasSlideShape && (isBare || (isInset && alone > 0));
  if (!isLaidOut && !wasWhole) return undefined;
  const isStoodBefore = (person: Box): boolean =>
    person.height > STANDING && Math.abs(measureCover(person, box) - 0.5) < 0.3;
  if (seen.some(({ people }) => people.some(isStoodBefore))) return undefined;
  const isWritten = seen.some((content) => hasWriting(content, box) || listLines(content, box).length > SPECK);
  return isWritten ? { box, isLive: isLive || hasFaces || (!isBare && alone > 0), surround } : undefined;
}

/** The largest, unless it is only a smaller one with bars around it. */
function choose(panes: Pane[], { inked }: Frame): Pane | undefined {
  const [largest, ...others] = panes.toSorted((a, b) => measureArea(b.box) - measureArea(a.box));
  const isAllOfIt = ({ box }: Pane): boolean =>
    measureCover(box, largest.box) > SAME_RECTANGLE &&
    countIn(inked, intersect(cellsWithin([largest.box]), cellsBeside(box))) === 0;
  return others.findLast(isAllOfIt) ?? largest;
}

/** A dark slide on a dark ground has no edge, but all around it stays as it was. */
function bridgeGaps(panes: (Pane | undefined)[], frames: readonly Frame[]): void {
  const stays = ({ box }: Pane, { changed, index }: Frame): boolean => {
    const beside = cellsBeside(box);
    const inked = intersect(unite(frames[index - 1].inked, frames[index].inked), beside);
    return countIn(changed, beside) <= count(inked) / 2 && count(inked) > SOME_WORDS;
  };
  for (const frame of frames.slice(1)) {
    const before = panes[frame.index - 1];
    if (before && !panes[frame.index] && stays(before, frame)) panes[frame.index] = before;
  }
  for (const frame of frames.slice(1).reverse()) {
    const after = panes[frame.index];
    if (after && !panes[frame.index - 1] && stays(after, frame)) panes[frame.index - 1] = after;
  }
}

/** Each frame's pane, if it has one. Where the margins came over a slide that stayed in place, they are `covers`. */
export async function findPanes(frames: readonly Frame[], contents: Contents) {
  const options: Pane[][] = frames.map(() => []);
  const covers: { box: Box; frames: Frame[] }[] = [];
  for (const candidate of gatherCandidates(frames)) {
    const pane = await judge(candidate, frames, contents);
    if (!pane) continue;
    const { box } = pane;
    const hasStayed = ([own, next]: Frame[]): boolean =>
      next.rectangles.length === 0 &&
      isAlike(cutOut(own.grey, box), cutOut(next.grey, box)) &&
      Math.abs(findGround(cutOut(next.grey, listMargins(box)[0]).data).level - pane.surround) > SPECK;
    if (listMargins(box).length === 1 && listBorders(candidate, frames).some(hasStayed)) {
      for (const run of splitRuns(candidate.frames, (a, b) => b.index > a.index + 1))
        covers.push({ box: listMargins(box)[0], frames: run });
    } else for (const { index } of candidate.frames) options[index].push(pane);
  }
  const panes = frames.map((frame) => choose(options[frame.index], frame));
  bridgeGaps(panes, frames);
  return { panes, covers };
}
