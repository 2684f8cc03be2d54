import type { Box } from '../../../capture/index.js';
import { type Detection, overlapOf } from './boxes.js';

const MIN_OVERLAP = 0.5;

/** AP50: the area under the curve of precision over recall, where a box is right if it overlaps an unclaimed one by half. */
export function averagePrecision(pictures: readonly { truth: readonly Box[]; found: readonly Detection[] }[]): number {
  const verdicts = pictures.flatMap(({ truth, found }) => {
    const unclaimed = new Set(truth);
    return found
      .toSorted((a, b) => b.score - a.score)
      .map(({ box, score }) => {
        const [best] = [...unclaimed].sort((a, b) => overlapOf(b, box) - overlapOf(a, box));
        return { score, right: best !== undefined && overlapOf(best, box) >= MIN_OVERLAP && unclaimed.delete(best) };
      });
  });
  const precisions: number[] = [];
  for (const [rank, { right }] of verdicts.sort((a, b) => b.score - a.score).entries()) {
    if (right) precisions.push((precisions.length + 1) / (rank + 1));
  }
  let [area, best] = [0, 0];
  for (const precision of precisions.reverse()) {
    best = Math.max(best, precision);
    area += best;
  }
  return area / Math.max(1, pictures.flatMap(({ truth }) => truth).length);
}
