import { execFile, spawn } from 'node:child_process';
import { parse, resolve } from 'node:path';
import { promisify } from 'node:util';
import { codeOf, InputError } from '../../common/index.js';
import { MAX_PIXELS } from '../codec.js';
import { readStill } from '../header.js';
import type { Still } from '../still.js';
import { isoOf, momentInDate } from './moment.js';
import { DEFAULT_INTERVAL_SECONDS, type Recording, type RecordingOptions, spread } from './recording.js';

interface Probe {
  streams?: { width?: number; height?: number; duration?: string }[];
  format?: { format_name?: string; duration?: string; tags?: { creation_time?: string } };
}

/** ffmpeg also opens single pictures, and draws any text file as a video. */
const NOT_A_VIDEO = /^(tty|image2|.*_pipe)$/;

/** The first video stream that is not a cover picture. */
const STREAM = 'V:0';

/** JPEG at ffmpeg's best quality, each with its length in front. */
const AS_STILLS = ['-c:v', 'mjpeg', '-pix_fmt', 'yuvj444p', '-qmin', '1', '-q:v', '2', '-f', 'mpjpeg', 'pipe:1'];

/** Screen recorders and camcorders store pixels that are not square. */
const SQUARE_PIXELS = "scale='if(gt(sar,0),round(iw*sar),iw)':ih,setsar=1";

/** With `file:` in front, no name is taken for an option or an address. */
const inputOf = (path: string): string[] => ['-protocol_whitelist', 'file', '-i', `file:${resolve(path)}`];

const missing = (program: string, path: string): InputError =>
  new InputError(`${path} needs ${program}, which was not found: install ffmpeg, or name a folder of stills`);

async function probe(path: string): Promise<Probe> {
  const entries = 'stream=width,height,duration:format=format_name,duration:format_tags=creation_time';
  const args = ['-v', 'error', '-select_streams', STREAM, '-show_entries', entries, '-of', 'json', ...inputOf(path)];
  try {
    return JSON.parse((await promisify(execFile)('ffprobe', args)).stdout) as Probe;
  } catch (error) {
    if (codeOf(error) === 'ENOENT') throw missing("ffmpeg's ffprobe", path);
    return {};
  }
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
async function* extractFrames(path: string, before: string[], after: string[]): AsyncGenerator<Buffer, string> {
  const args = ['-nostdin', '-v', 'error', ...before, ...inputOf(path), '-map', `0:${STREAM}`, ...after, ...AS_STILLS];
  const ffmpeg = spawn('ffmpeg', args, { stdio: ['ignore', 'pipe', 'pipe'] });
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

export async function openVideo(path: string, options: RecordingOptions): Promise<Recording> {
  const { interval = DEFAULT_INTERVAL_SECONDS, onSkip } = options;
  const { streams: [stream] = [], format } = await probe(path);
  if (!stream?.width || !stream.height || NOT_A_VIDEO.test(format?.format_name ?? '')) {
    throw new InputError(`${path} is not a video that ffmpeg can read: name an intact video, or a folder of stills`);
  }
  if (stream.width * stream.height > MAX_PIXELS) {
    throw new InputError(`${path} is above the limit of ${MAX_PIXELS / 1e6} megapixels a frame: reduce it`);
  }
  // A recorder that was cut off, or wrote to a stream, has left no duration.
  const duration = Number(stream.duration) || Number(format?.duration) || undefined;
  const count = duration && Math.ceil(duration / interval) + 1;
  const start = momentInDate(parse(path).name) ?? momentInDate(format?.tags?.creation_time ?? '');

  const prefix = `${parse(path).base}#t=`;
  const readFrame = (bytes: Buffer, index: number): Promise<Still> => {
    const seconds = Math.round(Math.min(index * interval, duration ?? Number.POSITIVE_INFINITY) * 1000) / 1000;
    return readStill({ name: prefix + seconds, seconds, bytes });
  };

  async function* stills({ after = '' } = {}): AsyncGenerator<Still> {
    const done = after.startsWith(prefix) ? Number(after.slice(prefix.length)) : -1;
    // The frame on show at each tick. Holding the last frame for one more interval lets a tick fall on it too.
    const ticks = `tpad=stop_mode=clone:stop_duration=${interval},fps=1/${interval}:start_time=0:round=up`;
    const frames = extractFrames(path, [], ['-vf', `${ticks},${SQUARE_PIXELS}`]);
    try {
      let index = 0;
      let next = await frames.next();
      for (; !next.done; next = await frames.next()) {
        const still = await readFrame(next.value, index++);
        if (still.seconds > done) yield still;
      }
      if (index === 0) throw new InputError(`${path} has no readable frame (${next.value}): copy it again`);
      if (next.value) onSkip?.(`${path} is damaged, and some frames may be missing (${next.value})`);
    } finally {
      await frames.return('');
    }
  }

  async function* sample(wanted: number): AsyncGenerator<Still> {
    let total = count ?? 0;
    if (!count) for await (const _ of stills()) total++;
    const indexes = spread(count ? count - 1 : total, wanted);
    if (count && count > 2 * wanted) {
      for (const index of indexes) {
        const frames = extractFrames(path, ['-ss', String(index * interval)], ['-vf', SQUARE_PIXELS, '-frames:v', '1']);
        for await (const bytes of frames) yield await readFrame(bytes, index);
      }
      return;
    }
    // Each seek decodes from the key frame before it, so a short video is quicker to read through.
    let index = 0;
    for await (const still of stills()) if (indexes.includes(index++)) yield still;
  }

  return {
    count,
    startedAt: start?.dated ? isoOf({ ...start, offset: start.offset || undefined }) : undefined,
    stills,
    sample,
  };
}
