import { messageOf } from '../../common/index.js';
import { Connection, type ConnectionOptions, DEFAULT_RETRY_MS } from '../protocol/connection.js';
import type { SentSettings } from '../protocol/fleet.js';
import { Inbox } from '../protocol/inbox.js';
import { findLiveLecture } from '../protocol/live.js';
import {
  type DeviceCommand,
  type HallStatus,
  HEARTBEAT_MS,
  MAX_MODEL_BYTES,
  type Model,
  modelMessageSchema,
  type Payload,
  type StatusReport,
  sha256Of,
} from '../protocol/messages.js';
import { Sender } from '../protocol/sender.js';
import { HELLO_TOPIC, hallAddress, hallKey, hallTopic, readPacket } from '../protocol/topics.js';
import { DraftSender } from './draft-sender.js';
import type { Outbox } from './outbox.js';

export interface UplinkOptions extends ConnectionOptions {
  outbox: Outbox;
  device: string;
  site?: string;
  /** Carries the command out, or throws to say why not. The response holds the status that was last reported. */
  onCommand?(command: DeviceCommand): unknown;
  /** Checks the model and keeps it, or throws to refuse it. The bytes have been checked against their hash. */
  onModel?(model: Model): unknown;
  /** Whether they were taken shows in the next status. */
  onSettings?(settings: SentSettings): void;
}

export interface Uplink {
  readonly connected: boolean;
  /** All that it has sent. */
  readonly sentBytes: number;
  /** The way for the board, live. It is open while the status says that a lecture records. */
  readonly drafts: Pick<DraftSender, 'wants' | 'shown' | 'send'>;
  /** Call it as often as you like: a change of state goes out at once, the rest with the next heartbeat. */
  reportStatus(status: StatusReport): void;
  /** The links to an aiming page, for the hall's page on the collector. They go with each status until withdrawn. */
  offerAimingLinks(links: string[]): void;
  /** Resolves when the outbox has nothing left to send. */
  drained(): Promise<void>;
  /** Leaves the outbox open. */
  close(): Promise<void>;
}

/** More than the end of a lecture sends at once, so this many have piled up. */
const BACKLOG_MESSAGES = 20;
/** So many ids of commands are remembered, so that a repeated one runs once. */
const REMEMBERED_COMMANDS = 100;

/** Without what changes all the time. */
function summarise(status?: StatusReport): string {
  const { disk, temperatureCelsius, stills, dropped, time, unsent, setAside, ...rest }: Partial<HallStatus> =
    status ?? {};
  return JSON.stringify(rest);
}

