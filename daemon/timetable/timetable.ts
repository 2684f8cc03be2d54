import { EventEmitter } from 'node:events';
import { join } from 'node:path';
import { type ScheduledTask, schedule } from 'node-cron';
import { z } from 'zod';
import { type Log, messageOf } from '../../common/index.js';
import { sha256Of, type UnreadableFiles } from '../../sync/index.js';
import { isPlausible } from '../clock.js';
import { DAY, MINUTE, SECOND } from '../setting-types.js';
import { StateFile } from '../state-file.js';
import { fetchCalendar } from './feed.js';
import type { TimetableSettings } from './settings.js';
import { overlaps, type Period, type Slot, slotSchema } from './slot.js';
import { weeklySlots } from './weekly.js';
import { zoneOrLocal } from './zone.js';

const REFRESH_MS = 15 * MINUTE;
/** At boot the network is often a moment behind the daemon. */
const RETRY_MS = [2 * SECOND, 10 * SECOND, 30 * SECOND, MINUTE];
/** The cache holds this much of the future: more than a term. */
const CACHED_MS = 200 * DAY;
const LOOK_AHEAD_MS = 8 * DAY;

const cacheSchema = z.object({ source: z.string(), slots: z.array(slotSchema) });
const CACHE_FORMAT = { schema: cacheSchema, steps: [] };

/** The weekly entries and the calendar. `changed` says that it is time to ask again whether a lecture is on. */
export class Timetable extends EventEmitter<{ changed: [] }> {
  /** Why the calendar cannot be read, while that lasts. */
  trouble?: string;
  readonly #cache: StateFile<z.infer<typeof cacheSchema>>;
  #upcoming: Slot[] = [];
  #alarm?: ScheduledTask;
  #refreshTimer?: NodeJS.Timeout;
  #refreshing?: AbortController;
  #failures = 0;

  constructor(
    private settings: TimetableSettings,
    private readonly options: { data: string; unreadable: UnreadableFiles; log: Log },
  ) {
    super();
    this.#cache = new StateFile(join(options.data, 'timetable.json'), CACHE_FORMAT, options.log);
    options.unreadable.readOrPutAside(this.#cache.path, () => this.#cache.read());
  }

  /** Tells a cache of these settings from one of others, and gives no address away. */
  get #source(): string {
    const { calendar, room, skip, coursePattern, timeZone } = this.settings;
    return sha256Of(JSON.stringify([calendar, room, skip, coursePattern, timeZone]));
  }

  change(settings: TimetableSettings): void {
    [this.settings, this.trouble] = [settings, undefined];
    this.restart();
  }

  /** At the start, and whenever the clock has been set. */
  restart(): void {
    this.#setAlarm();
    void this.#refresh();
  }

  /** Where two overlap, the one that began later has the hall. */
  current(): Slot | undefined {
    return this.#upcoming.findLast(({ start, end }) => start <= Date.now() && Date.now() < end);
  }

  next(): Slot | undefined {
    return this.#upcoming.find(({ start }) => start > Date.now());
  }

  /** The slots that are on or ahead, for about a week. */
  upcoming(): Slot[] {
    return this.#upcoming.filter(({ end }) => end > Date.now());
  }

  close(): void {
    this.removeAllListeners();
    this.#refreshing?.abort();
    clearTimeout(this.#refreshTimer);
    void this.#alarm?.destroy();
  }

  #slotsIn(period: Period): Slot[] {
    const { weekly, overrun, timeZone } = this.settings;
    const cached = this.#cache.value?.source === this.#source ? this.#cache.value.slots : [];
    return [...weeklySlots(weekly, zoneOrLocal(timeZone), period), ...cached.filter((slot) => overlaps(slot, period))]
      .map((slot) => ({ ...slot, end: slot.end + overrun }))
      .sort((a, b) => a.start - b.start);
  }

  /**
   * Sets one alarm, for the date of the next start or end. After a jump of the clock node-cron steps through every run
   * that it has missed: from 1970 that is 30 million for a task that runs each minute, and 56 for this one.
   */
  #setAlarm(): void {
    const now = Date.now();
    this.#upcoming = this.#slotsIn({ from: now - DAY, to: now + LOOK_AHEAD_MS });
    const edges = this.#upcoming.flatMap(({ start, end }) => [start, end]).filter((time) => time > now);
    const due = new Date(Math.ceil(Math.min(now + DAY, ...edges) / SECOND) * SECOND);
    const fields = [due.getUTCSeconds(), due.getUTCMinutes(), due.getUTCHours(), due.getUTCDate()];
    void this.#alarm?.destroy();
    this.#alarm = schedule(`${fields.join(' ')} ${due.getUTCMonth() + 1} *`, () => this.#setAlarm(), {
      timezone: 'UTC',
      missedExecutionTolerance: Number.POSITIVE_INFINITY,
      suppressMissedWarning: true,
    });
    if (Date.now() >= due.getTime()) this.#setAlarm();
    else this.emit('changed');
  }

  async #refresh(): Promise<void> {
    const { calendar, ...filter } = this.settings;
    const { log } = this.options;
    clearTimeout(this.#refreshTimer);
    this.#refreshing?.abort();
    if (calendar === undefined || !isPlausible(Date.now())) return;
    this.#refreshing = new AbortController();
    const { signal } = this.#refreshing;
    // Whole days, so that the cache is written once a day and not at every refresh.
    const from = (Math.floor(Date.now() / DAY) - 1) * DAY;
    try {
      const { slots, warnings } = await fetchCalendar(calendar, {
        filter,
        period: { from, to: from + CACHED_MS },
        signal,
      });
      if (signal.aborted) return;
      if (this.#cache.set({ source: this.#source, slots })) for (const warning of warnings) log.warn(warning);
      this.trouble = undefined;
      this.#failures = 0;
      this.#setAlarm();
    } catch (error) {
      if (signal.aborted) return;
      if (this.trouble !== messageOf(error)) log.warn(messageOf(error));
      this.trouble = messageOf(error);
      this.#failures++;
    }
    const wait = this.trouble ? RETRY_MS[Math.min(this.#failures, RETRY_MS.length) - 1] : REFRESH_MS;
    this.#refreshTimer = setTimeout(() => this.#refresh(), wait);
  }
}
