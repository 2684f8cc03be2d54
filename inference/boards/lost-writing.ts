import type { Box, Picture } from '../../capture/index.js';
import type { Component } from '../image/components.js';
import { median } from '../image/statistics.js';

/** A mark is lost if the page has less than this share of it. */
const KEPT_SHARE = 0.5;
/** Pixels. A mark of this length is no speck, and so many of them together are a word. */
const LETTER = { length: 8, count: 4 };
/** Of the depth of the page's own strokes. What a sponge leaves is fainter. */
const AS_DEEP = 0.7;
/** In heights of the letters beside it: an arrow or a bullet is no taller, and stands no further from its line. */
const BESIDE = { height: 1.5, gap: 4 };

const measureDepth = ({ members }: Component, depths: Uint8Array): number =>
  members.reduce((most, at) => Math.max(most, depths[at]), 0);

const isLetterSized = ({ width, height }: Box): boolean => Math.max(width, height) >= LETTER.length;

function isBesideLine(mark: Box, letters: readonly Box[]): boolean {
  const middle = mark.top + mark.height / 2;
  const inRow = letters.filter(({ top, height }) => top < middle && middle < top + height);
  const height = median(
    inRow.map((letter) => letter.height),
    0,
  );
  const gapTo = ({ left, width }: Box): number => Math.max(left - mark.left - mark.width, mark.left - left - width);
  return (
    inRow.length >= LETTER.count &&
    mark.height <= BESIDE.height * height &&
    inRow.some((letter) => gapTo(letter) < BESIDE.gap * height)
  );
}

/** The marks of the plain view that a cleaned page lacks, each without what the page has of it. */
export const listLost = (plain: readonly Component[], { data }: Picture): Component[] =>
  plain.flatMap((mark) => {
    const members = mark.members.filter((at) => data[at] === 0);
    return members.length > (1 - KEPT_SHARE) * mark.members.length ? { ...mark, members } : [];
  });

/**
 * Of the groups that cleaning has taken away, those that were written after all: words as deep as the others, which
 * were only out of focus, and signs that lead a line, which were taken for things in the margin.
 */
export function findWritten(lost: readonly Component[][], kept: readonly Component[], depths: Uint8Array): Component[] {
  const letters = kept.filter(isLetterSized);
  const usual = median(
    letters.map((mark) => measureDepth(mark, depths)),
    Number.POSITIVE_INFINITY,
  );
  return lost.flatMap((group) => {
    const deep = group.filter((mark) => isLetterSized(mark) && measureDepth(mark, depths) >= AS_DEEP * usual);
    return deep.length >= LETTER.count || deep.some((mark) => isBesideLine(mark, letters)) ? group : [];
  });
}
