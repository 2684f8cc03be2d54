import { solved } from '../image/least-squares.js';
import { CELL, CELL_COUNT, COLUMNS } from './cells.js';
import { banded, blurred, dot, type Field, fieldOf, halved, meanProducts, sumOf } from './field.js';
import type { Look } from './look.js';
import { correlationsOf, slopesOf } from './sums.js';
import { ACROSS, DOWN, factorsAt, type Stretch, TERMS, unitOf, type Warp, warpedField, warpOf } from './warp.js';

/** A look made ready for registration. Faint and strong ink weigh about the same in it. */
export interface Pyramid {
  /** Where there is ink, at a quarter of the size. */
  coarse: Field;
  half: Field;
  fine: Field;
  /** The ink in each column and each row. */
  profiles: { across: Float32Array; down: Float32Array };
}

/** How far two looks may be apart: in scale as a share, in shift as a share of half the side. */
export interface Leeway {
  scale: number;
  shift: number;
}

/** Detail below this many times the noise is not raised to full strength. */
const FAINT_OVER_NOISE = 12;
/** Holds the warp where there is too little ink to decide it, as a share of the evidence for a plain shift. */
const STIFFNESS = 0.002;
const STEPS_A_LEVEL = 5;
/** A cell with less say than this is not worth adding up. */
const MIN_WEIGHT = 0.01;

const pyramids = new WeakMap<Look, Pyramid>();

/** Made once for a look, which is compared with several slides. */
export function pyramidOf(look: Look): Pyramid {
  const known = pyramids.get(look);
  if (known) return known;
  const { fine, ink } = levelled(look);
  const halfInk = halved(ink);
  const pyramid = {
    fine,
    half: blurred(halved(fine), 1),
    coarse: banded(halved(halfInk), 1, 6),
    profiles: profilesOf(halfInk),
  };
  pyramids.set(look, pyramid);
  return pyramid;
}

/** The detail over its strength nearby, with its sign and without. */
function levelled({ detail, energy, noise, unknown }: Look): { fine: Field; ink: Field } {
  const { width, height, values } = detail;
  const power = blurred({ width: width / 4, height: height / 4, values: meanProducts(detail, detail, 4) }, 1).values;
  const floor = Math.max(FAINT_OVER_NOISE * noise, (0.2 * sumOf(energy)) / CELL_COUNT);
  const [fine, ink] = [fieldOf(detail), fieldOf(detail)];
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x += 4) {
      if (unknown[Math.floor(y / CELL) * COLUMNS + Math.floor(x / CELL)]) continue;
      const scale = 1 / Math.sqrt(power[(y >> 2) * (width >> 2) + (x >> 2)] + floor);
      for (let at = y * width + x, end = at + 4; at < end; at++) {
        fine.values[at] = values[at] * scale;
        ink.values[at] = Math.abs(values[at]) * scale;
      }
    }
  }
  return { fine, ink };
}

function profilesOf({ width, height, values }: Field): Pyramid['profiles'] {
  const [across, down] = [new Float32Array(width), new Float32Array(height)];
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      across[x] += values[y * width + x];
      down[y] += values[y * width + x];
    }
  }
  const centred = (profile: Float32Array) => {
    const mean = sumOf(profile) / profile.length;
    return profile.map((value) => value - mean);
  };
  return { across: centred(across), down: centred(down) };
}

export function likenessOf(a: Field, b: Field): number {
  return dot(a.values, b.values) / Math.sqrt(dot(a.values, a.values) * dot(b.values, b.values) + 1e-9);
}

/** A first guess, from the columns and the rows alone. */
export function roughWarp(fixed: Pick<Pyramid, 'profiles'>, moving: Pyramid, leeway: Leeway): Warp {
  return warpOf(
    bestStretch(fixed.profiles.across, moving.profiles.across, leeway),
    bestStretch(fixed.profiles.down, moving.profiles.down, leeway),
  );
}

function bestStretch(fixed: Float32Array, moving: Float32Array, leeway: Leeway): Stretch {
  const { length } = fixed;
  const reach = Math.round((leeway.shift * length) / 2);
  const step = 3 / length;
  const stretched = new Float32Array(length);
  let best = { scale: 1, shift: 0, score: 0 };
  for (let notch = -Math.floor(leeway.scale / step); notch * step <= leeway.scale; notch++) {
    const scale = Math.exp(notch * step);
    for (let i = 0; i < length; i++) {
      const from = Math.round((i - (length - 1) / 2) * scale + (length - 1) / 2);
      stretched[i] = from >= 0 && from < length ? moving[from] : 0;
    }
    const sums = correlationsOf(fixed, stretched, reach);
    for (let offset = -reach; offset <= reach; offset++) {
      const score = sums[offset + reach] * Math.sqrt(scale);
      if (score > best.score) best = { scale, shift: (2 * offset * scale) / length, score };
    }
  }
  return best;
}

/** Improves a warp level by level, in the manner of Lucas and Kanade. */
export function refined(fixed: Pyramid, moving: Pyramid, start: Warp, levels: ('coarse' | 'half' | 'fine')[]): Warp {
  let warp = start;
  for (const level of levels) {
    for (let step = 0; step < STEPS_A_LEVEL; step++) {
      const change = correction(fixed[level], warpedField(moving[level], warp));
      warp = warp.map((weight, i) => weight + change[i]);
      const pixels = (Math.hypot(...change) * fixed[level].width) / 2;
      if (pixels < 0.15) break;
    }
  }
  return warp;
}

/** One step of least squares. Cells that do not resemble each other have little say, so changed words do no harm. */
function correction(fixed: Field, moving: Field): number[] {
  const size = 2 * TERMS;
  const system = Array.from({ length: size }, () => new Float64Array(size + 1));
  const { columns, rows, xx, xy, yy, xe, ye, aa, ab, bb } = slopesOf(fixed, moving);
  const across = Array.from({ length: columns }, (_, column) => factorsAt(unitOf(column, columns)));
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
    const down = factorsAt(unitOf(row, rows));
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
  return solved(system).map((pixels, i) => (2 * pixels) / (i < TERMS ? fixed.width : fixed.height));
}
