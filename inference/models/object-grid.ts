import type { Box, Size } from '../../capture/index.js';
import { boxBetween, type Detection, overlapOf, sigmoid, withoutRepeats } from './detector/boxes.js';
import type { Planes } from './detector/planes.js';

export interface FoundObject extends Detection {
  label: string;
}

/** A detection head answers for cells of this many pixels: a score for each label, and the way to four sides. */
export const CELL = 16;
export const SIDES = 4;

/** Cells with less say nothing about where an object is. */
const MIN_VOTE = 0.03;
/** A cell whose box overlaps the best one's by this much helps to place it. */
const VOTING_OVERLAP = 0.45;
/** A box that lies this far inside a surer one of its label is a part of that object. */
const PART_SHARE = 0.7;

export const centreOf = (cell: number, columns: number): [x: number, y: number] => [
  ((cell % columns) + 0.5) * CELL,
  (Math.floor(cell / columns) + 0.5) * CELL,
];

/** Logarithms, so that an error counts in proportion to the object's size. */
export const reachOf = (pixels: number): number => Math.log(Math.max(pixels / CELL, 1 / 4));
const pixelsOf = (reach: number): number => Math.exp(reach) * CELL;

/** One cell places a large object poorly, and the mean of all that see it places it well. */
function votedBox(best: Detection, votes: readonly Detection[]): Box {
  const voters = votes.filter(({ box }) => overlapOf(box, best.box) >= VOTING_OVERLAP);
  const mean = (key: keyof Box): number =>
    voters.reduce((sum, { box, score }) => sum + box[key] * score ** 2, 0) /
    voters.reduce((sum, { score }) => sum + score ** 2, 0);
  return { left: mean('left'), top: mean('top'), width: mean('width'), height: mean('height') };
}

function isPartOf(part: Box, whole: Box): boolean {
  const overlap = overlapOf(part, whole);
  const [area, wholeArea] = [part.width * part.height, whole.width * whole.height];
  return (overlap * (area + wholeArea)) / (1 + overlap) > PART_SHARE * area;
}

/** The objects in a head's answer for a picture that it saw at `seenAt`, surest first and in the picture's pixels. */
export function objectsIn(
  { scores, sides }: Record<string, Planes>,
  { labels, threshold, seenAt, picture }: { labels: string[]; threshold: number; seenAt: Size; picture: Size },
): FoundObject[] {
  const cells = scores.width * scores.height;
  const objects = labels.flatMap((label, channel) => {
    const votes: Detection[] = [];
    for (let cell = 0; cell < cells; cell++) {
      const score = sigmoid(scores.data[channel * cells + cell]);
      if (score < MIN_VOTE) continue;
      const [x, y] = centreOf(cell, scores.width);
      const way = (side: number): number => pixelsOf(sides.data[side * cells + cell]);
      votes.push({ score, box: boxBetween([x - way(0), y - way(1), x + way(2), y + way(3)], seenAt, picture) });
    }
    return withoutRepeats(votes.filter(({ score }) => score >= threshold))
      .map((best) => ({ label, score: best.score, box: votedBox(best, votes) }))
      .filter(({ box }, rank, all) => !all.slice(0, rank).some((surer) => isPartOf(box, surer.box)));
  });
  return objects.sort((a, b) => b.score - a.score);
}
