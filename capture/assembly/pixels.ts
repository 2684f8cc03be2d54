/** Rec. 601 luma in 256ths, four pixels a step. */
export function toGrey(colour: usize, grey: usize, count: i32): void {
  const redAndGreen = i8x16(0, -1, 1, -1, 3, -1, 4, -1, 6, -1, 7, -1, 9, -1, 10, -1);
  const blue = i8x16(2, -1, -1, -1, 5, -1, -1, -1, 8, -1, -1, -1, 11, -1, -1, -1);
  const secondBytes = i8x16(1, 5, 9, 13, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1);
  for (const end = grey + count; grey < end; grey += 4, colour += 12) {
    const pixels = v128.load(colour);
    const sums = i32x4.add(
      i32x4.dot_i16x8_s(i8x16.swizzle(pixels, redAndGreen), i32x4.splat(77 | (150 << 16))),
      i32x4.dot_i16x8_s(i8x16.swizzle(pixels, blue), i32x4.splat(29)),
    );
    v128.store32_lane(grey, i8x16.swizzle(i32x4.add(sums, i32x4.splat(128)), secondBytes), 0);
  }
}

/** The mean of each two by two colour pixels, in place. An odd last row or column is dropped. */
export function halve(source: usize, width: i32, height: i32): void {
  const sideBySide = i8x16(0, 3, 1, 4, 2, 5, 6, 9, 7, 10, 8, 11, -1, -1, -1, -1);
  const stride = <usize>width * 3;
  const halfStride = <usize>(width >> 1) * 3;
  let target = source;
  for (let y = 0; y < height >> 1; y++, source += 2 * stride, target += halfStride) {
    for (let x: usize = 0; x < halfStride; x += 6) {
      const upper = i16x8.extadd_pairwise_i8x16_u(i8x16.swizzle(v128.load(source + 2 * x), sideBySide));
      const lower = i16x8.extadd_pairwise_i8x16_u(i8x16.swizzle(v128.load(source + stride + 2 * x), sideBySide));
      const means = i16x8.shr_u(i16x8.add(i16x8.add(upper, lower), i16x8.splat(2)), 2);
      const bytes = i8x16.narrow_i16x8_u(means, means);
      v128.store32_lane(target + x, bytes, 0);
      v128.store16_lane(target + x, bytes, 2, 4);
    }
  }
}

/**
 * Taps come in pairs: two offsets of 32 bits, and two weights of 16. One pixel's weights add up to -2¹⁵, since the
 * positive number would not fit.
 */
const PAIR_BYTES: usize = 12;

function narrowSums(first: v128, second: v128): v128 {
  return i16x8.narrow_i32x4_u(i32x4.shr_u(first, 8), i32x4.shr_u(second, 8));
}

