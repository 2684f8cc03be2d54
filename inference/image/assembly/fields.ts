// Kernels on fields: rows of 32-bit floats without padding, four to a vector.

/**
 * The mean of a square around each value, with the edges repeated outwards. It adds up every tap, since a running sum
 * would leave rounding errors where the answer is zero. `row` is room for `width + 2 * radius` values.
 */
export function blurField(source: usize, width: i32, height: i32, radius: i32, row: usize, target: usize): void {
  const stride = <usize>width * 4;
  const margin = <usize>radius * 4;
  const middle = row + margin;
  const side: i32 = 2 * radius + 1;
  const share = f32x4.splat(f32(1) / f32(side * side));
  for (let y = 0; y < height; y++, target += stride) {
    // Four vectors at a time, so that no sum waits for the one before.
    for (let x: usize = 0; x < stride; x += 64) {
      let first = f32x4.splat(0);
      let second = first;
      let third = first;
      let fourth = first;
      for (let tap = y - radius; tap <= y + radius; tap++) {
        const from = source + <usize>max(0, min(height - 1, tap)) * stride + x;
        first = f32x4.add(first, v128.load(from));
        second = f32x4.add(second, v128.load(from, 16));
        third = f32x4.add(third, v128.load(from, 32));
        fourth = f32x4.add(fourth, v128.load(from, 48));
      }
      v128.store(middle + x, first);
      v128.store(middle + x, second, 16);
      v128.store(middle + x, third, 32);
      v128.store(middle + x, fourth, 48);
    }
    for (let x: usize = 0; x < margin; x += 4) {
      store<f32>(row + x, load<f32>(middle));
      store<f32>(middle + stride + x, load<f32>(middle + stride - 4));
    }
    for (let x: usize = 0; x < stride; x += 64) {
      let first = v128.load(row + x);
      let second = v128.load(row + x, 16);
      let third = v128.load(row + x, 32);
      let fourth = v128.load(row + x, 48);
      for (let from = row + x + 4; from <= row + x + 2 * margin; from += 4) {
        first = f32x4.add(first, v128.load(from));
        second = f32x4.add(second, v128.load(from, 16));
        third = f32x4.add(third, v128.load(from, 32));
        fourth = f32x4.add(fourth, v128.load(from, 48));
      }
      v128.store(target + x, f32x4.mul(first, share));
      v128.store(target + x, f32x4.mul(second, share), 16);
      v128.store(target + x, f32x4.mul(third, share), 32);
      v128.store(target + x, f32x4.mul(fourth, share), 48);
    }
  }
}

/** In place. */
export function subtractField(target: usize, source: usize, count: usize): void {
  for (let at: usize = 0; at < 4 * count; at += 16)
    v128.store(target + at, f32x4.sub(v128.load(target + at), v128.load(source + at)));
}

export function greyField(grey: usize, target: usize, count: usize): void {
  for (let at: usize = 0; at < count; at += 4)
    v128.store(target + 4 * at, f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_u(v128.load8x8_u(grey + at))));
}

/** The mean of each two by two values, for even sides. */
export function halveField(source: usize, width: i32, height: i32, target: usize): void {
  const stride = <usize>width * 4;
  for (let y = 0; y < height; y += 2, source += 2 * stride, target += stride / 2) {
    for (let x: usize = 0; x < stride; x += 32) {
      const left = f32x4.add(v128.load(source + x), v128.load(source + stride + x));
      const right = f32x4.add(v128.load(source + x, 16), v128.load(source + stride + x, 16));
      const sums = f32x4.add(f32x4.shuffle(left, right, 0, 2, 4, 6), f32x4.shuffle(left, right, 1, 3, 5, 7));
      v128.store(target + x / 2, f32x4.mul(sums, f32x4.splat(0.25)));
    }
  }
}

function totalOf(lanes: v128): f32 {
  const pairs = f32x4.add(lanes, f32x4.shuffle(lanes, lanes, 2, 3, 0, 1));
  return f32x4.extract_lane(pairs, 0) + f32x4.extract_lane(pairs, 1);
}

/** The mean of the products of two fields, in each square cell. `side` is a multiple of four. */
export function cellProducts(a: usize, b: usize, width: i32, height: i32, side: i32, target: usize): void {
  const stride = <usize>width * 4;
  for (let top = 0; top < height; top += side) {
    for (let left = 0; left < width; left += side, target += 4) {
      let sum = f32x4.splat(0);
      for (let y = 0, start = <usize>(top * width + left) * 4; y < side; y++, start += stride) {
        for (let at = start; at < start + <usize>side * 4; at += 16)
          sum = f32x4.add(sum, f32x4.mul(v128.load(a + at), v128.load(b + at)));
      }
      store<f32>(target, totalOf(sum) / <f32>(side * side));
    }
  }
}

