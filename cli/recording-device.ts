import { isoOf, type Recording } from '../capture/index.js';
import { InputError, type Log } from '../common/index.js';
import {
  followRecording,
  loadExplainer,
  type PipelineOptions,
  type PipelineOutput,
  type Room,
  roomForSize,
} from '../inference/index.js';
import { openSource, type SourceOptions } from './recording-source.js';

export interface DeviceOptions
  extends SourceOptions,
    Pick<PipelineOptions, 'mirror' | 'room' | 'threshold' | 'modelFolder' | 'cores'> {
  /** Decodes all of a video, also where nothing seems to happen. */
  everyFrame?: boolean;
  /** A folder for what each step saw and decided. */
  explain?: string;
}

export interface Listener {
  /** A line for the user. */
  say(line: string): void;
  /** A still has been read ahead, or all have. */
  scanned(isDone: boolean): void;
  take(output: PipelineOutput): void;
}

async function checkRoom(room: Room, recording: Recording): Promise<void> {
  for await (const still of recording.sample(1)) {
    if (roomForSize(room, still)) return;
    throw new InputError(
      `${still.name} has ${still.width}×${still.height} pixels, and the room file is for ` +
        `${room.size.width}×${room.size.height}: calibrate with these stills, or leave out --room`,
    );
  }
}

/** The device's part of a run: from a recording to what the outbox takes. */
export async function openDevice(options: DeviceOptions & { log: Log }, listener: Listener) {
  const source = await openSource(options, listener.say);
  const { recording } = source;
  if (options.room) await checkRoom(options.room, recording);

  async function follow({ title, spoolFolder }: { title: string; spoolFolder: string }) {
    const { explain } = options;
    const trace = explain === undefined ? undefined : new (await loadExplainer()).Explainer(explain);
    const pages = new Set<string>();
    const warned = new Map<string, string>();
    let [read, showing] = [0, 0];
    try {
      const onScan = listener.scanned;
      for await (const output of followRecording(recording, { ...options, spoolFolder, trace, onScan })) {
        const { compositions, scenes, warnings, skipped } = output;
        for (const { id, message } of warnings) warned.set(id, message);
        for (const { id } of scenes) pages.add(id);
        for (const line of skipped) listener.say(`Skipped: ${line}`);
        read += compositions.length;
        showing += compositions.filter(
          ({ boards, screens }) => boards.length > 0 || screens.some(({ slide }) => slide),
        ).length;
        listener.take(output);
        await trace?.write(scenes);
      }
      if (recording.isUntimed && Math.max(showing, pages.size) < read / 2) source.warnOfTimes();
    } finally {
      if (trace) listener.say(`Explained in ${await trace.finish(title)}`);
    }
    if (read === 0) throw new InputError(`${options.source} holds no still that can be read: copy the recording again`);
    for (const message of warned.values()) listener.say(message);
    return { videos: source.listVideos(), warnings: [...source.warnings.values()] };
  }

  const startedAt = recording.startedAt ?? isoOf({ seconds: Math.floor(Date.now() / 1000), dated: true });
  return { facts: { count: recording.count, startedAt }, follow };
}
