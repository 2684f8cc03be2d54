import { bandPass, blur, type Field, halve } from './field.js';
import { takeFloats, withKernels } from './kernels.js';
import { solve } from './least-squares.js';
import { sum } from './statistics.js';
import { ACROSS, DOWN, factorsAt, type Stretch, stretchWarp, TERMS, toUnit, type Warp, warpField } from './warp.js';

/** A band-passed picture, made ready to be laid over another. */
export interface Pyramid {
  /** Where there is ink, at a quarter of the size. */
  coarse: Field;
  half: Field;
  fine: Field;
  /** The ink in each column and each row. */
  profiles: { across: Float32Array; down: Float32Array };
}

/** How far two pictures may be apart: in scale as a share, in shift as a share of half the side. */
export interface Tolerance {
  scale: number;
  shift: number;
}

/** Holds the warp where there is too little ink to decide it, as a share of the evidence for a plain shift. */
const STIFFNESS = 0.002;
const STEPS_A_LEVEL = 5;
/** A cell with less say than this is not worth adding up. */
const MIN_WEIGHT = 0.01;

/** Weights are given to cells, so many to a row. */
const COLUMNS = 40;

/** `ink` is the picture without its sign. */
export function buildPyramid(fine: Field, ink: Field): Pyramid {
  const halfInk = halve(ink);
  return { fine, half: blur(halve(fine), 1), coarse: bandPass(halve(halfInk), 1, 6), profiles: project(halfInk) };
}

function project({ width, height, values }: Field): Pyramid['profiles'] {
  const [across, down] = [new Float32Array(width), new Float32Array(height)];
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      across[x] += values[y * width + x];
      down[y] += values[y * width + x];
    }
  }
  const centred = (profile: Float32Array) => {
    const mean = sum(profile) / profile.length;
    return profile.map((value) => value - mean);
  };
  return { across: centred(across), down: centred(down) };
}

/** A first guess, by correlating the projections onto the two axes (Alliney and Morandi, 1986). */
export function guessWarp(fixed: Pick<Pyramid, 'profiles'>, moving: Pyramid, tolerance: Tolerance): Warp {
  return stretchWarp(
    findStretch(fixed.profiles.across, moving.profiles.across, tolerance),
    findStretch(fixed.profiles.down, moving.profiles.down, tolerance),
  );
}

function findStretch(fixed: Float32Array, moving: Float32Array, tolerance: Tolerance): Stretch {
  const { length } = fixed;
  const reach = Math.round((tolerance.shift * length) / 2);
  const step = 3 / length;
  const stretched = new Float32Array(length);
  let best = { scale: 1, shift: 0, score: 0 };
  for (let notch = -Math.floor(tolerance.scale / step); notch * step <= tolerance.scale; notch++) {
    const scale = Math.exp(notch * step);
    for (let i = 0; i < length; i++) {
      const from = Math.round((i - (length - 1) / 2) * scale + (length - 1) / 2);
      stretched[i] = from >= 0 && from < length ? moving[from] : 0;
    }
    const sums = correlateShifted(fixed, stretched, reach);
    for (let offset = -reach; offset <= reach; offset++) {
      const score = sums[offset + reach] * Math.sqrt(scale);
      if (score > best.score) best = { scale, shift: (2 * offset * scale) / length, score };
    }
  }
  return best;
}

/** Improves a warp level by level, by the method of Lucas and Kanade (1981). */
export function refineWarp(fixed: Pyramid, moving: Pyramid, start: Warp, levels: ('coarse' | 'half' | 'fine')[]): Warp {
  let warp = start;
  for (const level of levels) {
    for (let step = 0; step < STEPS_A_LEVEL; step++) {
      const change = solveStep(fixed[level], warpField(moving[level], warp));
      warp = warp.map((weight, i) => weight + change[i]);
      const pixels = (Math.hypot(...change) * fixed[level].width) / 2;
      if (pixels < 0.15) break;
    }
  }
  return warp;
}

