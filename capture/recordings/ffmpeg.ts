import { execFile, spawn } from 'node:child_process';
import { resolve } from 'node:path';
import type { Readable } from 'node:stream';
import { promisify } from 'node:util';
import { codeOf, InputError } from '../../common/index.js';
import type { Size } from '../picture.js';
import type { Packet } from './packets.js';

export interface VideoStream {
  /** As ffmpeg counts all streams of a file, from 0. */
  index: number;
  width?: number;
  height?: number;
  sample_aspect_ratio?: string;
  duration?: string;
  color_space?: string;
  color_transfer?: string;
  color_primaries?: string;
  side_data_list?: { rotation?: number }[];
}

interface Probe {
  streams?: VideoStream[];
  format?: { format_name?: string; start_time?: string; duration?: string; tags?: { creation_time?: string } };
}

/** JPEG at ffmpeg's best quality, each with its length in front. */
const AS_STILLS = '-c:v mjpeg -huffman 0 -pix_fmt yuvj444p -qmin 1 -q:v 2 -f mpjpeg pipe:1'.split(' ');

/** With `file:` in front, no name is taken for an option or an address. */
const inputOf = (path: string): string[] => ['-protocol_whitelist', 'file', '-i', `file:${resolve(path)}`];

const missing = (program: string, path: string): InputError =>
  new InputError(`${path} needs ${program}, which was not found: install ffmpeg, or name a folder of stills`);

/** Lists the video streams that are no cover pictures. Empty for a file that ffmpeg cannot read. */
export async function probe(path: string): Promise<Probe> {
  const stream = 'stream=index,width,height,sample_aspect_ratio,duration,color_space,color_transfer,color_primaries';
  const entries = `${stream}:stream_side_data=rotation:format=format_name,start_time,duration:format_tags=creation_time`;
  const args = ['-v', 'error', '-select_streams', 'V', '-show_entries', entries, '-of', 'json', ...inputOf(path)];
  try {
    return JSON.parse((await promisify(execFile)('ffprobe', args)).stdout) as Probe;
  } catch (error) {
    if (codeOf(error) === 'ENOENT') throw missing("ffmpeg's ffprobe", path);
    return {};
  }
}

/** The sizes of the key frames near some times. A call's recorder changes the size with the bandwidth, or the window. */
export async function probeSizes(path: string, stream: number, times: readonly number[]): Promise<Size[]> {
  const frames = ['-skip_frame', 'nokey', '-read_intervals', times.map((time) => `${time}%+#1`).join()];
  const entries = ['-select_streams', String(stream), '-show_entries', 'frame=width,height', '-of', 'json'];
  return promisify(execFile)('ffprobe', ['-v', 'error', ...frames, ...entries, ...inputOf(path)]).then(
    ({ stdout }) => (JSON.parse(stdout) as { frames?: Size[] }).frames ?? [],
    () => [],
  );
}

/** Reads through the file without decoding it. Empty if a packet has no time, or is cut away by an edit list. */
export async function probePackets(path: string, stream: number, start: number): Promise<Packet[]> {
  const entries = ['-select_streams', String(stream), '-show_entries', 'packet=pts_time,size,flags', '-of', 'csv=p=0'];
  const { stdout, stderr } = await promisify(execFile)('ffprobe', ['-v', 'error', ...entries, ...inputOf(path)], {
    maxBuffer: 2 ** 27,
  }).catch(() => ({ stdout: '', stderr: '' }));
  const rows = stdout.split('\n').flatMap((line) => (line.includes(',') ? [line.split(',')] : []));
  if (stderr || rows.some(([time, , flags]) => Number.isNaN(Number(time)) || flags.includes('D'))) return [];
  return rows.map(([time, size, flags]) => ({
    seconds: Number(time) - start,
    bytes: Number(size),
    isKey: flags[0] === 'K',
  }));
}

/** The bodies of a multipart stream whose parts state their length. */
async function* splitParts(stream: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let chunks: Buffer[] = [];
  let held = 0;
  let needed = 0;
  for await (const chunk of stream) {
    chunks.push(chunk);
    held += chunk.length;
    while (held >= needed) {
      const bytes = Buffer.concat(chunks);
      const header = /Content-length: (\d+)\r\n\r\n/i.exec(bytes.toString('latin1', 0, 256));
      const start = header ? header.index + header[0].length : held + 1;
      needed = start + Number(header?.[1] ?? 0);
      if (held < needed) break;
      yield bytes.subarray(start, needed);
      chunks = [bytes.subarray(needed)];
      held -= needed;
      needed = 0;
    }
  }
}

