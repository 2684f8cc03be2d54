import {
  type Box,
  crop,
  decodeStill,
  fitSize,
  type Picture,
  resize,
  scaleBox,
  toGrey,
  within,
} from '../../capture/index.js';
import { labelComponents } from '../image/components.js';
import { count, intersect, subtract } from '../image/mask.js';
import { dilate } from '../image/morphology.js';
import { median, sum } from '../image/statistics.js';
import { cutOut } from '../scenes/frames.js';
import { cellsUnder, encloseBoxes, type Frame, findGround, GRID, splitRuns } from './frames.js';
import { BOX_SIDE, findBoxes, OFF_GROUND, type Overlay } from './overlays.js';
import { listMargins } from './panes.js';

/** The slide under an overlay, in a still's pixels. */
interface Patch {
  box: Box;
  picture: Picture;
}

/** So many states of an overlay are looked under: those that hide least. */
const MOST_STATES = 6;
/** Cells that a pointer changes while the slide stays. */
const SPECK = 4;
/** Shares of the still: a box's soft edge and its shadow. */
const MARGIN = 0.006;
/** The same for the tall letters, which too few captions have in one place to be counted. */
const ASCENDER = 0.02;
/** A letter of the slide is alike, to so many levels, in this share of its pixels under other captions. */
const AGREEMENT = { levels: 40, share: 0.7 };

const toPixels = (box: Box, picture: Picture): Box => within(picture, scaleBox(box, picture.width, picture.height));

function paste(target: Picture, { box, picture }: Patch): void {
  for (let y = 0; y < box.height; y++) {
    const row = picture.data.subarray(3 * y * box.width, 3 * (y + 1) * box.width);
    target.data.set(row, 3 * ((box.top + y) * target.width + box.left));
  }
}

function findGroundColour(view: Picture): number[] {
  const small = resize(view, GRID.size);
  const levels = toGrey(small).data;
  const { level } = findGround(levels);
  const pixels = [...levels.keys()].filter((at) => at % 7 === 0 && levels[at] === level);
  return [0, 1, 2].map((channel) =>
    median(
      pixels.map((at) => small.data[3 * at + channel]),
      level,
    ),
  );
}

/** Captions without a box: of the first picture, the marks that the others do not share. */
function findStrayMarks([own, ...others]: Picture[], level: number): number[] {
  const marked = own.data.map((value) => (Math.abs(value - level) > AGREEMENT.levels ? 1 : 0));
  const stray = new Uint8Array(marked.length);
  for (const { members } of others.length > 0 ? labelComponents(marked, own.width) : []) {
    const alike = others.map(
      ({ data }) => members.filter((at) => Math.abs(data[at] - own.data[at]) < AGREEMENT.levels).length,
    );
    if (Math.max(...alike) < 0.95 * members.length && sum(alike) < AGREEMENT.share * members.length * others.length)
      for (const at of members) stray[at] = 1;
  }
  const { data } = dilate({ ...own, data: stray }, 3);
  return [...data.keys()].filter((at) => data[at]);
}

