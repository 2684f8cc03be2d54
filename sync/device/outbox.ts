import { EventEmitter } from 'node:events';
import { join } from 'node:path';
import { type Log, messageOf } from '../../common/index.js';
import {
  blobNameOf,
  type Composition,
  type HallMessage,
  type LectureHeader,
  lectureSchema,
  type OutgoingScene,
  type RevisedWarnings,
  reasonOf,
  sha256Of,
  type Warning,
} from '../protocol/messages.js';
import type { Outcome, Outgoing } from '../protocol/sender.js';
import { BlobStore } from './blob-store.js';
import { type Entry, isDamage, Queue } from './queue.js';
import { UnreadableFiles } from './unreadable-files.js';

/** A commit wears the SD card alike for one composition and for many. This is two minutes of them at the usual rate. */
const BATCH_COMPOSITIONS = 60;
const BATCH_MS = 120_000;
const FULL_DISK_RETRY_MS = 5000;

/** An entry that is not on disk yet. */
interface Unwritten {
  entry: Entry;
  page?: { sha256: string; bytes: Uint8Array };
  /** Whether a note must go beside the pages. A revision that brings no new page or warning does without, to spare the card. */
  needsNote: boolean;
}

const idOf = ({ lecture, key }: Pick<Entry, 'lecture' | 'key'>): string => `${lecture}/${key}`;
const shortHash = (text: string): string => sha256Of(text).slice(0, 16);

/**
 * All that a device has yet to deliver. What a method was given is on disk when it returns, compositions excepted.
 * If the disk takes nothing, no method throws: `fault` says so, and messages wait in memory and are sent from there.
 */
export class Outbox extends EventEmitter<{ changed: [] }> {
  /** Why the disk cannot be written, while that lasts. */
  fault?: string;
  private queue: Queue;
  private readonly blobs: BlobStore;
  private readonly lectures = new Map<string, { header: LectureHeader; revision: number }>();
  private readonly batches = new Map<string, Composition[]>();
  /** By lecture and id, as JSON: the warnings that were last added. */
  private readonly warnings = new Map<string, Map<string, string>>();
  private warningsRevision = 0;
  private readonly unwritten = new Map<string, Unwritten>();
  /** Answers that the disk has not taken yet. */
  private readonly unrecorded = new Map<string, { entry: Entry; outcome: Outcome }>();
  private batchTimer?: NodeJS.Timeout;
  private retryTimer?: NodeJS.Timeout;

  constructor(
    private readonly folder: string,
    private readonly unreadable: UnreadableFiles,
    private readonly log?: Log,
  ) {
    super();
    this.blobs = new BlobStore(join(folder, 'lectures'), unreadable);
    this.queue = this.recover();
    this.write();
  }

  /** Call it again to change the title, the course or the time, and to resume a lecture after a restart. */
  beginLecture(lecture: LectureHeader): void {
    const { data: header, error } = lectureSchema.safeParse(lecture);
    if (error) throw new Error(`not a lecture: ${reasonOf(error)}`);
    // The clock keeps revisions rising when the outbox was lost, and the count does when the clock is wrong.
    const revision = Math.max(Date.now(), (this.lectures.get(header.id)?.revision ?? 0) + 1);
    this.lectures.set(header.id, { header, revision });
    this.add('lecture', revision, { kind: 'lecture', lecture: header, revision });
    // A lecture that goes on has not ended. An end that still waits is struck out, as if it had been delivered.
    const end = { lecture: header.id, key: 'end', revision: revision - 1, json: '' };
    this.unwritten.delete(idOf(end));
    if (this.isQueued(end)) this.unrecorded.set(idOf(end), { entry: end, outcome: { is: 'stored' } });
    this.write();
  }

  addScenes(lectureId: string, scenes: readonly OutgoingScene[]): void {
    for (const scene of scenes) {
      const page = blobNameOf(scene.page);
      const message = { kind: 'scene', lecture: this.lectureOf(lectureId).header, scene: { ...scene, page } } as const;
      this.add(`scene-${shortHash(scene.id)}`, scene.revision, message, {
        page: { sha256: page.sha256, bytes: scene.page },
        isNew: !this.blobs.hasPage(lectureId, page.sha256),
      });
    }
    if (scenes.length > 0) this.write();
  }

