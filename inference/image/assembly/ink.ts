function share(depths: v128, ranges: v128): v128 {
  const scaled = f32x4.mul(f32x4.convert_i32x4_s(depths), f32x4.splat(255));
  // Adding 2²³ rounds to a whole number and leaves it in the low bits, which is quicker than converting.
  const rounded = f32x4.add(f32x4.div(scaled, f32x4.convert_i32x4_s(ranges)), f32x4.splat(0x800000));
  return v128.and(rounded, i32x4.splat(0xffff));
}

/**
 * How far `view ^ flip` lies below its ground, in 255ths of the way from that ground down to `-below`.
 * The ground comes inverted, as the second half of a closing leaves it. No way counts as shorter than `leastRange`.
 */
export function absorption(
  view: usize,
  invertedGround: usize,
  ink: usize,
  length: usize,
  flip: i32,
  below: i32,
  leastRange: i32,
): void {
  for (let at: usize = 0; at < length; at += 8) {
    const ground = v128.xor(v128.load8x8_u(invertedGround + at), i16x8.splat(255));
    const depths = i16x8.sub_sat_u(ground, v128.xor(v128.load8x8_u(view + at), i16x8.splat(<i16>flip)));
    const ranges = i16x8.max_s(i16x8.add(ground, i16x8.splat(<i16>below)), i16x8.splat(<i16>leastRange));
    const shares = i16x8.narrow_i32x4_s(
      share(i32x4.extend_low_i16x8_u(depths), i32x4.extend_low_i16x8_u(ranges)),
      share(i32x4.extend_high_i16x8_u(depths), i32x4.extend_high_i16x8_u(ranges)),
    );
    v128.store64_lane(ink + at, i8x16.narrow_i16x8_u(shares, shares), 0);
  }
}

/** The greatest channel of each colour pixel, six pixels a step. */
export function strongest(colour: usize, grey: usize, count: usize): void {
  const everyThird = i8x16(0, 3, 6, 9, 12, 15, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1);
  for (const end = grey + count; grey < end; grey += 6, colour += 18) {
    const greatest = i8x16.max_u(v128.load(colour), i8x16.max_u(v128.load(colour, 1), v128.load(colour, 2)));
    v128.store64_lane(grey, i8x16.swizzle(greatest, everyThird), 0);
  }
}

/** In place, and never below zero. */
export function subtract(target: usize, source: usize, length: usize): void {
  for (let at: usize = 0; at < length; at += 16) {
    v128.store(target + at, i8x16.sub_sat_u(v128.load(target + at), v128.load(source + at)));
  }
}
