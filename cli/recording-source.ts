import { type Cue, decodeStill, openRecording, type Recording, readSubtitles } from '../capture/index.js';
import { InputError } from '../common/index.js';
import { openTextDetector, type Warning } from '../inference/index.js';

export interface SourceOptions {
  /** A folder of stills or a video, or several that are one lecture. */
  source: string | readonly string[];
  interval?: number;
  /** Of a video, as ffmpeg counts. Without it, the one with the most writing. */
  stream?: number;
}

/** Of each stream. Slides have writing in nearly every frame, and a speaker in hardly any. */
const [SAMPLES, LONG_SIDE] = [6, 640];

async function chooseStream({ source, interval }: SourceOptions, streams: readonly number[]): Promise<number> {
  const text = await openTextDetector();
  const lengths = streams.map(() => 0);
  try {
    for (const [i, stream] of streams.entries()) {
      for await (const still of (await openRecording(source, { interval, stream })).sample(SAMPLES)) {
        const picture = await decodeStill(still, { longSide: LONG_SIDE });
        for (const { box } of await text.lines(picture, { longSide: LONG_SIDE }))
          lengths[i] += box.width / picture.width;
      }
    }
  } finally {
    await text.close();
  }
  return streams[lengths.indexOf(Math.max(...lengths))];
}

/** What `run` reads. `warnings` grows with whatever of it is left out, and `say` is told of each such thing. */
export async function openSource(options: SourceOptions, say: (line: string) => void) {
  const { source, interval } = options;
  const warnings = new Map<string, Warning>();
  const warn = (code: string, message: string): void =>
    void warnings.set(code, { id: `recording-${code}`, code, message });
  let losses = 0;
  const onSkip = (line: string, { isLoss }: { isLoss: boolean }): void => {
    say(`Skipped: ${line}`);
    if (isLoss)
      warn(
        'skipped',
        `Skipped in whole or in part, as damaged or of another size: ${++losses} of the recording's files.`,
      );
  };

  let recording: Recording = await openRecording(source, { interval, stream: options.stream, onSkip });
  const { streams = [] } = recording;
  if (streams.length > 1 && options.stream === undefined) {
    const stream = await chooseStream(options, streams);
    recording = await openRecording(source, { interval, stream, onSkip });
    const others = streams.filter((other) => other !== stream).join(' or ');
    const message = `Video stream ${stream} was read, because it shows the most writing. For another, give --stream ${others}.`;
    warn('stream', message);
    say(message);
  }

  /** Subtitles that cannot be read must not cost the notebook. */
  function readCues(video: string): Cue[] {
    try {
      return readSubtitles(video)?.cues ?? [];
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      say(`Skipped: ${error.message}`);
      warn('subtitles', 'What was said is missing: the subtitles could not be read.');
      return [];
    }
  }

  return {
    recording,
    warnings,
    /** Stills that are all unlike each other pass for a lecturer who pages through, unless their times say otherwise. */
    warnOfTimes(): void {
      const message =
        'The stills carry no times, so they were taken to be 2 s apart, and what only one of them shows was left out. ' +
        'If each is a slide of its own, give --interval 20.';
      warn('no-times', message);
      say(message);
    },
    /** Once all stills are read: each file's start and subtitles, in the lecture's seconds. */
    listVideos: () =>
      (recording.videos ?? []).map(({ path, from }) => ({
        path,
        from,
        cues: readCues(path).map((cue) => ({ ...cue, from: from + cue.from, to: from + cue.to })),
      })),
  };
}