  /** A warning takes the place of an earlier one with its id. One that is the same as before costs nothing. */
  addWarnings(lectureId: string, warnings: readonly Warning[]): void {
    const known = this.warnings.get(lectureId) ?? new Map<string, string>();
    const latest = new Map(warnings.map((warning) => [warning.id, warning]));
    const items = [...latest.values()].filter((warning) => known.get(warning.id) !== JSON.stringify(warning));
    if (items.length === 0) return;
    const { header, revision: lectureRevision } = this.lectureOf(lectureId);
    const key = `warnings-${shortHash(JSON.stringify(items.map(({ id }) => id)))}`;
    const queued = this.queuedRevision({ lecture: lectureId, key }) ?? 0;
    this.warningsRevision = Math.max(Date.now(), this.warningsRevision + 1, queued + 1);
    const revised: RevisedWarnings = { revision: [lectureRevision, this.warningsRevision], items };
    const message: HallMessage = { kind: 'compositions', lecture: header, compositions: [], warnings: revised };
    this.add(key, this.warningsRevision, message, { isNew: items.some(({ id }) => !known.has(id)) });
    for (const warning of items) known.set(warning.id, JSON.stringify(warning));
    this.warnings.set(lectureId, known);
    this.write();
  }

  /** These are written in batches, so a power cut loses the last of them unless `flush` was called. */
  addCompositions(lectureId: string, compositions: readonly Composition[]): void {
    if (compositions.length === 0) return;
    const { id } = this.lectureOf(lectureId).header;
    const batch = [...(this.batches.get(id) ?? []), ...compositions];
    this.batches.set(id, batch);
    if (batch.length >= BATCH_COMPOSITIONS) this.flush();
    else this.batchTimer ??= setTimeout(() => this.flush(), BATCH_MS).unref();
  }

  /** Does nothing for a lecture that is already delivered, so it is safe to repeat after a restart. */
  endLecture(lectureId: string): void {
    const lecture = this.lectures.get(lectureId);
    if (!lecture) return;
    this.closeBatches();
    this.warnings.delete(lectureId);
    this.add('end', lecture.revision, { kind: 'end', lecture: lecture.header });
    this.write();
  }

  flush(): void {
    this.closeBatches();
    this.write();
  }

  /** The messages that wait for a receipt. */
  unsent(): number {
    const answered = [...this.unrecorded.values()].filter(({ entry }) => this.isQueued(entry)).length;
    const inMemoryOnly = [...this.unwritten.values()].filter(({ entry }) => !this.isQueued(entry)).length;
    return this.read((queue) => queue.count('waiting')) - answered + inMemoryOnly;
  }

  /** The messages that the collector refused. They stay on disk, and are offered once more after each start. */
  setAside(): number {
    return this.read((queue) => queue.count('set aside'));
  }

  /** For the uplink: the oldest message, and where to say what became of it. */
  next(): (Outgoing & { settle(outcome: Outcome): void }) | undefined {
    const isOpen = (entry: Entry): boolean => (this.unrecorded.get(idOf(entry))?.entry.revision ?? -1) < entry.revision;
    const held = [...this.unwritten.values()].find(({ entry }) => isOpen(entry));
    const queued = this.read((queue) => queue.first(isOpen));
    const entry = queued ?? held?.entry;
    if (!entry) return undefined;
    const page = queued ? undefined : held?.page;
    return {
      json: entry.json,
      blob: (sha256) => (page?.sha256 === sha256 ? page.bytes : this.blobs.page(entry.lecture, sha256)),
      settle: (outcome) => this.settle(entry, outcome),
    };
  }

  close(): void {
    this.removeAllListeners();
    this.flush();
    clearTimeout(this.retryTimer);
    if (this.unwritten.size > 0)
      this.log?.error({ messages: this.unwritten.size }, 'the outbox closes with messages unwritten');
    this.queue.close();
  }

  private lectureOf(lectureId: string): { header: LectureHeader; revision: number } {
    const lecture = this.lectures.get(lectureId);
    if (!lecture) throw new Error(`the lecture ${lectureId} has not begun`);
    return lecture;
  }

  private add(
    key: string,
    revision: number,
    message: HallMessage,
    { page, isNew = true }: { page?: Unwritten['page']; isNew?: boolean } = {},
  ): void {
    const entry = { lecture: message.lecture.id, key, revision, json: JSON.stringify(message) };
    const held = this.unwritten.get(idOf(entry));
    if (revision <= (held?.entry.revision ?? this.queuedRevision(entry) ?? -1)) return;
    const needsNote = isNew || held?.needsNote === true;
    this.unwritten.set(idOf(entry), { entry, page, needsNote });
  }

