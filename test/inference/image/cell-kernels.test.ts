import fc from 'fast-check';
import { expect, test } from 'vitest';
import type { Picture } from '../../../capture/index.js';
import { blankLayer, countUnknown, findPeaks, readInk } from '../../../inference/boards/layer.js';
import { countChanges } from '../../../inference/image/change.js';
import { CELL, Grid } from '../../../inference/image/grid.js';
import { blend } from '../../../inference/image/plate.js';
import { at, largestDifference, noise, painted, seeded, sides } from '../../capture/pictures.js';

const boardSizes = fc.record({
  width: sides(4).map((pairs) => 2 * CELL * pairs),
  height: sides(4).map((rows) => CELL * rows),
});
const levels = fc.integer({ min: 1, max: 255 });
const range = (length: number, from = 0) => Array.from({ length }, (_, i) => from + i);

const mapped = (picture: Picture, shade: Parameters<typeof painted>[2], channels = picture.channels) =>
  painted(picture.width, picture.height, shade, channels);

/** The greatest or the least value within `reach` pixels, along the rows and then down the columns. */
function extreme(pick: typeof Math.max, picture: Picture, reach: number) {
  const steps = range(2 * reach + 1, -reach);
  const rows = mapped(picture, (x, y, channel) => pick(...steps.map((step) => at(picture, x + step, y, channel))));
  return mapped(picture, (x, y, channel) => pick(...steps.map((step) => at(rows, x, y + step, channel))));
}

function byCell({ width, height }: Picture, judge: (pixels: number[][]) => number) {
  const pixelsOf = (left: number, top: number) => range(CELL, top).flatMap((y) => range(CELL, left).map((x) => [x, y]));
  return painted(width / CELL, height / CELL, (column, row) => judge(pixelsOf(CELL * column, CELL * row)), 1).data;
}

test('reads ink and chalk as a plain closing and opening do', () => {
  const agrees = (size: { width: number; height: number }, seed: number, chalk: number | undefined) => {
    const grain = noise(size.width, size.height, seed);
    const view = mapped(grain, (x, y, channel) => at(grain, x, y, channel) / 2 + ((3 * x + y) % 128));
    const dark = chalk === undefined ? view : mapped(view, (x, y, channel) => 255 - at(view, x, y, channel));
    const ground = extreme(Math.min, extreme(Math.max, dark, 13), 13);
    const ink = mapped(view, (x, y, channel) => {
      const bare = at(ground, x, y, channel);
      return Math.min(255, (255 * (bare - at(dark, x, y, channel))) / (chalk ?? Math.max(24, bare)));
    });
    const layer = blankLayer(size);
    readInk(view, chalk, layer);
    expect(largestDifference(layer.ink, ink)).toBeLessThanOrEqual(1);

    const strongest = mapped(view, (x, y) => Math.max(...range(3).map((channel) => at(layer.ink, x, y, channel))), 1);
    const smears = extreme(Math.max, extreme(Math.min, strongest, 4), 4);
    expect(layer.strokes).toEqual(mapped(strongest, (x, y) => at(strongest, x, y) - at(smears, x, y)));
  };
  fc.assert(
    fc.property(boardSizes, fc.nat(), fc.option(fc.integer({ min: 60, max: 500 }), { nil: undefined }), agrees),
    seeded(12),
  );
});

test('counts the strokes that an older picture lacks as a plain loop does', () => {
  const agrees = ({ width, height }: { width: number; height: number }, seed: number, threshold: number) => {
    const [strokes, dense] = [noise(width, height, seed, 1), noise(width, height, seed + 1, 1)];
    const known = mapped(dense, (x, y) => (at(dense, x, y) % 8 === 0 ? at(dense, x, y) : 0));
    const halo = extreme(Math.max, known, 1);
    const isNew = ([x, y]: number[]) =>
      at(strokes, x, y) >= threshold && at(strokes, x, y) > Math.ceil(2.5 * at(halo, x, y));
    expect(countUnknown(strokes, known, threshold)).toEqual(byCell(strokes, (pixels) => pixels.filter(isNew).length));
  };
  fc.assert(fc.property(boardSizes, fc.nat(), levels, agrees), seeded(30));
});

test('finds the peak of each cell as a plain loop does', () => {
  const agrees = ({ width, height }: { width: number; height: number }, seed: number) => {
    const grey = noise(width, height, seed, 1);
    expect(findPeaks(grey)).toEqual(byCell(grey, (pixels) => Math.max(...pixels.map(([x, y]) => at(grey, x, y)))));
  };
  fc.assert(fc.property(boardSizes, fc.nat(), agrees), seeded(30));
});

test('blends each cell by its share as the plain formula does', () => {
  const agrees = (size: { width: number; height: number }, channels: 1 | 3, seed: number, gain: number) => {
    const grid = new Grid(size);
    const [before, blended, source] = [seed, seed, seed + 1].map((own) =>
      noise(size.width, size.height, own, channels),
    );
    const shares = Float32Array.from(noise(grid.count, 1, seed + 2, 1).data, (value) => (value % 129) / 128);
    const gains = [gain / 100, 1, 100 / gain];
    blend(blended, source, { grid, shares, gains });
    const plain = mapped(before, (x, y, channel) => {
      const [share, scaled] = [shares[grid.cellAt(x, y)], Math.min(255, gains[channel] * at(source, x, y, channel))];
      return (1 - share) * at(before, x, y, channel) + share * scaled;
    });
    expect(largestDifference(blended, plain)).toBeLessThanOrEqual(1);
  };
  const gains = fc.integer({ min: 50, max: 150 });
  fc.assert(fc.property(boardSizes, fc.constantFrom(1, 3), fc.nat(), gains, agrees), seeded(20));
});

test('counts the differing pixels of each column as a plain loop does', () => {
  const agrees = (width: number, height: number, seed: number, least: number) => {
    const [a, b] = [noise(width, height, seed, 1), noise(width, height, seed + 1, 1)];
    const plain = range(width).map(
      (x) => range(height).filter((y) => Math.abs(at(a, x, y) - at(b, x, y)) > least).length,
    );
    expect([...countChanges(a, b, { levels: least })]).toEqual(plain);
  };
  fc.assert(fc.property(sides(70), sides(300), fc.nat(), levels, agrees), seeded(30));
});
