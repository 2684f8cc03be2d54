import { parseSegments } from '../jpeg/segments.js';

const START = Buffer.of(0xff, 0xd8, 0xff);
const END = Buffer.of(0xff, 0xd9);

/**
 * The first whole JPEG of an MJPEG stream. It goes by the JPEG's own markers, since cameras get the boundaries and the
 * lengths of the parts wrong, or send none.
 */
export async function readFirstFrame(stream: AsyncIterable<Buffer>): Promise<Buffer> {
  const chunks: Buffer[] = [];
  for await (const chunk of stream) {
    const mayEnd = chunk.includes(END) || chunk[0] === END[1];
    chunks.push(chunk);
    if (!mayEnd) continue;
    const bytes = Buffer.concat(chunks);
    if (!bytes.includes(START)) continue;
    const frame = bytes.subarray(bytes.indexOf(START));
    // A thumbnail in the header has an end of its own.
    const end = frame.indexOf(END, parseSegments(frame).scanAt);
    if (end >= 0) return frame.subarray(0, end + END.length);
  }
  throw new Error('ends its stream without a whole JPEG: use its MJPEG or snapshot address');
}
