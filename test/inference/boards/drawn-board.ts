import { type Box, boxBlur, type Picture } from '../../../capture/index.js';
import { seededRandom } from '../../../common/index.js';
import { BoardTracker } from '../../../inference/boards/board-tracker.js';
import type { Draft } from '../../../inference/scenes/scene.js';
import { savedAs } from '../saved-state.js';

const [WIDTH, HEIGHT] = [800, 400];

type Colour = readonly [number, number, number];

/** Some pixels in one colour. */
export interface Patch {
  pixels: number[];
  colour: Colour;
  opacity?: number;
}

export const COLOURS = {
  whiteboard: [205, 208, 204],
  greenboard: [50, 78, 60],
  black: [45, 45, 50],
  red: [190, 45, 45],
  blue: [45, 60, 175],
  chalk: [205, 210, 205],
  yellow: [215, 205, 70],
} as const;

function pixelsIn({ left, top, width, height }: Box, isIn = (_x: number, _y: number) => true): number[] {
  const pixels: number[] = [];
  for (let y = Math.max(0, top); y < Math.min(HEIGHT, top + height); y++) {
    for (let x = Math.max(0, left); x < Math.min(WIDTH, left + width); x++) if (isIn(x, y)) pixels.push(y * WIDTH + x);
  }
  return pixels;
}

export const block = (box: Box, colour: Colour, opacity?: number): Patch => ({
  pixels: pixelsIn(box),
  colour,
  opacity,
});

export function disc(x: number, y: number, radius: number, colour: Colour): Patch {
  const box = { left: x - radius, top: y - radius, width: 2 * radius, height: 2 * radius };
  return { pixels: pixelsIn(box, (px, py) => Math.hypot(px - x, py - y) < radius), colour };
}

/** A scribble of the size of a short word, at its place on a grid of 7 columns and 7 lines. */
export function word(column: number, line: number, seed: number, colour: Colour = COLOURS.black): Patch {
  const random = seededRandom(1000 * seed + 10 * line + column);
  const pixels = new Set<number>();
  let [x, y] = [45 + 104 * column, 45 + 48 * line];
  for (let stroke = 0; stroke < 8; stroke++) {
    const [toX, toY] = [x + 4 + 9 * random(), 45 + 48 * line + (stroke % 2 ? 1 : -1) * (3 + 11 * random())];
    for (let share = 0; share <= 1; share += 0.03) {
      const [left, top] = [Math.round(x + share * (toX - x)), Math.round(y + share * (toY - y))];
      for (const pixel of pixelsIn({ left, top, width: 2, height: 2 })) pixels.add(pixel);
    }
    [x, y] = [toX, toY];
  }
  return { pixels: [...pixels], colour };
}

export const passage = (columns: number[], lines: number[], seed: number, colour?: Colour): Patch[] =>
  lines.flatMap((line) => columns.map((column) => word(column, line, seed, colour)));

const darkest = ({ data }: Picture, pixel: number) => Math.min(...data.subarray(3 * pixel, 3 * pixel + 3));

/** How many of the words can be read on the page. */
export const legible = (page: Picture, words: Patch[]) =>
  words.filter(({ pixels }) => pixels.filter((pixel) => darkest(page, pixel) < 150).length > 0.85 * pixels.length)
    .length;

/** How many of the page's pixels are marked, and not next to one of the words. */
export function strayPixels(page: Picture, words: Patch[]): number {
  const near = new Set<number>();
  for (const { pixels } of words) {
    for (const pixel of pixels)
      for (const row of [-WIDTH, 0, WIDTH]) for (const step of [-1, 0, 1]) near.add(pixel + row + step);
  }
  let count = 0;
  for (let pixel = 0; pixel < WIDTH * HEIGHT; pixel++) if (page.data[3 * pixel + 1] < 235 && !near.has(pixel)) count++;
  return count;
}

