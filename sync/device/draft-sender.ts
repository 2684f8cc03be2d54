import type { OutgoingDraft } from '../protocol/live.js';
import { blobNameOf, type Receipt } from '../protocol/messages.js';
import { type Outcome, type Outgoing, Sender, type SenderOptions } from '../protocol/sender.js';

/** A round of these is all that can lie before a scene on the link. */
const CHUNK_BYTES = 4096;
/** A draft that has not arrived by then is dropped: the next one will be newer. */
const STALE_MS = 10_000;
/** A collector that never answered is away, or too old for drafts, and is left alone so long or until its hello. */
const REST_MS = 60_000;

interface Pending {
  draft: OutgoingDraft;
  outgoing: Outgoing;
  isUnanswered?: boolean;
  end(): void;
}

/** Sends one live draft at a time, and only while no scene is under way. It has no queue. */
export class DraftSender {
  /** The version that the collector holds of each surface. */
  readonly shown = new Map<string, string>();
  private readonly sender: Sender;
  private lecture?: string;
  private pending?: Pending;
  private restsUntil = 0;

  constructor(private readonly options: SenderOptions & { isConnected(): boolean; isSceneUnderWay(): boolean }) {
    this.sender = new Sender({ ...options, maxChunkBytes: CHUNK_BYTES });
  }

  /** Whether a draft of this lecture is worth making now. */
  wants(lecture: string): boolean {
    return this.takes(lecture) && !this.options.isSceneUnderWay();
  }

  /** Resolves when it has arrived or was dropped. `shown` tells which. */
  async send(draft: OutgoingDraft): Promise<void> {
    if (!this.takes(draft.lecture)) return;
    const { picture } = draft;
    const json = JSON.stringify({ ...draft, picture: picture && blobNameOf(picture) });
    const stale = setTimeout(() => {
      if (this.pending?.isUnanswered) this.restsUntil = performance.now() + REST_MS;
      this.finish();
    }, STALE_MS);
    await new Promise<void>((end) => {
      this.pending = { draft, outgoing: { json, blob: () => picture }, end };
      this.review();
    });
    clearTimeout(stale);
  }

  /** Call it whenever a scene's transfer has begun or ended. The collector keeps the chunks that it has. */
  review(): void {
    const { pending, sender } = this;
    if (this.options.isSceneUnderWay()) sender.cancel();
    else if (pending && !sender.busy) {
      pending.isUnanswered ??= true;
      sender.send(pending.outgoing, (outcome) => this.finish(outcome));
    }
  }

  take(receipt: Receipt): void {
    if (this.pending) this.pending.isUnanswered = false;
    this.sender.take(receipt);
  }

  /** Which lecture is live, if any. The collector lets go of the boards when that changes. */
  follow(lecture: string | undefined): void {
    if (lecture !== this.lecture) this.forget();
    this.lecture = lecture;
  }

  linkLost(): void {
    this.sender.linkLost();
    this.forget();
  }

  /** For when the collector holds nothing any more. */
  forget(): void {
    this.finish();
    this.shown.clear();
    this.restsUntil = 0;
  }

  private takes(lecture: string): boolean {
    const isFree = !this.pending && performance.now() >= this.restsUntil;
    return isFree && lecture === this.lecture && this.options.isConnected();
  }

  private finish(outcome?: Outcome): void {
    if (!this.pending) return;
    const { draft, end } = this.pending;
    if (outcome?.is === 'stored' && draft.picture) this.shown.set(draft.surface, draft.version);
    else if (outcome) this.shown.delete(draft.surface);
    this.sender.cancel();
    this.pending = undefined;
    end();
  }
}
