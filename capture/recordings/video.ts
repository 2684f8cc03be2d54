import { parse } from 'node:path';
import { InputError } from '../../common/index.js';
import { MAX_PIXELS } from '../codec.js';
import { readStill } from '../header.js';
import { sizeText } from '../picture.js';
import type { Still } from '../still.js';
import { extractFrames, filtersFor, probe, probeSizes } from './ffmpeg.js';
import { isoOf, momentInDate } from './moment.js';
import { DEFAULT_INTERVAL_SECONDS, type Recording, type RecordingOptions, spread } from './recording.js';
import { skimFrames } from './skimmed-frames.js';

/** ffmpeg also opens single pictures, and draws any text file as a video. */
const NOT_A_VIDEO = /^(tty|image2|.*_pipe)$/;
/** The shape of a pixel. ffprobe writes 0:1 where it is not known. */
const SQUARE = /^[01]:1$/;
/** At so many places a video is asked for the size of its frames. */
const SIZE_PROBES = 12;

export async function openVideo(path: string, options: RecordingOptions): Promise<Recording> {
  const { interval = DEFAULT_INTERVAL_SECONDS, onSkip } = options;
  const { streams = [], format } = await probe(path);
  const stream = streams.find(({ index }) => index === (options.stream ?? index));
  const numbers = streams.map(({ index }) => index);
  if (!stream && streams.length > 0) {
    throw new InputError(`${path} has no video stream ${options.stream}: use ${numbers.join(' or ')}`);
  }
  if (!stream?.width || !stream.height || NOT_A_VIDEO.test(format?.format_name ?? '')) {
    throw new InputError(`${path} is not a video that ffmpeg can read: name an intact video, or a folder of stills`);
  }
  // A recorder that was cut off, or wrote to a stream, has left no duration.
  const duration = Number(stream.duration) || Number(format?.duration) || undefined;
  const count = duration && Math.ceil(duration / interval) + 1;
  const start = momentInDate(parse(path).name) ?? momentInDate(format?.tags?.creation_time ?? '');

  const times = spread(Math.floor(duration ?? 0), SIZE_PROBES).map((time) => time + Number(format?.start_time ?? 0));
  const sizes = [
    { width: stream.width, height: stream.height },
    ...(times.length > 0 ? await probeSizes(path, stream.index, times) : []),
  ];
  const [largest] = sizes.toSorted((a, b) => b.width * b.height - a.width * a.height);
  if (largest.width * largest.height > MAX_PIXELS) {
    throw new InputError(`${path} is above the limit of ${MAX_PIXELS / 1e6} megapixels a frame: reduce it`);
  }
  const isResized = sizes.some((size) => sizeText(size) !== sizeText(largest));
  const [map, filters] = [['-map', `0:${stream.index}`], filtersFor(stream, isResized ? largest : undefined)];
  const prefix = `${parse(path).base}#t=`;
  const timeOf = (index: number): number =>
    Math.round(Math.min(index * interval, duration ?? Number.POSITIVE_INFINITY) * 1000) / 1000;
  const readFrame = (bytes: Buffer, index: number): Promise<Still> =>
    readStill({ name: prefix + timeOf(index), seconds: timeOf(index), bytes });
  const isUpright = !stream.side_data_list?.some(({ rotation }) => rotation);
  const source = { path, index: stream.index, start: Number(format?.start_time ?? 0) };

  async function* stills({ after = '', isSkimming = false } = {}): AsyncGenerator<Still> {
    const listTimes = (): number[] => Array.from({ length: count ?? 0 }, (_, index) => timeOf(index));
    const maySkim = isSkimming && !after && count && isUpright && !isResized;
    const skimmed = maySkim && (await skimFrames(source, { times: listTimes(), interval, filters }));
    if (!skimmed) return yield* decodeAll(after);
    let still: Still | undefined;
    for await (const { seconds, bytes, isRepeat, hasRested, ignored } of skimmed) {
      const name = prefix + seconds;
      still = still && isRepeat ? still : await readStill({ name, seconds, bytes });
      yield { ...still, name, seconds, skimmed: { isRepeat, hasRested, ignored } };
    }
  }

  async function* decodeAll(after: string): AsyncGenerator<Still> {
    const done = after.startsWith(prefix) ? Number(after.slice(prefix.length)) : -1;
    // The frame on show at each tick. Holding the last frame for one more interval lets a tick fall on it too.
    const ticks = `tpad=stop_mode=clone:stop_duration=${interval},fps=1/${interval}:start_time=0:round=up`;
    // Filters that start afresh at a change of size would count the ticks anew.
    const frames = extractFrames(path, ['-reinit_filter', '0'], [...map, '-vf', `${ticks},${filters}`]);
    try {
      let index = 0;
      let next = await frames.next();
      for (; !next.done; next = await frames.next()) {
        const still = await readFrame(next.value, index++);
        if (still.seconds > done) yield still;
      }
      if (index === 0) throw new InputError(`${path} has no readable frame (${next.value}): copy it again`);
      if (next.value) onSkip?.(`${path} is damaged, and some frames may be missing (${next.value})`, { isLoss: true });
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
        const frames = extractFrames(
          path,
          ['-ss', String(index * interval)],
          [...map, '-vf', filters, '-frames:v', '1'],
        );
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
    streams: numbers,
    aspect: isUpright && SQUARE.test(stream.sample_aspect_ratio ?? '1:1') ? largest.width / largest.height : undefined,
    videos: [{ path, from: 0 }],
    startedAt: start?.dated ? isoOf({ ...start, offset: start.offset || undefined }) : undefined,
    stills,
    sample,
  };
}
