// Kernels on colour pictures of slides, four pixels a step.

function channelAt(address: usize): v128 {
  const everyThird = i8x16(0, -1, -1, -1, 3, -1, -1, -1, 6, -1, -1, -1, 9, -1, -1, -1);
  return f32x4.convert_i32x4_s(i8x16.swizzle(v128.load(address), everyThird));
}

function rounded(values: v128): v128 {
  return i32x4.trunc_sat_f32x4_s(f32x4.nearest(values));
}

/** Sixteen bytes, of which the first twelve count. */
function packPixels(red: v128, green: v128, blue: v128): v128 {
  const blues = rounded(blue);
  const warm = i16x8.narrow_i32x4_s(rounded(red), rounded(green));
  const bytes = i8x16.narrow_i16x8_u(warm, i16x8.narrow_i32x4_s(blues, blues));
  return i8x16.swizzle(bytes, i8x16(0, 4, 8, 1, 5, 9, 2, 6, 10, 3, 7, 11, -1, -1, -1, -1));
}

function lumaOf(red: v128, green: v128, blue: v128): v128 {
  const warm = f32x4.add(f32x4.mul(red, f32x4.splat(0.3)), f32x4.mul(green, f32x4.splat(0.59)));
  return f32x4.add(warm, f32x4.mul(blue, f32x4.splat(0.11)));
}

/** Rec. 601 luma as floats, unrounded. */
export function lumaField(colour: usize, target: usize, count: i32): void {
  for (const end = target + 4 * count; target < end; target += 16, colour += 12)
    v128.store(target, lumaOf(channelAt(colour), channelAt(colour + 1), channelAt(colour + 2)));
}

function distanceAt(picture: usize, shades: usize, lowest: v128, highest: v128): v128 {
  const shade = channelAt(shades);
  const light = f32x4.pmin(highest, f32x4.pmax(lowest, shade));
  return f32x4.div(f32x4.mul(f32x4.sub(channelAt(picture), shade), f32x4.splat(255)), light);
}

/** 0 up to the grain, and 1 from twice the grain. */
function beyond(distance: v128, grain: f32): v128 {
  const share = f32x4.sub(f32x4.div(distance, f32x4.splat(grain)), f32x4.splat(1));
  return f32x4.pmin(f32x4.splat(1), f32x4.pmax(f32x4.splat(0), share));
}

/**
 * Sets each pixel's distance from its shade on a plain ground: over the shade (held between `lowest` and `highest`),
 * with brightness times `contrast` and colour times `saturation`, and without what is lost in the grain.
 */
export function liftPixels(
  picture: usize,
  shades: usize,
  target: usize,
  count: i32,
  lowest: f32,
  highest: f32,
  contrast: f32,
  saturation: f32,
  grain: f32,
  groundRed: f32,
  groundGreen: f32,
  groundBlue: f32,
): void {
  const ground = packPixels(f32x4.splat(groundRed), f32x4.splat(groundGreen), f32x4.splat(groundBlue));
  for (let at: usize = 0; at < <usize>count * 3; at += 12) {
    // Most of a recorded slide is exactly its background.
    if (!v128.any_true(v128.xor(v128.load(picture + at), v128.load(shades + at)))) {
      v128.store(target + at, ground);
      continue;
    }
    const red = distanceAt(picture + at, shades + at, f32x4.splat(lowest), f32x4.splat(highest));
    const green = distanceAt(picture + at + 1, shades + at + 1, f32x4.splat(lowest), f32x4.splat(highest));
    const blue = distanceAt(picture + at + 2, shades + at + 2, f32x4.splat(lowest), f32x4.splat(highest));
    const luma = lumaOf(red, green, blue);
    const widest = f32x4.pmax(f32x4.abs(red), f32x4.pmax(f32x4.abs(green), f32x4.abs(blue)));
    const kept = beyond(f32x4.pmax(f32x4.abs(luma), f32x4.mul(widest, f32x4.splat(0.5))), grain);
    const grey = f32x4.mul(kept, f32x4.mul(luma, f32x4.splat(contrast - saturation)));
    const gain = f32x4.mul(kept, f32x4.splat(saturation));
    const pixels = packPixels(
      f32x4.add(f32x4.add(f32x4.splat(groundRed), grey), f32x4.mul(gain, red)),
      f32x4.add(f32x4.add(f32x4.splat(groundGreen), grey), f32x4.mul(gain, green)),
      f32x4.add(f32x4.add(f32x4.splat(groundBlue), grey), f32x4.mul(gain, blue)),
    );
    v128.store(target + at, pixels);
  }
}
