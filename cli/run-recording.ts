import { randomBytes } from 'node:crypto';
import { mkdtemp, rm } from 'node:fs/promises';
import { availableParallelism, tmpdir } from 'node:os';
import { basename, join, resolve, sep } from 'node:path';
import { isoOf, openRecording, type Recording } from '../capture/index.js';
import { checkDeck, checkNotebookFolder, exportLecture, type Intake, startIntake } from '../collector/index.js';
import { createLog, InputError, type Log } from '../common/index.js';
import {
  type Explainer,
  loadExplainer,
  openPipeline,
  type PipelineOptions,
  type PipelineOutput,
  type Room,
  roomForSize,
  SURVEY_STILLS,
} from '../inference/index.js';
import { type LectureHeader, type Outbox, openOutbox, openUplink } from '../sync/index.js';
import { openProgress, type Progress } from './progress.js';

export interface RunOptions extends Pick<PipelineOptions, 'mirror' | 'room' | 'threshold' | 'modelFolder' | 'cores'> {
  /** A folder of stills, or a video. */
  source: string;
  /** The notebook's folder. */
  out: string;
  interval?: number;
  deck?: string;
  top?: number;
  title?: string;
  /** A folder for what each step saw and decided. */
  explain?: string;
  /** The collector to send to. Without one, the run starts its own and keeps nothing but the notebook. */
  intake?: Intake;
  log?: Log;
}

/** Past this many, the trackers cannot keep up with the threads that feed them. */
const MOST_CORES = 8;

async function checkRoom(room: Room, recording: Recording): Promise<void> {
  for await (const still of recording.sample(1)) {
    if (roomForSize(room, still)) return;
    throw new InputError(
      `${still.name} has ${still.width}×${still.height} pixels, and the room file is for ` +
        `${room.size.width}×${room.size.height}: calibrate with these stills, or leave out --room`,
    );
  }
}

function describeLecture({ source, title }: RunOptions, { startedAt }: Recording): LectureHeader {
  const start = startedAt ?? isoOf({ seconds: Math.floor(Date.now() / 1000), dated: true });
  const id = `${start.slice(0, 10)}-${randomBytes(4).toString('hex')}`;
  return { id, title: title ?? basename(resolve(source)), room: '', startedAt: start };
}

function checkApart(explain: string, out: string): void {
  if (!(resolve(explain) + sep).startsWith(resolve(out) + sep)) return;
  throw new InputError(
    `${explain} would be a part of the notebook, and shows the audience: name a folder outside --out`,
  );
}

/** The device's part: from stills to the outbox. */
async function feedPipeline(
  options: RunOptions & Pick<PipelineOptions, 'spoolFolder'> & { trace?: Explainer },
  {
    recording,
    lecture,
    outbox,
    progress,
  }: { recording: Recording; lecture: LectureHeader; outbox: Outbox; progress: Progress },
): Promise<void> {
  const pages = new Set<string>();
  const warned = new Map<string, string>();
  let read = 0;
  const send = async ({ compositions, scenes, warnings, skipped }: PipelineOutput): Promise<void> => {
    outbox.addCompositions(lecture.id, compositions);
    outbox.addScenes(lecture.id, scenes);
    outbox.addWarnings(lecture.id, warnings);
    for (const { id, message } of warnings) warned.set(id, message);
    for (const { id } of scenes) pages.add(id);
    for (const line of skipped) progress.say(`Skipped: ${line}`);
    read += compositions.length;
    await options.trace?.write(scenes);
  };
  const pipeline = await openPipeline({
    ...options,
    cores: options.cores ?? Math.min(MOST_CORES, availableParallelism()),
  });
  try {
    await pipeline.preview(recording.sample(SURVEY_STILLS));
    outbox.beginLecture(lecture);
    for await (const still of recording.stills()) {
      await send(await pipeline.next(still));
      progress.step(pages.size);
    }
    await send(await pipeline.finish());
    outbox.endLecture(lecture.id);
  } finally {
    await pipeline.close();
    if (options.trace) progress.say(`Explained in ${await options.trace.finish(lecture.title)}`);
  }
  if (read === 0) throw new InputError(`${options.source} holds no still that can be read: copy the recording again`);
  for (const message of warned.values()) progress.say(message);
}

/** A recording to a notebook, the way that a live lecture goes: device, outbox, broker, collector. */
export async function runRecording(options: RunOptions): ReturnType<typeof exportLecture> {
  const { source, out, interval, deck, top, explain, log = createLog('warn') } = options;
  checkNotebookFolder(out);
  if (explain !== undefined) checkApart(explain, out);
  const progress = openProgress();
  const recording = await openRecording(source, { interval, onSkip: (line) => progress.say(`Skipped: ${line}`) });
  if (options.room) await checkRoom(options.room, recording);
  if (deck !== undefined) await checkDeck(deck);
  const trace = explain === undefined ? undefined : new (await loadExplainer()).Explainer(explain);

  const closers: (() => unknown)[] = [];
  try {
    const scratch = await mkdtemp(join(tmpdir(), 'tafelbild-'));
    closers.push(() => rm(scratch, { recursive: true, force: true }));
    const intake = options.intake ?? (await startIntake({ data: join(scratch, 'collector'), log }));
    if (!options.intake) closers.push(intake.close);
    const outbox = openOutbox(join(scratch, 'outbox'), { log });
    closers.push(() => outbox.close());
    const uplink = openUplink({ outbox, broker: intake.brokerUrl, device: 'recording', log });
    closers.push(uplink.close);

    const lecture = describeLecture(options, recording);
    progress.start(recording.count);
    closers.push(progress.stop);
    await feedPipeline(
      { ...options, log, trace, spoolFolder: join(scratch, 'spool') },
      { recording, lecture, outbox, progress },
    );
    await uplink.drained();
    if (outbox.setAside() > 0) throw new Error('the collector has refused a part of the lecture: see the log above');
    return await exportLecture({ store: intake.store, lectureId: lecture.id, out, deck, top });
  } finally {
    for (const close of closers.reverse()) await close();
  }
}
