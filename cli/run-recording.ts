import { randomBytes } from 'node:crypto';
import { mkdtemp, rm } from 'node:fs/promises';
import { availableParallelism, tmpdir } from 'node:os';
import { basename, join, resolve, sep } from 'node:path';
import type { exportLecture, Intake } from '../collector/index.js';
import { createLog, InputError, type Log, logChildLine, startChild } from '../common/index.js';
import type { PipelineOutput } from '../inference/index.js';
import type { LectureHeader, Outbox } from '../sync/index.js';
import { checkChaptersFile, writeChapters } from './chapters.js';
import { openProgress, type Progress } from './progress.js';
import type { ChildMethods } from './recording-child.js';
import type { DeviceOptions } from './recording-device.js';

export interface RunOptions extends DeviceOptions {
  /** The notebook's folder. */
  out: string;
  /** A file for the scenes as WebVTT chapters. */
  chapters?: string;
  deck?: string;
  top?: number;
  title?: string;
  /** The collector to send to. Without one, the run starts its own and keeps nothing but the notebook. */
  intake?: Intake;
  log?: Log;
}

function checkApart(explain: string, out: string): void {
  if (!(resolve(explain) + sep).startsWith(resolve(out) + sep)) return;
  throw new InputError(
    `${explain} would be a part of the notebook, and shows the audience: name a folder outside --out`,
  );
}

/** The pipeline in a child process, as on a device. It opens the recording at once. */
function startDevice({ intake: _, log, ...options }: RunOptions & { log: Log }, progress: Progress) {
  let [count, take]: [number | undefined, (output: PipelineOutput) => void] = [undefined, () => {}];
  const listener = {
    say: (line: string) => progress.say(line),
    scanned: (isDone: boolean) => (isDone ? progress.start(count) : progress.step()),
    take: (output: PipelineOutput) => take(output),
    log: (line: string) => logChildLine(log, line),
  };
  const { remote, end } = startChild<ChildMethods>('cli/recording-child', listener, 'quick');
  const opening = remote.open(options, log.level);
  // Should it fail, that is thrown in its turn.
  opening.catch(() => undefined);

  async function describe(): Promise<LectureHeader> {
    const { startedAt, ...facts } = await opening;
    count = facts.count;
    const title = options.title ?? basename(resolve([options.source].flat()[0]));
    return { id: `${startedAt.slice(0, 10)}-${randomBytes(4).toString('hex')}`, title, room: '', startedAt };
  }

  /** Puts the whole lecture into the outbox, and gives the videos that it was read from. */
  async function feed(outbox: Outbox, lecture: LectureHeader, spoolFolder: string) {
    const pages = new Set<string>();
    outbox.beginLecture(lecture);
    progress.start(count);
    const { videos, warnings } = await new Promise<Awaited<ReturnType<typeof remote.follow>>>((done, fail) => {
      take = ({ compositions, scenes, warnings }) => {
        try {
          outbox.addCompositions(lecture.id, compositions);
          outbox.addScenes(lecture.id, scenes);
          outbox.addWarnings(lecture.id, warnings);
        } catch (error) {
          fail(error);
        }
        for (const { id } of scenes) pages.add(id);
        progress.step(pages.size);
      };
      remote.follow({ title: lecture.title, spoolFolder }).then(done, fail);
    }).finally(end);
    outbox.addWarnings(lecture.id, warnings);
    outbox.endLecture(lecture.id);
    return videos;
  }

  return { describe, feed, end };
}

/** A recording to a notebook, the way that a live lecture goes: device, outbox, broker, collector. */
export async function runRecording(options: RunOptions): ReturnType<typeof exportLecture> {
  const { out, deck, top, explain, chapters, cores = availableParallelism(), log = createLog('warn') } = options;
  const progress = openProgress();
  const device = startDevice({ ...options, cores, log }, progress);
  const closers: (() => unknown)[] = [device.end, progress.stop];
  try {
    // Only now, so that the two processes load side by side.
    const [collector, sync] = await Promise.all([import('../collector/index.js'), import('../sync/index.js')]);
    collector.checkNotebookFolder(out);
    if (explain !== undefined) checkApart(explain, out);
    if (chapters !== undefined) await checkChaptersFile(chapters);
    const scratch = await mkdtemp(join(tmpdir(), 'tafelbild-'));
    closers.push(() => rm(scratch, { recursive: true, force: true }));
    const intake = options.intake ?? (await collector.startIntake({ data: join(scratch, 'collector'), log }));
    if (!options.intake) closers.push(intake.close);
    const outbox = sync.openOutbox(join(scratch, 'outbox'), { log });
    closers.push(() => outbox.close());
    const uplink = sync.openUplink({ outbox, broker: intake.brokerUrl, device: 'recording', log });
    closers.push(uplink.close);

    const lecture = await device.describe();
    if (deck !== undefined) await collector.checkDeck(deck);
    const [videos] = await Promise.all([
      device.feed(outbox, lecture, join(scratch, 'spool')),
      collector.prepareExport(),
    ]);
    await uplink.drained();
    if (outbox.setAside() > 0) throw new Error('the collector has refused a part of the lecture: see the log above');
    const [{ store }, readsText] = [intake, chapters !== undefined];
    const notebook = await collector.exportLecture({
      store,
      lectureId: lecture.id,
      out,
      deck,
      top,
      videos,
      readsText,
      cores,
    });
    if (chapters !== undefined) await writeChapters(chapters, collector.listChapters(notebook.scenes));
    return notebook;
  } finally {
    for (const close of closers.reverse()) await close();
  }
}
