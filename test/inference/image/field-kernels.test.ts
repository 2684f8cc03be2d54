import fc from 'fast-check';
import { expect, test } from 'vitest';
import { boxBlur } from '../../../capture/index.js';
import { bandPass, blur, type Field, halve, meanProducts, toLuma } from '../../../inference/image/field.js';
import { measureCorners, measureDistances } from '../../../inference/image/keypoints.js';
import { removeStrokes } from '../../../inference/image/morphology.js';
import { correlateShifted, multiplySlopes } from '../../../inference/image/registration.js';
import { ACROSS, DOWN, factorsAt, TERMS, toUnit, warpField } from '../../../inference/image/warp.js';
import { DOWNWARDS, edgesOf, RIGHTWARDS } from '../../../inference/room/survey/edges.js';
import { TONES } from '../../../inference/room/survey/tones.js';
import { applyTone } from '../../../inference/slides/tones.js';
import { anyPicture, at, noise, painted, seeded, sides } from '../../capture/pictures.js';

const between = (min: number, max: number) =>
  fc.integer({ min: 0, max: 1000 }).map((i) => min + ((max - min) * i) / 1000);
const upTo = (count: number) => [...Array(count).keys()];
const around = (reach: number) =>
  upTo((2 * reach + 1) ** 2).map((i) => [(i % (2 * reach + 1)) - reach, Math.floor(i / (2 * reach + 1)) - reach]);
const meanOf = (values: number[]) => values.reduce((a, b) => a + b) / values.length;
const clamped = (value: number, min: number, max: number) => Math.max(min, Math.min(max, value));
const grid = (width: number, height: number, value: (x: number, y: number) => number) =>
  upTo(width * height).map((i) => value(i % width, Math.floor(i / width)));
const cellMeans = (columns: number, rows: number, side: number, value: (x: number, y: number) => number) =>
  grid(columns, rows, (column, row) => meanOf(grid(side, side, (x, y) => value(column * side + x, row * side + y))));

function fieldOfNoise(width: number, height: number, seed: number): Field {
  return { width, height, values: Float32Array.from(noise(width, height, seed, 1).data, (level) => level / 128 - 1) };
}

const sample = ({ width, height, values }: Field, x: number, y: number) =>
  values[clamped(y, 0, height - 1) * width + clamped(x, 0, width - 1)];

function bilinear(field: Field, x: number, y: number) {
  const [across, down] = [clamped(x, 0, field.width - 1.001), clamped(y, 0, field.height - 1.001)];
  const [left, top] = [Math.floor(across), Math.floor(down)];
  const row = (line) => sample(field, left, line) * (1 - (across % 1)) + sample(field, left + 1, line) * (across % 1);
  return row(top) * (1 - (down % 1)) + row(top + 1) * (down % 1);
}

function expectClose(actual: ArrayLike<number>, expected: ArrayLike<number>, tolerance = 1e-4) {
  expect(actual.length).toBe(expected.length);
  const worst = Array.from(actual).reduce((most, value, i) => Math.max(most, Math.abs(value - expected[i])), 0);
  expect(worst).toBeLessThanOrEqual(tolerance);
}

const holds = (...parts) => fc.assert(fc.property(...parts), seeded(20));

test('takes the luma as the plain formula does', () => {
  holds(anyPicture([3]), (picture) => {
    const luma = (x, y) => 0.3 * at(picture, x, y, 0) + 0.59 * at(picture, x, y, 1) + 0.11 * at(picture, x, y, 2);
    expectClose(toLuma(picture).values, grid(picture.width, picture.height, luma));
  });
});

test('blurs a field as a plain mean does', () => {
  holds(sides(30), sides(20), sides(6), fc.nat(), (width, height, radius, seed) => {
    const field = fieldOfNoise(width, height, seed);
    const mean = (x, y) => meanOf(around(radius).map(([dx, dy]) => sample(field, x + dx, y + dy)));
    expectClose(blur(field, radius).values, grid(width, height, mean));
  });
});

test('halves a field as a plain mean does', () => {
  holds(sides(30), sides(20), fc.nat(), (width, height, seed) => {
    const field = fieldOfNoise(2 * width, 2 * height, seed);
    expectClose(
      halve(field).values,
      cellMeans(width, height, 2, (x, y) => sample(field, x, y)),
    );
  });
});