  private closeBatches(): void {
    clearTimeout(this.batchTimer);
    this.batchTimer = undefined;
    for (const [id, batch] of this.batches) {
      for (let start = 0; start < batch.length; start += BATCH_COMPOSITIONS) {
        const compositions = batch.slice(start, start + BATCH_COMPOSITIONS);
        const message = { kind: 'compositions', lecture: this.lectureOf(id).header, compositions } as const;
        this.add(`compositions-${shortHash(JSON.stringify(compositions))}`, 0, message, { isNew: false });
      }
    }
    this.batches.clear();
  }

  private settle(entry: Entry, outcome: Outcome): void {
    const held = this.unwritten.get(idOf(entry));
    if (outcome.is === 'refused') this.log?.error({ message: idOf(entry), reason: outcome.reason }, 'set aside');
    else if (held?.entry.revision === entry.revision) this.unwritten.delete(idOf(entry));
    this.unrecorded.set(idOf(entry), { entry, outcome });
    this.write();
  }

  /** Brings the disk up to date. Deliveries come first, because they make room. */
  private write(): void {
    clearTimeout(this.retryTimer);
    try {
      this.record('stored');
      for (const item of this.unwritten.values()) this.writeFiles(item);
      this.queue.put([...this.unwritten.values()].map(({ entry }) => entry));
      this.unwritten.clear();
      this.record('refused');
      if (this.fault) this.log?.info('the outbox can be written again');
      this.fault = undefined;
    } catch (error) {
      if (!this.fault)
        this.log?.error({ cause: messageOf(error) }, 'the outbox cannot be written; holding on in memory');
      this.fault = `the outbox cannot be written: ${messageOf(error)}`;
      if (isDamage(error)) this.reopen();
      this.retryTimer = setTimeout(() => this.write(), FULL_DISK_RETRY_MS).unref();
    }
    this.emit('changed');
  }

  private writeFiles(item: Unwritten): void {
    const { entry, page } = item;
    if (page && !this.blobs.hasPage(entry.lecture, page.sha256))
      this.blobs.putPage(entry.lecture, page.sha256, page.bytes);
    if (item.needsNote) this.blobs.putNote(entry);
    item.needsNote = false;
  }

  private record(which: Outcome['is']): void {
    for (const [id, { entry, outcome }] of this.unrecorded) {
      if (outcome.is !== which) continue;
      if (outcome.is === 'refused') this.queue.setAside(entry, outcome.reason);
      else this.clear(entry);
      this.unrecorded.delete(id);
    }
  }

  /** The header's note stays until the end is delivered: it is how a restart knows the lecture. */
  private clear(entry: Entry): void {
    const header = { lecture: entry.lecture, key: 'lecture' };
    const isLatest = (this.queuedRevision(entry) ?? 0) <= entry.revision;
    const isResumed = (this.lectures.get(entry.lecture)?.revision ?? 0) > entry.revision;
    if (entry.key === 'end' && !isResumed) this.blobs.removeNote(header);
    if (entry.key !== 'lecture' && isLatest) this.blobs.removeNote(entry);
    this.queue.remove(entry);
    if (!this.blobs.hasNote(header) && !this.queue.holds(entry.lecture)) this.blobs.removeLecture(entry.lecture);
  }

  private queuedRevision({ lecture, key }: Pick<Entry, 'lecture' | 'key'>): number | undefined {
    return this.read((queue) => queue.revisionOf(lecture, key));
  }

  private isQueued(entry: Entry): boolean {
    return this.queuedRevision(entry) !== undefined;
  }

  private read<Result>(query: (queue: Queue) => Result): Result {
    try {
      return query(this.queue);
    } catch {
      this.reopen();
      return query(this.queue);
    }
  }

  private reopen(): void {
    this.queue.close();
    this.queue = this.recover();
  }

  /** Opens the table, and takes up every note that it does not know. */
  private recover(): Queue {
    const queue = new Queue(join(this.folder, 'outbox.db'), this.unreadable, this.log);
    for (const { entry, header } of this.blobs.readNotes()) {
      if (entry.key === 'lecture') this.lectures.set(entry.lecture, { header, revision: entry.revision });
      const isKnown = (queue.revisionOf(entry.lecture, entry.key) ?? -1) >= entry.revision;
      if (!isKnown && !this.unwritten.has(idOf(entry))) this.unwritten.set(idOf(entry), { entry, needsNote: false });
    }
    return queue;
  }
}

export function openOutbox(folder: string, options: { unreadable?: UnreadableFiles; log?: Log } = {}): Outbox {
  const { log, unreadable = new UnreadableFiles(folder, log) } = options;
  return new Outbox(folder, unreadable, log);
}
