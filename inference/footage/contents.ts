import { type Box, decodeStill, scaleBox } from '../../capture/index.js';
import { sum } from '../image/statistics.js';
import { measureIntersection } from '../models/detector/boxes.js';
import type { Networks } from '../room/survey/networks.js';
import { Survey } from '../room/survey/survey.js';
import { countOf } from '../room/survey/tones.js';
import { measureCover } from '../scenes/frames.js';
import { type Frame, pickEvenly, SCAN_SIDE } from './frames.js';

/** What the networks find in a frame. */
export interface Content {
  people: Box[];
  lines: Box[];
}

/** Pixels: enough for a face in a gallery, and for a slide's print in half the picture. */
const LONG_SIDES = { people: 416, text: 640 };
/** Shares of a pane. A name under a face is shorter and lower than this, and captions lie further down. */
const PROSE = { width: 0.2, height: 0.07, aspect: 1.8, above: 0.78 };
/** So many lines of any length are a page of code, or a table: more than a gallery has names. */
const MANY_LINES = 16;
/** The share of a pane that people take up when they are what it shows. */
const PORTRAIT = 0.06;
const SAMPLES = 3;

/** Asks the networks about a few frames of a stretch, and about none twice. */
export class Contents {
  readonly #known = new Map<Frame['grey'], Content>();

  constructor(private readonly networks: Networks) {}

  async sample(frames: readonly Frame[], wanted = SAMPLES): Promise<Content[]> {
    const contents: Content[] = [];
    for (const frame of pickEvenly(frames, wanted)) {
      const content = this.#known.get(frame.grey) ?? (await this.#read(frame));
      this.#known.set(frame.grey, content);
      contents.push(content);
    }
    return contents;
  }

  /** Whether a board or a screen with writing hangs somewhere in the frame. */
  async showsRoom(frame: Frame): Promise<boolean> {
    const survey = new Survey(this.networks);
    await survey.add(await frame.read());
    return (await survey.conclude()).some(
      ({ cut, odds, writing }) => odds > 0 && writing.length > 0 && countOf(cut) < 2,
    );
  }

  async #read(frame: Frame): Promise<Content> {
    const picture = await decodeStill(await frame.read(), { longSide: SCAN_SIDE });
    const inShares = ({ box }: { box: Box }): Box => scaleBox(box, 1 / picture.width, 1 / picture.height);
    return {
      people: (await this.networks.detector.people(picture, { longSide: LONG_SIDES.people })).map(inShares),
      lines: (await this.networks.text.lines(picture, { longSide: LONG_SIDES.text })).map(inShares),
    };
  }
}

export const listLines = ({ lines }: Content, pane: Box): Box[] =>
  lines.filter((line) => measureCover(line, pane) > 0.8);

/** Whether a pane holds more writing than names and captions. */
export function hasWriting(content: Content, pane: Box): boolean {
  const lines = listLines(content, pane).filter(({ top }) => top < pane.top + PROSE.above * pane.height);
  const isProse = ({ width, height }: Box): boolean =>
    width >= PROSE.width * pane.width || (height >= PROSE.height * pane.height && width >= PROSE.aspect * height);
  const isWorn = (line: Box): boolean => content.people.some((person) => measureCover(line, person) > 0.8);
  return lines.length >= MANY_LINES || lines.some((line) => isProse(line) && !isWorn(line));
}

export const showsPeople = ({ people }: Content, pane: Box): boolean =>
  sum(people.map((person) => measureIntersection(person, pane))) >= PORTRAIT * pane.width * pane.height;
