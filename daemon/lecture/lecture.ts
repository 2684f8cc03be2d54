import { randomUUID } from 'node:crypto';
import { EventEmitter } from 'node:events';
import { existsSync, readdirSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { z } from 'zod';
import { isoOf } from '../../capture/index.js';
import { type Log, messageOf } from '../../common/index.js';
import type { LectureHeader, UnreadableFiles } from '../../sync/index.js';
import { SECOND } from '../setting-types.js';
import { StateFile } from '../state-file.js';
import { slotSchema } from '../timetable/slot.js';

const factsSchema = z.object({
  is: z.enum(['recording', 'paused', 'stopped']),
  /** What whoever started it has called it. That comes before the timetable. */
  title: z.string().optional(),
  course: z.string().optional(),
  slot: slotSchema.optional(),
  startedAt: z.number(),
  /** Whether `startedAt` was read from a clock that was known to be right. */
  isDated: z.boolean(),
  /** Its age when it was last resumed. */
  resumedAge: z.number(),
  /** Seconds from the first still. */
  marks: z.array(z.number()),
  /** How often a pipeline has been opened for it. */
  sittings: z.int(),
  /** Of a replay that has stopped: how many stills had come due by then. */
  dueStills: z.int().optional(),
});
type Facts = z.infer<typeof factsSchema>;

const FACTS_FORMAT = { schema: factsSchema, steps: [] };

const factsFileIn = (folder: string, log: Log): StateFile<Facts> =>
  new StateFile(join(folder, 'lecture.json'), FACTS_FORMAT, log);

/** Where the first stills wait for the survey. Under systemd that is in memory, so that none touches the SD card. */
function spoolFolderOf(folder: string): string {
  const { RUNTIME_DIRECTORY } = process.env;
  return RUNTIME_DIRECTORY ? join(RUNTIME_DIRECTORY, `spool-${basename(folder)}`) : join(folder, 'spool');
}

/** Spooled stills show the audience, so they never outlast their lecture, wherever an earlier run has put them. */
function removeSpool(folder: string): void {
  for (const spool of [spoolFolderOf(folder), join(folder, 'spool')]) {
    if (existsSync(spool)) rmSync(spool, { recursive: true });
  }
}

/** One lecture, from its start until its last page is in the outbox. Every change is on disk at once. */
export class Lecture extends EventEmitter<{ changed: [] }> {
  readonly id: string;
  readonly spoolFolder: string;
  /** When it began, on the monotonic clock. */
  #origin: number;
  /** Whether that is measured, and not worked out from the time of day. */
  #isTimed = false;

  private constructor(
    /** Holds all that the lecture needs while it lasts, and goes with it. */
    readonly folder: string,
    private readonly file: StateFile<Facts>,
    public facts: Readonly<Facts>,
  ) {
    super();
    this.id = basename(folder);
    this.spoolFolder = spoolFolderOf(folder);
    this.#origin = performance.now() - (facts.isDated ? Math.max(0, Date.now() - facts.startedAt) : 0);
  }

  static begin(data: string, known: Pick<Facts, 'title' | 'course' | 'slot' | 'isDated'>, log: Log): Lecture {
    const folder = join(data, 'lectures', randomUUID());
    const facts = { ...known, is: 'recording', startedAt: Date.now(), resumedAge: 0, sittings: 0 } as const;
    const lecture = new Lecture(folder, factsFileIn(folder, log), { ...facts, marks: [] });
    lecture.#isTimed = true;
    lecture.change({});
    return lecture;
  }

  /** Those that an earlier run left unfinished, oldest first, and the ids of those that cannot be taken up again. */
  static findUnfinished(data: string, unreadable: UnreadableFiles, log: Log): { lectures: Lecture[]; lost: string[] } {
    const lectures: Lecture[] = [];
    const lost: string[] = [];
    const all = join(data, 'lectures');
    for (const id of existsSync(all) ? readdirSync(all) : []) {
      const folder = join(all, id);
      const file = factsFileIn(folder, log);
      let cause: string | undefined;
      try {
        file.read();
      } catch (error) {
        cause = messageOf(error);
      }
      if (file.value) {
        lectures.push(new Lecture(folder, file, file.value));
        continue;
      }
      lost.push(id);
      removeSpool(folder);
      // Without any facts, it is what a power cut has left of `remove`.
      if (cause) unreadable.putAside(folder, cause);
      else rmSync(folder, { recursive: true, force: true });
    }
    const isOpen = (lecture: Lecture): number => Number(lecture.facts.is !== 'stopped');
    return { lectures: lectures.sort((a, b) => isOpen(a) - isOpen(b) || b.age - a.age), lost };
  }

  get title(): string {
    return this.facts.title ?? this.facts.slot?.title ?? this.facts.course ?? 'Lecture';
  }

  /** Sorts by age, and is fit for a folder. */
  get name(): string {
    return `${new Date(this.facts.startedAt).toISOString().slice(0, 16).replace(':', '-')}Z-${this.id.slice(0, 8)}`;
  }

  /** Milliseconds since the start. Setting the clock never makes it less. */
  get age(): number {
    return performance.now() - this.#origin;
  }

  headerIn(room: string): LectureHeader {
    const { course = this.facts.slot?.course, startedAt } = this.facts;
    const start = isoOf({ seconds: startedAt / SECOND, dated: true });
    return { id: this.id, title: this.title, course, room, startedAt: start };
  }

  change(changes: Partial<Facts>): void {
    this.facts = { ...this.facts, ...changes };
    this.file.set(this.facts);
    this.emit('changed');
  }

  /** Makes up for a write that a full disk refused. */
  saveIfUnsaved(): void {
    if (this.file.isUnsaved) this.file.set(this.facts);
  }

  /** After a power cut, the time of day may be behind what the lecture has already seen. */
  isAtLeast(age: number): void {
    this.#origin = Math.min(this.#origin, performance.now() - age);
  }

  /** When the clock has been set: either the start was wrong, or the length of a power cut comes to light. */
  redate(isDated: boolean): void {
    if (this.facts.isDated && !this.#isTimed) this.isAtLeast(Date.now() - this.facts.startedAt);
    else this.change({ startedAt: Math.round(Date.now() - this.age), isDated });
  }

  remove(): void {
    // The facts go first, so that a power cut leaves nothing that looks like a lecture to take up again.
    rmSync(this.file.path, { force: true });
    removeSpool(this.folder);
    rmSync(this.folder, { recursive: true, force: true });
  }
}
