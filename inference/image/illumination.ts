import type { Picture, Size } from '../../capture/index.js';
import { blur, type Field } from './field.js';
import type { Grid } from './grid.js';
import { leastSquares, weighMiss } from './least-squares.js';
import type { Mask } from './mask.js';
import { median, sum } from './statistics.js';
import { toUnit } from './warp.js';

// The light on a surface, apart from what is written on it. `morphology.ts` takes the strokes out first.

/** Three logarithms a cell: its level, red over green, and blue over green. A change of light only adds to them. */
export type Tones = Float32Array;

/** The offsets keep noise in the darkest levels from counting as light, and still more from counting as colour. */
const [LEVELS, HUES] = [12, 32].map((offset) =>
  Float32Array.from({ length: 256 }, (_, level) => Math.log(level + offset)),
);

const SAMPLES = 400;

/** The fit narrows its idea of board step by step. Hues vary less than levels do, by the factor below. */
const TOLERANCES = [0.3, 0.2, 0.12];
const HUE_FACTOR = 3;

/** In samples. It keeps the light flat where nothing of the board shows, instead of bending it towards a person. */
const STIFFNESS = 1.5;

export function toTones({ data }: Picture): Tones {
  const tones = new Float32Array(data.length);
  for (let at = 0; at < data.length; at += 3) {
    tones[at] = LEVELS[Math.round((data[at] + data[at + 1] + data[at + 2]) / 3)];
    tones[at + 1] = HUES[data[at]] - HUES[data[at + 1]];
    tones[at + 2] = HUES[data[at + 2]] - HUES[data[at + 1]];
  }
  return tones;
}

const termsAt = (x: number, y: number): number[] => [1, x, y, x * x, x * y, y * y];
const lightAt = (f: number[], x: number, y: number): number =>
  f[0] + x * (f[1] + x * f[3] + y * f[4]) + y * (f[2] + y * f[5]);
const FLATNESS = [1, 2, 3, 4, 5].map((term) => ({
  terms: [0, 0, 0, 0, 0, 0].with(term, 1),
  value: 0,
  weight: STIFFNESS,
}));

/**
 * Takes out, in place, the light that most of a surface of one colour agrees on: a quadratic, fitted robustly, as in
 * retrospective shading correction (Tomaževič et al., 2002). `residual` is how the bare surface is known to differ.
 */
export function removeSmoothLight(tones: Tones, board: { grid: Grid; residual: Tones; avoid: Mask }): Tones {
  const { columns, rows, count, inner } = board.grid;
  // Steps of the golden ratio spread the samples evenly, whatever the shape of the grid.
  const spread = Array.from(
    { length: SAMPLES },
    (_, i) => Math.floor(((i + 0.5) * rows) / SAMPLES) * columns + Math.floor(((i * 0.618034) % 1) * columns),
  );
  const free = spread.filter((cell) => cell < count && inner[cell] && !board.avoid[cell]);
  const samples = (free.length > SAMPLES / 5 ? free : spread).map((cell) => {
    const x = toUnit(cell % columns, columns);
    const y = toUnit(Math.floor(cell / columns), rows);
    return {
      x,
      y,
      terms: termsAt(x, y),
      values: [0, 1, 2].map((i) => tones[3 * cell + i] - board.residual[3 * cell + i]),
    };
  });

  let light = [0, 1, 2].map((i) =>
    [0, 0, 0, 0, 0, 0].with(
      0,
      median(
        samples.map(({ values }) => values[i]),
        0,
      ),
    ),
  );
  for (const tolerance of TOLERANCES) {
    const weights = samples.map((sample) => weighMiss(measureMiss(sample, light), tolerance));
    light = light.map((_, i) =>
      leastSquares(
        samples.map(({ terms, values }, n) => ({ terms, value: values[i], weight: weights[n] })).concat(FLATNESS),
      ),
    );
  }
  for (let i = 0; i < light.length; i++) subtractLight(tones, i, light[i], board.grid);
  return tones;
}

function measureMiss({ x, y, values }: { x: number; y: number; values: number[] }, light: number[][]): number {
  const red = Math.abs(values[1] - lightAt(light[1], x, y));
  const blue = Math.abs(values[2] - lightAt(light[2], x, y));
  return Math.max(Math.abs(values[0] - lightAt(light[0], x, y)), HUE_FACTOR * red, HUE_FACTOR * blue);
}

function subtractLight(tones: Tones, tone: number, terms: number[], { columns, rows }: Grid): void {
  for (let row = 0, at = tone; row < rows; row++) {
    const y = toUnit(row, rows);
    for (let column = 0; column < columns; column++, at += 3) tones[at] -= lightAt(terms, toUnit(column, columns), y);
  }
}

/** What is further away, in pixels, has a say only where there is nothing nearer. */
const REACHES = [
  { radius: 2, weight: 1 },
  { radius: 5, weight: 0.01 },
  { radius: 14, weight: 2e-4 },
];
const EVERYWHERE = 2e-6;

function addScaled(total: Float32Array, values: Float32Array, weight: number): void {
  for (let at = 0; at < total.length; at++) total[at] += weight * values[at];
}

function spreadOut(values: Float32Array, { width, height }: Size): Float32Array {
  const total = new Float32Array(values.length).fill((EVERYWHERE * sum(values)) / values.length);
  let layer: Field = { width, height, values };
  for (const { radius, weight } of REACHES) {
    layer = blur(layer, radius);
    addScaled(total, layer.values, weight);
  }
  return total;
}

function weighChannel(colours: Uint8Array, channel: number, weights: Float32Array): Float32Array {
  const levels = new Float32Array(weights.length);
  for (let at = 0; at < levels.length; at++) levels[at] = weights[at] * colours[3 * at + channel];
  return levels;
}

function divideInPlace(values: Float32Array, by: Float32Array): Float32Array {
  for (let at = 0; at < values.length; at++) values[at] /= by[at];
  return values;
}

/**
 * Carries the colour of the pixels that have weight on under the others, by normalized convolution (Knutsson and
 * Westin, 1993). For light that is not smooth enough for a quadratic, such as a projector's.
 */
export function interpolateLight(colours: Uint8Array, weights: Float32Array, size: Size): Field[] {
  const whole = spreadOut(weights, size);
  return [0, 1, 2].map((channel) => ({
    width: size.width,
    height: size.height,
    values: divideInPlace(spreadOut(weighChannel(colours, channel, weights), size), whole),
  }));
}