/** Builds what an overlay hides from the frames of one slide. What none of them shows stays bare. */
async function lookUnder(overlay: Overlay, slide: Frame[], pane: Box): Promise<Patch> {
  const cells = cellsUnder([overlay.box]);
  const { level } = findGround(cutOut(slide[0].grey, pane).data);
  const isCovered = (frame: Frame): boolean => overlay.isSolid && overlay.frames.includes(frame);
  const measureClutter = (frame: Frame): number =>
    isCovered(frame)
      ? frame.grey.data.length
      : sum(cutOut(frame.grey, overlay.box).data.map((v) => Number(Math.abs(v - level) > OFF_GROUND)));
  const chosen = splitRuns(slide, (_, { changed }) => intersect(changed, cells).includes(1))
    .map((state) => ({ frame: state[state.length - 1], clutter: measureClutter(state[state.length - 1]) }))
    .sort((a, b) => a.clutter - b.clutter)
    .slice(0, overlay.isSolid ? 1 : MOST_STATES);
  const states: { picture: Picture; boxes: Box[] }[] = [];
  for (const { frame } of chosen) {
    const picture = await decodeStill(await frame.read());
    const grey = toGrey(resize(picture, fitSize(picture, BOX_SIDE)));
    const boxes = isCovered(frame)
      ? [overlay.box]
      : overlay.isSolid
        ? []
        : findBoxes(grey, { near: overlay.box, pane });
    states.push({ picture, boxes: boxes.map((box) => encloseBoxes([box], MARGIN)) });
  }

  const [{ picture: first }, ground] = [states[0], findGroundColour(cutOut(states[0].picture, pane))];
  const reach = encloseBoxes([overlay.box], overlay.isSolid ? 0 : ASCENDER);
  const box = toPixels(encloseBoxes([reach, ...states.flatMap(({ boxes }) => boxes)], MARGIN), first);
  const patch = { box, picture: crop(first, box) };
  for (let at = 0; at < patch.picture.data.length; at++) patch.picture.data[at] = ground[at % 3];
  for (const { picture, boxes } of states.toReversed()) {
    const [{ data }, hidden] = [crop(picture, box), new Uint8Array(box.width * box.height)];
    for (const { left, top, width, height } of boxes.map((one) => toPixels(one, picture))) {
      for (let row = top - box.top; row < top + height - box.top; row++)
        hidden.fill(1, row * box.width + left - box.left, row * box.width + left + width - box.left);
    }
    for (let at = 0; at < data.length; at++) if (!hidden[Math.floor(at / 3)]) patch.picture.data[at] = data[at];
  }
  if (states.every(({ boxes }) => boxes.length === 0)) {
    const greys = states.map(({ picture }) => toGrey(crop(picture, box)));
    for (const at of findStrayMarks(greys, level)) patch.picture.data.set(ground, 3 * at);
  }
  return patch;
}

/** The pane of each frame, without what lies over the slide. */
export class CleanViews {
  readonly #slides = new Map<Frame, Frame[]>();
  readonly #overlays = new Map<Frame, Overlay[]>();
  #patches = { slide: [] as Frame[], known: new Map<Overlay, Patch>() };

  constructor(
    frames: readonly Frame[],
    readonly pane: Box,
    overlays: readonly Overlay[],
  ) {
    for (const overlay of overlays)
      for (const frame of overlay.frames) this.#overlays.set(frame, [...this.listOverlays(frame), overlay]);
    const isApart = (before: Frame, frame: Frame): boolean =>
      before.index < frame.index - 1 ||
      before.width !== frame.width ||
      before.height !== frame.height ||
      count(intersect(frame.changed, this.findClearCells([before, frame]))) > SPECK;
    for (const slide of splitRuns(frames, isApart)) for (const frame of slide) this.#slides.set(frame, slide);
  }

  listOverlays(frame: Frame): Overlay[] {
    return this.#overlays.get(frame) ?? [];
  }

  /** The cells of the pane that no overlay comes near in these frames. */
  findClearCells(frames: readonly Frame[]): Uint8Array {
    const boxes = frames
      .flatMap((frame) => this.listOverlays(frame))
      .map(({ box, isSolid }) => encloseBoxes([box], isSolid ? MARGIN : ASCENDER));
    return subtract(cellsUnder([this.pane]), cellsUnder([...boxes, ...listMargins(this.pane)]));
  }

  async read(frame: Frame): Promise<Picture> {
    const [picture, slide] = [await decodeStill(await frame.read()), this.#slides.get(frame) ?? [frame]];
    if (this.#patches.slide !== slide) this.#patches = { slide, known: new Map() };
    for (const overlay of this.listOverlays(frame)) {
      const patch = this.#patches.known.get(overlay) ?? (await lookUnder(overlay, slide, this.pane));
      this.#patches.known.set(overlay, patch);
      paste(picture, patch);
    }
    // A pane's outermost pixels are mixed with what lies around it.
    const isWhole = listMargins(this.pane).length === 0;
    const { left, top, width, height } = toPixels(this.pane, picture);
    return isWhole ? picture : crop(picture, { left: left + 1, top: top + 1, width: width - 2, height: height - 2 });
  }
}