test('multiplies cell by cell as plain loops do', () => {
  holds(sides(9), sides(7), fc.constantFrom(4, 8), fc.nat(), (columns, rows, side, seed) => {
    const [a, b] = [0, 1].map((i) => fieldOfNoise(columns * side, rows * side, seed + i));
    expectClose(
      meanProducts(a, b, side),
      cellMeans(columns, rows, side, (x, y) => sample(a, x, y) * sample(b, x, y)),
    );
  });
});

test('correlates as plain loops do', () => {
  holds(sides(90), sides(25), fc.nat(), (length, reach, seed) => {
    const [a, b] = [0, 1].map((i) => fieldOfNoise(length, 1, seed + i).values);
    const plain = upTo(2 * reach + 1).map((shift) =>
      a.reduce((sum, value, i) => sum + value * (b[i + shift - reach] ?? 0), 0),
    );
    expectClose(correlateShifted(a, b, reach), plain);
  });
});

test('sums slopes as plain loops do', () => {
  holds(sides(12), sides(30, 4), fc.nat(), (columns, height, seed) => {
    const width = 4 * columns;
    const [a, b] = [0, 1].map((i) => fieldOfNoise(width, height, seed + i));
    const both = (x, y) => sample(a, x, y) + sample(b, x, y);
    const inRows = (y) => Number(y > 0 && y < height - 1);
    const across = (x, y) => (inRows(y) * Number(x > 0 && x < width - 1) * (both(x + 1, y) - both(x - 1, y))) / 4;
    const down = (x, y) => (inRows(y) * (both(x, y + 1) - both(x, y - 1))) / 4;
    const { xy, ye, rows } = multiplySlopes(a, b);
    expectClose(
      xy,
      cellMeans(columns, rows, 4, (x, y) => across(x, y) * down(x, y)),
    );
    expectClose(
      ye,
      cellMeans(columns, rows, 4, (x, y) => down(x, y) * (sample(a, x, y) - sample(b, x, y))),
    );
  });
});

test('warps a field as plain bilinear sampling does', () => {
  const anyWarp = fc.array(between(-0.113, 0.127), { minLength: 2 * TERMS, maxLength: 2 * TERMS });
  holds(sides(50, 2), sides(30, 2), anyWarp, fc.nat(), (width, height, warp, seed) => {
    const field = fieldOfNoise(width, height, seed);
    const plain = grid(width, height, (column, row) => {
      const [us, vs] = [factorsAt(toUnit(column, width)), factorsAt(toUnit(row, height))];
      const offset = (first) => upTo(TERMS).reduce((sum, i) => sum + warp[first + i] * us[ACROSS[i]] * vs[DOWN[i]], 0);
      const [x, y] = [column + (offset(0) * width) / 2, row + (offset(TERMS) * height) / 2];
      return x > -1 && y > -1 && x < width - 0.001 && y < height - 0.001 ? bilinear(field, x, y) : 0;
    });
    expectClose(warpField(field, warp).values, plain, 1e-3);
  });
});

test('tones a page as the plain formula does', () => {
  holds(anyPicture([3]), between(1, 4), between(1, 2), between(1, 40), (picture, contrast, saturation, grain) => {
    const { width, height } = picture;
    const [shades, ground] = [noise(width, height, 5), [250, 240, 30] as const];
    const plain = painted(width, height, (x, y, channel) => {
      const distances = upTo(3).map(
        (c) => (255 * (at(picture, x, y, c) - at(shades, x, y, c))) / clamped(at(shades, x, y, c), 90, 200),
      );
      const luma = 0.3 * distances[0] + 0.59 * distances[1] + 0.11 * distances[2];
      const kept = clamped(Math.max(Math.abs(luma), ...distances.map((d) => Math.abs(d) / 2)) / grain - 1, 0, 1);
      return clamped(ground[channel] + kept * (contrast * luma + saturation * (distances[channel] - luma)), 0, 255);
    });
    expectClose(
      applyTone(picture, shades, { ground, light: [90, 200], contrast, saturation, grain }).data,
      plain.data,
      1,
    );
  });
});

