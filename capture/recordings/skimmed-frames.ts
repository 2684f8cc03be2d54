import { decodePicture } from '../codec.js';
import type { Picture } from '../picture.js';
import { extractSome, probePackets } from './ffmpeg.js';
import { compareKeyFrames, KEY_FRAME_SIZE } from './key-frames.js';
import { listGroups, type Packet } from './packets.js';
import { SkimError } from './recording.js';
import { planSkim, type Skim, type Tick } from './skim.js';

interface Stream {
  path: string;
  index: number;
  /** The time stamp at which the file begins. */
  start: number;
}

/** With fewer packets to each key frame, or a larger share of them left to decode, skimming saves nothing. */
const [LEAST_GROUP, MOST_DECODED] = [8, 0.7];
/** Linux takes 128 KB in one argument of a command. This leaves room for the escapes and the other filters. */
const LONGEST_TEST = 110_000;

/** An expression of ffmpeg's that is 1 for each `n` in the runs. As a tree, it takes few steps for each packet. */
function writeTest(runs: Skim['runs']): string {
  if (runs.length === 1) return `between(n,${runs[0]})`;
  const half = runs.length >> 1;
  return `if(lt(n,${runs[half][0]}),${writeTest(runs.slice(0, half))},${writeTest(runs.slice(half))})`;
}

async function* readKeyFrames({ path, index }: Stream): AsyncGenerator<Picture> {
  const filters = `scale=${KEY_FRAME_SIZE.width}:${KEY_FRAME_SIZE.height}:flags=area`;
  for await (const bytes of extractSome(path, index, { packets: 'key', filters })) yield await decodePicture(bytes);
}

/** What to ask ffmpeg for, and how many frames that gives. */
interface Order {
  packets: string;
  frames: string;
  count: number;
}

/** Undefined if it is too long for a command. */
export function writeOrder({ ticks, runs }: Skim, packets: readonly Packet[]): Order | undefined {
  const decoded = runs.flatMap(([first, last]) => Array.from({ length: last - first + 1 }, (_, i) => first + i));
  const places = new Map(decoded.sort((a, b) => packets[a].seconds - packets[b].seconds).map((one, at) => [one, at]));
  // Frames are chosen by counting. The last is asked for too, since it stays away if the decoder has left one out.
  const wanted = [...new Set([...ticks.map(({ packet }) => places.get(packet) ?? 0), decoded.length - 1])];
  const order = {
    packets: writeTest(runs),
    frames: writeTest(wanted.map((place) => [place, place])),
    count: wanted.length,
  };
  return Math.max(order.packets.length, order.frames.length) <= LONGEST_TEST ? order : undefined;
}

async function* readTicks(
  { path, index }: Stream,
  { ticks, order, filters }: { ticks: Tick[]; order: Order; filters: string },
): AsyncGenerator<Tick & { bytes: Buffer; isRepeat: boolean }> {
  const frames = extractSome(path, index, { packets: order.packets, filters: `select='${order.frames}',${filters}` });
  try {
    let [count, next]: [number, IteratorResult<Buffer, string> | undefined] = [0, undefined];
    for (const [at, tick] of ticks.entries()) {
      const isRepeat = tick.packet === ticks[at - 1]?.packet;
      if (!next || !isRepeat) [count, next] = [count + 1, await frames.next()];
      if (next.done) throw new SkimError();
      yield { ...tick, bytes: next.value, isRepeat };
    }
    for (next = await frames.next(); !next.done; next = await frames.next()) count++;
    if (next.value || count !== order.count) throw new SkimError();
  } finally {
    await frames.return('');
  }
}

/** A frame for each of the times, and for some between. Undefined where the video gives no hint, or ffmpeg is older than 5.1. */
export async function skimFrames(stream: Stream, options: { times: number[]; interval: number; filters: string }) {
  const packets = await probePackets(stream.path, stream.index, stream.start);
  const groups = listGroups(packets);
  if (!packets[0]?.isKey || groups.length < 2 || packets.length < LEAST_GROUP * groups.length) return undefined;
  const differences = await compareKeyFrames(readKeyFrames(stream));
  if (differences.length !== groups.length - 1) return undefined;
  const skim = planSkim({ packets, groups, differences }, options.times, options.interval);
  const decoded = skim.runs.reduce((sum, [first, last]) => sum + last - first + 1, 0);
  const order = decoded <= MOST_DECODED * packets.length ? writeOrder(skim, packets) : undefined;
  return order && readTicks(stream, { ticks: skim.ticks, order, filters: options.filters });
}
