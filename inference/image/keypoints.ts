import { fitSize, type Picture, type Point, resize, type Size, toGrey } from '../../capture/index.js';
import { seededRandom } from '../../common/index.js';
import { blur, type Field, prepareBlur, putField, takeField } from './field.js';
import { fitHomography, type Match } from './homography.js';
import { withKernels } from './kernels.js';

// Corners (Shi and Tomasi, 1994) on a pyramid, each described by comparisons of pixels (BRIEF; Calonder and others,
// 2010). They are taken upright: a camera at a lecture is not held askew by more than some ten degrees.

export interface Keypoints {
  /** Of the picture that the points are in. */
  size: Size;
  points: Point[];
  /** `WORDS` for each point. */
  bits: Int32Array;
}

/** Pixels at the pyramid's foot, and its steps: together they bridge a zoom of about three. */
const [LONG_SIDE, LEVELS, STEP] = [640, 5, 1.3];
/** Pixels: how far a description reaches, and the side of the square that gives one corner at most. */
const [REACH, BUCKET] = [13, 16];
/** In squared levels. Noise gives less, and a faint pen more. */
const LEAST_CORNER = 6;
const MOST_AT_THE_FOOT = 320;
/** Pixels at the foot, by which a lens or a bulging board puts a point off its place. */
const TOLERANCE = 3;
const WORDS = 8;
/** Bits of 256: a match differs in fewer, and in at most this share of those of the best point elsewhere. */
const [MOST_BITS, RATIO] = [64, 0.85];

const random = seededRandom(1);
const OFFSETS = Array.from({ length: 4 * 32 * WORDS }, () => Math.round(REACH * (random() + random() - 1)));

/** The smaller eigenvalue of the structure tensor. */
export function measureCorners(grey: Picture): Float32Array {
  const count = grey.width * grey.height;
  return withKernels((kernels, workspace) => {
    const smooth = prepareBlur(kernels, workspace, grey);
    const [x, y, spare] = [0, 1, 2].map(() => workspace.reserve(4 * count));
    kernels.centralSlopes(putField(kernels, workspace, grey), grey.width, grey.height, x, y);
    const average = (first: number, second: number): number => {
      const products = workspace.reserve(4 * count);
      kernels.multiplyFields(first, second, products, count);
      return smooth(smooth(products, 1, spare), 1, products);
    };
    kernels.smallerEigenvalues(average(x, x), average(x, y), average(y, y), spare, count);
    return takeField(workspace, spare, grey).values;
  });
}

function isPeak(strengths: Float32Array, at: number, width: number): boolean {
  for (let row = at - width; row <= at + width; row += width)
    for (let other = row - 1; other <= row + 1; other++) if (strengths[other] > strengths[at]) return false;
  return true;
}

function findPeaks(strengths: Float32Array, { width, height }: Size): Int32Array {
  const columns = Math.ceil(width / BUCKET);
  const best = new Int32Array(columns * Math.ceil(height / BUCKET));
  for (let y = REACH; y < height - REACH; y++) {
    for (let x = REACH, at = y * width + x; x < width - REACH; x++, at++) {
      if (strengths[at] < LEAST_CORNER) continue;
      const bucket = Math.floor(y / BUCKET) * columns + Math.floor(x / BUCKET);
      if (best[bucket] && strengths[at] <= strengths[best[bucket]]) continue;
      if (isPeak(strengths, at, width)) best[bucket] = at;
    }
  }
  return best;
}

/** The strongest corner of each bucket, strongest first. */
const pickCorners = (strengths: Float32Array, size: Size): number[] =>
  [...findPeaks(strengths, size)].filter(Boolean).sort((a, b) => strengths[b] - strengths[a]);

function describe({ width, values }: Field, at: number): number[] {
  const words = new Array<number>(WORDS).fill(0);
  for (let bit = 0, i = 0; bit < 32 * WORDS; bit++, i += 4) {
    const first = values[at + OFFSETS[i] + OFFSETS[i + 1] * width];
    // On bare ground noise would decide, so it takes a level to be brighter.
    if (first > values[at + OFFSETS[i + 2] + OFFSETS[i + 3] * width] + 1) words[bit >> 5] |= 1 << (bit & 31);
  }
  return words;
}

/** `size` is that of the picture before it was reduced. */
export function findKeypoints(picture: Picture, { width, height }: Size = picture): Keypoints {
  const [grey, points, bits]: [Picture, Point[], number[]] = [toGrey(picture), [], []];
  for (let level = 0; level < LEVELS; level++) {
    const size = fitSize(grey, LONG_SIDE / STEP ** level);
    const reduced = resize(grey, size);
    const [strengths, smooth] = [measureCorners(reduced), blur(reduced, 2)];
    for (const at of pickCorners(strengths, size).slice(0, MOST_AT_THE_FOOT / STEP ** level)) {
      const [x, y] = [1, size.width].map((step) => {
        const [before, after] = [strengths[at - step], strengths[at + step]];
        return 0.5 + (after - before) / (2 * (2 * strengths[at] - before - after) + 1e-6);
      });
      const [column, row] = [(at % size.width) + x, Math.floor(at / size.width) + y];
      points.push([(column * width) / size.width, (row * height) / size.height]);
      bits.push(...describe(smooth, at));
    }
  }
  return { size: { width, height }, points, bits: Int32Array.from(bits) };
}

/** Hamming distances of descriptions: a row for each of `from`. */
export function measureDistances(from: Int32Array, to: Int32Array): Uint16Array {
  const [rows, columns] = [from.length / WORDS, to.length / WORDS];
  const bytes = 2 * rows * columns;
  return withKernels(({ countOtherBits }, workspace) => {
    const target = workspace.reserve(bytes);
    countOtherBits(workspace.put(from), rows, workspace.put(to), columns, target);
    return new Uint16Array(workspace.take(target, bytes).buffer);
  });
}

function findLeast(distances: Uint16Array): number {
  let best = 0;
  for (let at = 1; at < distances.length; at++) if (distances[at] < distances[best]) best = at;
  return best;
}

/** Nearest neighbours that pass the ratio test (Lowe, 2004). The same corner on another level is no rival. */
function matchKeypoints(from: Keypoints, to: Keypoints): Match[] {
  const [all, apart] = [measureDistances(from.bits, to.bits), Math.max(to.size.width, to.size.height) / 100];
  const matches = new Map<number, Match & { bits: number }>();
  for (const [i, point] of from.points.entries()) {
    const distances = all.subarray(i * to.points.length, (i + 1) * to.points.length);
    const best = findLeast(distances);
    const bits = distances[best] ?? MOST_BITS;
    if (bits >= (matches.get(best)?.bits ?? MOST_BITS)) continue;
    const [x, y] = to.points[best];
    const isRival = (other: Point, j: number): boolean =>
      RATIO * distances[j] <= bits && Math.hypot(other[0] - x, other[1] - y) > apart;
    if (!to.points.some(isRival)) matches.set(best, { from: point, to: [x, y], bits });
  }
  return [...matches.values()];
}

/** Where one picture lies in another, and the matches that agree with that. */
export function registerKeypoints(from: Keypoints, to: Keypoints): ReturnType<typeof fitHomography> {
  const unit = Math.max(to.size.width, to.size.height);
  return fitHomography(matchKeypoints(from, to), { unit, tolerance: (TOLERANCE * unit) / LONG_SIDE });
}
