import type { Picture, Size } from '../../capture/index.js';
import { blur, type Field } from './field.js';
import type { Grid } from './grid.js';
import { leastSquares, weighMiss } from './least-squares.js';
import type { Mask } from './mask.js';
import { median, sum } from './statistics.js';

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
  const across = (column: number): number => (2 * column + 1) / columns - 1;
  const down = (row: number): number => (2 * row + 1) / rows - 1;
  // Steps of the golden ratio spread the samples evenly, whatever the shape of the grid.
  const spread = Array.from(
    { length: SAMPLES },
    (_, i) => Math.floor(((i + 0.5) * rows) / SAMPLES) * columns + Math.floor(((i * 0.618034) % 1) * columns),
  );
  const free = spread.filter((cell) => cell < count && inner[cell] && !board.avoid[cell]);
  const samples = (free.length > SAMPLES / 5 ? free : spread).map((cell) => {
    const [x, y] = [across(cell % columns), down(Math.floor(cell / columns))];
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
    const weights = samples.map(({ x, y, values }) => {
      const [level, red, blue] = values.map((value, i) => Math.abs(value - lightAt(light[i], x, y)));
      return weighMiss(Math.max(level, HUE_FACTOR * red, HUE_FACTOR * blue), tolerance);
    });
    light = light.map((_, i) =>
      leastSquares([
        ...samples.map(({ terms, values }, n) => ({ terms, value: values[i], weight: weights[n] })),
        ...FLATNESS,
      ]),
    );
  }
  for (const [i, terms] of light.entries()) {
    for (let row = 0, at = i; row < rows; row++) {
      const y = down(row);
      for (let column = 0; column < columns; column++, at += 3) tones[at] -= lightAt(terms, across(column), y);
    }
  }
  return tones;
}

/** What is further away, in pixels, has a say only where there is nothing nearer. */
const REACHES = [
  { radius: 2, weight: 1 },
  { radius: 5, weight: 0.01 },
  { radius: 14, weight: 2e-4 },
];
const EVERYWHERE = 2e-6;

/**
 * Carries the colour of the pixels that have weight on under the others, by normalized convolution (Knutsson and
 * Westin, 1993). For light that is not smooth enough for a quadratic, such as a projector's.
 */
export function interpolateLight(colours: Uint8Array, weights: Float32Array, size: Size): Field[] {
  const spread = (values: Float32Array) => {
    const total = new Float32Array(values.length).fill((EVERYWHERE * sum(values)) / values.length);
    let layer: Field = { ...size, values };
    for (const { radius, weight } of REACHES) {
      layer = blur(layer, radius);
      for (let at = 0; at < total.length; at++) total[at] += weight * layer.values[at];
    }
    return total;
  };
  const whole = spread(weights);
  return [0, 1, 2].map((channel) => {
    const levels = new Float32Array(weights.length);
    for (let at = 0; at < levels.length; at++) levels[at] = weights[at] * colours[3 * at + channel];
    const values = spread(levels);
    for (let at = 0; at < values.length; at++) values[at] /= whole[at];
    return { ...size, values };
  });
}
