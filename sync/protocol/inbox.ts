import type { z } from 'zod';
import { codeOf, messageOf } from '../../common/index.js';
import { Assembly } from './assembly.js';
import { type BlobName, type Offer, parseJson, type Receipt, reasonOf, type Verdict } from './messages.js';
import type { Chunk } from './topics.js';

/** What comes with a message: the blob that it needed, and the offer's count of the sender's backlog. */
export interface Extras {
  blob?: Uint8Array;
  backlog?: number;
}

interface InboxOptions<Message> {
  schema: z.ZodType<Message>;
  maxBlobBytes: number;
  /** The blob that must be here before the message can be kept, if any. */
  needs(sender: string, message: Message): BlobName | undefined;
  /** Resolves once the message is on disk. A system or SQLite error means "later"; any other refuses the message. */
  keep(sender: string, message: Message, extras: Extras): Promise<void>;
}

/** A sender has one message under way, with at most two blobs. The rest is room for offers that arrive late. */
const BLOBS_PER_SENDER = 4;
/** Of all senders together. Past it, new blobs wait. */
const MAX_BYTES_IN_MEMORY = 256 * 2 ** 20;
/** A sender that has not offered for so long has gone, and its half blobs make room. */
const ABANDONED_MS = 10 * 60_000;

/** Ends the handling of an offer early, with an answer other than "stored". */
class NotStored extends Error {
  constructor(readonly verdict: Verdict) {
    super(verdict.is);
  }
}

interface PartialBlobs {
  assemblies: Map<string, Assembly>;
  offeredAt: number;
}

const isPassing = (error: unknown): boolean =>
  /^(E[A-Z]+$|SQLITE_(?!CONSTRAINT|TOOBIG|MISMATCH))/.test(codeOf(error) ?? '');

/** The receiving half of a transfer: asks for what is missing, and says "stored" only when it is so. */
export class Inbox<Message> {
  private readonly partial = new Map<string, PartialBlobs>();
  /** The answer that each sender is waiting for. */
  private readonly working = new Map<string, { id: string; verdict: Promise<Verdict> }>();
  private bytesInMemory = 0;

  constructor(private readonly options: InboxOptions<Message>) {}

  /** Chunks that nobody asked for are dropped. */
  addChunk(sender: string, { sha256, offset, bytes }: Chunk): void {
    this.partial.get(sender)?.assemblies.get(sha256)?.add(offset, bytes);
  }

  /** Works on one offer of a sender at a time, which bounds what a sender can make this side do. */
  async answer(sender: string, offer: Offer): Promise<Receipt> {
    const { id, attempt } = offer;
    // The late repeat of an offer is often still at work when the sender's next one comes.
    const before = this.working.get(sender);
    if (before && before.id !== id) await before.verdict;
    const earlier = this.working.get(sender);
    if (earlier?.id === id) return { id, attempt, ...(await earlier.verdict) };
    if (earlier) return { id, attempt, is: 'later', reason: 'another message of this sender is being stored' };
    try {
      const { message, blob, used } = this.unpack(sender, offer);
      const kept = this.keep(sender, message, { blob, backlog: offer.backlog }, used);
      const verdict = kept.finally(() => this.working.delete(sender));
      this.working.set(sender, { id, verdict });
      return { id, attempt, ...(await verdict) };
    } catch (error) {
      return { id, attempt, ...verdictOn(error) };
    }
  }

  /** Resolves when nothing is being kept any more. */
  async idle(): Promise<void> {
    while (this.working.size > 0) await Promise.all([...this.working.values()].map(({ verdict }) => verdict));
  }

  private unpack(sender: string, { long, message: inline }: Offer) {
    const parsed = this.options.schema.safeParse(long ? parseJson(this.whole(sender, long)) : inline);
    if (!parsed.success) throw new Error(reasonOf(parsed.error));
    const needed = this.options.needs(sender, parsed.data);
    const used = [long, needed].flatMap((name) => name?.sha256 ?? []);
    return { message: parsed.data, blob: needed && this.whole(sender, needed), used };
  }

  private async keep(sender: string, message: Message, extras: Extras, used: string[]): Promise<Verdict> {
    const verdict = await this.options.keep(sender, message, extras).then((): Verdict => ({ is: 'stored' }), verdictOn);
    if (verdict.is !== 'later') for (const sha256 of used) this.forget(sender, sha256);
    return verdict;
  }

  private whole(sender: string, name: BlobName): Buffer {
    const { maxBlobBytes } = this.options;
    if (name.bytes > maxBlobBytes) throw new Error(`${name.bytes} bytes are more than the limit of ${maxBlobBytes}`);
    const assembly = this.openAssembly(sender, name);
    if (assembly.missing.length > 0)
      throw new NotStored({ is: 'wanted', sha256: name.sha256, ranges: assembly.missing });
    const bytes = assembly.verified();
    if (bytes) return bytes;
    this.forget(sender, name.sha256);
    throw new NotStored({ is: 'later', reason: 'the chunks did not add up to their hash' });
  }

  private openAssembly(sender: string, name: BlobName): Assembly {
    let assembly = this.partial.get(sender)?.assemblies.get(name.sha256);
    if (!assembly) {
      this.makeRoom(sender, name.bytes);
      assembly = new Assembly(name);
      this.bytesInMemory += name.bytes;
    }
    const assemblies = this.partial.get(sender)?.assemblies ?? new Map<string, Assembly>();
    // Inserted anew, so that the first is always the one that was least recently asked about.
    assemblies.delete(name.sha256);
    this.partial.set(sender, { assemblies: assemblies.set(name.sha256, assembly), offeredAt: performance.now() });
    return assembly;
  }

  private makeRoom(sender: string, bytes: number): void {
    const [oldest, ...others] = this.partial.get(sender)?.assemblies.keys() ?? [];
    if (oldest && others.length + 1 >= BLOBS_PER_SENDER) this.forget(sender, oldest);
    const fits = (): boolean => this.bytesInMemory + bytes <= MAX_BYTES_IN_MEMORY;
    if (fits()) return;
    for (const [other, { assemblies, offeredAt }] of this.partial) {
      if (performance.now() - offeredAt < ABANDONED_MS) continue;
      for (const sha256 of assemblies.keys()) this.forget(other, sha256);
    }
    if (!fits()) throw new NotStored({ is: 'later', reason: 'too many pages are under way' });
  }

  private forget(sender: string, sha256: string): void {
    const assemblies = this.partial.get(sender)?.assemblies;
    this.bytesInMemory -= assemblies?.get(sha256)?.name.bytes ?? 0;
    assemblies?.delete(sha256);
    if (assemblies?.size === 0) this.partial.delete(sender);
  }
}

function verdictOn(error: unknown): Verdict {
  if (error instanceof NotStored) return error.verdict;
  return { is: isPassing(error) ? 'later' : 'refused', reason: messageOf(error) };
}
