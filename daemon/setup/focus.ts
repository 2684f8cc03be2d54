import { type Corners, crop, decodeStill, type Picture, type Still, toGrey } from '../../capture/index.js';
import { type Finding, ok, skipped, warning } from './finding.js';

/** In pixels: an edge is judged from this far on either side. */
const REACH = 8;
/** In grey levels. Fainter edges are lost in the noise. */
const MIN_CONTRAST = 40;
const MIN_EDGES = 50;
/** Slanted edges and shadows are soft through any lens, so it is judged by its sharpest fifth. */
const SHARPEST_SHARE = 0.2;
const ROW_STEP = 2;
/** In pixels. A sharp still smears an edge over one or two, and a pen's stroke is about three wide. */
const MAX_BLUR = 3;

/** The width of each edge that a row crosses: its contrast over its steepest step. */
function* edgeWidthsIn(row: Uint8Array): Generator<number> {
  const stepAt = (x: number): number => Math.abs(row[x + 1] - row[x]);
  for (let x = REACH; x < row.length - REACH - 1; x++) {
    const step = stepAt(x);
    if (step * 2 * REACH < MIN_CONTRAST) continue;
    let [darkest, lightest, steepest] = [255, 0, 0];
    for (let at = x - REACH; at < x + REACH; at++) {
      [darkest, lightest] = [Math.min(darkest, row[at]), Math.max(lightest, row[at])];
      steepest = Math.max(steepest, stepAt(at));
    }
    if (step === steepest && lightest - darkest >= MIN_CONTRAST) yield (lightest - darkest) / step;
  }
}

function around(picture: Picture, corners: Corners[]): Picture {
  const [xs, ys] = [0, 1].map((axis) => corners.flat().map((corner) => Math.round(corner[axis])));
  const [left, top] = [xs, ys].map((values) => Math.max(0, Math.min(...values) - 2 * REACH));
  const right = Math.min(picture.width, Math.max(...xs) + 2 * REACH);
  const bottom = Math.min(picture.height, Math.max(...ys) + 2 * REACH);
  return crop(picture, { left, top, width: right - left, height: bottom - top });
}

/** Over how many pixels the still smears an edge on and around these surfaces. Nothing if they show no edges. */
export async function measureBlur(still: Still, surfaces: Corners[]): Promise<number | undefined> {
  return measureBlurIn(around(await decodeStill(still), surfaces));
}

export function measureBlurIn(picture: Picture): number | undefined {
  const { data, width, height } = toGrey(picture);
  const widths: number[] = [];
  for (let y = 0; y < height; y += ROW_STEP) widths.push(...edgeWidthsIn(data.subarray(y * width, (y + 1) * width)));
  if (widths.length < MIN_EDGES) return undefined;
  return widths.sort((a, b) => a - b)[Math.floor(SHARPEST_SHARE * widths.length)];
}

export function judgeBlur(blur: number | undefined): Finding {
  if (blur === undefined) return skipped('Focus', 'nothing to judge it by: switch the lights on and write on a board');
  const text = `an edge is ${blur.toFixed(1)} pixels wide`;
  if (blur <= MAX_BLUR) return ok('Focus', text);
  return warning('Focus', `${text}, and should be under ${MAX_BLUR}`, 'clean the lens, and focus it on the board');
}
