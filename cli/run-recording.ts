import { randomBytes } from 'node:crypto';
import { statSync } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import { availableParallelism, tmpdir } from 'node:os';
import { basename, dirname, join, resolve, sep } from 'node:path';
import { CHAPTERS_HEADER, isoOf, type Recording } from '../capture/index.js';
import {
  checkDeck,
  checkNotebookFolder,
  exportLecture,
  type Intake,
  listChapters,
  startIntake,
} from '../collector/index.js';
import { checkWritableFolder, createLog, InputError, type Log, readText, writeAtomically } from '../common/index.js';
import {
  type Explainer,
  followRecording,
  loadExplainer,
  type PipelineOptions,
  type PipelineOutput,
  type Room,
  roomForSize,
} from '../inference/index.js';
import { type LectureHeader, type Outbox, openOutbox, openUplink } from '../sync/index.js';
import { openProgress, type Progress } from './progress.js';
import { openSource, type SourceOptions } from './recording-source.js';

export interface RunOptions
  extends SourceOptions,
    Pick<PipelineOptions, 'mirror' | 'room' | 'threshold' | 'modelFolder' | 'cores'> {
  /** The notebook's folder. */
  out: string;
  /** A file for the scenes as WebVTT chapters. */
  chapters?: string;
  deck?: string;
  top?: number;
  title?: string;
  /** Decodes all of a video, also where nothing seems to happen. */
  everyFrame?: boolean;
  /** A folder for what each step saw and decided. */
  explain?: string;
  /** The collector to send to. Without one, the run starts its own and keeps nothing but the notebook. */
  intake?: Intake;
  log?: Log;
}

type Source = Awaited<ReturnType<typeof openSource>>;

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
  return { id, title: title ?? basename(resolve([source].flat()[0])), room: '', startedAt: start };
}

function checkApart(explain: string, out: string): void {
  if (!(resolve(explain) + sep).startsWith(resolve(out) + sep)) return;
  throw new InputError(
    `${explain} would be a part of the notebook, and shows the audience: name a folder outside --out`,
  );
}

/** A slip of the hand must not cost the video or its subtitles. */
function checkChaptersFile(file: string): void {
  checkWritableFolder(dirname(resolve(file)));
  const stats = statSync(file, { throwIfNoEntry: false });
  if (
    !stats ||
    (stats.isFile() && (stats.size === 0 || (stats.size < 2 ** 22 && readText(file).startsWith(CHAPTERS_HEADER))))
  )
    return;
  throw new InputError(`${file} exists, and holds no chapters from an earlier run: name another file for --chapters`);
}

/** The device's part: from stills to the outbox. */
async function feedPipeline(
  options: RunOptions & Pick<PipelineOptions, 'spoolFolder'> & { trace?: Explainer },
  { source, lecture, outbox, progress }: { source: Source; lecture: LectureHeader; outbox: Outbox; progress: Progress },
): Promise<void> {
  const { recording } = source;
  const pages = new Set<string>();
  const warned = new Map<string, string>();
  let [read, showing] = [0, 0];
  const send = async ({ compositions, scenes, warnings, skipped }: PipelineOutput): Promise<void> => {
    outbox.addCompositions(lecture.id, compositions);
    outbox.addScenes(lecture.id, scenes);
    outbox.addWarnings(lecture.id, warnings);
    for (const { id, message } of warnings) warned.set(id, message);
    for (const { id } of scenes) pages.add(id);
    for (const line of skipped) progress.say(`Skipped: ${line}`);
    read += compositions.length;
    showing += compositions.filter(
      ({ boards, screens }) => boards.length > 0 || screens.some(({ slide }) => slide),
    ).length;
    await options.trace?.write(scenes);
  };
  const cores = options.cores ?? Math.min(MOST_CORES, availableParallelism());
  const onScan = (isDone: boolean): void => (isDone ? progress.start(recording.count) : progress.step());
  try {
    outbox.beginLecture(lecture);
    for await (const output of followRecording(recording, { ...options, cores, onScan })) {
      await send(output);
      progress.step(pages.size);
    }
    if (recording.isUntimed && Math.max(showing, pages.size) < read / 2) source.warnOfTimes();
  } finally {
    if (options.trace) progress.say(`Explained in ${await options.trace.finish(lecture.title)}`);
  }
  if (read === 0) throw new InputError(`${options.source} holds no still that can be read: copy the recording again`);
  for (const message of warned.values()) progress.say(message);
}

/** A recording to a notebook, the way that a live lecture goes: device, outbox, broker, collector. */
export async function runRecording(options: RunOptions): ReturnType<typeof exportLecture> {
  const { out, deck, top, explain, chapters, log = createLog('warn') } = options;
  checkNotebookFolder(out);
  if (explain !== undefined) checkApart(explain, out);
  const progress = openProgress();
  if (chapters !== undefined) checkChaptersFile(chapters);
  const source = await openSource(options, progress.say);
  const { recording } = source;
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
      { source, lecture, outbox, progress },
    );
    const videos = source.listVideos();
    outbox.addWarnings(lecture.id, [...source.warnings.values()]);
    outbox.endLecture(lecture.id);
    await uplink.drained();
    if (outbox.setAside() > 0) throw new Error('the collector has refused a part of the lecture: see the log above');
    const readsText = chapters !== undefined;
    const notebook = await exportLecture({
      store: intake.store,
      lectureId: lecture.id,
      out,
      deck,
      top,
      videos,
      readsText,
    });
    if (chapters !== undefined)
      await writeAtomically(chapters, `${[CHAPTERS_HEADER, ...listChapters(notebook.scenes)].join('\n\n')}\n`);
    return notebook;
  } finally {
    for (const close of closers.reverse()) await close();
  }
}
