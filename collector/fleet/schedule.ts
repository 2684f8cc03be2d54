import { ENGLISH } from '../languages/language.js';
import type { Hall, Store } from '../store/index.js';
import { describeMoment } from './captions.js';
import type { FaultLog } from './faults.js';

const MINUTE_MS = 60_000;
/** As on the device: a lecture that was started by hand so long before a slot is that slot's. */
const EARLY_MS = 30 * MINUTE_MS;
/** So long a hall that is there, and still has something to send, is waited for. */
const BACKLOG_MS = 60 * MINUTE_MS;

interface Slot {
  hall: number;
  startMs: number;
  endMs: number;
  title: string;
}

/**
 * The lectures that the halls have said they will record. The collector judges them and not the device, since the
 * commonest cause of a missing notebook is a device without power.
 */
export class Schedule {
  constructor(
    private readonly store: Store,
    private readonly faults: FaultLog,
  ) {}

  /** What lies ahead is replaced. What has begun stays until it is judged. */
  note({ id, status }: Hall): void {
    const { tables } = this.store;
    // A device without a clock knows of no lecture, which does not cancel any.
    if (status && (!status.upcoming || status.clock === 'unset')) return;
    tables.run('DELETE FROM scheduled WHERE hall = ? AND start_ms > ?', id, status ? Date.now() : 0);
    for (const { start, end, title } of status?.upcoming ?? []) {
      if (Date.parse(end) <= Date.now()) continue;
      tables.run('INSERT OR REPLACE INTO scheduled VALUES (?, ?, ?, ?)', id, Date.parse(start), Date.parse(end), title);
    }
  }

  /** Tells of each lecture that ended before this time and gave no page, once. */
  judgeEndedBefore(timeMs: number): void {
    const { tables, halls, news } = this.store;
    const select = 'SELECT hall, start_ms AS startMs, end_ms AS endMs, title FROM scheduled WHERE end_ms < ?';
    for (const slot of tables.all<Slot>(select, timeMs)) {
      const hall = halls.get(slot.hall);
      // A hall that was revoked has no status, and nothing is expected of it.
      const cause = hall?.status && !this.hasPage(slot) && this.explain(hall, slot);
      const isSending = hall?.presence === 'online' && hall.alert !== 'silent' && Boolean(hall.status?.unsent);
      if (cause && isSending && slot.endMs > timeMs - BACKLOG_MS) continue;
      tables.transaction(() => {
        tables.run('DELETE FROM scheduled WHERE hall = ? AND start_ms = ?', slot.hall, slot.startMs);
        if (!cause) return;
        const text = `“${slot.title}” of ${describeMoment(ENGLISH, slot.startMs, hall.status?.timeZone)} gave no page`;
        this.faults.add(hall.id, { text, fix: cause }, slot);
        news.add({ kind: 'hall-missed-lecture', entity: hall.id, detail: `${text}. ${cause}` });
      });
    }
  }

  private lectureIn(slot: Slot, condition = 'TRUE'): number | undefined {
    const select = `SELECT id FROM lectures WHERE hall = :hall AND started_ms >= :startMs - ${EARLY_MS}
                      AND started_ms < :endMs AND ${condition} ORDER BY started_ms DESC`;
    return this.store.tables.get<{ id: number }>(select, { ...slot })?.id;
  }

  /** A page that the lecturer has deleted since counts too. */
  private hasPage(slot: Slot): boolean {
    const condition = `(
      EXISTS (SELECT 1 FROM scenes WHERE lecture = lectures.id AND started_ms + 1000 * to_seconds >= :startMs)
      OR EXISTS (SELECT 1 FROM deletions WHERE lecture = lectures.key))`;
    return this.lectureIn(slot, condition) !== undefined;
  }

  private explain(hall: Hall, slot: Slot): string {
    if (hall.presence !== 'online' || hall.alert === 'silent') {
      return 'The device cannot be reached: check its power and network. Whatever it has recorded comes when it is back';
    }
    const fault = this.faults.during(hall.id, slot);
    if (fault) return `There was a fault at the time. ${fault}`;
    const lecture = this.lectureIn(slot, 'coalesce(finished_ms > :startMs, TRUE)');
    if (lecture === undefined) return "The device recorded nothing: check its clock, and the timetable's time zone";
    const [warning] = this.store.warnings.ofLecture(lecture);
    return warning?.message ?? 'Nothing was written or shown, or it was stopped or paused: if not, check the aim';
  }
}
