// A board is cut into cells of 8 by 8 pixels, an even number of them to a row: one vector spans two cells.

/** For each cell, how many strokes reach the threshold and are more than two and a half times what `known` has there. */
export function countUnknown(
  strokes: usize,
  known: usize,
  counts: usize,
  columns: usize,
  rows: usize,
  threshold: i32,
): void {
  const width = 8 * columns;
  for (let cell: usize = 0; cell < columns * rows; cell += 2) {
    const corner = (cell / columns) * 8 * width + (cell % columns) * 8;
    let found = i8x16.splat(0);
    for (let at = corner; at < corner + 8 * width; at += width) {
      const stroke = v128.load(strokes + at);
      const old = v128.load(known + at);
      const allowed = i8x16.add_sat_u(i8x16.add_sat_u(old, old), i8x16.avgr_u(old, i8x16.splat(0)));
      found = i8x16.sub(found, v128.and(i8x16.ge_u(stroke, i8x16.splat(<i8>threshold)), i8x16.gt_u(stroke, allowed)));
    }
    // The product's top byte is the sum of all eight.
    const ones: u64 = u64.MAX_VALUE / 255;
    store<u8>(counts + cell, <u8>((i64x2.extract_lane(found, 0) * ones) >>> 56));
    store<u8>(counts + cell, <u8>((i64x2.extract_lane(found, 1) * ones) >>> 56), 1);
  }
}

/** The greatest value in each cell of a grey picture. */
export function cellPeaks(grey: usize, peaks: usize, columns: usize, rows: usize): void {
  const width = 8 * columns;
  for (let cell: usize = 0; cell < columns * rows; cell += 2) {
    const corner = (cell / columns) * 8 * width + (cell % columns) * 8;
    let peak = i8x16.splat(0);
    for (let at = corner; at < corner + 8 * width; at += width) peak = i8x16.max_u(peak, v128.load(grey + at));
    for (let bits = 32; bits >= 8; bits >>= 1) peak = i8x16.max_u(peak, i64x2.shr_u(peak, bits));
    v128.store8_lane(peaks + cell, peak, 0);
    v128.store8_lane(peaks + cell + 1, peak, 8);
  }
}

/**
 * Moves each byte of some rows towards the source's. Each place in a row has a weight, a byte in 128ths, and a gain
 * for the source, 16 bits in 2048ths.
 */
export function blendRows(
  target: usize,
  source: usize,
  weights: usize,
  gains: usize,
  stride: usize,
  rows: usize,
): void {
  // The last vector of a row reaches into the next, which must stay as it is.
  store<u64>(weights + stride, 0);
  for (let row: usize = 0; row < rows * stride; row += stride) {
    for (let x: usize = 0; x < stride; x += 8) {
      const old = v128.load8x8_u(target + row + x);
      const gained = i16x8.q15mulr_sat_s(i16x8.shl(v128.load8x8_u(source + row + x), 4), v128.load(gains + 2 * x));
      const way = i16x8.mul(i16x8.sub(i16x8.min_s(gained, i16x8.splat(255)), old), v128.load8x8_u(weights + x));
      const blended = i16x8.add(old, i16x8.shr_s(i16x8.add(way, i16x8.splat(64)), 7));
      v128.store64_lane(target + row + x, i8x16.narrow_i16x8_u(blended, blended), 0);
    }
  }
}
