import type { Field } from '../image/field.js';
import { blankField, blur, correlate, meanProducts } from '../image/field.js';
import { CELL } from '../image/grid.js';
import { count } from '../image/mask.js';
import type { Pyramid, Tolerance } from '../image/registration.js';
import { buildPyramid, guessWarp, refineWarp } from '../image/registration.js';
import { sum } from '../image/statistics.js';
import type { Warp } from '../image/warp.js';
import { NO_WARP, toUnit, warpField, warpPoint } from '../image/warp.js';
import type { Difference } from './difference.js';
import { compare, listChanges } from './difference.js';
import { COLUMNS, GRID, ROWS, THUMBNAIL_SIZE } from './grid.js';
import type { Thumbnail } from './thumbnail.js';
import { measureThumbnail } from './thumbnail.js';

/** A shift turns the camera by a degree or two. */
export const AFTER_A_SHIFT: Tolerance = { scale: 0, shift: 0.14 };
/** Each screen's corners may be off by a few percent, and only one may include its cloth. */
export const BETWEEN_SCREENS: Tolerance = { scale: 0.2, shift: 0.2 };

/** Where the ink lies must agree this well before the strokes are fitted. */
const MIN_COARSE_CORRELATION = 0.4;

export interface Aligned {
  difference: Difference;
  warp: Warp;
}

/** The difference that is left when `after` has been laid over `before` as well as it will go. `usual` is a guess. */
export function align(before: Thumbnail, after: Thumbnail, tolerance: Tolerance, usual: Warp = NO_WARP): Aligned {
  const plain = { difference: compare(before, after), warp: NO_WARP };
  const [kept, lost, gained] = [plain.difference.kept, plain.difference.lost, plain.difference.gained].map(count);
  if (lost === 0 || gained === 0) return plain;

  const [fixed, moving] = [getPyramid(before), getPyramid(after)];
  const fit = (warp: Warp) => correlate(fixed.coarse, warpField(moving.coarse, warp));
  const guess = guessWarp(fixed, moving, tolerance);
  const [byGuess, byUsual] = [guess, usual].map(fit);
  if (Math.max(byGuess, byUsual) < MIN_COARSE_CORRELATION) return plain;
  const start = byGuess > byUsual ? guess : usual;

  const warp = refineWarp(fixed, moving, start, tolerance.scale > 0 ? ['coarse', 'half', 'fine'] : ['half', 'fine']);
  const difference = compare(before, warpThumbnail(after, warp));
  const isBetter =
    count(difference.kept) > kept && count(listChanges(difference)) < count(listChanges(plain.difference));
  return isBetter ? { difference, warp } : plain;
}

/** Detail below this many times the noise is not raised to full strength. */
const FAINT_OVER_NOISE = 12;

const pyramids = new WeakMap<Thumbnail, Pyramid>();

/** Made once for a thumbnail, which is compared with several slides. */
export function getPyramid(thumbnail: Thumbnail): Pyramid {
  const known = pyramids.get(thumbnail);
  if (known) return known;
  const { fine, ink } = equalise(thumbnail);
  const pyramid = buildPyramid(fine, ink);
  pyramids.set(thumbnail, pyramid);
  return pyramid;
}

/** The detail over its strength nearby, with its sign and without, so that faint and strong ink weigh the same. */
function equalise({ detail, energy, noise, unknown }: Thumbnail): { fine: Field; ink: Field } {
  const { width, height, values } = detail;
  const power = blur({ width: width / 4, height: height / 4, values: meanProducts(detail, detail, 4) }, 1).values;
  const floor = Math.max(FAINT_OVER_NOISE * noise, (0.2 * sum(energy)) / GRID.count);
  const [fine, ink] = [blankField(detail), blankField(detail)];
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x += 4) {
      if (unknown[GRID.cellAt(x, y)]) continue;
      const scale = 1 / Math.sqrt(power[(y >> 2) * (width >> 2) + (x >> 2)] + floor);
      for (let at = y * width + x, end = at + 4; at < end; at++) {
        fine.values[at] = values[at] * scale;
        ink.values[at] = Math.abs(values[at]) * scale;
      }
    }
  }
  return { fine, ink };
}

export function warpThumbnail(thumbnail: Thumbnail, warp: Warp): Thumbnail {
  const unknown = GRID.where((cell) => {
    const [u, v] = warpPoint([toUnit(GRID.column(cell), COLUMNS), toUnit(GRID.row(cell), ROWS)], warp);
    const [x, y] = [((u + 1) * THUMBNAIL_SIZE.width) / 2, ((v + 1) * THUMBNAIL_SIZE.height) / 2];
    const inset = Math.min(x, y, THUMBNAIL_SIZE.width - x, THUMBNAIL_SIZE.height - y);
    return inset < CELL / 4 || thumbnail.unknown[GRID.cellAt(x, y)];
  });
  return { ...thumbnail, ...measureThumbnail(warpField(thumbnail.detail, warp), unknown, thumbnail.noise) };
}
