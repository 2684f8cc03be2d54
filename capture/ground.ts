import type { Picture } from './picture.js';

/** The share of one exact level from which a picture may have been rendered, and from which a part of it may. */
const [RENDERED, PARTLY_RENDERED] = [0.35, 0.24];
/** Of the pixels within so many levels of a rendered ground, this share has just its level. On a wall, light falls off. */
const EXACT = { levels: 8, share: 0.92 };

function countLevels(levels: Uint8Array): Uint32Array {
  const counts = new Uint32Array(256);
  for (let at = 0; at < levels.length; at++) counts[levels[at]]++;
  return counts;
}

function findCommonest(counts: Uint32Array): number {
  let commonest = 0;
  for (let level = 1; level < counts.length; level++) if (counts[level] > counts[commonest]) commonest = level;
  return commonest;
}

function countNear(counts: Uint32Array, middle: number, reach: number): number {
  let near = 0;
  for (let level = Math.max(0, middle - reach); level <= Math.min(255, middle + reach); level++) near += counts[level];
  return near;
}

/** The commonest level, and the share that has it, give or take one. */
export function findGround(levels: Uint8Array): { level: number; share: number } {
  const counts = countLevels(levels);
  const level = findCommonest(counts);
  return { level, share: countNear(counts, level, 1) / levels.length };
}

/** Whether a computer has drawn a grey picture, or a large part of it, and no camera taken it. */
export function isRendered({ data }: Picture, { inPart = false } = {}): boolean {
  const counts = countLevels(data);
  const level = findCommonest(counts);
  const share = countNear(counts, level, 1) / data.length;
  const nearShare = (EXACT.share * countNear(counts, level, EXACT.levels)) / data.length;
  return share >= (inPart ? PARTLY_RENDERED : RENDERED) && share >= nearShare;
}