/** One step of least squares. Cells that do not resemble each other have little say, so changed words do no harm. */
function solveStep(fixed: Field, moving: Field): number[] {
  const size = 2 * TERMS;
  const system = Array.from({ length: size }, () => new Float64Array(size + 1));
  const { columns, rows, xx, xy, yy, xe, ye, aa, ab, bb } = multiplySlopes(fixed, moving);
  const across = Array.from({ length: columns }, (_, column) => factorsAt(toUnit(column, columns)));
  for (let row = 0; row < rows; row++) {
    // A term is a factor across times a factor down, so a row is summed with the first kind only.
    const sums = new Float64Array(3 * 11);
    for (let column = 0, cell = row * columns; column < columns; column++, cell++) {
      const weight = ab[cell] > 0 ? ((2 * ab[cell]) / (aa[cell] + bb[cell])) ** 2 : 0;
      if (weight < MIN_WEIGHT) continue;
      const factors = across[column];
      for (let i = 0; i < 3; i++) {
        for (let j = 0; j < 3; j++) {
          const both = weight * factors[i] * factors[j];
          sums[11 * i + j] += both * xx[cell];
          sums[11 * i + j + 3] += both * xy[cell];
          sums[11 * i + j + 6] += both * yy[cell];
        }
        sums[11 * i + 9] += weight * factors[i] * xe[cell];
        sums[11 * i + 10] += weight * factors[i] * ye[cell];
      }
    }
    const down = factorsAt(toUnit(row, rows));
    for (let i = 0; i < TERMS; i++) {
      const [first, own] = [11 * ACROSS[i], down[DOWN[i]]];
      for (let j = 0; j < TERMS; j++) {
        const both = own * down[DOWN[j]];
        system[i][j] += both * sums[first + ACROSS[j]];
        system[i][TERMS + j] += both * sums[first + ACROSS[j] + 3];
        system[TERMS + i][j] = system[i][TERMS + j];
        system[TERMS + i][TERMS + j] += both * sums[first + ACROSS[j] + 6];
      }
      system[i][size] += own * sums[first + 9];
      system[TERMS + i][size] += own * sums[first + 10];
    }
  }
  const hold = (STIFFNESS * (system[0][0] + system[TERMS][TERMS])) / 2 + 1e-9;
  for (let i = 0; i < size; i++) system[i][i] += hold * (i % TERMS < 3 ? 1 : 4);
  return solve(system).map((pixels, i) => (2 * pixels) / (i < TERMS ? fixed.width : fixed.height));
}

/** For each offset from `-reach` to `reach`, the sum of `a[i] * b[i + offset]`. */
export function correlateShifted(a: Float32Array, b: Float32Array, reach: number): Float32Array {
  return withKernels(({ correlate }, workspace) => {
    const [first, second] = [a, b].map(({ buffer, byteOffset, byteLength }) => {
      const address = workspace.zeros(byteLength + 8 * reach + 32) + 4 * reach;
      workspace.bytesAt(address, byteLength).set(new Uint8Array(buffer, byteOffset, byteLength));
      return address;
    });
    return takeFloats(workspace, 2 * reach + 1, (target) => correlate(first, second, a.length, reach, target));
  });
}

/** Means of products, cell by cell: of the fields `a` and `b`, their slopes `x` and `y`, and their difference `e`. */
export function multiplySlopes({ width, height, values }: Field, other: Field) {
  const side = Math.max(4, width / COLUMNS);
  const [columns, rows] = [width / side, Math.floor(height / side)];
  return withKernels(({ fieldSlopes, cellProducts }, workspace) => {
    const [a, b] = [workspace.put(values), workspace.put(other.values)];
    const [x, y, e] = [0, 1, 2].map(() => workspace.zeros(values.byteLength));
    fieldSlopes(a, b, width, height, x, y, e);
    const of = (first: number, second: number) =>
      takeFloats(workspace, columns * rows, (target) => cellProducts(first, second, width, rows * side, side, target));
    const slopes = { xx: of(x, x), xy: of(x, y), yy: of(y, y), xe: of(x, e), ye: of(y, e) };
    return { columns, rows, ...slopes, aa: of(a, a), ab: of(a, b), bb: of(b, b) };
  });
}