test('takes out strokes as a plain closing or opening does', () => {
  holds(
    sides(14),
    sides(10),
    sides(2),
    fc.constantFrom('dark', 'light'),
    fc.nat(),
    (width, height, reach, ink, seed) => {
      const picture = noise(width, height, seed);
      const [first, second] = ink === 'dark' ? [Math.max, Math.min] : [Math.min, Math.max];
      const spread = (x, y, c) => first(...around(reach).map(([dx, dy]) => at(picture, x + dx, y + dy, c)));
      const plain = painted(width, height, (x, y, c) =>
        second(...around(reach).map(([dx, dy]) => spread(x + dx, y + dy, c))),
      );
      expectClose(removeStrokes(picture, ink, reach).data, plain.data, 0);
    },
  );
});

test('takes a band of a picture as two blurs do', () => {
  holds(anyPicture(), fc.nat(2), sides(4), (picture, fineRadius, wideRadius) => {
    const field = picture.channels === 3 ? toLuma(picture) : { ...picture, values: Float32Array.from(picture.data) };
    const fine = blur(field, fineRadius);
    const wide = blur(fine, wideRadius).values;
    expectClose(
      bandPass(picture, fineRadius, wideRadius).values,
      fine.values.map((value, i) => value - wide[i]),
    );
  });
});

test('measures corners as the plain structure tensor does', () => {
  holds(sides(30, 3), sides(20, 3), fc.nat(), (width, height, seed) => {
    const { data } = noise(width, height, seed, 1);
    const slope = (step) => (i) => (i < width || i >= data.length - width ? 0 : (data[i + step] - data[i - step]) / 2);
    const [x, y] = [slope(1), slope(width)];
    const average = (a, b) =>
      blur(blur({ width, height, values: Float32Array.from(data, (_, i) => a(i) * b(i)) }, 1), 1).values;
    const [xx, xy, yy] = [average(x, x), average(x, y), average(y, y)];
    const smaller = xx.map((_, i) => (xx[i] + yy[i]) / 2 - Math.hypot((xx[i] - yy[i]) / 2, xy[i]));
    expectClose(measureCorners({ width, height, channels: 1, data }), smaller, 1e-2);
  });
});

test('counts the bits in which descriptions differ as a plain loop does', () => {
  holds(fc.nat(6), fc.nat(6), fc.nat(), (count, otherCount, seed) => {
    const [from, to] = [count, otherCount].map(
      (length, i) => new Int32Array(noise(32, length, seed + i, 1).data.buffer),
    );
    const countOnes = (word) => (word >>> 0).toString(2).replaceAll('0', '').length;
    const distance = (j, i) => upTo(8).reduce((sum, word) => sum + countOnes(from[8 * i + word] ^ to[8 * j + word]), 0);
    expect([...measureDistances(from, to)]).toEqual(grid(otherCount, count, distance));
  });
});

test("finds the slope of the channel that changes most as Sobel's operator does", () => {
  holds(sides(30, 8), sides(20, 8), fc.nat(), (width, height, seed) => {
    const picture = noise(width, height, seed);
    const [{ slope, across }, smooth] = [edgesOf(picture), boxBlur(picture, 1)];
    for (const i of upTo(width * (height - 6)).map((i) => i + 3 * width)) {
      const tone = (channel, dx, dy) => TONES[smooth.data[3 * (i + dy * width + dx) + channel]];
      const rise = (channel, dx, dy) => tone(channel, dx, dy) - tone(channel, -dx, -dy);
      const rough = [0, 1, 2].map((channel) => Math.abs(rise(channel, 1, 0)) + Math.abs(rise(channel, 0, 1)));
      const channel = rough.indexOf(Math.max(...rough));
      const x = (rise(channel, 1, 1) + rise(channel, 1, -1) + 2 * rise(channel, 1, 0)) / 8;
      const y = (rise(channel, 1, 1) - rise(channel, 1, -1) + 2 * rise(channel, 0, 1)) / 8;
      if (rough[channel] > 1.4) expect(Math.abs(slope[i] + 0.5 - 64 * Math.hypot(x, y))).toBeLessThan(0.51);
      if (across[i])
        expect(RIGHTWARDS[across[i]] * x + DOWNWARDS[across[i]] * y).toBeGreaterThan(0.999 * Math.hypot(x, y));
    }
  });
});
