import {
  type Corners,
  decodePicture,
  fitSize,
  mapBy,
  type Picture,
  type Point,
  remap,
  resize,
} from '../../capture/index.js';
import { openTextDetector } from './text-detector.js';
import { type Column, LINE_HEIGHT, openTextReader, readBest } from './text-reader.js';

export interface ReadLine {
  /** As shares of the page, clockwise from the top left. */
  corners: Corners;
  /** Its likeliest reading. */
  text: string;
  columns: Column[];
}

export interface PageReader {
  /** A damaged picture has no lines. */
  read(jpeg: Uint8Array): Promise<ReadLine[]>;
  close(): Promise<void>;
}

/** Pixels on the long side, for finding lines. */
const LONG_SIDE = 1600;
/** Pixels. A line is cut out without smoothing, so a larger page is reduced first. */
const MOST_SIDE = 2000;
/** Handwriting is narrower than the type that the network was trained on. */
const STRETCH = 1.45;
/** In a line's heights. The detector finds its core, without the first stroke or the tall ones. */
const MARGIN = { ends: 0.5, sides: 0.15 };
/** In its heights. A shorter line is a sign or two, and a longer one is squeezed. */
const ASPECTS = { least: 1.2, most: 40 };
/** A page of small print, or of noise, must not take minutes. */
const MOST_LINES = 120;

const measure = ([x, y]: Point, [toX, toY]: Point): number => Math.hypot(toX - x, toY - y);
const aspectOf = ([a, b, , d]: Corners): number => measure(a, b) / measure(a, d);

function widen(corners: Corners): Corners {
  const [a, b, , d] = corners;
  const ends = MARGIN.ends / aspectOf(corners);
  const at = (u: number, v: number): Point => [
    a[0] + u * (b[0] - a[0]) + v * (d[0] - a[0]),
    a[1] + u * (b[1] - a[1]) + v * (d[1] - a[1]),
  ];
  const { sides } = MARGIN;
  return [at(-ends, -sides), at(1 + ends, -sides), at(1 + ends, 1 + sides), at(-ends, 1 + sides)];
}

function cutLine(page: Picture, corners: Corners): Picture {
  const [a, b, , d] = corners;
  const width = Math.round(LINE_HEIGHT * Math.min(ASPECTS.most, STRETCH * aspectOf(corners)));
  const locate = ([x, y]: Point): Point => {
    const [u, v] = [x / width, y / LINE_HEIGHT];
    const along = (axis: number, end: number): number =>
      Math.min(end, Math.max(0, a[axis] + u * (b[axis] - a[axis]) + v * (d[axis] - a[axis])));
    return [along(0, page.width), along(1, page.height)];
  };
  const map = mapBy(locate, { size: { width, height: LINE_HEIGHT }, source: page });
  return remap({ picture: page, region: { left: 0, top: 0, ...page }, halvings: 0 }, map);
}

/** Finds the lines on a page, by hand or typeset, and says what letters each may hold. They come from the top down. */
export async function openPageReader(): Promise<PageReader> {
  const [detector, reader] = await Promise.all([openTextDetector(), openTextReader()]);
  return {
    async read(jpeg) {
      const whole = await decodePicture(jpeg).catch(() => undefined);
      if (!whole) return [];
      const page = Math.max(whole.width, whole.height) > MOST_SIDE ? resize(whole, fitSize(whole, MOST_SIDE)) : whole;
      const toShares = ([x, y]: Point): Point => [x / page.width, y / page.height];
      const found = (await detector.lines(page, { longSide: LONG_SIDE }))
        .filter(({ corners }) => aspectOf(corners) > ASPECTS.least)
        .sort((a, b) => b.box.width - a.box.width)
        .slice(0, MOST_LINES)
        .sort((a, b) => a.box.top - b.box.top);
      const lines: ReadLine[] = [];
      for (const corners of found.map((line) => widen(line.corners))) {
        const columns = await reader.read(cutLine(page, corners));
        const [a, b, c, d] = corners;
        const letters = readBest(columns).map(({ letter }) => letter);
        if (letters.length > 0)
          lines.push({
            corners: [toShares(a), toShares(b), toShares(c), toShares(d)],
            columns,
            text: letters.join(''),
          });
      }
      return lines;
    },
    async close() {
      await Promise.all([detector.close(), reader.close()]);
    },
  };
}
