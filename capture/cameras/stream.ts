import { EventEmitter, once } from 'node:events';
import type { Readable } from 'node:stream';
import { type Address, parseNetworkUrl } from './address.js';
import { Program } from './program.js';
import type { Driver, Shot, Shutter } from './shutter.js';

interface Pace {
  interval: number;
}

export function rtspDriver(address: Address, pace: Pace): Driver {
  parseNetworkUrl(address);
  return streamDriver(['-rtsp_transport', 'tcp', '-i', `${address.scheme}:${address.rest}`], pace);
}

/** `v4l2:/dev/video0?video_size=1920x1080`: the query holds the options of ffmpeg's V4L2 input. */
export function v4l2Driver({ rest }: Address, pace: Pace): Driver {
  const [device, query] = rest.replace(/^\/\//, '').split('?');
  // The driver picks the nearest that it has: the largest size, and the lowest rate.
  const defaults = { input_format: 'mjpeg', video_size: '8192x8192', framerate: '1' };
  const options = Object.entries({ ...defaults, ...Object.fromEntries(new URLSearchParams(query)) });
  const flags = options.flatMap(([name, value]) => [`-${name}`, value]);
  return streamDriver(['-f', 'v4l2', ...flags, '-i', device || '/dev/video0'], pace);
}

function streamDriver(input: string[], { interval }: Pace): Driver {
  const output = ['-an', '-vf', `fps=1/${interval}`, '-q:v', '2', '-threads', '1', '-flush_packets', '1'];
  const args = ['-nostdin', '-loglevel', 'error', ...input, ...output, '-f', 'mpjpeg', '-'];
  return { timeoutSeconds: 20 + 2 * interval, keepsOwnPace: true, open: () => new StreamShutter(args) };
}

/** One ffmpeg for the whole recording: connecting takes seconds, and a webcam's first frames are dark. */
class StreamShutter implements Shutter {
  readonly #events = new EventEmitter();
  #ffmpeg: Program | undefined;
  #latest: Buffer | undefined;
  #failure: string | undefined;

  constructor(private readonly args: string[]) {}

  async take(signal: AbortSignal): Promise<Shot> {
    this.#ffmpeg ??= this.#start();
    try {
      while (!this.#latest) {
        if (this.#failure) throw new Error(this.#failure);
        await once(this.#events, 'news', { signal });
      }
      const bytes = this.#latest;
      this.#latest = undefined;
      return { bytes };
    } catch (error) {
      await this.close();
      throw error;
    }
  }

  async close(): Promise<void> {
    const ffmpeg = this.#ffmpeg;
    this.#ffmpeg = undefined;
    this.#failure = undefined;
    await ffmpeg?.end();
  }

  #start(): Program {
    const ffmpeg = new Program('ffmpeg', this.args);
    onEachPart(ffmpeg.output, (frame) => {
      if (this.#ffmpeg === ffmpeg) this.#latest = frame;
      this.#events.emit('news');
    });
    void ffmpeg.ended.then((failure) => {
      if (this.#ffmpeg === ffmpeg) this.#failure = failure ?? 'ended its stream';
      this.#events.emit('news');
    });
    return ffmpeg;
  }
}

/** Cuts ffmpeg's multipart output into its JPEGs, each of which is announced by its length. */
function onEachPart(output: Readable, onPart: (part: Buffer) => void): void {
  let head = '';
  let length: number | undefined;
  output.on('readable', () => {
    for (;;) {
      const bytes: Buffer | null = output.read(length ?? 1);
      if (bytes === null || bytes.length < (length ?? 1)) return;
      if (length !== undefined) onPart(bytes);
      head = length === undefined ? head + bytes.toString('latin1') : '';
      const [, digits] = /content-length: (\d+)\r\n\r\n$/i.exec(head) ?? [];
      length = digits === undefined ? undefined : Number(digits);
    }
  });
}
