import {
  type Box,
  crop,
  decodeStill,
  findGround,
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
import { overlapOf } from '../models/detector/boxes.js';
import { cutOut } from '../scenes/frames.js';
import { cellsUnder, encloseBoxes, type Frame, splitRuns } from './frames.js';
import { BOX_SIDE, countOffGround, findBoxes, type Overlay } from './overlays.js';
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
/** So many pixels each way say what the slide's ground is. */
const GROUND_SAMPLES = 40;
/** An intersection over union. Under a box that stays where it is, no further state shows more. */
const SAME_BOX = 0.97;
/** A letter of the slide is alike, to so many levels, in this share of its pixels under other captions. */
const AGREEMENT = { levels: 40, share: 0.7 };

const toPixels = (box: Box, picture: Picture): Box => within(picture, scaleBox(box, picture.width, picture.height));

function paste(target: Picture, { box, picture }: Patch): void {
  for (let y = 0; y < box.height; y++) {
    const row = picture.data.subarray(3 * y * box.width, 3 * (y + 1) * box.width);
    target.data.set(row, 3 * ((box.top + y) * target.width + box.left));
  }
}

function findGroundColour({ data, width }: Picture, pane: Box): number[] {
  const pixels = Array.from({ length: GROUND_SAMPLES ** 2 }, (_, at) => {
    const x = pane.left + Math.floor((pane.width * ((at % GROUND_SAMPLES) + 0.5)) / GROUND_SAMPLES);
    const y = pane.top + Math.floor((pane.height * (Math.floor(at / GROUND_SAMPLES) + 0.5)) / GROUND_SAMPLES);
    return 3 * (y * width + x);
  });
  const greens = Uint8Array.from(pixels, (at) => data[at + 1]);
  const { level } = findGround(greens);
  const onGround = pixels.filter((_, i) => greens[i] === level);
  return [0, 1, 2].map((channel) => median(onGround.map((at) => data[at + channel])));
}

function makePatch(box: Box, colour: readonly number[]): Patch {
  const data = new Uint8Array(3 * box.width * box.height);
  data.set(colour);
  for (let filled = 3; filled < data.length; filled *= 2) data.copyWithin(filled, 0, filled);
  return { box, picture: { width: box.width, height: box.height, channels: 3, data } };
}

const measureReach = ({ box, isSolid }: Overlay): Box => encloseBoxes([box], isSolid ? MARGIN : ASCENDER);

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
    isCovered(frame) ? frame.grey.data.length : countOffGround(frame, overlay.box, level);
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
    const [known, own] = [states.at(-1)?.boxes ?? [], boxes.map((box) => encloseBoxes([box], MARGIN))];
    if (known.length === 1 && own.length === 1 && overlapOf(known[0], own[0]) > SAME_BOX) break;
    states.push({ picture, boxes: own });
  }

  const [{ picture: first }] = states;
  const ground = findGroundColour(first, toPixels(pane, first));
  const reach = encloseBoxes([overlay.box], overlay.isSolid ? 0 : ASCENDER);
  const box = toPixels(encloseBoxes([reach, ...states.flatMap(({ boxes }) => boxes)], MARGIN), first);
  const patch = makePatch(box, ground);
  for (const { picture, boxes } of states.toReversed()) {
    const [{ data }, hidden] = [crop(picture, box), new Uint8Array(box.width * box.height)];
    for (const { left, top, width, height } of boxes.map((one) => toPixels(one, picture))) {
      for (let row = top - box.top; row < top + height - box.top; row++)
        hidden.fill(1, row * box.width + left - box.left, row * box.width + left + width - box.left);
    }
    for (let from = hidden.indexOf(0); from >= 0; ) {
      const to = hidden.indexOf(1, from) + 1 || hidden.length + 1;
      patch.picture.data.set(data.subarray(3 * from, 3 * (to - 1)), 3 * from);
      from = hidden.indexOf(0, to);
    }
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
  readonly #unchanged = new Set<Frame>();
  #patches = { slide: [] as Frame[], known: new Map<Overlay, Patch>() };
  #ahead?: { frame: Frame; picture: Promise<Picture> };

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
    for (const slide of splitRuns(frames, isApart)) {
      for (const [at, frame] of slide.entries()) {
        this.#slides.set(frame, slide);
        if (at > 0 && this.#isUnchanged(slide[at - 1], frame)) this.#unchanged.add(frame);
      }
    }
  }

  listOverlays(frame: Frame): Overlay[] {
    return this.#overlays.get(frame) ?? [];
  }

  /** The cells of the pane that no overlay comes near in these frames. */
  findClearCells(frames: readonly Frame[]): Uint8Array {
    const boxes = frames.flatMap((frame) => this.listOverlays(frame)).map(measureReach);
    return subtract(cellsUnder([this.pane]), cellsUnder([...boxes, ...listMargins(this.pane)]));
  }

  /** Whether the frame's thumbnail shows the slide as the one before does, under the same overlays. */
  looksAsBefore(frame: Frame): boolean {
    return this.#unchanged.has(frame);
  }

  /** Quicker than `read`, and good for comparing: what an overlay may hide is left bare. The pane has at most `longSide`. */
  async sketch(frame: Frame, longSide?: number): Promise<Picture> {
    const picture = await decodeStill(await frame.read(), {
      longSide: longSide && Math.ceil(longSide / this.pane.width),
    });
    const overlays = this.listOverlays(frame);
    const ground = overlays.length > 0 ? findGroundColour(picture, toPixels(this.pane, picture)) : [];
    for (const overlay of overlays) paste(picture, makePatch(toPixels(measureReach(overlay), picture), ground));
    return this.#cutPane(picture);
  }

  /** `next` will be read after it, and is decoded meanwhile. */
  async read(frame: Frame, next?: Frame): Promise<Picture> {
    const decoding = this.#ahead?.frame === frame ? this.#ahead.picture : frame.read().then(decodeStill);
    const [picture, slide] = [await decoding, this.#slides.get(frame) ?? [frame]];
    if (this.#patches.slide !== slide) this.#patches = { slide, known: new Map() };
    for (const overlay of this.listOverlays(frame)) {
      const patch = this.#patches.known.get(overlay) ?? (await lookUnder(overlay, slide, this.pane));
      this.#patches.known.set(overlay, patch);
      paste(picture, patch);
    }
    // The scan has decoded it before, so it is not damaged.
    this.#ahead = next && { frame: next, picture: decodeStill(await next.read()) };
    return this.#cutPane(picture);
  }

  #isUnchanged(before: Frame, frame: Frame): boolean {
    const [earlier, own] = [this.listOverlays(before), this.listOverlays(frame)];
    const hasSameOverlays = earlier.length === own.length && own.every((overlay) => earlier.includes(overlay));
    return hasSameOverlays && !intersect(frame.changed, this.findClearCells([frame])).includes(1);
  }

  #cutPane(picture: Picture): Picture {
    // A pane's outermost pixels are mixed with what lies around it.
    const isWhole = listMargins(this.pane).length === 0;
    const { left, top, width, height } = toPixels(this.pane, picture);
    return isWhole ? picture : crop(picture, { left: left + 1, top: top + 1, width: width - 2, height: height - 2 });
  }
}
