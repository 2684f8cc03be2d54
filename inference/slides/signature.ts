import { deflateRawSync, inflateRawSync } from 'node:zlib';
import type { Size } from '../../capture/index.js';
import type { Field } from '../image/field.js';
import { blankField } from '../image/field.js';
import type { Mask } from '../image/mask.js';
import { count } from '../image/mask.js';
import { quantile } from '../image/statistics.js';
import type { CloseUp } from './close-up.js';
import { withoutSpecks } from './difference.js';
import { CLOSE_SIZE, COLUMNS, GRID, THUMBNAIL_SIZE } from './grid.js';
import type { Signature } from './state.js';
import type { Thumbnail } from './thumbnail.js';
import { measureThumbnail } from './thumbnail.js';

/** Detail is stored as its square root in steps of this size, which is as fair to faint ink as to strong. */
const STEP = 0.4;

const LEVELS = Float32Array.from({ length: 256 }, (_, i) => (i - 128) * Math.abs(i - 128) * STEP * STEP);

export const countInk = (thumbnail: Thumbnail): number => count(withoutSpecks(thumbnail.inked));

/** `detail` covers the grid at any size. Only what lies in `cells` is kept, and `rest` comes after it. */
function packDetail({ width, height, values }: Field, cells: Mask, rest: Mask = new Uint8Array()): Uint8Array {
  const side = width / COLUMNS;
  const bytes = new Int8Array(values.length + rest.length);
  for (let y = 0; y < height; y++) {
    for (let column = 0; column < COLUMNS; column++) {
      if (!cells[Math.floor(y / side) * COLUMNS + column]) continue;
      for (let at = y * width + column * side, end = at + side; at < end; at++)
        bytes[at] = Math.sign(values[at]) * Math.round(Math.sqrt(Math.abs(values[at])) / STEP);
    }
  }
  bytes.set(rest, values.length);
  // Copied, or it would keep zlib's whole output buffer alive.
  return new Uint8Array(deflateRawSync(bytes, { level: 1 }));
}

function unpackDetail(packed: Uint8Array, size: Size): { detail: Field; rest: Mask } {
  const bytes = new Int8Array(inflateRawSync(packed));
  const detail = blankField(size);
  const { values } = detail;
  for (let at = 0; at < values.length; at++) values[at] = LEVELS[bytes[at] + 128];
  return { detail, rest: Uint8Array.from(bytes.subarray(values.length)) };
}

export function packSignature(thumbnail: Thumbnail, closeUp?: CloseUp): Signature {
  const near = GRID.dilate(thumbnail.inked);
  return {
    packed: packDetail(thumbnail.detail, near, thumbnail.unknown),
    noise: thumbnail.noise,
    ink: countInk(thumbnail),
    sketch: sketchInk(thumbnail),
    ...(closeUp && { closeUp: { packed: packDetail(closeUp.detail, near), colours: closeUp.colours } }),
  };
}

export function unpackSignature({ packed, noise }: Signature): Thumbnail {
  const { detail, rest: unknown } = unpackDetail(packed, THUMBNAIL_SIZE);
  return measureThumbnail(detail, unknown, noise);
}

export const unpackCloseUp = ({ closeUp }: Signature): CloseUp | undefined =>
  closeUp && { detail: unpackDetail(closeUp.packed, CLOSE_SIZE).detail, colours: closeUp.colours };

/** How strong the ink is in each cell, from 0 to 100, or -1 where that is not known. */
export function sketchInk({ energy, inked, unknown }: Thumbnail): Int8Array {
  const strong = quantile(
    energy.filter((_, cell) => inked[cell]),
    0.75,
    0,
  );
  return Int8Array.from(energy, (value, cell) =>
    unknown[cell] ? -1 : inked[cell] * Math.min(100, 70 * (value / strong) ** 0.25),
  );
}

/** From 0 to 1: how alike the sketches are, and how much of each lies within the other. */
export function compareSketches(a: Int8Array, b: Int8Array): { alike: number; within: number } {
  let [inA, inB, inBoth] = [1, 1, 0];
  for (let cell = 0; cell < a.length; cell++) {
    if (a[cell] < 0 || b[cell] < 0) continue;
    inA += a[cell];
    inB += b[cell];
    inBoth += Math.min(a[cell], b[cell]);
  }
  return { alike: inBoth / (inA + inB - inBoth), within: inBoth / Math.min(inA, inB) };
}
