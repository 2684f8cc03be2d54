import { messageOf } from '../common/index.js';
import { HEARTBEAT_MS } from '../sync/index.js';
import type { Context, Part } from './context.js';
import type { Hall, Store } from './store/index.js';

const MINUTE_MS = 60_000;
const DAY_MS = 24 * 60 * MINUTE_MS;
const WATCH_MS = 10_000;
const TIDY_MS = 10 * MINUTE_MS;
/** A notification that could not be delivered for so long is no news any more. */
const NEWS_LIFE_MS = 30 * DAY_MS;
/** A hall that says it has nothing left of a lecture, and sent nothing of it for so long, has lost its end. */
const ORPHAN_MS = 60 * MINUTE_MS;

const faultOf = ({ status }: Hall): string | undefined =>
  status?.fault ?? (status?.state === 'faulty' ? (status.camera ?? 'it gives no cause') : undefined);

/** Gives a function that looks at all halls once, and raises or clears their alerts. */
function createHallCheck({ store, config, receiver }: Context): () => void {
  const limitMs = config.silentAfterSeconds * 1000;
  const lastFaultMs = new Map<number, number>();
  let listeningSinceMs = Date.now();

  return () => {
    const now = Date.now();
    // Silence proves nothing while the collector itself is cut off.
    if (!receiver.connected) listeningSinceMs = now;
    for (const hall of store.halls.list()) {
      if (hall.presence === null) continue;
      const isOnline = hall.presence === 'online';
      const silentMs = now - Math.max(hall.seenMs ?? 0, listeningSinceMs);
      const fault = isOnline ? faultOf(hall) : undefined;
      if (fault !== undefined) lastFaultMs.set(hall.id, now);
      // A fault that comes and goes is one alert.
      const isSettled = now - (lastFaultMs.get(hall.id) ?? 0) > limitMs;

      if (silentMs > Math.max(limitMs, isOnline ? 3 * HEARTBEAT_MS : 0)) {
        const detail = hall.presence === 'stopped' ? 'its daemon was stopped' : 'it has lost power or network';
        if (hall.alert !== 'silent') store.halls.setAlert(hall.id, 'silent', detail);
      } else if (!isOnline || (hall.seenMs ?? 0) < listeningSinceMs) continue;
      else if (fault !== undefined && hall.alert !== 'faulty') store.halls.setAlert(hall.id, 'faulty', fault);
      else if (fault === undefined && (hall.alert === 'silent' || (hall.alert && isSettled)))
        store.halls.setAlert(hall.id, null);
    }
  };
}

function finishOrphans(store: Store, now: number): void {
  const orphans = store.tables.all<{ id: number }>(
    `SELECT lectures.id FROM lectures JOIN halls ON halls.id = hall
     WHERE finished_ms IS NULL AND seen_ms > heard_ms + ? AND heard_ms < ? AND status ->> 'unsent' = 0
       AND status ->> '$.lecture.id' IS NOT lectures.key`,
    ORPHAN_MS,
    now - ORPHAN_MS,
  );
  for (const { id } of orphans) store.lectures.finish(id);
}

/** One lecture at a time, since a retention that was just set may end a whole year's at once. */
async function enforceRetention({ store, config, log }: Context, signal: AbortSignal): Promise<void> {
  if (config.retentionDays === undefined) return;
  // By the collector's clock and not the lecture's date, which is 1970 for a device that never learnt the time.
  const expired = store.tables.all<{ id: number; key: string }>(
    'SELECT id, key FROM lectures WHERE heard_ms < ?',
    Date.now() - config.retentionDays * DAY_MS,
  );
  for (const { id, key } of expired) {
    if (signal.aborted) return;
    store.lectures.delete(id);
    log.info({ lecture: key }, 'deleted a lecture at the end of its retention');
    await new Promise(setImmediate);
  }
}

function tidy(store: Store): void {
  const now = Date.now();
  finishOrphans(store, now);
  store.pages.sweep();
  store.news.closeBacklogsQuietSince(now - TIDY_MS);
  store.news.forgetBefore(now - NEWS_LIFE_MS);
}

/** What the collector does by the clock: alerts for halls, and retention. */
export const maintenance: Part = (app, context) => {
  const stopping = new AbortController();
  app.addHook('onClose', async () => stopping.abort());
  const every = (periodMs: number, job: () => unknown): void => {
    const attempt = async (): Promise<void> => {
      try {
        await job();
      } catch (error) {
        context.log.error({ cause: messageOf(error) }, 'maintenance failed and will be tried again');
      }
    };
    const timer = setInterval(attempt, periodMs);
    // Once all parts are there, so that each hears of what is deleted.
    app.addHook('onReady', async () => void attempt());
    app.addHook('onClose', async () => clearInterval(timer));
  };
  every(Math.min(WATCH_MS, (context.config.silentAfterSeconds * 1000) / 4), createHallCheck(context));
  every(TIDY_MS, () => enforceRetention(context, stopping.signal));
  every(TIDY_MS, () => tidy(context.store));
};