export const colourOf = (page: Picture, { pixels }: Patch) =>
  [0, 1, 2].map((channel) => pixels.reduce((sum, pixel) => sum + page.data[3 * pixel + channel], 0) / pixels.length);

/** A board under uneven light, photographed every two seconds for a tracker. */
export class DrawnBoard {
  /** Whatever is on the board. */
  patches: Patch[] = [];
  light = 1;
  /** Pixels by which the camera is out of focus. */
  blur = 0;
  /** The left edge of the lecturer, whom the detector never finds. */
  lecturer: number | undefined;
  shirt: Colour = [70, 50, 110];
  tracker = new BoardTracker();
  state = 'empty';
  readonly #drafts = new Map<string, Draft>();
  readonly #saved = new Map<string, unknown>();
  #seconds = 0;

  constructor(private readonly ground: Colour = COLOURS.whiteboard) {}

  get drafted(): number {
    return this.#drafts.size;
  }

  wait(stills: number): this {
    for (let count = 0; count < stills; count++, this.#seconds += 2) {
      const surfaces = [{ name: 'board', kind: 'board' as const, view: this.view(), people: [] }];
      const { drafts, shown } = this.tracker.update({
        still: `${this.#seconds}.jpg`,
        seconds: this.#seconds,
        surfaces,
      });
      for (const draft of drafts) this.#drafts.set(draft.id, draft);
      this.state = shown.boards[0].state;
    }
    return this;
  }

  write(words: Patch[]): this {
    this.patches.push(...words);
    return this.wait(3);
  }

  erase(words: Patch[], stills = 3): this {
    this.patches = this.patches.filter((patch) => !words.includes(patch));
    return this.wait(stills);
  }

  restart(): this {
    for (const [key, part] of this.tracker.save()) this.#saved.set(key, structuredClone(part));
    this.tracker = new BoardTracker({ saved: savedAs([...this.#saved]) });
    return this;
  }

  finish(): Draft[] {
    for (const draft of this.tracker.finish()) this.#drafts.set(draft.id, draft);
    return [...this.#drafts.values()];
  }

  pages(): Picture[] {
    return this.finish().flatMap(({ page }) => page ?? []);
  }

  view(): Picture {
    const scene = new Uint8Array(3 * WIDTH * HEIGHT);
    for (let at = 0; at < scene.length; at++) scene[at] = this.ground[at % 3];
    for (const { pixels, colour, opacity = 1 } of [...this.patches, ...this.#lecturer()]) {
      for (const pixel of pixels)
        for (let i = 0; i < 3; i++) scene[3 * pixel + i] += opacity * (colour[i] - scene[3 * pixel + i]);
    }
    const random = seededRandom(this.#seconds + 1);
    const data = new Uint8ClampedArray(scene.length);
    for (let pixel = 0; pixel < WIDTH * HEIGHT; pixel++) {
      const [light, grain] = [this.light * (1.05 - (0.25 * (pixel % WIDTH)) / WIDTH), 4 * random() - 2];
      for (let at = 3 * pixel; at < 3 * pixel + 3; at++) data[at] = light * scene[at] + grain;
    }
    const view: Picture = { width: WIDTH, height: HEIGHT, channels: 3, data: new Uint8Array(data.buffer) };
    return this.blur ? boxBlur(view, this.blur) : view;
  }

  #lecturer(): Patch[] {
    if (this.lecturer === undefined) return [];
    const left = this.lecturer + ((this.#seconds * 7) % 30);
    const body = { left, top: 130, width: 130, height: HEIGHT };
    const stripes = { pixels: pixelsIn(body, (_, y) => (y + 2.5 * this.#seconds) % 14 < 2), colour: COLOURS.black };
    const shadow = block({ ...body, left: left + 40 }, [0, 0, 0], 0.2);
    return [shadow, block(body, this.shirt), stripes, disc(left + 65, 95, 38, [170, 120, 95])];
  }
}
