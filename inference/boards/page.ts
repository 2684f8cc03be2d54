import { boxBlur, type Picture, resize } from '../../capture/index.js';
import { CELL } from '../image/grid.js';
import { median, ramp } from '../image/statistics.js';
import { findPeaks, type Layer } from './layer.js';
import { EDGE_OF_STROKE } from './writing.js';

/** Faint words are deepened until they print like the rest, but nothing under this many thresholds turns black. */
const LEAST_FULL_DEPTH = 1.5;

/** A tint weaker than the first is the camera's, not the pen's. From the second on, a colour is printed in full. */
const [NO_TINT, FULL_TINT] = [0.17, 0.55];

/** The lightest that a channel of a pen's colour gets, so that yellow chalk still shows on paper. */
const LIGHTEST = 200;
/** The same for the colour's grey, and how much each channel adds to that. */
const [LIGHTEST_GREY, GREY_SHARES] = [115, [0.3, 0.59, 0.11]];

/** Pixels. A camera keeps colour more coarsely than brightness, so a stroke's colour is taken from around it. */
const COLOUR_RADIUS = 4;

/** At each pixel, how deep the strokes around it get. */
function measureFullDepths(writing: Picture): Uint8Array {
  const [columns, rows] = [writing.width / CELL, writing.height / CELL];
  const peaks = findPeaks(writing);
  const around = peaks.map((_, cell) => {
    let [sum, weights] = [0, 0];
    for (let row = Math.max(0, Math.floor(cell / columns) - 1); row <= Math.min(rows - 1, cell / columns + 1); row++) {
      for (
        let column = Math.max(0, (cell % columns) - 1);
        column <= Math.min(columns - 1, (cell % columns) + 1);
        column++
      ) {
        const peak = peaks[row * columns + column];
        sum += peak ** 3;
        weights += peak ** 2;
      }
    }
    return weights && sum / weights;
  });
  return resize({ width: columns, height: rows, channels: 1, data: around }, writing).data;
}

/** The ink's colour around each pixel, with the smears and the noise between the strokes left out. */
function measureColours({ ink }: Layer, writing: Picture): Uint8Array {
  const data = new Uint8Array(ink.data.length);
  for (let at = 0; at < data.length; at += 3) {
    if (!writing.data[at / 3]) continue;
    const strongest = Math.max(ink.data[at], ink.data[at + 1], ink.data[at + 2]);
    const [smear, depth] = [Math.max(0, strongest - writing.data[at / 3]), writing.data[at / 3]];
    const gain = Math.min(4, 255 / depth);
    for (let i = at; i < at + 3; i++) data[i] = gain * Math.max(0, ink.data[i] - smear);
  }
  return boxBlur({ ...ink, data }, COLOUR_RADIUS).data;
}

/** Most chalk is white. A mild tint that most strokes share comes from the board and the light, and is taken out. */
function balanceWhite(colours: Uint8Array, writing: Picture): void {
  const pixels: number[] = [];
  for (let at = 0; at < writing.data.length; at += 7) if (writing.data[at]) pixels.push(3 * at);
  const shareOf = (at: number, i: number): number =>
    colours[at + i] / Math.max(1, colours[at], colours[at + 1], colours[at + 2]);
  const usual = [0, 1, 2].map((i) =>
    median(
      pixels.map((at) => shareOf(at, i)),
      1,
    ),
  );
  const least = Math.min(...usual);
  if (1 - least < FULL_TINT) for (let at = 0; at < colours.length; at++) colours[at] *= least / usual[at % 3];
}

/** Dark ink on white, whatever the board: white chalk prints black, and colours keep their hue. */
export function printPage(board: { layer: Layer; writing: Picture; threshold: number; isChalk: boolean }): Picture {
  const { layer, writing, threshold, isChalk } = board;
  const [fullDepths, colours] = [measureFullDepths(writing), measureColours(layer, writing)];
  if (isChalk) balanceWhite(colours, writing);
  const [data, pen] = [new Uint8Array(colours.length).fill(255), new Float64Array(3)];
  for (let at = 0; at < writing.data.length; at++) {
    if (!writing.data[at]) continue;
    const full = Math.max(fullDepths[at], LEAST_FULL_DEPTH * threshold);
    // Starting well above zero trims the lens's blur from both sides of a stroke.
    const cover = ramp(writing.data[at], Math.max(EDGE_OF_STROKE * threshold, 0.2 * full), 0.9 * full);
    const most = Math.max(1, colours[3 * at], colours[3 * at + 1], colours[3 * at + 2]);
    const least = Math.min(colours[3 * at], colours[3 * at + 1], colours[3 * at + 2]);
    const saturation = LIGHTEST * ramp((most - least) / most, NO_TINT, FULL_TINT);
    let grey = 0;
    for (let i = 0; i < 3; i++) {
      const tint = isChalk ? colours[3 * at + i] - least : most - colours[3 * at + i];
      // Squared, so that the camera's colour noise does not turn red into magenta.
      pen[i] = saturation * (tint / Math.max(1, most - least)) ** 2;
      grey += GREY_SHARES[i] * pen[i];
    }
    const shade = Math.min(1, LIGHTEST_GREY / grey);
    for (let i = 0; i < 3; i++) data[3 * at + i] = 255 - cover * (255 - shade * pen[i]);
  }
  return { ...layer.ink, data };
}

/** The strokes as they are, for a person who looks into the tracker: mid grey is the threshold. */
export function printStrokes({ strokes }: Layer, threshold: number): Picture {
  return { ...strokes, data: strokes.data.map((depth) => Math.max(0, 255 - (128 * depth) / threshold)) };
}
