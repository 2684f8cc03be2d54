import { randomUUID } from 'node:crypto';
import { messageOf } from '../../common/index.js';
import { Connection, type ConnectionOptions, DEFAULT_RETRY_MS } from '../protocol/connection.js';
import type { SentSettings } from '../protocol/fleet.js';
import { type Extras, Inbox } from '../protocol/inbox.js';
import {
  type BlobName,
  blobNameOf,
  type CommandResponse,
  type DeviceCommand,
  type HallMessage,
  type HallStatus,
  hallMessageSchema,
  MAX_PAGE_BYTES,
  type Model,
  type Offer,
  type Presence,
  type Verdict,
} from '../protocol/messages.js';
import { everyHall } from '../protocol/rights.js';
import { type Outcome, Sender } from '../protocol/sender.js';
import { type HallAddress, HELLO_TOPIC, hallAddress, hallKey, type Incoming, readPacket } from '../protocol/topics.js';
import { LiveBoards } from './live-boards.js';

/** Where the receiver puts what arrives. */
export interface Sink {
  /** The page that must be fetched before the message can be kept, if any. */
  needs(hall: HallAddress, message: HallMessage): BlobName | undefined;
  /** Resolves once the message is on disk. */
  keep(hall: HallAddress, message: HallMessage, extras: Extras): Promise<void>;
  /** `retained` news is from the broker's memory, and no sign that the hall is alive now. */
  hear(hall: HallAddress, news: { status?: HallStatus; presence?: Presence; retained: boolean }): void;
}

export interface ReceiverOptions extends ConnectionOptions {
  sink: Sink;
  /** All sites, unless some are named. */
  sites?: string[];
  /** A hall that is turned away gets no answer, and so keeps what it has. */
  admits?(hall: HallAddress): boolean;
  /** For each hall, chunks aside. Past it the hall is turned away until the minute is over. */
  messagesPerMinute?: number;
}

const COMMAND_MS = 15_000;
/** A model's transfer is given up when the hall has said nothing for so long. */
const MODEL_SILENCE_MS = 60_000;

/** A hall did not answer in time. */
export class HallUnreachable extends Error {
  constructor(hall: HallAddress) {
    super(`${hallKey(hall)} does not answer: check its power and network`);
  }
}

function addressOf(key: string): HallAddress {
  const [device = '', site] = key.split('@');
  return hallAddress(device, site);
}

/** The collector's end of the link. */
export class Receiver {
  /** Resolves when it first listens, which is never if the broker stays down. */
  readonly listening: Promise<void>;
  /** How often each answer was given. */
  readonly answers: Record<Verdict['is'], number> = { stored: 0, refused: 0, later: 0, wanted: 0 };
  readonly live = new LiveBoards();
  private readonly connection: Connection;
  private readonly inbox: Inbox<HallMessage>;
  private readonly commands = new Map<string, (response: CommandResponse) => void>();
  private readonly transfers = new Map<string, { sender: Sender; silence: NodeJS.Timeout; giveUp(): void }>();
  /** They are keys to a camera, so they are never stored. */
  private readonly aimingLinks = new Map<string, string[]>();
  private minute = { sinceMs: performance.now(), counts: new Map<string, number>() };

  constructor(private readonly options: ReceiverOptions) {
    const { sink, sites } = options;
    this.inbox = new Inbox({
      schema: hallMessageSchema,
      maxBlobBytes: MAX_PAGE_BYTES,
      needs: (key, message) => sink.needs(addressOf(key), message),
      keep: (key, message, extras) => sink.keep(addressOf(key), message, extras),
    });
    let onListening = (): void => {};
    this.listening = new Promise((resolve) => {
      onListening = resolve;
    });
    this.connection = new Connection(options, {
      subscriptions: everyHall(sites, 'up/#'),
      onReady: () => {
        this.connection.publish(HELLO_TOPIC, '{}');
        onListening();
      },
      onLost: () => this.live.dropAll(),
      onPacket: (topic, bytes, retained) => {
        try {
          const packet = readPacket(topic, bytes);
          if (packet) this.take(packet, retained);
          else options.log.debug({ topic }, 'ignored a packet that could not be read');
        } catch (error) {
          options.log.error({ topic, cause: messageOf(error) }, 'could not handle a packet');
        }
      },
    });
  }

  get connected(): boolean {
    return this.connection.ready;
  }

  /** A command is never queued: it runs now, or fails with `HallUnreachable`. */
  command(hall: HallAddress, command: DeviceCommand, { timeoutMs = COMMAND_MS } = {}): Promise<CommandResponse> {
    const id = randomUUID();
    return new Promise<CommandResponse>((resolve, reject) => {
      const timer = setTimeout(() => reject(new HallUnreachable(hall)), this.connected ? timeoutMs : 0).unref();
      this.commands.set(id, (response) => {
        clearTimeout(timer);
        resolve(response);
      });
      this.connection.send(hall, 'down/command', { id, ...command });
    }).finally(() => this.commands.delete(id));
  }

