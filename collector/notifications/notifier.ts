import { setTimeout as sleep } from 'node:timers/promises';
import { type Log, messageOf } from '../../common/index.js';
import { sha256Of } from '../../sync/index.js';
import type { Context } from '../context.js';
import { Bookmark } from './bookmark.js';
import { Busy, type Channel, mayHaveArrived, openChannel, Undeliverable } from './channels.js';
import { composeNotice, composeSummary, type Facts, type Notice } from './notice.js';
import type { NotificationSettings } from './settings.js';

/** Up to so many late notices are still sent one by one. */
const MAX_SINGLE_NOTICES = 3;
/** News that has waited so long for a slow target is a backlog. */
const STALE_MS = 30_000;
const BACK_OFF_MS = { first: 1000, last: 10 * 60_000 };
/** At shutdown, so long a notice that is under way may take. Cut off, it would be sent again. */
const GOODBYE_MS = 2000;

/** A notice, the last entry of the news that it is about, and the place in the news that has been told once it is out. */
interface Step {
  notice: Notice;
  entry: number;
  position: number;
}

/** With the time, since a second collector or a restored one counts through the same numbers. */
const nameOf = ({ id, atMs }: { id: number; atMs: number }): string => `${atMs.toString(36)}-${id}`;

function listNotebooks(facts: Facts): string[] {
  if (facts.event === 'summary') return facts.lectures.flatMap(({ id, finished }) => (finished ? id : []));
  return facts.event === 'notebook' ? [facts.lecture.id] : [];
}

/**
 * Tells one target the news, at that target's pace. All it keeps is its place in the news, so a slow or dead target
 * holds up nothing else, and a restart goes on from there.
 */
export class Notifier {
  private readonly bookmark: Bookmark;
  private readonly channel: Channel;
  private readonly log: Log;
  private readonly giveUp = new AbortController();
  private isClosing = false;
  private running?: Promise<void>;
  private retry?: NodeJS.Timeout;
  private failures = 0;
  private isBehind = true;
  private isStarted = false;

  constructor(
    private readonly target: NotificationSettings,
    private readonly context: Context,
  ) {
    const url = 'url' in target ? new URL(target.url) : undefined;
    // A new secret leaves it the same target, which goes on where it was.
    const { type, course, events, held } = target;
    const key = sha256Of(JSON.stringify([type, url?.host, url?.pathname, url?.search, course, events, held]));
    // The path of an ntfy topic or a webhook is often its password.
    this.log = context.log.child({ target: target.type, host: url?.host });
    this.bookmark = new Bookmark(context.store, key);
    this.channel = openChannel(target, context, () => this.wakeNow());
  }

  /** How many entries of the news it has yet to go through. */
  get waiting(): number {
    return this.context.store.news.latestId() - this.bookmark.position;
  }

  start(): void {
    this.isStarted = true;
    this.context.store.events.on('news', () => this.wake());
    this.wake();
  }

  private wake(): void {
    if (!this.isStarted || this.running || this.retry || this.isClosing) return;
    this.running = this.tellAll();
  }

  async close(): Promise<void> {
    this.isClosing = true;
    clearTimeout(this.retry);
    await Promise.race([this.running, sleep(GOODBYE_MS, undefined, { ref: false })]);
    this.giveUp.abort();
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
      while (!this.isClosing && this.bookmark.position < this.context.store.news.latestId()) await this.tellPending();
      this.isBehind = false;
    } catch (error) {
      this.backOff(error);
    } finally {
      this.running = undefined;
    }
  }

  /** What may have arrived already goes again as it was, with the same id, so that the target can drop it. */
  private async tellPending(): Promise<void> {
    const { bookmark, channel } = this;
    const { attempt } = bookmark;
    const end = attempt?.through ?? this.context.store.news.latestId();
    const steps = this.plan(end, attempt?.isSummary);
    for (let start = 0; start < steps.length; start += channel.width) {
      if (this.isClosing) return;
      const batch = steps.slice(start, start + channel.width);
      const { entry, position } = batch[batch.length - 1];
      if (!attempt)
        bookmark.noteAttempt({
          through: entry,
          isSummary: steps.length === 1 && steps[0].notice.facts.event === 'summary',
        });
      try {
        await Promise.all(batch.map(({ notice }) => this.send(notice)));
      } catch (error) {
        if (!attempt && !mayHaveArrived(error)) bookmark.noteAttempt();
        throw error;
      }
      bookmark.advance(
        position,
        batch.flatMap(({ notice }) => listNotebooks(notice.facts)),
      );
      this.failures = 0;
    }
    bookmark.advance(end);
    if (!attempt) this.isBehind = false;
  }

  private plan(end: number, wasSummary?: boolean): Step[] {
    const { bookmark, context } = this;
    // A notebook is news when it is finished and each time that it is released, but a target hears of it once.
    const planned = new Set<string>();
    const isFirst = (key: string): boolean =>
      !planned.has(key) && Boolean(planned.add(key)) && !bookmark.knowsOfNotebook(key);
    const entries = context.store.news
      .after(bookmark.position)
      .filter(({ id }) => id <= end)
      .map(({ id, atMs, items }) => ({
        id,
        atMs,
        notices: items
          .flatMap((item) => composeNotice(context, item, this.target) ?? [])
          .filter(({ facts }) => listNotebooks(facts).every(isFirst)),
      }));
    const wanted = entries.filter(({ notices }) => notices.length > 0);
    if (wanted.length === 0) return [];

    const summary = (group: typeof wanted): Step[] | undefined => {
      const facts = group.flatMap(({ notices }) => notices.map((notice) => notice.facts));
      if (facts.length <= MAX_SINGLE_NOTICES) return undefined;
      const position = group[group.length - 1].id;
      const id = `summary-${nameOf(group[0])}-${position}`;
      return [{ entry: position, position, notice: { id, facts: composeSummary(facts, this.context.publicUrl()) } }];
    };
    const singles = ({ id, atMs, notices }: (typeof wanted)[number]): Step[] =>
      notices.map((notice, at) => ({
        notice: { id: `news-${nameOf({ id, atMs })}-${at}`, ...notice },
        entry: id,
        position: at === notices.length - 1 ? id : id - 1,
      }));
    const isBacklog = wasSummary ?? (this.isBehind || Date.now() - wanted[0].atMs > STALE_MS);
    return (isBacklog ? summary(wanted) : undefined) ?? wanted.flatMap((entry) => summary([entry]) ?? singles(entry));
  }

  private async send(notice: Notice): Promise<void> {
    try {
      await this.channel.send(notice, this.giveUp.signal);
    } catch (error) {
      if (!(error instanceof Undeliverable)) throw error;
      this.log.error({ notice: notice.id, cause: error.message }, 'a notification was refused and is left out');
    }
  }

  private backOff(error: unknown): void {
    if (this.isClosing) return;
    const asked = error instanceof Busy ? error.retryAfterMs : 0;
    const waitMs = Math.min(BACK_OFF_MS.last, Math.max(asked, BACK_OFF_MS.first * 2 ** this.failures++));
    const cause = messageOf(error instanceof Error && error.cause ? error.cause : error);
    this.log.warn({ cause, waitMs }, 'could not notify; trying again');
    this.isBehind = true;
    this.retry = setTimeout(() => this.wakeNow(), waitMs);
  }
}