/** ffmpeg waits while the pipe is full, so memory stays bounded. Returns its last complaint, if it had one. */
export const extractFrames = (path: string, before: string[], after: string[]): AsyncGenerator<Buffer, string> =>
  runFfmpeg(path, [...before, ...inputOf(path), ...after]);

/**
 * The same, of only the packets for which an expression holds: a first ffmpeg drops the others before they are decoded.
 * A rotation that the file asks for is lost on the way.
 */
export async function* extractSome(
  path: string,
  stream: number,
  { packets, filters }: { packets: string; filters: string },
): AsyncGenerator<Buffer, string> {
  const drop = `noise=amount=0:drop=not(${packets.replaceAll(',', '\\,')})`;
  const copy = ['-map', `0:${stream}`, '-c', 'copy', '-bsf:v', drop, '-f', 'nut', 'pipe:1'];
  const source = spawn('ffmpeg', ['-nostdin', '-v', 'quiet', ...inputOf(path), ...copy], {
    stdio: ['ignore', 'pipe', 'ignore'],
  }).on('error', () => undefined);
  try {
    return yield* runFfmpeg(path, ['-f', 'nut', '-i', 'pipe:0', '-vsync', '0', '-vf', filters], source.stdout);
  } finally {
    source.kill('SIGKILL');
    source.stdout.destroy();
  }
}

async function* runFfmpeg(path: string, args: string[], input?: Readable): AsyncGenerator<Buffer, string> {
  const ffmpeg = spawn('ffmpeg', ['-nostdin', '-v', 'error', ...args, ...AS_STILLS], {
    stdio: [input ?? 'ignore', 'pipe', 'pipe'],
  });
  let complaint = '';
  ffmpeg.stderr.setEncoding('utf8').on('data', (text: string) => {
    complaint =
      text
        .trim()
        .split('\n')
        .findLast((line) => !/Last message repeated/.test(line)) ?? complaint;
  });
  const ended = new Promise<Error | number | null>((done) => ffmpeg.on('error', done).on('close', done));
  try {
    yield* splitParts(ffmpeg.stdout);
    const end = await ended;
    if (codeOf(end) === 'ENOENT') throw missing('ffmpeg', path);
    return complaint.replace(/^\[.*?\] /, '') || (end === 0 ? '' : 'ffmpeg stopped early');
  } finally {
    ffmpeg.kill('SIGKILL');
  }
}

/** Screen recorders and camcorders store pixels that are not square. */
const SQUARE_PIXELS = "scale='if(gt(sar,0),round(iw*sar),iw)':ih";

/** Candelas a square metre: the white of paper and graphics in HDR video, by ITU-R BT.2408. */
const REFERENCE_WHITE = 203;
const HDR_TRANSFERS = ['smpte2084', 'arib-std-b67'];
const WIDE_PRIMARIES = ['bt2020', 'smpte431', 'smpte432'];

/**
 * The filters that give a frame square pixels and a JPEG's colours. What is brighter than white is clipped. With `size`,
 * frames of every shape are fitted into that, between bars.
 */
export function filtersFor(
  { color_space, color_transfer = '', color_primaries = '' }: VideoStream,
  size?: Size,
): string {
  const sides = size && `${size.width}:${size.height}`;
  const scale = sides
    ? `scale=${sides}:force_original_aspect_ratio=decrease:force_divisible_by=2:eval=frame`
    : SQUARE_PIXELS;
  const filters = [`${scale}:out_color_matrix=bt601`, ...(sides ? [`pad=${sides}:-1:-1:eval=frame`] : []), 'setsar=1'];
  const isHdr = HDR_TRANSFERS.includes(color_transfer);
  if (!isHdr && !WIDE_PRIMARIES.includes(color_primaries)) return filters.join();
  // zscale refuses what a file leaves unsaid.
  const given = [
    `min=${color_space ?? (isHdr ? 'bt2020nc' : 'bt709')}`,
    `tin=${color_transfer || 'bt709'}`,
    `pin=${color_primaries || 'bt2020'}`,
  ].join(':');
  const linear = `zscale=${given}:t=linear:p=bt709:npl=${REFERENCE_WHITE},format=gbrpf32le`;
  return [linear, 'tonemap=clip:desat=0', 'zscale=t=bt709:m=bt470bg:r=pc,format=yuvj444p', ...filters].join();
}