function slopeOf(a: usize, b: usize, step: usize): v128 {
  const ahead = f32x4.add(v128.load(a + step), v128.load(b + step));
  return f32x4.mul(f32x4.sub(ahead, f32x4.add(v128.load(a - step), v128.load(b - step))), f32x4.splat(0.25));
}

/** The mean slopes of two fields across and down, and their difference. The first and last rows have no slopes. */
export function fieldSlopes(a: usize, b: usize, width: i32, height: i32, across: usize, down: usize, gap: usize): void {
  const stride = <usize>width * 4;
  for (let at = stride; at < stride * (height - 1); at += 16) {
    v128.store(across + at, slopeOf(a + at, b + at, 4));
    v128.store(down + at, slopeOf(a + at, b + at, stride));
    v128.store(gap + at, f32x4.sub(v128.load(a + at), v128.load(b + at)));
  }
  for (let at: usize = 0; at < stride * height; at += stride) {
    store<f32>(across + at, 0);
    store<f32>(across + at + stride - 4, 0);
  }
}

function quadratic(factors: usize, x: v128): v128 {
  const slope = f32x4.add(v128.load32_splat(factors, 4), f32x4.mul(v128.load32_splat(factors, 8), x));
  return f32x4.add(v128.load32_splat(factors), f32x4.mul(slope, x));
}

/** Blends the values at four addresses with their right neighbours. */
function blendedPairs(addresses: v128, share: v128): v128 {
  const first = v128.load64_lane(
    i32x4.extract_lane(addresses, 1),
    v128.load64_zero(i32x4.extract_lane(addresses, 0)),
    1,
  );
  const last = v128.load64_lane(
    i32x4.extract_lane(addresses, 3),
    v128.load64_zero(i32x4.extract_lane(addresses, 2)),
    1,
  );
  const left = f32x4.shuffle(first, last, 0, 2, 4, 6);
  return f32x4.add(left, f32x4.mul(share, f32x4.sub(f32x4.shuffle(first, last, 1, 3, 5, 7), left)));
}

/**
 * Samples a field bilinearly. Each row has six floats in `ways`: the source's x and then its y, as quadratics of the
 * target's x. What lies a whole pixel outside the source is 0.
 */
export function warpField(source: usize, width: i32, height: i32, ways: usize, target: usize): void {
  const stride = i32x4.splat(width * 4);
  const zero = f32x4.splat(0);
  const lastX = f32x4.splat(<f32>width - 1.001);
  const lastY = f32x4.splat(<f32>height - 1.001);
  for (let row = 0; row < height; row++, ways += 24, target += <usize>width * 4) {
    for (let column = 0; column < width; column += 4) {
      const columns = f32x4.add(f32x4.splat(<f32>column), f32x4(0, 1, 2, 3));
      const fromX = quadratic(ways, columns);
      const fromY = quadratic(ways + 12, columns);
      const x = f32x4.pmin(lastX, f32x4.pmax(zero, fromX));
      const y = f32x4.pmin(lastY, f32x4.pmax(zero, fromY));
      const left = f32x4.floor(x);
      const top = f32x4.floor(y);
      const index = i32x4.trunc_sat_f32x4_s(f32x4.add(f32x4.mul(top, f32x4.splat(<f32>width)), left));
      const addresses = i32x4.add(i32x4.splat(<i32>source), i32x4.shl(index, 2));
      const upper = blendedPairs(addresses, f32x4.sub(x, left));
      const lower = blendedPairs(i32x4.add(addresses, stride), f32x4.sub(x, left));
      const values = f32x4.add(upper, f32x4.mul(f32x4.sub(y, top), f32x4.sub(lower, upper)));
      const outside = f32x4.pmax(f32x4.abs(f32x4.sub(fromX, x)), f32x4.abs(f32x4.sub(fromY, y)));
      v128.store(target + <usize>column * 4, v128.and(values, f32x4.lt(outside, f32x4.splat(1))));
    }
  }
}

/**
 * For each offset from `-reach` to `reach`, the sum of `a[i] * b[i + offset]`. Both have zeros around them, and up to
 * three more offsets are written.
 */
export function correlate(a: usize, b: usize, count: i32, reach: i32, target: usize): void {
  for (let offset = -reach; offset <= reach; offset += 4, target += 16) {
    let first = f32x4.splat(0);
    let second = first;
    let third = first;
    let fourth = first;
    for (let at = max(0, -offset - 3) & ~3; at < min(count, count - offset); at += 4) {
      const own = v128.load(a + 4 * at);
      const other = b + 4 * (at + offset);
      first = f32x4.add(first, f32x4.mul(own, v128.load(other)));
      second = f32x4.add(second, f32x4.mul(own, v128.load(other, 4)));
      third = f32x4.add(third, f32x4.mul(own, v128.load(other, 8)));
      fourth = f32x4.add(fourth, f32x4.mul(own, v128.load(other, 12)));
    }
    v128.store(target, f32x4(totalOf(first), totalOf(second), totalOf(third), totalOf(fourth)));
  }
}
