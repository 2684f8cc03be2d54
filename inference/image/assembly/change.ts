/** Adds to each column's 16-bit count the rows in which the second picture is off the first times `gain`. */
export function countDiffering(
  first: usize,
  second: usize,
  counts: usize,
  width: usize,
  height: usize,
  threshold: i32,
  gain: f32,
): void {
  const factor = i16x8.splat(<i16>min<f32>(0x7fff, nearest<f32>(2048 * gain)));
  for (let row: usize = 0; row < width * height; row += width) {
    for (let x: usize = 0; x < width; x += 8) {
      const expected = i16x8.q15mulr_sat_s(i16x8.shl(v128.load8x8_u(first + row + x), 4), factor);
      const distance = i16x8.abs(i16x8.sub(expected, v128.load8x8_u(second + row + x)));
      const differs = i16x8.gt_s(distance, i16x8.splat(<i16>threshold));
      v128.store(counts + 2 * x, i16x8.sub(v128.load(counts + 2 * x), differs));
    }
  }
}
