import { readFileSync } from 'node:fs';
import { Socket } from 'node:net';
import mqtt, { type IClientOptions, type MqttClient } from 'mqtt';
import { InputError, type Log, messageOf, withoutPasswords } from '../../common/index.js';
import type { Channel, Payload } from './messages.js';
import { type Chunk, chunkTopic, type Direction, type HallAddress, hallTopic } from './topics.js';

/** Paths of PEM files, or their text. */
export interface TlsFiles {
  ca?: string;
  cert?: string;
  key?: string;
}

export interface ConnectionOptions {
  /** `mqtt:`, `mqtts:`, `ws:` or `wss:`, with the user and password in it where the broker wants them. */
  broker: string;
  tls?: TlsFiles;
  log: Log;
  /** A link that stays silent for half as long again counts as lost. */
  keepaliveSeconds?: number;
  /** The first pause before trying again, after a lost connection or an offer without answer. It then grows. */
  retryMs?: number;
}

export const DEFAULT_RETRY_MS = 1000;
const RECONNECT_STEPS = [1, 1, 2, 5, 10, 20];
/** A packet's type, its length and its topic's. */
const HEADER_BYTES = 6;
const GOODBYE_MS = 2000;

export const isPem = (text: string): boolean => text.startsWith('-----BEGIN ');

export function readTls(files: TlsFiles = {}): { ca?: Buffer; cert?: Buffer; key?: Buffer } {
  const read = (file: string | undefined): Buffer | undefined => {
    try {
      if (file === undefined) return undefined;
      return isPem(file) ? Buffer.from(file) : readFileSync(file);
    } catch (error) {
      throw new InputError(`${file} cannot be read (${messageOf(error)}): name a PEM file that this user may read`);
    }
  };
  return { ca: read(files.ca), cert: read(files.cert), key: read(files.key) };
}

function splitCredentials(broker: string): { url: string; username?: string; password?: string } {
  try {
    const url = new URL(broker);
    if (!/^(mqtt|ws)s?:$/.test(url.protocol) || !url.hostname) throw new Error('not a broker');
    const [username, password] = [url.username, url.password].map((part) => decodeURIComponent(part) || undefined);
    url.username = url.password = '';
    return { url: url.href, username, password };
  } catch {
    throw new InputError(`"${withoutPasswords(broker)}" is not a broker's address: use one like mqtt://host:1883`);
  }
}

interface Session extends Pick<IClientOptions, 'clientId' | 'will'> {
  subscriptions?: string[];
  /** Called on each connection, once the subscriptions stand. */
  onReady?(): void;
  onLost?(): void;
  onPacket?(topic: string, bytes: Buffer, retained: boolean): void;
}

/**
 * A link to the broker that heals by itself and queues nothing. Scenes are sent at QoS 0 in a clean session:
 * receipts from the far end make delivery safe, and a second queue in the client or the broker could only go stale.
 */
export class Connection {
  /** Connected and subscribed. */
  ready = false;
  /** All that it has published, with topics and headers. */
  sentBytes = 0;
  private readonly client: MqttClient;

  constructor(
    { broker, tls, log, keepaliveSeconds = 30, retryMs = DEFAULT_RETRY_MS }: ConnectionOptions,
    { subscriptions = [], onReady, onLost, onPacket, ...identity }: Session = {},
  ) {
    const { url, ...credentials } = splitCredentials(broker);
    const client = mqtt.connect(url, {
      ...identity,
      ...credentials,
      ...readTls(tls),
      keepalive: keepaliveSeconds,
      reconnectPeriod: retryMs,
      reconnectOnConnackError: true,
      queueQoSZero: false,
      resubscribe: false,
    });
    this.client = client;

    let failures = 0;
    let lastComplaint = '';
    const complain = (cause: string): void => {
      if (cause !== lastComplaint && !client.disconnecting)
        log.warn({ broker: url, cause }, 'no link to the broker; trying again');
      lastComplaint = cause;
    };
    client.on('error', (error) => complain(error.message || String(error)));
    client.on('message', (topic, bytes, { retain }) => client.disconnecting || onPacket?.(topic, bytes, retain));
    client.on('connect', () => {
      // Offers and receipts are small and wait for each other, which is the worst case for Nagle's algorithm.
      if (client.stream instanceof Socket) client.stream.setNoDelay(true);
      const start = (error?: Error | null): void => {
        if (error) {
          complain(`${error.message}: check that the credentials belong to this name and site`);
          client.stream.destroy();
          return;
        }
        failures = 0;
        lastComplaint = '';
        this.ready = true;
        log.info({ broker: url }, 'connected to the broker');
        onReady?.();
      };
      if (subscriptions.length > 0) client.subscribe(subscriptions, start);
      else start();
    });
    client.prependListener('close', () => {
      client.options.reconnectPeriod =
        retryMs * (RECONNECT_STEPS[Math.min(failures++, RECONNECT_STEPS.length - 1)] ?? 1);
      for (const id of Object.keys(client.outgoing)) client.removeOutgoingMessage(Number(id));
      if (this.ready) onLost?.();
      this.ready = false;
    });
  }

  /** Drops the packet while there is no link. */
  publish(topic: string, payload: string | Uint8Array, { retain = false } = {}): void {
    if (!this.ready) return;
    const bytes =
      typeof payload === 'string' ? payload : Buffer.from(payload.buffer, payload.byteOffset, payload.length);
    this.sentBytes += HEADER_BYTES + Buffer.byteLength(topic) + Buffer.byteLength(bytes);
    this.client.publish(topic, bytes, { retain });
  }

  /** For listeners that give no receipt. Resolves when the broker has the packet, and fails if the link goes first. */
  async publishSurely(topic: string, payload: string): Promise<void> {
    if (!this.ready) throw new Error('there is no link to the broker');
    await this.client.publishAsync(topic, payload, { qos: 1 });
  }

  send<Name extends Channel>(hall: HallAddress, channel: Name, payload: Payload<Name>, { retain = false } = {}): void {
    this.publish(hallTopic(hall, channel), JSON.stringify(payload), { retain });
  }

  sendChunk(hall: HallAddress, direction: Direction, chunk: Chunk): void {
    this.publish(chunkTopic(hall, direction, chunk), chunk.bytes);
  }

  async close(): Promise<void> {
    const canSayGoodbye = this.ready && Object.keys(this.client.outgoing).length === 0;
    const giveUp = setTimeout(() => this.client.stream.destroy(), GOODBYE_MS);
    this.ready = false;
    await this.client.endAsync(!canSayGoodbye);
    clearTimeout(giveUp);
  }
}