/** Weighs rows of bytes into one row of 16-bit values, with seven fraction bits. */
function blendRows(source: usize, stride: usize, pairs: usize, end: usize, row: usize): void {
  for (let x: usize = 0; x < stride; x += 16) {
    let first = i32x4.splat(128);
    let second = first;
    let third = first;
    let fourth = first;
    for (let pair = pairs; pair < end; pair += PAIR_BYTES) {
      const upper = v128.load(source + load<usize>(pair) + x);
      const lower = v128.load(source + load<usize>(pair, 4) + x);
      const weights = v128.load32_splat(pair, 8);
      const left = i8x16.shuffle(upper, lower, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
      const right = i8x16.shuffle(upper, lower, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31);
      first = i32x4.sub(first, i32x4.dot_i16x8_s(i16x8.extend_low_i8x16_u(left), weights));
      second = i32x4.sub(second, i32x4.dot_i16x8_s(i16x8.extend_high_i8x16_u(left), weights));
      third = i32x4.sub(third, i32x4.dot_i16x8_s(i16x8.extend_low_i8x16_u(right), weights));
      fourth = i32x4.sub(fourth, i32x4.dot_i16x8_s(i16x8.extend_high_i8x16_u(right), weights));
    }
    v128.store(row + 2 * x, inline.always(narrowSums(first, second)));
    v128.store(row + 2 * x, inline.always(narrowSums(third, fourth)), 16);
  }
}

/** Resamples down the columns and then along the row. `row` is room for one source row of 16-bit values. */
export function resize(
  source: usize,
  sourceWidth: i32,
  channels: i32,
  row: usize,
  columnPairs: usize,
  pairsPerColumn: usize,
  rowPairs: usize,
  pairsPerRow: usize,
  target: usize,
  width: i32,
  height: i32,
): void {
  for (let y = 0; y < height; y++, rowPairs += pairsPerRow * PAIR_BYTES) {
    blendRows(source, sourceWidth * channels, rowPairs, rowPairs + pairsPerRow * PAIR_BYTES, row);
    let pair = columnPairs;
    for (let x = 0; x < width; x++, target += channels) {
      let sums = i32x4.splat(1 << 21);
      const end = pair + pairsPerColumn * PAIR_BYTES;
      do {
        const left = v128.load(row + load<usize>(pair));
        const both = v128.shuffle<i16>(left, v128.load(row + load<usize>(pair, 4)), 0, 8, 1, 9, 2, 10, 3, 11);
        sums = i32x4.sub(sums, i32x4.dot_i16x8_s(both, v128.load32_splat(pair, 8)));
        pair += PAIR_BYTES;
      } while (pair < end);
      const levels = i32x4.shr_u(sums, 22);
      const words = i16x8.narrow_i32x4_s(levels, levels);
      v128.store32_lane(target, i8x16.narrow_i16x8_u(words, words), 0);
    }
  }
}

function fourBytes(at: usize): v128 {
  return i32x4.extend_low_i16x8_u(v128.load8x8_u(at));
}

function addRow(sums: usize, row: usize, stride: usize): void {
  for (let x: usize = 0; x < stride; x += 4) {
    v128.store(sums + 4 * x, i32x4.add(v128.load(sums + 4 * x), fourBytes(row + x)));
  }
}

function slideDown(sums: usize, entering: usize, leaving: usize, stride: usize): void {
  for (let x: usize = 0; x < stride; x += 4) {
    const change = i32x4.sub(fourBytes(entering + x), fourBytes(leaving + x));
    v128.store(sums + 4 * x, i32x4.add(v128.load(sums + 4 * x), change));
  }
}

/** The mean over a square, with the edge repeated outwards. `sums` is one row of 32-bit zeros. */
export function boxBlur(
  source: usize,
  width: i32,
  height: i32,
  channels: i32,
  radius: i32,
  sums: usize,
  target: usize,
): void {
  const firstBytes = i8x16(0, 4, 8, 12, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1);
  const stride = width * channels;
  const side = 2 * radius + 1;
  const perPixel = f32x4.splat(1 / (<f32>side * <f32>side));
  // Adding 2²³ to a float leaves its nearest whole number in the low bits.
  const rounding = f32x4.splat(<f32>(1 << 23));
  for (let y = -radius; y <= radius; y++) addRow(sums, source + max(0, min(y, height - 1)) * stride, stride);
  for (let y = 0; y < height; y++) {
    let box = i32x4.splat(0);
    for (let x = -radius; x <= radius; x++)
      box = i32x4.add(box, v128.load(sums + max(0, min(x, width - 1)) * channels * 4));
    for (let x = 0; x < width; x++, target += channels) {
      const means = f32x4.add(f32x4.mul(f32x4.convert_i32x4_s(box), perPixel), rounding);
      v128.store32_lane(target, i8x16.swizzle(means, firstBytes), 0);
      const entering = v128.load(sums + min(x + radius + 1, width - 1) * channels * 4);
      box = i32x4.add(box, i32x4.sub(entering, v128.load(sums + max(x - radius, 0) * channels * 4)));
    }
    slideDown(sums, source + min(y + radius + 1, height - 1) * stride, source + max(y - radius, 0) * stride, stride);
  }
}
