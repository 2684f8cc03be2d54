import { EventEmitter } from 'node:events';
import { join } from 'node:path';
import { z } from 'zod';
import type { Clock } from '../clock.js';
import type { DeviceConfig } from '../config.js';
import { MINUTE } from '../setting-types.js';
import { StateFile } from '../state-file.js';
import type { Slot } from '../timetable/slot.js';
import type { Timetable } from '../timetable/timetable.js';
import { Lecture } from './lecture.js';
import { Recorder, type RecorderOptions } from './recorder.js';

/** A lecture that was started by hand at most this long before a slot is that slot's lecture. */
const EARLY_MS = 30 * MINUTE;
/** So shortly before the next slot, whoever presses the button is the next lecturer. */
const CHANGEOVER_MS = 15 * MINUTE;
const REMEMBERED_SLOTS = 8;

const pastSchema = z.object({
  /** The starts of the last slots that were stopped, so that the timetable does not begin them again. */
  slots: z.array(z.number()),
  /** Of the last lecture. */
  stills: z.int(),
  dropped: z.int(),
});
const PAST_FORMAT = { schema: pastSchema, steps: [] };

interface HallOptions extends Omit<RecorderOptions, 'camera' | 'interval'> {
  /** Asked for each lecture, since the collector may change the interval. */
  camera(): Pick<RecorderOptions, 'camera' | 'interval'>;
  data: string;
  config: DeviceConfig;
  clock: Clock;
  timetable: Timetable;
}

/** Decides when a lecture begins and ends: by command, by the timetable, or because everyone has gone. */
export class Hall extends EventEmitter<{ changed: []; marked: [] }> {
  /** Oldest first. All but the last have stopped, and are making their last pages. */
  readonly recorders: Recorder[] = [];
  readonly #past: StateFile<z.infer<typeof pastSchema>>;
  #isClosed = false;

