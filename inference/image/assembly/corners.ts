/** Central differences across and down. The first and the last row get none, and a row's ends reach into the next. */
export function centralSlopes(field: usize, width: usize, height: usize, across: usize, down: usize): void {
  const stride = 4 * width;
  const end = stride * (height - 1);
  const half = f32x4.splat(0.5);
  for (let at = stride; at < end; at += 16) {
    v128.store(across + at, f32x4.mul(f32x4.sub(v128.load(field + at + 4), v128.load(field + at - 4)), half));
    v128.store(down + at, f32x4.mul(f32x4.sub(v128.load(field + at + stride), v128.load(field + at - stride)), half));
  }
  for (let i = 0; i < 2; i++) {
    memory.fill(i === 0 ? across : down, 0, stride);
    memory.fill((i === 0 ? across : down) + end, 0, stride);
  }
}

export function multiplyFields(a: usize, b: usize, target: usize, count: usize): void {
  for (let at: usize = 0; at < 4 * count; at += 16)
    v128.store(target + at, f32x4.mul(v128.load(a + at), v128.load(b + at)));
}

function loadPair(address: usize): v128 {
  return f64x2.promote_low_f32x4(v128.load64_zero(address));
}

/** Of the symmetric matrix at each pixel. It is a small difference of large numbers, so it is taken in 64 bits. */
export function smallerEigenvalues(xx: usize, xy: usize, yy: usize, target: usize, count: usize): void {
  const half = f64x2.splat(0.5);
  for (let at: usize = 0; at < 4 * count; at += 8) {
    const across = inline.always(loadPair(xx + at));
    const down = inline.always(loadPair(yy + at));
    const mixed = inline.always(loadPair(xy + at));
    const gap = f64x2.mul(f64x2.sub(across, down), half);
    const spread = f64x2.sqrt(f64x2.add(f64x2.mul(gap, gap), f64x2.mul(mixed, mixed)));
    const smaller = f64x2.sub(f64x2.mul(f64x2.add(across, down), half), spread);
    v128.store64_lane(target + at, f32x4.demote_f64x2_zero(smaller), 0);
  }
}

/** The Hamming distance of each of `ownCount` strings of 256 bits from each of the others, in 16 bits. */
export function countOtherBits(own: usize, ownCount: usize, others: usize, count: usize, target: usize): void {
  for (const last = own + 32 * ownCount; own < last; own += 32) {
    for (let other = others; other < others + 32 * count; other += 32, target += 2) {
      const first = popcnt(load<u64>(own) ^ load<u64>(other)) + popcnt(load<u64>(own, 8) ^ load<u64>(other, 8));
      const second = popcnt(load<u64>(own, 16) ^ load<u64>(other, 16));
      store<u16>(target, <u16>(first + second + popcnt(load<u64>(own, 24) ^ load<u64>(other, 24))));
    }
  }
}
