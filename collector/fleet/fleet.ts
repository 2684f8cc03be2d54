import { messageOf, migrate } from '../../common/index.js';
import type { Context } from '../context.js';
import { FaultLog, faultsOf } from './faults.js';
import { Schedule } from './schedule.js';
import { HallSettings } from './settings.js';
import { FORMAT } from './tables.js';

const WATCH_MS = 10_000;

/** Follows each hall's status: its faults, its scheduled lectures, and whether it has the settings that it should. */
export class Fleet {
  readonly faults: FaultLog;
  readonly settings: HallSettings;
  private readonly schedule: Schedule;
  private readonly timer: NodeJS.Timeout;
  /** What was last written for each hall. A heartbeat seldom says anything new. */
  private readonly noted = new Map<number, string>();
  private listeningSinceMs = Date.now();

  constructor(private readonly context: Pick<Context, 'store' | 'config' | 'receiver' | 'log'>) {
    const { store, config, receiver } = context;
    migrate(store.database, 'fleet', FORMAT);
    this.faults = new FaultLog(store.tables);
    this.settings = new HallSettings(store.tables, receiver);
    this.schedule = new Schedule(store, this.faults);
    store.events.on('hall-status', ({ id }) => this.hear(id));
    this.timer = setInterval(() => this.judge(), Math.min(WATCH_MS, (config.silentAfterSeconds * 1000) / 4));
  }

  close(): void {
    clearInterval(this.timer);
  }

  private hear(id: number): void {
    const { halls, tables } = this.context.store;
    const hall = halls.get(id);
    if (!hall) return;
    this.settings.review(hall);
    const faults = faultsOf(hall);
    const news = JSON.stringify([faults, hall.status?.upcoming, hall.status?.clock]);
    if (news === this.noted.get(id)) return;
    tables.transactionWithoutSync(() => {
      if (faults) this.faults.note(id, faults);
      this.schedule.note(hall);
    });
    this.noted.set(id, news);
  }

  /** The last pages get as long to arrive as a hall gets to be heard, counted from when the collector could hear. */
  private judge(): void {
    const { config, receiver, log } = this.context;
    if (!receiver.connected) this.listeningSinceMs = Date.now();
    const dueMs = Date.now() - config.silentAfterSeconds * 1000;
    try {
      if (this.listeningSinceMs < dueMs) this.schedule.judgeEndedBefore(dueMs);
    } catch (error) {
      log.error({ cause: messageOf(error) }, 'the scheduled lectures cannot be checked now');
    }
  }
}
