// The entropy-coded half of ../jpeg/crop.ts. The tables' layout is described in ../jpeg/huffman.ts.

const FIRST_RESTART_MARKER = 0xd0;
const STRIDE_BITS: u64 = 12;
const SHORT_BITS: u64 = 8;
const END_OF_BLOCK = 0x80;

/** Each block of a unit has three addresses: its DC table, its AC table and its component's two DC predictions. */
const BLOCK_BYTES: usize = 12;

/** A table's strides lie behind its 2¹⁶ codes, and the short codes behind those. */
const STRIDES_OFFSET: usize = 2 << 16;
const SHORTS_OFFSET: usize = STRIDES_OFFSET + (2 << 12);

/**
 * Takes the stuffed zeros out of a scan, and returns how many bytes are left. Of a restart marker, its second byte
 * stays. The bytes are written backwards from `end`, so that a little-endian load yields bits in the order they come.
 */
export function unstuff(scan: usize, length: usize, end: usize): usize {
  const stop = scan + length;
  let to = end;
  while (scan < stop) {
    const bytes = v128.load(scan);
    v128.store(to - 16, i8x16.shuffle(bytes, bytes, 15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0));
    const plain = min(<usize>ctz(i8x16.bitmask(i8x16.eq(bytes, i8x16.splat(-1))) | 0x10000), stop - scan);
    scan += plain;
    to -= plain;
    if (plain === 16) continue;
    if (scan + 1 >= stop) break;
    const marker = <i32>load<u8>(scan, 1);
    if (marker !== 0 && (marker & 0xf8) !== FIRST_RESTART_MARKER) break;
    store<u8>(--to, marker === 0 ? 0xff : marker);
    scan += 2;
  }
  return end - to;
}

/** At least 57 bits from the bit `at` on, the first of them topmost. */
function peek(end: usize, at: u32): u64 {
  return load<u64>(end - 8 - (at >> 3)) << (at & 7);
}

/** Most codes are short, and their own small table stays in the first-level cache. */
function lookUpDc(table: usize, bits: u64): u32 {
  const short = <u32>load<u16>(table + ((<usize>(bits >> (64 - SHORT_BITS))) << 1), SHORTS_OFFSET);
  return short !== 0 ? short : <u32>load<u16>(table + ((<usize>(bits >> 48)) << 1));
}

/** Passes a block's AC coefficients without working them out. Returns the bit after them, or 0 if they are damaged. */
function skipCoefficients(end: usize, at: u32, table: usize): u32 {
  for (let next = 1; next < 64; ) {
    let bits = inline.always(peek(end, at));
    const stride = <i32>load<u16>(table + ((<usize>(bits >> (64 - STRIDE_BITS))) << 1), STRIDES_OFFSET);
    const passed = (stride >> 8) & ~END_OF_BLOCK;
    if (next + passed < 64) {
      at += stride & 0xff;
      if ((stride >> 8) & END_OF_BLOCK) return at;
      next += passed;
      // What was peeked at holds a second stride, which need not wait for another load.
      bits <<= stride & 0xff;
      const second = <i32>load<u16>(table + ((<usize>(bits >> (64 - STRIDE_BITS))) << 1), STRIDES_OFFSET);
      if (next + ((second >> 8) & ~END_OF_BLOCK) >= 64) continue;
      at += second & 0xff;
      if ((second >> 8) & END_OF_BLOCK) return at;
      next += second >> 8;
      continue;
    }
    // A long code, or one that may fill the block, is taken alone.
    const code = <i32>load<u16>(table + ((<usize>(bits >> 48)) << 1));
    const symbol = code >> 8;
    at += (code & 0xff) + (symbol & 15);
    next += (symbol >> 4) + 1;
    if (code === 0 || next > 64) return 0;
    if (symbol === 0) return at;
  }
  return at;
}

let output: usize = 0;
let pending: u64 = 0;
let pendingCount: u32 = 0;

/** Appends up to 48 bits to the output, stuffing a zero behind each 0xff. */
function write(bits: u64, count: u32): void {
  const all = (pending << count) | bits;
  let left = pendingCount + count;
  let to = output;
  while (left >= 8) {
    left -= 8;
    const byte = <u32>(all >> left) & 0xff;
    store<u16>(to, byte);
    to += 1 + <usize>(byte === 0xff);
  }
  output = to;
  pending = all;
  pendingCount = left;
}

/** A DC difference in the new scan's code: four bits for the size, then the value. */
function writeDifference(difference: i32): void {
  const size = 32 - clz(abs(difference));
  const value = (difference < 0 ? difference - 1 : difference) & ((1 << size) - 1);
  write((size << size) | value, 4 + size);
}

function copyBits(end: usize, from: u32, to: u32): void {
  while (from < to) {
    const count = min<u32>(48, to - from);
    write(peek(end, from) >> (64 - count), count);
    from += count;
  }
}

/**
 * Writes a new scan with only the units from `left` to before `right` and from `top` to before `bottom`.
 * Returns its length, or 0 if the old scan is damaged. `levels` gets the mean of each kept block of the first
 * component, whose DC coefficients count in `dcStep`s.
 */
export function copyBlocks(
  end: usize,
  length: u32,
  blocks: usize,
  blocksPerUnit: i32,
  unitsPerRow: i32,
  restartInterval: i32,
  left: i32,
  top: i32,
  right: i32,
  bottom: i32,
  target: usize,
  levels: usize,
  dcStep: i32,
): usize {
  const lastBlock = blocks + <usize>blocksPerUnit * BLOCK_BYTES;
  output = target;
  pendingCount = 0;
  let at: u32 = 0;
  for (let unit = 0, column = 0; unit < (bottom - 1) * unitsPerRow + right; unit++, column++) {
    if (restartInterval > 0 && unit > 0 && unit % restartInterval === 0) {
      at = (at + 7) & ~7;
      if (<i32>(peek(end, at) >> 56) !== FIRST_RESTART_MARKER + ((unit / restartInterval - 1) & 7)) return 0;
      at += 8;
      for (let block = blocks; block < lastBlock; block += BLOCK_BYTES) store<i32>(load<usize>(block, 8), 0);
    }
    if (column === unitsPerRow) column = 0;
    const isKept = unit >= top * unitsPerRow && column >= left && column < right;
    for (let block = blocks; block < lastBlock; block += BLOCK_BYTES) {
      const bits = inline.always(peek(end, at));
      const code = inline.always(lookUpDc(load<usize>(block), bits));
      const size = code >> 8;
      if (code === 0 || size > 11) return 0;
      const value = <i32>(((bits << (code & 0xff)) >> 32) >> (32 - size));
      const predictions = load<usize>(block, 8);
      const dc = load<i32>(predictions) + (value < (1 << size) >> 1 ? value + 1 - (1 << size) : value);
      store<i32>(predictions, dc);

      const coefficients = at + (code & 0xff) + size;
      at = inline.always(skipCoefficients(end, coefficients, load<usize>(block, 4)));
      if (at === 0 || at > length * 8) return 0;
      if (!isKept) continue;
      if (predictions === load<usize>(blocks, 8)) store<u8>(levels++, max(0, min(255, 128 + ((dc * dcStep + 4) >> 3))));
      const difference = dc - load<i32>(predictions, 4);
      if (abs(difference) >= 1 << 11) return 0;
      store<i32>(predictions, dc, 4);
      writeDifference(difference);
      copyBits(end, coefficients, at);
    }
  }
  write(0x7f, 7);
  return output - target;
}
