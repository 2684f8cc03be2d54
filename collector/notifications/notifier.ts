import { type Log, messageOf } from '../../common/index.js';
import { sha256Of } from '../../sync/index.js';
import type { Context } from '../context.js';
import { Busy, type Channel, openChannel, Undeliverable } from './channels.js';
import { composeNotice, composeSummary, type Notice } from './notice.js';
import type { NotificationSettings } from './settings.js';

/** Up to so many late notices are still sent one by one. */
const MAX_SINGLE_NOTICES = 3;
/** News that has waited so long for a slow target is a backlog. */
const STALE_MS = 30_000;
const BACK_OFF_MS = { first: 1000, last: 10 * 60_000 };

/** A notice, and the place in the news that has been told once it is out. */
interface Step {
  notice: Notice;
  position: number;
}

/** With the time, since a second collector or a restored one counts through the same numbers. */
const nameOf = ({ id, atMs }: { id: number; atMs: number }): string => `${atMs.toString(36)}-${id}`;

/**
 * Tells one target the news, at that target's pace. All it keeps is its place in the news, so a slow or dead target
 * holds up nothing else, and a restart goes on from there.
 */
export class Notifier {
  private readonly key: string;
  private readonly channel: Channel;
  private readonly log: Log;
  private readonly stopping = new AbortController();
  private position: number;
  private running?: Promise<void>;
  private retry?: NodeJS.Timeout;
  private failures = 0;
  private isBehind = true;
  private isStarted = false;

  constructor(
    private readonly target: NotificationSettings,
    private readonly context: Context,
  ) {
    const { tables, news } = context.store;
    const url = 'url' in target ? new URL(target.url) : undefined;
    // A new secret leaves it the same target, which goes on where it was.
    const { type, course, events, held } = target;
    this.key = sha256Of(JSON.stringify([type, url?.host, url?.pathname, url?.search, course, events, held]));
    // The path of an ntfy topic or a webhook is often its password.
    this.log = context.log.child({ target: target.type, host: url?.host });
    tables.run('INSERT OR IGNORE INTO notified VALUES (?, ?)', this.key, news.latestId());
    this.position =
      tables.get<{ position: number }>('SELECT position FROM notified WHERE target = ?', this.key)?.position ?? 0;
    this.channel = openChannel(target, context, () => this.wakeNow());
  }

  /** How many entries of the news it has yet to go through. */
  get waiting(): number {
    return this.context.store.news.latestId() - this.position;
  }

  start(): void {
    this.isStarted = true;
    this.context.store.events.on('news', () => this.wake());
    this.wake();
  }

  private wake(): void {
    if (!this.isStarted || this.running || this.retry || this.stopping.signal.aborted) return;
    this.running = this.tellAll();
  }

  async close(): Promise<void> {
    this.stopping.abort();
    clearTimeout(this.retry);
    await this.channel.close?.();
    await this.running;
  }

  private wakeNow(): void {
    clearTimeout(this.retry);
    this.retry = undefined;
    this.wake();
  }

  private async tellAll(): Promise<void> {
    // Lets the receipt go out to the hall first.
    await new Promise(setImmediate);
    try {
      while (!this.stopping.signal.aborted && this.position < this.context.store.news.latestId())
        await this.tellPending();
      this.isBehind = false;
    } catch (error) {
      this.backOff(error);
    } finally {
      this.running = undefined;
    }
  }

  private async tellPending(): Promise<void> {
    const end = this.context.store.news.latestId();
    const steps = this.plan();
    for (let start = 0; start < steps.length; start += this.channel.width) {
      const batch = steps.slice(start, start + this.channel.width);
      await Promise.all(batch.map(({ notice }) => this.send(notice)));
      this.advance(batch[batch.length - 1].position);
      this.failures = 0;
    }
    this.advance(end);
    this.isBehind = false;
  }

  private plan(): Step[] {
    const entries = this.context.store.news.after(this.position).map(({ id, atMs, items }) => ({
      id,
      atMs,
      notices: items.flatMap((item) => composeNotice(this.context, item, this.target) ?? []),
    }));
    const wanted = entries.filter(({ notices }) => notices.length > 0);
    if (wanted.length === 0) return [];

    const summary = (group: typeof wanted): Step[] | undefined => {
      const facts = group.flatMap(({ notices }) => notices.map((notice) => notice.facts));
      if (facts.length <= MAX_SINGLE_NOTICES) return undefined;
      const position = group[group.length - 1].id;
      const id = `summary-${nameOf(group[0])}-${position}`;
      return [{ position, notice: { id, facts: composeSummary(facts, this.context.publicUrl()) } }];
    };
    const singles = ({ id, atMs, notices }: (typeof wanted)[number]): Step[] =>
      notices.map((notice, at) => ({
        notice: { id: `news-${nameOf({ id, atMs })}-${at}`, ...notice },
        position: at === notices.length - 1 ? id : id - 1,
      }));
    const isBacklog = this.isBehind || Date.now() - wanted[0].atMs > STALE_MS;
    return (isBacklog ? summary(wanted) : undefined) ?? wanted.flatMap((entry) => summary([entry]) ?? singles(entry));
  }

  private async send(notice: Notice): Promise<void> {
    try {
      await this.channel.send(notice, this.stopping.signal);
    } catch (error) {
      if (!(error instanceof Undeliverable)) throw error;
      this.log.error({ notice: notice.id, cause: error.message }, 'a notification was refused and is left out');
    }
  }

  private advance(position: number): void {
    if (position <= this.position) return;
    this.position = position;
    const { tables } = this.context.store;
    tables.transactionWithoutSync(() =>
      tables.run('UPDATE notified SET position = ? WHERE target = ?', position, this.key),
    );
  }

  private backOff(error: unknown): void {
    if (this.stopping.signal.aborted) return;
    const asked = error instanceof Busy ? error.retryAfterMs : 0;
    const waitMs = Math.min(BACK_OFF_MS.last, Math.max(asked, BACK_OFF_MS.first * 2 ** this.failures++));
    const cause = messageOf(error instanceof Error && error.cause ? error.cause : error);
    this.log.warn({ cause, waitMs }, 'could not notify; trying again');
    this.isBehind = true;
    this.retry = setTimeout(() => this.wakeNow(), waitMs);
  }
}
