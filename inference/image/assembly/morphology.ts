/** Each byte of a row becomes the greatest of itself and the two that lie `gap` and twice `gap` bytes further on. */
function widenRow(row: usize, length: usize, gap: usize): void {
  for (let at = row; at < row + length; at += 16) {
    v128.store(at, i8x16.max_u(v128.load(at), i8x16.max_u(v128.load(at + gap), v128.load(at + 2 * gap))));
  }
}

function widenColumns(source: usize, target: usize, stride: usize, height: i32, gap: i32): void {
  for (let y = 0; y < height; y++, target += stride) {
    const above = source + <usize>max(0, y - gap) * stride;
    const here = source + <usize>y * stride;
    const below = source + <usize>min(height - 1, y + gap) * stride;
    for (let x: usize = 0; x < stride; x += 16) {
      const greatest = i8x16.max_u(v128.load(here + x), i8x16.max_u(v128.load(above + x), v128.load(below + x)));
      v128.store(target + x, greatest);
    }
  }
}

/** A step widens what is covered by this much to each side, and at most triples it. */
function gapAfter(covered: i32, reach: i32): i32 {
  return min(2 * covered + 1, reach - covered);
}

/**
 * The greatest of `source ^ flip` within `reach` pixels, in a number of steps that grows with its logarithm (van den
 * Boomgaard and van Balen, 1992). `spare` is as large as the picture, and `line` holds a row and four times the reach.
 */
export function dilate(
  source: usize,
  target: usize,
  spare: usize,
  line: usize,
  width: i32,
  height: i32,
  channels: i32,
  reach: i32,
  flip: i32,
): void {
  const stride = <usize>(width * channels);
  const margin = <usize>(reach * channels);
  const flips = i8x16.splat(<i8>flip);
  // The steps down the columns go to and fro between the two buffers, and must end in the target.
  let from = target;
  for (let covered = 0; covered < reach; covered += gapAfter(covered, reach)) from = from === spare ? target : spare;
  for (let y: usize = 0; y < <usize>height; y++) {
    memory.fill(line, 0, margin);
    for (let x: usize = 0; x < stride; x += 16) {
      v128.store(line + margin + x, v128.xor(v128.load(source + y * stride + x), flips));
    }
    memory.fill(line + margin + stride, 0, margin);
    for (let covered = 0; covered < reach; covered += gapAfter(covered, reach)) {
      widenRow(line, stride + 2 * margin, gapAfter(covered, reach) * channels);
    }
    memory.copy(from + y * stride, line, stride);
  }
  for (let covered = 0; covered < reach; covered += gapAfter(covered, reach)) {
    const to = from === spare ? target : spare;
    widenColumns(from, to, stride, height, gapAfter(covered, reach));
    from = to;
  }
}
