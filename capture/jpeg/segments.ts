export const MARKER = {
  baselineFrame: 0xc0,
  extendedFrame: 0xc1,
  huffmanTables: 0xc4,
  startOfImage: 0xd8,
  endOfImage: 0xd9,
  startOfScan: 0xda,
  quantisationTables: 0xdb,
  restartInterval: 0xdd,
  jfif: 0xe0,
  adobe: 0xee,
} as const;

export interface Segment {
  marker: number;
  body: Buffer;
}

export const bufferOf = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

/** A JPEG's segments up to its first scan's header, and where that scan's data begins. */
export function parseSegments(jpeg: Buffer): { segments: Segment[]; scanAt: number } {
  const segments: Segment[] = [];
  for (let at = 2; at + 4 <= jpeg.length; ) {
    const marker = jpeg[at + 1];
    if (jpeg[at] !== 0xff || marker === 0xff) {
      at++;
      continue;
    }
    const end = at + 2 + jpeg.readUInt16BE(at + 2);
    segments.push({ marker, body: jpeg.subarray(at + 4, end) });
    if (marker === MARKER.startOfScan) return { segments, scanAt: end };
    at = end;
  }
  return { segments, scanAt: jpeg.length };
}

export function assembleJpeg(segments: Segment[], scan: Uint8Array): Buffer {
  const header = segments.flatMap(({ marker, body }) => [
    Uint8Array.of(0xff, marker, (body.length + 2) >> 8, body.length + 2),
    body,
  ]);
  return Buffer.concat([
    Uint8Array.of(0xff, MARKER.startOfImage),
    ...header,
    scan,
    Uint8Array.of(0xff, MARKER.endOfImage),
  ]);
}