/** The device's end of the link. It never throws for a broker that is down. */
export function openUplink(options: UplinkOptions): Uplink {
  const { outbox, log, onCommand, onModel, onSettings, retryMs = DEFAULT_RETRY_MS } = options;
  const hall = hallAddress(options.device, options.site);
  const commandIds: string[] = [];
  const waitingForDrain: (() => void)[] = [];
  let report: StatusReport | undefined;
  let aimingLinks: string[] = [];
  let unsentAsReported = 0;
  let isCatchingUp = false;

  const connection = new Connection(options, {
    // The same each time, so that it ends a stale session; made with the password, so that no other hall can.
    clientId: `hall-${sha256Of(options.broker + hallKey(hall)).slice(0, 18)}`,
    will: { topic: hallTopic(hall, 'up/presence'), payload: JSON.stringify({ is: 'offline' }), retain: true },
    subscriptions: [hallTopic(hall, 'down/#'), HELLO_TOPIC],
    onReady() {
      connection.send(hall, 'up/presence', { is: 'online' }, { retain: true });
      resume();
    },
    onLost() {
      sender.linkLost();
      drafts.linkLost();
    },
    onPacket(topic, bytes, retained) {
      // The broker kept it from some earlier time: an old "start" must not start a recording now.
      if (retained) return;
      if (topic === HELLO_TOPIC) return resume();
      const packet = readPacket(topic, bytes);
      if (packet?.channel === 'down/receipt') sender.take(packet.payload);
      else if (packet?.channel === 'down/live') drafts.take(packet.payload);
      else if (packet?.channel === 'down/command') void obey(packet.payload);
      else if (packet?.channel === 'down/settings') onSettings?.(packet.payload);
      else if (packet?.channel === 'down/chunk') inbox.addChunk('collector', packet.payload);
      else if (packet?.channel === 'down/offer') {
        void inbox.answer('collector', packet.payload).then((receipt) => connection.send(hall, 'up/receipt', receipt));
      } else log.warn({ topic }, 'ignored a packet that could not be read');
    },
  });

  const sender = new Sender({
    retryMs,
    sendOffer: (offer) => connection.send(hall, 'up/offer', offer),
    sendChunk: (chunk) => connection.sendChunk(hall, 'up', chunk),
    onLater: (reason) => log.warn({ reason }, 'the collector cannot store a message yet'),
  });

  const drafts = new DraftSender({
    retryMs,
    sendOffer: (offer) => connection.send(hall, 'up/live', offer),
    sendChunk: (chunk) => connection.sendChunk(hall, 'up', chunk),
    isConnected: () => connection.ready,
    isSceneUnderWay: () => sender.busy,
  });

  const inbox = new Inbox({
    schema: modelMessageSchema,
    maxBlobBytes: MAX_MODEL_BYTES,
    needs(_, { file }) {
      if (!onModel) throw new Error('this device takes no models');
      return file;
    },
    async keep(_, { name, details }, { blob: bytes }) {
      if (bytes) await onModel?.({ name, details, bytes });
    },
  });

  function status(): HallStatus | undefined {
    return report && { ...report, unsent: outbox.unsent(), setAside: outbox.setAside() };
  }

  function sendStatus(): void {
    const current = connection.ready ? status() : undefined;
    if (!current) return;
    unsentAsReported = current.unsent;
    connection.send(hall, 'up/status', current, { retain: true });
    if (aimingLinks.length > 0) connection.send(hall, 'up/aiming', { links: aimingLinks });
  }

  function resume(): void {
    isCatchingUp = outbox.unsent() > 1;
    drafts.forget();
    sendStatus();
    sender.offerNow();
    sendNext();
  }

  function sendNext(): void {
    if (sender.busy) return;
    const outgoing = outbox.next();
    if (!outgoing) {
      isCatchingUp = false;
      if (unsentAsReported > 0) sendStatus();
      for (const resolve of waitingForDrain.splice(0)) resolve();
    } else if (connection.ready) {
      const unsent = outbox.unsent();
      isCatchingUp ||= unsent > BACKLOG_MESSAGES;
      sender.send({ ...outgoing, backlog: isCatchingUp ? unsent : undefined }, outgoing.settle);
    }
    drafts.review();
  }

  async function obey({ id, ...command }: Payload<'down/command'>): Promise<void> {
    if (id !== undefined) {
      if (commandIds.includes(id)) return;
      if (commandIds.push(id) > REMEMBERED_COMMANDS) commandIds.shift();
    }
    try {
      if (!onCommand) throw new Error('this device takes no commands');
      await onCommand(command);
      connection.send(hall, 'up/response', { id, ok: true, status: status() });
    } catch (error) {
      connection.send(hall, 'up/response', { id, ok: false, error: messageOf(error) });
    }
  }

  const heartbeat = setInterval(sendStatus, HEARTBEAT_MS);
  outbox.on('changed', sendNext);

  return {
    get connected() {
      return connection.ready;
    },
    get sentBytes() {
      return connection.sentBytes;
    },
    drafts,
    reportStatus(next) {
      const changed = summarise(next) !== summarise(report);
      report = next;
      drafts.follow(findLiveLecture(next));
      if (changed) sendStatus();
    },
    offerAimingLinks(links) {
      if (String(links) !== String(aimingLinks)) connection.send(hall, 'up/aiming', { links });
      aimingLinks = links;
    },
    drained: () =>
      new Promise((resolve) => {
        outbox.flush();
        waitingForDrain.push(resolve);
        sendNext();
      }),
    async close() {
      clearInterval(heartbeat);
      outbox.off('changed', sendNext);
      sender.cancel();
      drafts.follow(undefined);
      connection.send(hall, 'up/presence', { is: 'stopped' }, { retain: true });
      await connection.close();
    },
  };
}
