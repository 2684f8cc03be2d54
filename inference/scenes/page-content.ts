import { type Box, fitSize, type Picture, resize, scaleBox, within } from '../../capture/index.js';
import { labelComponents } from '../image/components.js';
import { dilate, INVERTED } from '../image/morphology.js';
import { median, sum } from '../image/statistics.js';
import type { TextDetector, TextLine } from '../models/text-detector.js';

// What is on a finished page. Boxes are in shares of the page, from 0 to 1.

/** Pixels. The second finds the small print that the first misses. */
const READING_SIDES = [480, 960];
/** The detector also answers to a collar or a face, but seldom so surely, and with a box that is tall or square. */
const SURE_LINE = { score: 0.85, aspect: 1.8, height: 0.25 };
/** As a share of the width: the length of sure lines that makes writing. */
const LEAST_WRITING = 0.1;
/** Levels from the background that make a pixel content, and the share of such pixels in one small word. */
const CONTENT = { levels: 24, share: 0.0001 };
/** At this size, what is thicker than twice the reach is too broad for print: a thirtieth of the page. */
const BROAD = { longSide: 160, reach: 2 };
/** A board's page is white paper with ink on it. Even a full one is this share of paper. */
const LEAST_PAPER = 0.5;
/** What is darker in any channel is ink. */
export const PAPER_LEVEL = 235;

/** The lines of writing, or none if they are too few to be believed. */
export async function findWriting(picture: Picture, text: TextDetector): Promise<Box[]> {
  const isSure = ({ score, box }: TextLine): boolean =>
    score >= SURE_LINE.score &&
    box.width >= SURE_LINE.aspect * box.height &&
    box.height <= SURE_LINE.height * picture.height;
  for (const longSide of READING_SIDES.filter((side, i) => i === 0 || picture.width > side / 2)) {
    const lines = await text.lines(picture, { longSide });
    if (sum(lines.filter(isSure).map(({ box }) => box.width)) < LEAST_WRITING * picture.width) continue;
    const kept = lines.filter(({ box }) => box.height <= SURE_LINE.height * picture.height);
    return kept.map(({ box }) => scaleBox(box, 1 / picture.width, 1 / picture.height));
  }
  return [];
}

function findBackground(picture: Picture, box: Box = { left: 0, top: 0, ...picture }): number[] {
  const step = Math.ceil(Math.sqrt((box.width * box.height) / 2000));
  const pixels: number[] = [];
  for (let y = box.top; y < box.top + box.height; y += step)
    for (let x = box.left; x < box.left + box.width; x += step) pixels.push(3 * (y * picture.width + x));
  return [0, 1, 2].map((channel) => median(pixels.map((at) => picture.data[at + channel])));
}

/** It stops at `enough` pixels of content. */
function maskContent(page: Picture, enough = Number.POSITIVE_INFINITY): Picture & { found: number } {
  const [{ width, height, data }, [red, green, blue]] = [page, findBackground(page)];
  const mask = new Uint8Array(width * height);
  let found = 0;
  for (let pixel = 0, at = 0; pixel < mask.length && found < enough; pixel++, at += 3) {
    const off = Math.max(Math.abs(data[at] - red), Math.abs(data[at + 1] - green), Math.abs(data[at + 2] - blue));
    if (off <= CONTENT.levels) continue;
    mask[pixel] = 1;
    found++;
  }
  return { width, height, channels: 1, data: mask, found };
}

export function isEmpty(page: Picture): boolean {
  const least = CONTENT.share * page.width * page.height;
  return maskContent(page, least).found < least;
}

export function isInkOnPaper({ data }: Picture): boolean {
  let paper = 0;
  for (let at = 0; at < data.length; at += 3)
    if (Math.min(data[at], data[at + 1], data[at + 2]) >= PAPER_LEVEL) paper++;
  return 3 * paper >= LEAST_PAPER * data.length;
}

/** What is too broad for a stroke, by a morphological opening: a picture, a filled shape, or a body. */
export function findPatches(page: Picture): Box[] {
  const small = resize(page, fitSize(page, BROAD.longSide));
  const content = maskContent(small);
  const solid = { ...content, data: content.data.map((member) => 255 * member) };
  const opened = dilate(solid, BROAD.reach, [INVERTED, INVERTED]);
  return labelComponents(opened.data, small.width).map(({ left, top, width, height }) =>
    scaleBox({ left, top, width, height }, 1 / small.width, 1 / small.height),
  );
}

const toPixels = (box: Box, page: Picture): Box => within(page, scaleBox(box, page.width, page.height));

/** A copy in which the regions have the page's background colour. */
export function cover(page: Picture, regions: readonly Box[]): Picture {
  const [data, background] = [page.data.slice(), findBackground(page)];
  for (const { left, top, width, height } of regions.map((box) => toPixels(box, page))) {
    const row = Uint8Array.from({ length: 3 * width }, (_, at) => background[at % 3]);
    for (let y = top; y < top + height; y++) data.set(row, 3 * (y * page.width + left));
  }
  return { ...page, data };
}

/** White paper with the lines on it as ink: how far each pixel lies from its line's background, in either direction. */
export function printLines(page: Picture, lines: readonly Box[]): Picture {
  const data = new Uint8Array(page.data.length).fill(255);
  for (const box of lines.map((line) => toPixels(line, page))) {
    const background = findBackground(page, box);
    for (let y = box.top; y < box.top + box.height; y++) {
      const start = 3 * (y * page.width + box.left);
      for (let at = start; at < start + 3 * box.width; at++)
        data[at] = Math.min(data[at], 255 - Math.abs(page.data[at] - background[at % 3]));
    }
  }
  return { ...page, data };
}
