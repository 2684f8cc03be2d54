import type { Picture } from './picture.js';

/** The share of one exact level from which a picture may have been rendered, and from which a part of it may. */
const [RENDERED, PARTLY_RENDERED] = [0.35, 0.24];
/** Of the pixels within so many levels of a rendered ground, this share has just its level. On a wall, light falls off. */
const EXACT = { levels: 8, share: 0.92 };

/** The commonest level, and the share that has it, give or take one. */
export function findGround(levels: Uint8Array): { level: number; share: number } {
  const counts = new Uint32Array(256);
  for (let at = 0; at < levels.length; at++) counts[levels[at]]++;
  const level = counts.indexOf(Math.max(...counts));
  return { level, share: ((counts[level - 1] ?? 0) + counts[level] + (counts[level + 1] ?? 0)) / levels.length };
}

/** Whether a computer has drawn a grey picture, or a large part of it, and no camera taken it. */
export function isRendered({ data }: Picture, { inPart = false } = {}): boolean {
  const { level, share } = findGround(data);
  let near = 0;
  for (let at = 0; at < data.length; at++) if (Math.abs(data[at] - level) <= EXACT.levels) near++;
  return share >= (inPart ? PARTLY_RENDERED : RENDERED) && share >= (EXACT.share * near) / data.length;
}