  /** They may get lost: the hall's status says which it has. */
  sendSettings(hall: HallAddress, settings: SentSettings): void {
    this.connection.send(hall, 'down/settings', settings);
  }

  /** To the hall's aiming page, if its button has opened that and nobody has come yet. */
  aimingLinksOf(hall: HallAddress): string[] {
    return this.aimingLinks.get(hallKey(hall)) ?? [];
  }

  /** Resolves with the device's verdict, or fails with `HallUnreachable`. */
  async sendModel(
    hall: HallAddress,
    { bytes, ...model }: Model,
    { timeoutMs = MODEL_SILENCE_MS } = {},
  ): Promise<Outcome> {
    const key = hallKey(hall);
    if (this.transfers.has(key)) return { is: 'refused', reason: 'another model is on its way to this hall' };
    const sender = new Sender({
      retryMs: this.options.retryMs ?? DEFAULT_RETRY_MS,
      sendOffer: (offer) => this.connection.send(hall, 'down/offer', offer),
      sendChunk: (chunk) => this.connection.sendChunk(hall, 'down', chunk),
    });
    try {
      return await new Promise<Outcome>((resolve, reject) => {
        const giveUp = (): void => reject(new HallUnreachable(hall));
        this.transfers.set(key, { sender, giveUp, silence: setTimeout(giveUp, timeoutMs) });
        const json = JSON.stringify({ kind: 'model', details: null, ...model, file: blobNameOf(bytes) });
        sender.send({ json, blob: () => bytes }, resolve);
      });
    } finally {
      sender.cancel();
      clearTimeout(this.transfers.get(key)?.silence);
      this.transfers.delete(key);
    }
  }

  async close(): Promise<void> {
    for (const { giveUp } of this.transfers.values()) giveUp();
    await this.connection.close();
    this.live.dropAll();
    await this.inbox.idle();
  }

  private take(packet: Incoming, retained: boolean): void {
    const { hall, channel, payload } = packet;
    const { sink, admits } = this.options;
    if (channel !== 'up/chunk' && (this.isFlooding(hall) || admits?.(hall) === false)) return;
    if (!retained) this.followLive(packet);
    if (channel === 'up/presence') this.aimingLinks.delete(hallKey(hall));
    if (channel === 'up/status') sink.hear(hall, { status: payload, retained });
    else if (channel === 'up/presence') sink.hear(hall, { presence: payload.is, retained });
    else if (channel === 'up/aiming') this.aimingLinks.set(hallKey(hall), payload.links);
    else if (channel === 'up/chunk') this.inbox.addChunk(hallKey(hall), payload);
    else if (channel === 'up/offer') void this.answer(hall, payload);
    else if (channel === 'up/response') {
      const { id = '', ...response } = payload;
      this.commands.get(id)?.(response);
    } else if (channel === 'up/receipt') {
      const transfer = this.transfers.get(hallKey(hall));
      if (payload.is !== 'later') transfer?.silence.refresh();
      transfer?.sender.take(payload);
    }
  }

  private followLive({ hall, channel, payload }: Incoming): void {
    const [{ live, connection }, key] = [this, hallKey(hall)];
    if (channel === 'up/status') live.hear(key, payload);
    else if (channel === 'up/presence') live.drop(key);
    else if (channel === 'up/chunk') live.inbox.addChunk(key, payload);
    else if (channel === 'up/live') {
      void live.inbox.answer(key, payload).then((receipt) => connection.send(hall, 'down/live', receipt));
    }
  }

  private isFlooding(hall: HallAddress): boolean {
    const { messagesPerMinute = Number.POSITIVE_INFINITY, log } = this.options;
    if (performance.now() - this.minute.sinceMs >= 60_000)
      this.minute = { sinceMs: performance.now(), counts: new Map() };
    const count = (this.minute.counts.get(hallKey(hall)) ?? 0) + 1;
    this.minute.counts.set(hallKey(hall), count);
    if (count === messagesPerMinute + 1) log.warn({ hall: hallKey(hall), messagesPerMinute }, 'a hall sends too fast');
    return count > messagesPerMinute;
  }

  private async answer(hall: HallAddress, offer: Offer): Promise<void> {
    const receipt = await this.inbox.answer(hallKey(hall), offer);
    if ('reason' in receipt) this.options.log.warn({ hall: hallKey(hall), ...receipt }, 'did not store a message');
    this.answers[receipt.is]++;
    this.connection.send(hall, 'down/receipt', receipt);
  }
}