  constructor(private readonly options: HallOptions) {
    super();
    const { data, outbox, unreadable, log } = options;
    this.#past = new StateFile(join(data, 'past.json'), PAST_FORMAT, log);
    unreadable.readOrPutAside(this.#past.path, () => this.#past.read());
    const { lectures, lost } = Lecture.findUnfinished(data, unreadable, log);
    for (const id of lost) outbox.endLecture(id);
    for (const lecture of lectures) {
      this.stop('another lecture follows');
      log.info({ lecture: lecture.id, is: lecture.facts.is }, 'a lecture is taken up again');
      this.#record(lecture);
    }
  }

  /** The lecture that is recording or paused. */
  get open(): Lecture | undefined {
    const lecture = this.recorders.at(-1)?.lecture;
    return lecture?.facts.is === 'stopped' ? undefined : lecture;
  }

  get counts(): { stills: number; dropped: number } {
    const { stills = 0, dropped = 0 } = this.recorders.at(-1)?.progress ?? this.#past.value ?? {};
    return { stills, dropped };
  }

  /** A lecture that is open already goes on, under the new name if one is given. */
  start(name: { title?: string; course?: string } = {}): void {
    const { open } = this;
    const { title = open?.facts.title, course = open?.facts.course } = name;
    if (open) {
      open.change({ title, course });
      this.resume();
      return;
    }
    const { clock, timetable } = this.options;
    const isChangeover = (timetable.next()?.start ?? Number.POSITIVE_INFINITY) - Date.now() <= CHANGEOVER_MS;
    this.#begin({ title, course, slot: clock.isTrusted && !isChangeover ? timetable.current() : undefined });
  }

  stop(reason: string): void {
    const { open } = this;
    if (!open) return;
    if (open.facts.slot) this.#retire(open.facts.slot);
    open.change({ is: 'stopped' });
    this.options.log.info({ lecture: open.id, reason }, 'the lecture has stopped');
  }

  pause(): void {
    this.#openTo('pause').change({ is: 'paused' });
  }

  resume(): void {
    const open = this.#openTo('resume');
    if (open.facts.is === 'paused') open.change({ is: 'recording', resumedAge: open.age });
  }

  mark(): void {
    const open = this.#openTo('mark');
    open.change({ marks: [...open.facts.marks, this.recorders.at(-1)?.seconds ?? 0] });
    this.emit('marked');
  }

  /** For when the clock has been set. */
  redate(): void {
    const isDated = this.options.clock.state === 'ok';
    for (const { lecture, isFinished } of this.recorders) if (!isFinished) lecture.redate(isDated);
  }

  /** Asks what should be going on now. It keeps no alarms, so it misses nothing through a reboot or a jump in time. */
  review(): void {
    if (this.#isClosed) return;
    const { clock, timetable } = this.options;
    const reason = this.#reasonToStop();
    if (reason) this.stop(reason);
    const slot = clock.isTrusted ? timetable.current() : undefined;
    if (slot && !this.#past.value?.slots.includes(slot.start)) this.#follow(slot);
    this.#clearAway();
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    await Promise.all(this.recorders.map((recorder) => recorder.suspend()));
    this.#clearAway();
  }

  #reasonToStop(): string | undefined {
    const { open, options } = this;
    if (!open) return undefined;
    const { is, slot, resumedAge } = open.facts;
    if (slot && options.clock.isTrusted) {
      const current = options.timetable.current();
      return Date.now() >= (current?.start === slot.start ? current : slot).end ? 'its slot is over' : undefined;
    }
    const { endWhenEmpty, longest } = options.config.lecture;
    if (open.age > longest) return 'it has lasted as long as a lecture may';
    const emptyFor = open.age - Math.max(resumedAge, this.recorders.at(-1)?.progress.lifeAge ?? 0);
    return is === 'recording' && emptyFor > endWhenEmpty ? 'the room is empty' : undefined;
  }

  #follow(slot: Slot): void {
    const { open } = this;
    const own = open?.facts.slot;
    const isThisLecture = own ? own.start === slot.start : slot.start - (open?.facts.startedAt ?? 0) <= EARLY_MS;
    if (open && isThisLecture) {
      if (own?.end !== slot.end || own.title !== slot.title || own.course !== slot.course) open.change({ slot });
      return;
    }
    this.stop('the next slot begins');
    this.#begin({ slot });
  }

  #begin(known: { title?: string; course?: string; slot?: Slot }): void {
    const { data, clock, log } = this.options;
    if (this.#isClosed) throw new Error('The daemon is shutting down: try again when it is back');
    const lecture = Lecture.begin(data, { ...known, isDated: clock.state === 'ok' }, log);
    log.info({ lecture: lecture.id, title: lecture.title }, 'a lecture has begun');
    this.#record(lecture);
  }

  #record(lecture: Lecture): void {
    const { config, outbox } = this.options;
    let announced = '';
    const announce = (): void => {
      const header = lecture.headerIn(config.device);
      if (JSON.stringify(header) !== announced) outbox.beginLecture(header);
      announced = JSON.stringify(header);
      this.emit('changed');
    };
    const recorder = new Recorder(lecture, { ...this.options, ...this.options.camera() }, this.recorders.at(-1));
    this.recorders.push(recorder);
    lecture.on('changed', announce);
    announce();
    void recorder.done.then(() => this.#clearAway());
  }

  /** While the disk takes no scenes, the checkpoint is all that a power cut would leave of them, so it stays. */
  #clearAway(): void {
    const { outbox } = this.options;
    const isSafe = outbox.fault === undefined || outbox.unsent() === 0;
    while (isSafe && this.recorders[0]?.isFinished) {
      const [{ lecture, progress }] = this.recorders.splice(0, 1);
      this.#past.set({ slots: this.#past.value?.slots ?? [], stills: progress.stills, dropped: progress.dropped });
      lecture.remove();
    }
    for (const { lecture } of this.recorders) lecture.saveIfUnsaved();
    this.emit('changed');
  }

  #retire({ start }: Slot): void {
    this.#past.set({ ...this.counts, slots: [...(this.#past.value?.slots ?? []), start].slice(-REMEMBERED_SLOTS) });
  }

  #openTo(verb: string): Lecture {
    const { open } = this;
    if (!open) throw new Error(`There is no lecture to ${verb}: start one first`);
    return open;
  }
}
