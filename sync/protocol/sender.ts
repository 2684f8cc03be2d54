import { blobNameOf, MAX_CHUNK_BYTES, type Offer, parseJson, type Receipt, sha256Of } from './messages.js';
import type { Chunk } from './topics.js';

/** A message as JSON, and the way to the blobs that it names. */
export interface Outgoing {
  json: string;
  backlog?: number;
  blob(sha256: string): Uint8Array | undefined;
}

export type Outcome = { is: 'stored' } | { is: 'refused'; reason: string };

export interface SenderOptions {
  sendOffer(offer: Offer): void;
  sendChunk(chunk: Chunk): void;
  onLater?(reason: string): void;
  retryMs: number;
  maxChunkBytes?: number;
}

interface Transfer {
  id: string;
  outgoing: Outgoing;
  done(outcome: Outcome): void;
}

const MIN_CHUNK_BYTES = 1536;
/** One round carries a usual page, and is all that can pile up on a slow link. */
const CHUNKS_PER_ROUND = 8;
/** After so many answered rounds, larger chunks are worth another try. */
const ROUNDS_TO_GROW = 16;
/** The wait for an answer doubles between these multiples of `retryMs`. */
const PATIENCE = { first: 2, last: 64 };

/**
 * The sending half of a transfer. It offers one message, sends the byte ranges that the other side wants, and offers
 * again, until the answer is final. Only the small offer is ever repeated unasked, so a slow link is not flooded.
 */
export class Sender {
  private transfer?: Transfer;
  private timer?: NodeJS.Timeout;
  private attempt = 0;
  private patience = PATIENCE.first;
  private chunkBytes: number;
  private readonly maxChunkBytes: number;
  private goodRounds = 0;

  constructor(private readonly options: SenderOptions) {
    this.maxChunkBytes = options.maxChunkBytes ?? MAX_CHUNK_BYTES;
    this.chunkBytes = this.maxChunkBytes;
  }

  get busy(): boolean {
    return this.transfer !== undefined;
  }

  send(outgoing: Outgoing, done: Transfer['done']): void {
    this.transfer = { id: sha256Of(outgoing.json).slice(0, 16), outgoing, done };
    this.offerNow();
  }

  /** For when there is reason to think that the other side listens again. */
  offerNow(): void {
    this.patience = PATIENCE.first;
    this.offer();
  }

  /** The link may have broken because a packet was too large for the broker, or too slow for the keep-alive. */
  linkLost(): void {
    if (this.busy) this.chunkBytes = Math.max(MIN_CHUNK_BYTES, this.chunkBytes / 2);
    this.goodRounds = 0;
  }

  take(receipt: Receipt): void {
    const { transfer } = this;
    if (receipt.id !== transfer?.id) return;
    if (receipt.is === 'stored' || receipt.is === 'refused') this.finish(transfer, receipt);
    else if (receipt.is === 'later') this.options.onLater?.(receipt.reason);
    // An answer to an earlier offer would ask for chunks that are already on their way.
    else if (receipt.attempt === this.attempt) this.sendWanted(transfer, receipt.sha256, receipt.ranges);
  }

  cancel(): void {
    clearTimeout(this.timer);
    this.transfer = undefined;
  }

  private offer(): void {
    clearTimeout(this.timer);
    if (!this.transfer) return;
    const { id, outgoing } = this.transfer;
    const bytes = Buffer.from(outgoing.json);
    const body = bytes.length > this.chunkBytes ? { long: blobNameOf(bytes) } : { message: parseJson(outgoing.json) };
    this.options.sendOffer({ id, attempt: ++this.attempt, backlog: outgoing.backlog, ...body });
    this.timer = setTimeout(() => this.offer(), this.patience * this.options.retryMs);
    this.patience = Math.min(PATIENCE.last, this.patience * 2);
  }

  private sendWanted(transfer: Transfer, sha256: string, ranges: [number, number][]): void {
    const blob = sha256.startsWith(transfer.id) ? Buffer.from(transfer.outgoing.json) : transfer.outgoing.blob(sha256);
    if (!blob) {
      this.finish(transfer, { is: 'refused', reason: `the file ${sha256} is missing or damaged at the sender` });
      return;
    }
    let room = CHUNKS_PER_ROUND;
    for (const [from, to] of ranges) {
      for (let offset = from; offset < Math.min(to, blob.length) && room > 0; offset += this.chunkBytes, room--) {
        this.options.sendChunk({
          sha256,
          offset,
          bytes: blob.subarray(offset, Math.min(to, offset + this.chunkBytes)),
        });
      }
    }
    if (++this.goodRounds % ROUNDS_TO_GROW === 0) this.chunkBytes = Math.min(this.maxChunkBytes, this.chunkBytes * 2);
    this.offerNow();
  }

  private finish(transfer: Transfer, outcome: Outcome): void {
    this.cancel();
    transfer.done(outcome);
  }
}
