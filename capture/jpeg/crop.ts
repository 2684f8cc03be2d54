import { withKernels } from '../kernels.js';
import type { Box } from '../picture.js';
import { AC, getLookup, parseHuffmanTables, plainDcTable } from './huffman.js';
import { assembleJpeg, bufferOf, MARKER, parseSegments, type Segment } from './segments.js';

const BLOCK_SIDE = 8;

/** The standard's limit on the blocks in one unit, the smallest piece of a JPEG that has all its components. */
const MOST_BLOCKS = 10;

/** More than a damaged block can read past the scan's end before the kernel notices. */
const OVERRUN_BYTES = 512;

/** The kernel counts bits in 32 bits. */
const LARGEST_SCAN_BYTES = 2 ** 28;

/** All that decoding needs besides the frame's and the scan's headers. */
const CARRIED_OVER: number[] = [MARKER.jfif, MARKER.adobe, MARKER.quantisationTables, MARKER.huffmanTables];

interface Component {
  across: number;
  down: number;
  dcTable: number;
  acTable: number;
}

/** Undefined unless the scan holds all components, in the frame's order and with eight bits. */
function parseComponents(frame: Buffer, scan: Buffer): Component[] | undefined {
  const count = frame[5];
  const components = Array.from({ length: count }, (_, i) => {
    const sampling = count === 1 ? 0x11 : frame[7 + 3 * i];
    const tables = scan[2 + 2 * i];
    return { across: sampling >> 4, down: sampling & 15, dcTable: tables >> 4, acTable: AC + (tables & 15) };
  });
  const blocks = components.reduce((sum, { across, down }) => sum + across * down, 0);
  const isWhole = scan[0] === count && components.every((_, i) => scan[1 + 2 * i] === frame[6 + 3 * i]);
  return frame[0] === 8 && isWhole && blocks > 0 && blocks <= MOST_BLOCKS ? components : undefined;
}

/** The step in which the first component's DC coefficients count. */
function findDcStep(segments: Segment[], frame: Buffer): number {
  let step = 0;
  for (const { marker, body } of segments) {
    if (marker !== MARKER.quantisationTables) continue;
    for (let at = 0, bytes = 1; at + 2 < body.length; at += 1 + BLOCK_SIDE ** 2 * bytes) {
      bytes = body[at] >> 4 ? 2 : 1;
      if ((body[at] & 15) === frame[8]) step = body.readUIntBE(at + 1, bytes);
    }
  }
  return step;
}

export interface Cut {
  bytes: Uint8Array;
  region: Box;
  /** The mean brightness of each block of 8 by 8 pixels, in the file's order. */
  levels: Uint8Array;
}

/**
 * Cuts a box out of a JPEG without decoding it, widened to whole units. libjpeg must work out every coefficient above
 * a box and beside it; this only finds where each block ends, which is several times quicker.
 * Returns nothing for a progressive or otherwise unusual JPEG, or a damaged one.
 */
export function cropJpeg(bytes: Uint8Array, box: Box): Cut | undefined {
  const { segments, scanAt } = parseSegments(bufferOf(bytes));
  const find = (marker: number): Segment | undefined => segments.findLast((segment) => segment.marker === marker);
  const frame = find(MARKER.baselineFrame) ?? find(MARKER.extendedFrame);
  const scanHeader = find(MARKER.startOfScan);
  const components = frame && scanHeader && parseComponents(frame.body, scanHeader.body);
  const scan = bytes.subarray(scanAt);
  if (!components || scan.length > LARGEST_SCAN_BYTES) return undefined;

  const [height, width] = [frame.body.readUInt16BE(1), frame.body.readUInt16BE(3)];
  const unitWidth = BLOCK_SIDE * Math.max(...components.map(({ across }) => across));
  const unitHeight = BLOCK_SIDE * Math.max(...components.map(({ down }) => down));
  const [left, right] = [Math.floor(box.left / unitWidth), Math.ceil((box.left + box.width) / unitWidth)];
  const [top, bottom] = [Math.floor(box.top / unitHeight), Math.ceil((box.top + box.height) / unitHeight)];
  const restartInterval = find(MARKER.restartInterval)?.body.readUInt16BE() ?? 0;

  const copied = withKernels((kernels, workspace) => {
    const lookups = new Map(
      [...parseHuffmanTables(segments)].map(([number, table]) => [number, workspace.put(getLookup(table))]),
    );
    const blocks = components.flatMap(({ across, down, dcTable, acTable }) => {
      const block = [lookups.get(dcTable) ?? 0, lookups.get(acTable) ?? 0, workspace.zeros(8)];
      return Array.from({ length: across * down }, () => block);
    });
    if (blocks.flat().includes(0)) return undefined;

    const end = workspace.reserve(OVERRUN_BYTES + scan.length) + OVERRUN_BYTES + scan.length;
    const length = kernels.unstuff(workspace.put(scan), scan.length, end);
    const units = [
      workspace.put(Uint32Array.from(blocks.flat())),
      blocks.length,
      Math.ceil(width / unitWidth),
      restartInterval,
    ];
    // At worst every block gains two bytes, and every byte is stuffed.
    const target = workspace.reserve(2 * (length + 2 * blocks.length * (right - left) * (bottom - top)));
    const count = components[0].across * components[0].down * (right - left) * (bottom - top);
    const [levels, dcStep] = [workspace.reserve(count), findDcStep(segments, frame.body)];
    const written = kernels.copyBlocks(end, length, ...units, left, top, right, bottom, target, levels, dcStep);
    return written > 0 ? { scan: workspace.take(target, written), levels: workspace.take(levels, count) } : undefined;
  });
  if (!copied) return undefined;

  const region = {
    left: left * unitWidth,
    top: top * unitHeight,
    width: Math.min(width, right * unitWidth) - left * unitWidth,
    height: Math.min(height, bottom * unitHeight) - top * unitHeight,
  };
  const newFrame = { marker: frame.marker, body: Buffer.from(frame.body) };
  newFrame.body.writeUInt16BE(region.height, 1);
  newFrame.body.writeUInt16BE(region.width, 3);
  const carriedOver = segments.filter(({ marker }) => CARRIED_OVER.includes(marker));
  const dcTables = components.map(({ dcTable }) => plainDcTable(dcTable));
  return {
    bytes: assembleJpeg([...carriedOver, ...dcTables, newFrame, scanHeader], copied.scan),
    region,
    levels: copied.levels,
  };
}
