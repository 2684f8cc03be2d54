import { LRUCache } from 'lru-cache';
import { MARKER, type Segment } from './segments.js';

const LONGEST_CODE = 16;
const CODES = 2 ** LONGEST_CODE;

/** Wide enough for two or three usual codes with their values, and narrow enough for the first-level cache. */
const STRIDE_BITS = 12;
const SHORT_BITS = 8;
const END_OF_BLOCK = 0x80;
const NO_STRIDE = 0x7f;

/** Added to a table's number, it names an AC table instead of a DC table. */
export const AC = 0x10;

/**
 * Looks a code up by the next 16 bits: the symbol is in the high byte and the code's length in the low, or all is 0.
 * Behind those lie the strides, by the next 12 bits: as many AC codes as these hold, taken at once. The high byte
 * counts the coefficients passed, with a flag for the end of the block; the low byte counts the bits. Last come the
 * codes of up to 8 bits once more, by those alone.
 */
function buildLookup(table: Buffer): Uint16Array {
  const lookup = new Uint16Array(CODES + 2 ** STRIDE_BITS + 2 ** SHORT_BITS);
  for (let length = 1, code = 0, symbol = LONGEST_CODE; length <= LONGEST_CODE; length++) {
    for (let i = 0; i < table[length - 1]; i++, code += CODES >> length) {
      lookup.fill((table[symbol++] << 8) | length, code, code + (CODES >> length));
    }
  }
  for (let window = 0; window < 2 ** STRIDE_BITS; window++) {
    let bits = 0;
    let passed = 0;
    while (bits < STRIDE_BITS && passed < 64) {
      const code = lookup[(window << (LONGEST_CODE - STRIDE_BITS + bits)) & (CODES - 1)];
      const symbol = code >> 8;
      if (code === 0 || bits + (code & 0xff) > STRIDE_BITS) break;
      bits += (code & 0xff) + (symbol & 15);
      passed += symbol === 0 ? END_OF_BLOCK : (symbol >> 4) + 1;
    }
    lookup[CODES + window] = ((passed || NO_STRIDE) << 8) | bits;
  }
  for (let window = 0; window < 2 ** SHORT_BITS; window++) {
    const code = lookup[window << (LONGEST_CODE - SHORT_BITS)];
    if ((code & 0xff) <= SHORT_BITS) lookup[CODES + 2 ** STRIDE_BITS + window] = code;
  }
  return lookup;
}

/** Most cameras write the same four tables into every still, and a cut has one more. */
const lookups = new LRUCache<string, Uint16Array, Buffer>({
  max: 6,
  memoMethod: (_key, _stale, { context }) => buildLookup(context),
});

export const getLookup = (table: Buffer): Uint16Array => lookups.memo(table.toString('latin1'), { context: table });

/** Each table by its number: how many codes there are of each length, then the symbols. */
export function parseHuffmanTables(segments: Segment[]): Map<number, Buffer> {
  const tables = new Map<number, Buffer>();
  for (const { body } of segments.filter(({ marker }) => marker === MARKER.huffmanTables)) {
    for (let at = 0; at < body.length; ) {
      const symbolsAt = at + 1 + LONGEST_CODE;
      const end = body.subarray(at + 1, symbolsAt).reduce((sum, count) => sum + count, symbolsAt);
      tables.set(body[at], body.subarray(at + 1, end));
      at = end;
    }
  }
  return tables;
}

/** A DC table that writes each of the twelve sizes as itself in four bits. A camera's own may lack some of them. */
export function plainDcTable(number: number): Segment {
  const sizes = Array.from({ length: 12 }, (_, size) => size);
  const counts = Array.from({ length: LONGEST_CODE }, (_, i) => (i + 1 === 4 ? sizes.length : 0));
  return { marker: MARKER.huffmanTables, body: Buffer.from([number, ...counts, ...sizes]) };
}
