import { type BlobName, sha256Of } from './messages.js';

type Range = [from: number, to: number];

/** Keeps a receipt small, however scattered the chunks were. */
const MAX_RANGES = 64;

/** A blob that is being put together from chunks, which may come in any order, twice, or overlapping. */
export class Assembly {
  private readonly bytes: Buffer;
  private gaps: Range[];

  constructor(readonly name: BlobName) {
    this.bytes = Buffer.alloc(name.bytes);
    this.gaps = [[0, name.bytes]];
  }

  add(offset: number, chunk: Uint8Array): void {
    const end = offset + chunk.length;
    if (end > this.bytes.length || this.gaps.length === 0) return;
    const gaps = this.gaps
      .flatMap(([from, to]): Range[] => [
        [from, Math.min(to, offset)],
        [Math.max(from, end), to],
      ])
      .filter(([from, to]) => from < to);
    if (gaps.length > MAX_RANGES) return;
    this.bytes.set(chunk, offset);
    this.gaps = gaps;
  }

  get missing(): Range[] {
    return this.gaps;
  }

  /** Nothing if the bytes do not have the hash that names them. */
  verified(): Buffer | undefined {
    return sha256Of(this.bytes) === this.name.sha256 ? this.bytes : undefined;
  }
}
